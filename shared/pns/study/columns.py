"""What the header of a table of scenarios means."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from pns.errors import MismatchError
from pns.formats.tables.measures import measure_of
from pns.parameters import Parameter, parameter_of
from pns.problem import Problem
from pns.spelling import nearest
from pns.text import quoted

NAME, REQUIRE, FORBID, REMARK = "scenario", "require", "forbid", "remark"
WORDS = {
    NAME: ("scenario", "scenarios", "scenario name", "name", "id", "case"),
    REQUIRE: ("require", "required", "requires"),
    FORBID: ("forbid", "forbidden", "forbids"),
    REMARK: ("remark", "remarks", "comment", "comments", "note", "notes", "description", "source"),
}
ROLES = {word: role for role, words in WORDS.items() for word in words}
UNIT_OF_MEASURE = re.compile(r"\s*(?:\([^()]*\)|\[[^\[\]]*\])$")
NO_HEADER = re.compile(r"(?:Unnamed: [0-9]+)?")  # as pandas calls a column without one

Column = Parameter | str | None  # a parameter, a role, or None if it has no header


def column_of(problem: Problem, cell: object) -> Column:
    """Raises MismatchError, with the nearest name."""
    text = "" if cell is None else str(cell).strip()
    if NO_HEADER.fullmatch(text):
        return None
    bare = UNIT_OF_MEASURE.sub("", " ".join(text.split()))
    if role := ROLES.get(bare.casefold().replace("_", " ")):
        return role
    try:
        return parameter_of(problem, text)
    except MismatchError as error:
        if "%" in text.removeprefix(bare):
            raise MismatchError(
                f"{quoted(text)} is no parameter; write a change in per cent in each cell, as in +10%"
            ) from None
        meant = set()
        for spelling in _spellings(problem, bare):
            with suppress(MismatchError):
                meant.add(parameter_of(problem, spelling))
        if len(meant) == 1:
            return meant.pop()
        if "." not in text and (near := nearest(text, (NAME, REQUIRE, FORBID))):
            raise MismatchError(f"{quoted(text)} is no column; did you mean {quoted(near)}?") from None
        if "." not in text:
            raise MismatchError(f"{error}; a column of your own remarks may be headed 'comment'") from None
        raise


def _spellings(problem: Problem, text: str) -> Iterator[str]:
    """What a header such as "Gas price" may stand for."""
    materials = (name for unit in problem.units for name in (*unit.inputs, *unit.outputs))
    for name in {*materials, *(unit.name for unit in problem.units)}:
        start, rest = text[: len(name)], text[len(name) :]
        if start.casefold() == name.casefold() and rest.startswith((".", " ", "_", ":")):
            yield f"{name}.{rest[1:].strip()}"


def header_score(problem: Problem, cells: Sequence[Any]) -> int:
    """A cell counts 2 if it is understood, and 1 if it may be a misspelt parameter."""
    score = 0
    for cell in cells[:10]:
        if isinstance(cell, str) and re.search(r"[^\W\d_]{2}", cell):
            try:
                column = column_of(problem, cell)
                score += 2 if isinstance(column, Parameter) or column in (REQUIRE, FORBID) else column == NAME
            except MismatchError:
                score += bool(re.search(r"\S\.[^\W\d]", cell)) and score < 1
    return score


def has_scale(title: object) -> bool:
    """As 'boiler.fixed cost (kEUR)' has."""
    aside = UNIT_OF_MEASURE.search(str(title).strip())
    measure = measure_of(aside[0].strip()[1:-1].removeprefix("in ")) if aside else None
    return bool(measure and measure.power)


def columns_of(problem: Problem, header: Sequence[Any]) -> list[Column]:
    columns = [column_of(problem, cell) for cell in header]
    # Beside a column "scenario", a column "id" or "name" only describes it.
    named = [place for place, column in enumerate(columns) if column == NAME]
    for place in sorted(named, key=lambda place: NAME not in str(header[place]).casefold())[1:]:
        columns[place] = REMARK
    seen: set[Column] = set()
    for column in columns:
        if column in seen and column not in (None, REMARK):
            name = column.name if isinstance(column, Parameter) else str(column)
            raise MismatchError(f"two columns mean {quoted(name)}; keep one")
        seen.add(column)
    return columns
