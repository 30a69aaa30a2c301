"""The P-graph solver's input file, .in."""

import re
import sys
import unicodedata
from collections.abc import Collection, Iterator
from typing import Any

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.decoding import lines_of
from pns.formats.common.keys import key_of, one_of, unknown
from pns.formats.common.numerals import NUMBER, number_of, spelled
from pns.formats.common.pgraph import (
    INTERMEDIATE,
    MATERIAL_KEYS,
    TYPES,
    UNIT_KEYS,
    Model,
    arcs_of,
    settings_of,
    typed_materials,
    with_demands,
)
from pns.formats.common.places import at
from pns.formats.common.renaming import renamed
from pns.options import Products
from pns.parameters import NO_BOUND
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

ARCS = "material_to_operating_unit_flow_rates"
EXCLUSIONS = "mutually_exlcusive_sets_of_operating_units"  # as the solver spells it
SECTIONS = {
    key_of(name): name
    for name in ("measurement_units", "defaults", "materials", "operating_units", ARCS, EXCLUSIONS)
} | {key_of("mutually_exclusive_sets_of_operating_units"): EXCLUSIONS}
DEFAULT_KEYS = (
    *(f"material_{key}" for key in ("type", *MATERIAL_KEYS)),
    *(f"operating_unit_{key}" for key in UNIT_KEYS),
)

SETTING_END = re.compile(r";|,(?![0-9])")  # a comma before a digit is a decimal comma
SPACED_PLUS = re.compile(r"\+(?<=\s\+)(?=\s)")
BARE_PLUS = re.compile(r"(?<![0-9.][eE])\+|\+(?![0-9]+\s)")  # not the sign of an exponent
TERM = re.compile(rf"({NUMBER})(?:\s*+\*\s*+|\s++)(.+)")
GLUED = re.compile(rf"(?>{NUMBER})(.+)")
INFINITY = ("inf", "infinity", "∞")
FILE_TYPE = re.compile(r"^file_type\s*=", re.MULTILINE)
NOT_IN_NAMES = re.compile(r"[\s\x00-\x1f:,;=+#\ufeff]|^//")
LIKE_A_RATE = re.compile(r"-?\.?\d")

Lines = list[tuple[int, str]]
SidesByUnit = dict[str, list[list[tuple[str, float]]]]  # inputs and outputs, with their rates


def read(text: str, products: Products) -> Problem:
    limits.require_within(text.count("+") + text.count(","), limits.ENTRIES, "entries")
    # The sections are joined by name, so an accent must have one form in all.
    sections, model = _sections(unicodedata.normalize("NFC", text)), Model()
    _require_counts(sections)
    defaults: dict[str, Any] = {}
    for number, line in sections["defaults"]:
        with at(f"line {number}"):
            _add_settings(defaults, line, DEFAULT_KEYS)
    model.flow_bound = defaults.pop("material_flow_rate_upper_bound", None)
    model.capacity_bound = defaults.pop("operating_unit_capacity_upper_bound", None)
    of_material: dict[str, Any] = {"type": INTERMEDIATE} | _under("material_", defaults)
    of_unit: dict[str, Any] = {"fix_cost": 0} | _under("operating_unit_", defaults)

    def add_material(name: str, own: dict[str, Any]) -> None:
        fields = of_material | own
        type = fields.pop("type")
        model.add_material(Material(name, **fields), type)

    for number, line in sections["materials"]:
        with at(f"line {number}"):
            name, rest = _entry(line)
            add_material(name, _add_settings({}, rest, ("type", *MATERIAL_KEYS)))
    settings: dict[str, dict[str, Any]] = {}
    for number, line in sections["operating_units"]:
        with at(f"line {number}"):
            name, rest = _entry(line, settings)
            settings[name] = _add_settings({}, rest, UNIT_KEYS)
    arcs = _arcs(sections[ARCS], model.types)
    model.notes += _slips(arcs, settings, model.types)
    for name in dict.fromkeys((*arcs, *settings)):
        inputs, outputs = arcs.get(name, ([], []))
        for material, _ in (*inputs, *outputs):
            if material not in model.types:
                add_material(material, {})
        fields = of_unit | settings.get(name, {})
        model.add_unit(Unit(name, (), (), fields.pop("fix_cost"), **fields), inputs, outputs)
    for number, line in sections[EXCLUSIONS]:
        with at(f"line {number}"):
            members = re.split("[,;]", _entry(line)[1])
            model.exclusions.append([member.strip() for member in members if member.strip()])
    return model.problem(products)


def _require_counts(sections: dict[str, Lines]) -> None:
    """A rough count, which refuses an oversized file in a fraction of the time that reading it would take."""
    limits.require_within(len(sections["materials"]), limits.MATERIALS, "materials")
    limits.require_within(max(len(sections["operating_units"]), len(sections[ARCS])), limits.UNITS, "units")
    words: set[str] = set()
    for _, line in sections[ARCS]:
        limits.require_within(line.count("+"), limits.MATERIALS, "materials")
        words.update(line.partition(":")[2].split())
        if len(words) > 2 * limits.MATERIALS:
            break
    limits.require_within(sum(word[0].isalpha() for word in words), limits.MATERIALS, "materials")


def _arcs(lines: Lines, declared: Collection[str]) -> SidesByUnit:
    arcs: SidesByUnit = {}
    for number, line in lines:
        with at(f"line {number}"):
            name, rest = _entry(line, arcs)
            if rest.count("=>") != 1:
                raise InvalidProblemError(f"unit {quoted(name)} needs one '=>'; write inputs => outputs")
            arcs[name] = [list(_terms(side, declared)) for side in rest.split("=>")]
    return arcs


def _slips(arcs: SidesByUnit, units: Collection[str], materials: Collection[str]) -> Iterator[Note]:
    """A name needs no declaration, so a slip among the arcs would pass for a new unit or material."""
    unjoined = [name for name in units if name not in arcs]
    if unjoined and any(name not in units for name in arcs):
        yield Note(f"unit {listed(unjoined)} has no arcs, while others have arcs only; check the spelling")
    undeclared = {
        name for sides in arcs.values() for side in sides for name, _ in side if name not in materials
    }
    if glued := sorted(
        name for name in undeclared if (match := GLUED.fullmatch(name)) and match[1] in materials
    ):
        yield Note(f"{listed(glued)} is read as one name; if it starts with a rate, put a space after that")


def _under(prefix: str, defaults: dict[str, Any]) -> dict[str, Any]:
    return {key.removeprefix(prefix): value for key, value in defaults.items() if key.startswith(prefix)}


def _sections(text: str) -> dict[str, Lines]:
    sections: dict[str, Lines] = {name: [] for name in SECTIONS.values()}
    current: Lines | None = None
    header = FILE_TYPE.search(text, 0, 4096)
    title = text.count("\n", 0, header.start()) if header and ":\n" not in text[: header.start()] else 0
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if number <= title or not line or line.startswith(("#", "//")):
            continue
        if line.endswith(":") and (section := SECTIONS.get(key_of(line))):
            current = sections[section]
        elif current is not None and ("=" in line or current is not sections["measurement_units"]):
            current.append((number, line))
        elif "=" not in line:
            raise InvalidProblemError(f"line {number}: {unknown('section', line, SECTIONS.values())}")
        elif key_of(line).startswith("filetype") and key_of(line) != "filetypepnsproblemv1":
            raise InvalidProblemError(f"line {number}: {quoted(line)} is not supported; use PNS_problem_v1")
    return sections


def _entry(line: str, earlier_units: Collection[str] = ()) -> tuple[str, str]:
    name, _, rest = line.partition(":")
    name = name.strip()
    if not name or "=" in name or "," in name:
        raise InvalidProblemError(f"{quoted(line)} does not start with a name; write 'name: ...'")
    if name in earlier_units:
        raise InvalidProblemError(f"unit {quoted(name)} is named twice; give each unit its own name")
    return name, rest


def _add_settings(settings: dict[str, Any], text: str, keys: tuple[str, ...]) -> dict[str, Any]:
    for setting in filter(str.strip, SETTING_END.split(text)):
        word, equals, value = setting.strip().partition("=")
        if not equals and "type" in keys:
            word, value = "type", word
        key = one_of(keys, word, "key")
        if key in settings:
            raise InvalidProblemError(f"'{key}' is given twice; keep one")
        if key.endswith("type"):
            settings[key] = one_of(TYPES, value, "material type")
        elif key.endswith("upper_bound") and value.strip().lower() in INFINITY:
            settings[key] = NO_BOUND
        else:
            settings[key] = number_of(value, f"'{key}'")
    return settings


def _terms(side: str, declared: Collection[str]) -> Iterator[tuple[str, float]]:
    for term in SPACED_PLUS.split(f" {side} ") if side.strip() else ():
        name, rate = _term(term, declared)
        if "+" in name.rstrip("+") and name not in declared:  # A+B, as opposed to NAD+
            yield from (_term(part, declared) for part in BARE_PLUS.split(term))
        else:
            yield name, rate


def _term(term: str, declared: Collection[str]) -> tuple[str, float]:
    term = term.strip()
    if not term:
        raise InvalidProblemError("a '+' has no material beside it; add the material or remove the sign")
    match = None if term in declared else TERM.fullmatch(term)
    name = match[2] if match else term
    if name not in declared and "+" not in name and re.search(r"[\s,]", name):
        raise InvalidProblemError(
            f"{quoted(name)} is not among the materials; put ' + ' between two, or list it under 'materials:'"
        )
    return sys.intern(name), number_of(match[1], "a rate") if match else 1


def _for_solver(name: str) -> str:
    """The P-graph solver takes the start of '2nd_stage' for a rate."""
    name = NOT_IN_NAMES.sub("_", name)
    return f"n_{name}" if LIKE_A_RATE.match(name) else name


def write(problem: Problem, losses: list[str]) -> bytes:
    problem = renamed(with_demands(problem, losses), _for_solver, losses)
    flow, capacity = problem.default_flow_rate_upper_bound, problem.default_capacity_upper_bound
    defaults = dict.fromkeys(DEFAULT_KEYS, "0") | {
        "material_type": INTERMEDIATE,
        "material_flow_rate_upper_bound": spelled(NO_BOUND if flow is None else flow),
        "operating_unit_capacity_upper_bound": spelled(NO_BOUND if capacity is None else capacity),
    }

    def settings(item: Unit | Material) -> list[str]:
        values = settings_of(item).items()
        return [f"{key}={spelled(value)}" for key, value in values if value or "upper" in key or "fix" in key]

    def side(arcs: list[tuple[str, float]]) -> str:
        return " + ".join(name if rate == 1 else f"{spelled(rate)} {name}" for name, rate in arcs)

    lines = ["file_type=PNS_problem_v1", f"file_name={NOT_IN_NAMES.sub('_', problem.name) or 'problem'}"]
    lines += ["", "measurement_units:", "mass_unit=t", "time_unit=y", "money_unit=EUR"]
    lines += ["", "defaults:", *(f"{key}={value}" for key, value in defaults.items())]
    lines += ["", "materials:"]
    for material, type in typed_materials(problem):
        lines.append(", ".join([f"{material.name}: {type}", *settings(material)]))
    lines += ["", "operating_units:"]
    for unit in problem.units:
        lines.append(f"{unit.name}: {', '.join(settings(unit))}")
    lines += ["", f"{ARCS}:"]
    for unit in problem.units:
        inputs, outputs = arcs_of(unit.inputs, unit.input_rates), arcs_of(unit.outputs, unit.output_rates)
        lines.append(f"{unit.name}: {side(inputs)} => {side(outputs)}")
    if groups := [group for group in problem.mutual_exclusions if group]:
        lines += ["", f"{EXCLUSIONS}:", *(f"ME{i}: {', '.join(group)}" for i, group in enumerate(groups))]
    return "\n".join([*lines, "", ""]).encode()
