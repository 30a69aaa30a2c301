"""Likely slips in a valid problem: names that join nothing, each with the name that was probably meant."""

from collections.abc import Collection, Sequence

from pns.errors import InvalidProblemError
from pns.structure.likeness import are_alike, likely_names
from pns.structure.network import INTERMEDIATE, RAW, Network
from pns.text import listed, quoted

MOST_WARNINGS = 4  # of one kind; the other names share a warning


def input_warnings(network: Network, objective: str) -> list[str]:
    """The reader's notes that matter under this objective, and the slips. A fatal note is raised."""
    problem = network.problem
    notes = [note for note in problem.notes if (note.objective or objective) == objective]
    warnings = [note.text for note in notes if not note.fatal]
    unmade, unused, untouched = _loose_ends(network)
    told: set[str] = set()
    if unmade:
        warnings += _unmade_inputs(network, unmade, told)
    if unused:
        warnings += _unused_outputs(network, unused, told)
    if problem.materials:
        warnings += _idle_numbers(network, untouched)
    if problem.mutual_exclusions:
        warnings += _unknown_members(network)
    if objective == "cost":
        warnings += _crossed_capacities(network)
    for note in notes:
        if note.fatal:
            raise InvalidProblemError(note.text).explained_by(warnings)
    return warnings


def _loose_ends(network: Network) -> tuple[dict[str, int], dict[str, int], list[str]]:
    """The materials that nothing makes, the by-products, and the materials that no unit touches."""
    made, used, kinds, names = network.makers.start, network.consumers.start, network.kinds, network.materials
    raw, intermediate = RAW, INTERMEDIATE
    unmade, unused, untouched = {}, {}, []
    for material in range(len(names)):
        is_used = used[material] < used[material + 1]
        if made[material] == made[material + 1]:
            if kinds[material] != raw:
                unmade[names[material]] = material
            if not is_used:
                untouched.append(names[material])
        elif not is_used and kinds[material] == intermediate:
            unused[names[material]] = material
    return unmade, unused, untouched


def _unmade_inputs(network: Network, unmade: dict[str, int], told: set[str]) -> list[str]:
    meant = likely_names(unmade, network.materials, is_eager=True)
    warnings: list[str] = []
    others: list[str] = []
    stopped: list[int] = []
    for name, material in unmade.items():
        units = network.consumers[material]
        if name in meant and len(warnings) < MOST_WARNINGS and _is_plausible(network, material, meant[name]):
            told.add(meant[name])
            near = quoted(meant[name])
            effect = f"so unit {listed(network.unit_names(units), 3)} cannot run; did you mean {near}?"
            if are_alike(name, meant[name]):
                effect += " The two differ only in case or spacing"
            hint = f"which resembles {near}; if they are one material, spell them alike"
            warnings.append(f"nothing makes {quoted(name)}, {effect if units else hint}")
        elif units:
            others.append(name)
            stopped += units
    if others:
        names = network.unit_names(dict.fromkeys(stopped))
        warnings.append(
            f"nothing makes {listed(others, 5)}, so unit {listed(names, 5)} cannot run; "
            "if a material is bought, add it to the raw materials"
        )
    return warnings


def _is_plausible(network: Network, material: int, meant: str) -> bool:
    """A unit's input often looks faintly like its own output, as 'sugar cane' does like 'sugar'."""
    names, units = network.materials, network.consumers[material]
    if len(units) != 1 or meant not in [names[output] for output in network.outputs[units[0]]]:
        return True
    return bool(likely_names({names[material]: material}, [meant], is_eager=False))


def _unused_outputs(network: Network, unused: dict[str, int], told: Collection[str]) -> list[str]:
    """A by-product is ordinary, so only one that resembles another material is told."""
    meant = likely_names(unused, network.materials, is_eager=False)
    if not meant:
        return []
    declared = {material.name for material in network.problem.materials}
    names = [name for name in meant if name not in told and name not in declared]
    warnings = [
        f"nothing uses {quoted(name)}, an output of unit "
        f"{listed(network.unit_names(network.makers[unused[name]]), 3)}; did you mean {quoted(meant[name])}?"
        for name in names[:MOST_WARNINGS]
    ]
    if others := names[MOST_WARNINGS:]:
        warnings.append(f"nothing uses {listed(others, 5)} either, and each resembles another material")
    return warnings


def _idle_numbers(network: Network, untouched: Sequence[str]) -> list[str]:
    touched = dict.fromkeys(network.materials)
    for name in untouched:
        del touched[name]
    idle = {
        material.name: None
        for material in network.problem.materials
        if material.name not in touched
        and (material.price or material.flow_rate_lower_bound or material.flow_rate_upper_bound is not None)
    }
    if not idle:
        return []
    meant = likely_names(idle, list(touched), is_eager=True)
    named = list(meant)[:MOST_WARNINGS]
    fault = "has a price or a bound, but no unit makes or uses it"
    warnings = [f"{quoted(name)} {fault}; did you mean {quoted(meant[name])}?" for name in named]
    if others := [name for name in idle if name not in named]:
        warnings.append(f"{'each of ' if len(others) > 1 else ''}{listed(others, 5)} {fault}")
    return warnings


def _crossed_capacities(network: Network) -> list[str]:
    """A capacity of 0 is how people switch a unit off, so it is no slip."""
    default = network.problem.default_capacity_upper_bound
    names = []
    for unit in network.problem.units:
        most = default if unit.capacity_upper_bound is None else unit.capacity_upper_bound
        if most and (most < 0 or most < unit.capacity_lower_bound):
            names.append(unit.name)
    if not names:
        return []
    return [f"unit {listed(names, 5)} cannot run, since its least size is above its largest; mend its bounds"]


def _unknown_members(network: Network) -> list[str]:
    problem = network.problem
    names = {unit.name for unit in problem.units}
    unknown = {name: None for group in problem.mutual_exclusions for name in group if name not in names}
    if not unknown:
        return []
    meant = likely_names(unknown, [unit.name for unit in problem.units], is_eager=True)
    remedy = f"did you mean {listed(list(meant.values()))}?" if meant else "check the spelling"
    return [
        f"a mutual exclusion names {listed(list(unknown))}, which matches no unit and so excludes nothing; "
        f"{remedy}"
    ]
