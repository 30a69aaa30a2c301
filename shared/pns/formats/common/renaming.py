"""A problem under other names: those that a format can hold, or one spelling for each accent."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from msgspec.structs import replace

from pns.formats.common.pgraph import typed_materials
from pns.problem import Problem
from pns.text import abridged, quoted

NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def for_xml(name: str) -> str:
    return NOT_IN_XML.sub("_", name)


def renamed(problem: Problem, mended: Callable[[str], str], losses: list[str]) -> Problem:
    """The problem with its names mended, and numbered where two would become one."""
    units, materials = (_new_names(names, mended) for names in _names_of(problem))
    changes = [f"{quoted(old)} to {quoted(new)}" for old, new in (*units.items(), *materials.items())]
    if not changes:
        return problem
    losses.append(f"the format cannot hold some names, which were changed: {abridged(changes, 5)}")
    return _with_names(problem, units, materials)


def with_accents_alike(problem: Problem) -> Problem:
    """é is one character or two, as macOS stores it. Only a name that occurs in both forms is changed."""
    units, materials = map(_composed_twins, _names_of(problem))
    return _with_names(problem, units, materials) if units or materials else problem


def _composed_twins(names: list[str]) -> dict[str, str]:
    composed = {name: unicodedata.normalize("NFC", name) for name in names if not name.isascii()}
    uses = Counter(composed.values())
    return {name: new for name, new in composed.items() if uses[new] > 1}


def _names_of(problem: Problem) -> tuple[list[str], list[str]]:
    """Of the units, and of the materials."""
    members = [name for group in problem.mutual_exclusions for name in group]
    return [*(unit.name for unit in problem.units), *members], [m.name for m, _ in typed_materials(problem)]


def _with_names(problem: Problem, units: dict[str, str], materials: dict[str, str]) -> Problem:
    def names(old: Iterable[str]) -> list[str]:
        return [materials.get(name, name) for name in old]

    def rates(old: Mapping[str, float] | None) -> dict[str, float] | None:
        return dict(zip(names(old), old.values(), strict=True)) if old else None

    return replace(
        problem,
        products=names(problem.products),
        raw_materials=names(problem.raw_materials),
        optional_products=names(problem.optional_products),
        materials=[replace(m, name=materials.get(m.name, m.name)) for m in problem.materials],
        mutual_exclusions=[[units.get(name, name) for name in group] for group in problem.mutual_exclusions],
        units=[
            replace(
                unit,
                name=units.get(unit.name, unit.name),
                inputs=names(unit.inputs),
                outputs=names(unit.outputs),
                input_rates=rates(unit.input_rates),
                output_rates=rates(unit.output_rates),
            )
            for unit in problem.units
        ],
    )


def _new_names(names: list[str], mended: Callable[[str], str]) -> dict[str, str]:
    taken, changes = set(names), {}
    for name in dict.fromkeys(names):
        new = stem = mended(name)
        if new == name:
            continue
        count = 1
        while new in taken:
            count += 1
            new = f"{stem}_{count}"
        taken.add(new)
        changes[name] = new
    return changes
