"""The independent check. It reads the problem by its names, and shares no code with the solvers."""

import math
from collections.abc import Sequence

from pns.errors import SolverError
from pns.problem import Problem, Unit
from pns.text import listed


def check_structure(
    problem: Problem,
    names: Sequence[str],
    weight: float,
    require: Sequence[str] = (),
    forbid: Sequence[str] = (),
    start_order: Sequence[str] | None = None,
) -> None:
    """Raise SolverError unless the named units obey S1-S4 and the exclusions, and have this weight.

    They must also include `require`, avoid `forbid`, and be able to start in the `start_order`, if there
    is one. The structure's materials are those of its units, so S4 holds by construction.
    """
    chosen = set(names)
    units = [unit for unit in problem.units if unit.name in chosen]
    if len(units) != len(names):
        _reject("it names a unit twice, or one that the problem lacks", names)
    makers: dict[str, list[Unit]] = {}
    used: set[str] = set()
    for unit in units:
        used.update(unit.inputs)
        for material in unit.outputs:
            makers.setdefault(material, []).append(unit)

    raw = set(problem.raw_materials)
    _reject("it does not make a product (S1)", [name for name in problem.products if name not in makers])
    _reject("it makes a raw material (S2)", [name for name in makers if name in raw])
    _reject("it uses a material that it does not make (S2)", list(used.difference(raw, makers)))

    stray = set(chosen)
    wanted = [*problem.products, *problem.optional_products]
    while wanted:
        for unit in makers.pop(wanted.pop(), ()):
            if unit.name in stray:
                stray.remove(unit.name)
                wanted.extend(unit.inputs)
    _reject("a unit has no path to a product (S3)", list(stray))

    for group in problem.mutual_exclusions:
        if len(chosen.intersection(group)) > 1:
            _reject("it holds units that exclude each other", list(chosen.intersection(group)))
    if require or forbid:
        _reject("it lacks a required unit", [name for name in require if name not in chosen])
        _reject("it holds a forbidden unit", [name for name in forbid if name in chosen])
    if start_order is not None:
        _check_order(units, start_order, raw)
    weights = [unit.weight for unit in units]
    total = math.fsum(weights)
    if total != weight and not abs(total - weight) <= 1e-15 * math.fsum(map(abs, weights)):
        raise SolverError(f"the structure found weighs {total} and not {weight}; please report this")


def _check_order(units: list[Unit], order: Sequence[str], raw: set[str]) -> None:
    waiting, at_hand = {unit.name: unit for unit in units}, set(raw)
    for name in order:
        if name not in waiting or not at_hand.issuperset(waiting[name].inputs):
            _reject("a unit cannot start in its turn", [name])
        at_hand.update(waiting.pop(name).outputs)
    _reject("a unit never starts", list(waiting))


def _reject(fault: str, names: Sequence[str]) -> None:
    if names:
        raise SolverError(
            f"the structure found failed the check, as {fault}: {listed(sorted(names))}; please report this"
        )
