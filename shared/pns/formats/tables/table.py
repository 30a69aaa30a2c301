"""A problem as rows of cells: one row for each unit, and rows that name products, raw materials and more."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.keys import key_of
from pns.formats.common.pgraph import with_arcs
from pns.formats.common.places import at
from pns.formats.tables.cells import (
    LEADING_NUMBER,
    Cell,
    Numbers,
    Term,
    Unusable,
    rate_of,
    terms_of,
    text_of,
    unquoted,
)
from pns.formats.tables.headers import (
    DEFAULTS,
    HEADER_SEARCH,
    KEYWORDS,
    LISTS,
    NO_HEADER,
    NUMERIC,
    columns_of,
    header_score,
)
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

Row = tuple[int, Sequence[Cell]]  # with its number in the file


def read(rows: list[Row], usual_mark: str, notes: list[Note]) -> Problem:
    scores = [header_score(cells) for _, cells in rows[:HEADER_SEARCH]]
    if max(scores, default=0) < 2:
        raise InvalidProblemError(NO_HEADER)
    start = scores.index(max(scores))
    number, header = rows[start]
    with at(f"row {number}"):
        columns = columns_of(header, notes)
    body = [row for row in rows[start + 1 :] if row[1] != header]
    numeric = [columns[word] for word in NUMERIC if word in columns]
    table = _Table(Numbers((c[i] for _, c in body for i in numeric if i < len(c)), usual_mark))
    for number, cells in rows[:start]:
        first, *rest = (cell for cell in cells if cell != "")
        if keyword := KEYWORDS.get(key_of(text_of(first))):
            with table.at_row(number):
                table.add_list(keyword, rest, {})
    for number, cells in body:
        with table.at_row(number):
            table.add_row(
                {word: cells[i] for word, i in columns.items() if i < len(cells) and cells[i] != ""}
            )
            if len(cells) > len(header):
                raise InvalidProblemError(
                    f"{quoted(text_of(cells[-1]))} is beyond the last column; quote a cell that holds commas"
                )
    return table.problem(notes)


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that are neither empty nor comments, with their cells trimmed."""
    count = 0
    for number, given in rows:
        count += len(given)
        limits.require_within(number, limits.ROWS, "rows")
        limits.require_within(count, limits.ENTRIES, "cells")
        cells = [cell.strip() if type(cell) is str else cell for cell in given]
        while cells and cells[-1] == "":
            cells.pop()
        limits.require_within(len(cells), limits.COLUMNS, "columns")
        is_comment = cells and text_of(cells[0]).startswith("# ")
        if cells and not is_comment:
            yield number, cells


class _Table:
    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers
        self.lists: dict[str, list[str]] = {}
        self.exclusions: list[list[str]] = []
        self.materials: list[Material] = []
        self.defaults: dict[str, float | None] = {}
        self.units: dict[str, tuple[int, Unit, list[Term], list[Term]]] = {}
        self.unweighted: list[str] = []
        self.unread: list[str] = []
        self.with_plus: dict[str, int] = {}  # names such as a+b, with their first row
        self.row = 0

    def at_row(self, number: int) -> AbstractContextManager[None]:
        self.row = number
        return at(f"row {number}")

    def terms(self, cell: Cell) -> list[Term]:
        terms = terms_of(cell)
        for term in terms:
            if "+" in term.name and not term.is_quoted:
                self.with_plus.setdefault(term.name, self.row)
        return terms

    def add_row(self, cells: dict[str, Cell]) -> None:
        is_entry = not cells.keys().isdisjoint(("inputs", "outputs", *LISTS))
        for word, cell in cells.items():
            if is_entry and isinstance(cell, Unusable):
                raise InvalidProblemError(f"the column '{word}' holds {cell}")
        for word in LISTS:
            if word in cells:
                self.add_list(word, [cells.pop(word)], {})
        text = text_of(cells.pop("unit", ""))
        sides = [cells.pop(side, "") for side in ("inputs", "outputs")]
        keyword = None if '"' in text else KEYWORDS.get(key_of(text))
        if sides == ["", ""] and not keyword and not text.startswith('"'):
            self.unread += [text] if text else []
            return
        values = {word: self.numbers.read(cell, f"the {word}") for word, cell in cells.items()}
        if keyword:
            self.add_list(keyword, sides, values)
        else:
            self.add_unit(unquoted(text), sides, values)

    def add_list(self, keyword: str, cells: Sequence[Cell], values: dict[str, float]) -> None:
        allowed = (
            {"max"}
            if keyword in DEFAULTS
            else set()
            if keyword in ("problem", "exclusion")
            else {"price", "min", "max"}
        )
        if surplus := sorted(values.keys() - allowed):
            raise InvalidProblemError(
                f"a row of '{keyword}' takes no {surplus[0]}; if it is a unit, put its name in double quotes"
            )
        if keyword in DEFAULTS:
            self.defaults[keyword] = values.get("max")
            return
        if keyword == "problem":
            self.lists[keyword] = [unquoted(text_of(cell)) for cell in cells if cell != ""]
            return
        terms = [term for cell in cells for term in self.terms(cell)]
        if any(term.rate is not None for term in terms):
            raise InvalidProblemError(f"a row of '{keyword}' takes no rates; use the columns min and max")
        names = [term.name for term in terms]
        if keyword == "exclusion":
            self.exclusions += [names] if names else []
            return
        self.lists.setdefault(keyword, []).extend(names)
        if values:
            self.materials += [
                Material(name, values.get("price", 0), values.get("min", 0), values.get("max"))
                for name in names
            ]

    def add_unit(self, name: str, sides: list[Cell], values: dict[str, float]) -> None:
        if not name:
            raise InvalidProblemError("the unit has no name; give one, and keep each unit in one row")
        if name in self.units:
            raise InvalidProblemError(
                f"unit {quoted(name)} is named twice, first in row {self.units[name][0]}; rename one"
            )
        if "price" in values:
            raise InvalidProblemError("a unit has no price; use the columns weight and proportional cost")
        if "weight" not in values:
            self.unweighted.append(name)
        unit = Unit(
            name,
            (),
            (),
            values.get("weight", 1),
            proportional_cost=values.get("proportional cost", 0),
            capacity_lower_bound=values.get("min", 0),
            capacity_upper_bound=values.get("max"),
        )
        self.units[name] = self.row, unit, self.terms(sides[0]), self.terms(sides[1])

    def problem(self, notes: list[Note]) -> Problem:
        for keyword in ("products", "raw materials"):
            if keyword not in self.lists:
                raise InvalidProblemError(
                    f"no row names the {keyword}; add one whose unit is '{keyword}', with the names beside it"
                )
        if self.unread:
            notes.append(Note(f"the row {listed(self.unread)} has no inputs or outputs, and is not read"))
        if 0 < len(self.unweighted) < len(self.units):
            notes.append(Note(f"unit {listed(self.unweighted)} has no weight, and weighs 1"))
        return Problem(
            name=" ".join(self.lists.pop("problem", ())),
            products=self.lists["products"],
            raw_materials=self.lists["raw materials"],
            units=self._units(),
            optional_products=self.lists.get("optional products", ()),
            mutual_exclusions=self.exclusions,
            materials=self.materials,
            default_flow_rate_upper_bound=self.defaults.get("default flow"),
            default_capacity_upper_bound=self.defaults.get("default capacity"),
        )

    def _units(self) -> list[Unit]:
        """'2 corn' is a rate and a material where corn is a material, and else a name like '2 inch pipe'."""
        listed_names = {name for names in self.lists.values() for name in names}
        known = listed_names | {t.name for *_, ins, outs in self.units.values() for t in (*ins, *outs)}
        for name, row in self.with_plus.items():
            parts = [part.strip() for part in name.split("+")]
            if all(parts) and any(part in known or part in self.units for part in parts):
                raise InvalidProblemError(
                    f"row {row}: {quoted(name)} may be one name or several; "
                    "put spaces around the +, or the name in double quotes"
                )
        numbered: dict[str, set[str]] = defaultdict(set)

        def arc(term: Term) -> tuple[str, float]:
            is_plain = term.rate is None and not term.is_quoted and term.name not in listed_names
            if is_plain and (match := LEADING_NUMBER.fullmatch(term.name)):
                if match[2] in known:
                    return match[2], rate_of(match[1])
                numbered[match[2]].add(term.name)
                if len(numbered[match[2]]) > 1:
                    raise InvalidProblemError(
                        f"{listed(sorted(numbered[match[2]]))} may be one material or two; "
                        "put * after a rate, or a name in double quotes"
                    )
            return term.name, 1 if term.rate is None else term.rate

        units = []
        for number, unit, inputs, outputs in self.units.values():
            with at(f"row {number}"):
                units.append(with_arcs(unit, map(arc, inputs), map(arc, outputs)))
        return units
