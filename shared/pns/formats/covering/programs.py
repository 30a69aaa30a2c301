"""MPS and LP files that are covering problems, or sets of clauses. HiGHS reads them."""

import math
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import highspy
import numpy

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.places import at
from pns.formats.covering.clauses import Condition, Translation, conditions_of
from pns.formats.covering.tokens import count_words
from pns.problem import Note, Problem
from pns.text import printable, quoted

LAST_LINES = {"mps": "ENDATA", "lp": "End"}
COMPLAINT = re.compile(r"^(?:WARNING|ERROR): *(.*)", re.MULTILINE)
WORD_COUNTS = {
    "ROWS": (2,),
    "COLUMNS": (3, 5),
    "RHS": (2, 3, 4, 5),
    "RANGES": (2, 3, 4, 5),
    "BOUNDS": (2, 3, 4),
}
MPS_NUMBER = re.compile(
    r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ed][-+]?[0-9]++)?|inf(?:inity)?)", re.IGNORECASE
)
MAXIMISED = (
    "the program maximises, so each weight is minus the cost, and its maximum is minus the least weight"
)
BINARY = "declare it binary, since only programs of zeros and ones are covering problems"

Row = tuple[str, list[int], list[float], float, float]  # name, variables, factors, lower and upper bound


def read(text: str, format: str, notes: list[Note]) -> Problem:
    limits.require_within(text.count("\n"), limits.ENTRIES, "lines")
    limits.require_within(count_words(text), 3 * limits.ENTRIES, "names and numbers")
    if not re.search(rf"(?:^|\s){LAST_LINES[format]}\b", text[-4096:], re.IGNORECASE):
        raise InvalidProblemError(
            f"the last line is not '{LAST_LINES[format]}'; check that the file is complete"
        )
    program = _loaded("\n".join([*_checked_lines(text), ""]) if format == "mps" else text, format, notes)
    limits.require_within(max(program.num_col_, program.num_row_), limits.UNITS, "rows or columns")
    if not program.num_col_:
        raise InvalidProblemError(f"the program has no variables; check that it is an {format.upper()} file")
    sign = 1
    if program.sense_ == highspy.ObjSense.kMaximize or text.startswith(
        "*SENSE:Max"
    ):  # PuLP's MPS has a comment
        sign = -1
        notes.append(Note(MAXIMISED))
    names, costs = list(program.col_names_), [_exact(sign * cost) for cost in program.col_cost_]
    if len(names) != len(costs):
        raise InvalidProblemError("two variables have one name; keep each column's entries together")
    rows = list(_rows(program))
    translation = Translation(names, costs)
    for condition in _bounds(program, names, costs, rows):
        translation.add(condition)
    for row in rows:
        for condition in conditions_of(*row):
            translation.add(condition)
    return translation.problem(_exact(sign * program.offset_), notes)


def _checked_lines(text: str) -> Iterator[str]:
    """HiGHS takes 'four' for 0 and '6,5' for 6 in silence, and may never end on a name that holds a space."""
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        words = line.replace("\0", " ").partition(" $")[0].split()
        if not words or line[0] == "*":
            continue
        first = words[0].upper()
        if first in ("NAME", "OBJSENSE") and not line[0].isspace() and section in ("", "NAME", "OBJSENSE"):
            section = first
            yield "\n".join(words[:2]) if first == "OBJSENSE" else first
        elif len(words) == 1 and first in (*WORD_COUNTS, "OBJSENSE", "ENDATA"):
            section = first
            yield first
        elif section != "ENDATA":
            with at(f"line {number}"):
                _require_entry(section, words)
            yield " " * 12 + " ".join(
                words
            )  # so far to the right that nothing looks like a name with a space


def _require_entry(section: str, words: list[str]) -> None:
    if section == "OBJSENSE" and len(words) == 1 and words[0].upper().startswith(("MIN", "MAX")):
        return
    if len(words) not in WORD_COUNTS.get(section, ()):
        raise InvalidProblemError(
            f"{quoted(' '.join(words), 60)} is no line of a covering problem; a name cannot hold a space, "
            f"and the sections are {', '.join(WORD_COUNTS)}"
        )
    numbers = words[-1:0:-2] if section != "ROWS" and words[1] != "'MARKER'" else []
    if section == "BOUNDS":
        numbers = words[-1:] if words[0] in ("UP", "LO", "FX", "UI", "LI") else []
    for word in numbers:
        if not MPS_NUMBER.fullmatch(word):
            raise InvalidProblemError(f"{quoted(word, 40)} is no number; give one, such as 12.5")


def _exact(number: float) -> int | float:
    return int(number) if abs(number) < 2**53 and number == int(number) else float(number)


def _loaded(text: str, format: str, notes: list[Note]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder, f"program.{format}"), Path(folder, "log")
        path.write_bytes(text.encode())
        highs = highspy.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        try:
            status = highs.readModel(str(path))
        except (RuntimeError, ValueError, IndexError):  # as C++'s exceptions arrive
            status = highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        complaints = COMPLAINT.findall(log.read_text("utf-8", "replace").replace(str(path), "the file"))
    said = "; ".join(printable(" ".join(complaint.split())[:160]) for complaint in complaints[:3])
    if status == highspy.HighsStatus.kError or any("ignored" in complaint for complaint in complaints):
        raise InvalidProblemError(
            f"not a valid {format.upper()} file ({said or 'HiGHS cannot read it'}); mend it"
        )
    if said:
        notes.append(Note(f"HiGHS, which reads the file, warns: {said}"))
    if highs.getModel().hessian_.dim_:
        raise InvalidProblemError("the objective is quadratic; only a sum of costs can be minimised")
    return highs.getLp()


def _rows(program: Any) -> Iterator[Row]:
    matrix = program.a_matrix_  # by columns
    at_rows = numpy.asarray(matrix.index_, dtype=numpy.int64)
    limits.require_within(len(at_rows), limits.ENTRIES, "entries")
    order = numpy.argsort(at_rows, kind="stable")
    variables = numpy.repeat(numpy.arange(program.num_col_), numpy.diff(matrix.start_))[order].tolist()
    factors = numpy.asarray(matrix.value_)[order].tolist()
    starts = numpy.searchsorted(at_rows[order], numpy.arange(program.num_row_ + 1)).tolist()
    names = program.row_names_
    for row, (lower, upper) in enumerate(zip(program.row_lower_, program.row_upper_, strict=True)):
        name = names[row] if row < len(names) else ""
        name = name if name and not name.startswith("HiGHS_R") else f"r{row + 1}"
        own = slice(starts[row], starts[row + 1])
        if math.isnan(lower + sum(factors[own])) or math.isnan(upper):
            raise InvalidProblemError(f"row {quoted(name)} holds something that is no number; mend it")
        yield name, variables[own], factors[own], lower, upper


def _bounds(program: Any, names: list[str], costs: list[float], rows: list[Row]) -> Iterator[Condition]:
    """What fixes a variable. Raises an error for one whose best value might be neither 0 nor 1."""
    kinds = program.integrality_ or [highspy.HighsVarType.kContinuous] * len(names)
    bounds = list(zip(program.col_lower_, program.col_upper_, strict=True))
    wide, fractional = set[int](), set[int]()
    for variable, (kind, (lower, upper)) in enumerate(zip(kinds, bounds, strict=True)):
        name, is_whole = names[variable], kind == highspy.HighsVarType.kInteger
        if lower not in (0, 1) or not (upper in (0, 1) or (is_whole and upper > 1 and costs[variable] >= 0)):
            raise InvalidProblemError(f"variable {quoted(name)} runs from {lower:g} to {upper:g}; {BINARY}")
        if not is_whole and lower != upper:
            if costs[variable] or kind != highspy.HighsVarType.kContinuous:
                raise InvalidProblemError(f"variable {quoted(name)} is continuous; {BINARY}")
            fractional.add(variable)
        wide.update([variable] if upper > 1 else ())
        if lower:
            yield Condition(f"{name} is 1", [variable], is_clause=True)
        if not upper:
            yield Condition(f"{name} is 0", [~variable], is_clause=True)
    for row in rows if wide or fractional else ():
        if (doubted := _not_binary(row, wide, fractional)) is not None:
            raise InvalidProblemError(
                f"row {quoted(row[0])}: {quoted(names[doubted])} may be neither 0 nor 1; {BINARY}"
            )


def _not_binary(row: Row, wide: set[int], fractional: set[int]) -> int | None:
    """Two kinds of variable may as well be binary, if all their rows pass this test.

    A whole number above 1 can be lowered to 1, if that alone satisfies the row. A fraction that costs nothing
    can be raised to 1, if each row that limits it from above does so by a whole number.
    """
    _, variables, factors, lower, upper = row
    for sign, least in ((1, lower), (-1, -upper)):
        if least == -math.inf:
            continue
        terms = [(variable, sign * factor) for variable, factor in zip(variables, factors, strict=True)]
        needed = least - sum(factor for _, factor in terms if factor < 0)
        is_whole = least % 1 == 0 and all(abs(factor) == 1 for factor in factors)
        fractions = sum(variable in fractional for variable in variables)
        for variable, factor in terms:
            if variable in wide and (factor < 0 or factor < needed):
                return variable
            if variable in fractional and factor < 0 and not (is_whole and fractions == 1):
                return variable
    return None
