"""Clauses A1, A3 and A4 of the paper, and the further clauses that cut off a set of units.

They are stated for a maximal structure, where no unit makes a raw material and A2 says nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pns.structure.network import OPTIONAL, PRODUCT, RAW, Network


class Clause(NamedTuple):
    """Some unit of `negated` is left out, or some unit of `positive` is chosen. The two share no unit."""

    negated: Sequence[int]
    positive: Sequence[int]


def product_clauses(network: Network) -> Iterator[Clause]:
    """A1: each product is made."""
    for material, kind in enumerate(network.kinds):
        if kind == PRODUCT:
            yield Clause((), network.makers[material])


def input_clauses(network: Network, materials: Iterable[int]) -> Iterator[Clause]:
    """A3: each of these materials is made if it is used, unless it is raw."""
    for material in materials:
        if network.kinds[material] != RAW:
            makers = network.makers[material]
            own = set(makers)
            yield from (Clause((unit,), makers) for unit in network.consumers[material] if unit not in own)


def inner_units(network: Network) -> list[int]:
    """The units that make no product, and so must feed another unit."""
    kinds = network.kinds
    return [
        unit
        for unit, outputs in enumerate(network.outputs)
        if not any(kinds[material] in (PRODUCT, OPTIONAL) for material in outputs)
    ]


def output_clauses(network: Network) -> Iterator[Clause]:
    """A4: a unit that makes no product feeds another."""
    for unit in inner_units(network):
        yield Clause((unit,), _fed_by(network, {unit}))


def path_clauses(network: Network, strays: Iterable[int]) -> Iterator[Clause]:
    """Clauses that every solution structure obeys, and that chosen units with no path to a product break.

    What a stray unit reaches makes no product, so any path from it to one must leave that set.
    """
    stray = set(strays)
    for unit in sorted(stray):
        reached, stack = {unit}, [unit]
        while stack:
            for material in network.outputs[stack.pop()]:
                fresh = stray.intersection(network.consumers[material]) - reached
                reached |= fresh
                stack.extend(fresh)
        yield Clause((unit,), _fed_by(network, reached))


def other_than(network: Network, chosen: Sequence[int]) -> Clause:
    """The clause that this one set of units breaks."""
    return Clause(chosen, sorted(set(range(len(network.units))).difference(chosen)))


def _fed_by(network: Network, units: set[int]) -> list[int]:
    materials = {material for unit in units for material in network.outputs[unit]}
    return sorted({consumer for material in materials for consumer in network.consumers[material]} - units)
