"""The table of the units: one row for each, and keyword rows that name products, raw materials and more."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of
from pns.formats.tables.blocks import Block, Column
from pns.formats.tables.cells import (
    DASHES,
    NEVER_NAMES,
    Cell,
    Term,
    Unusable,
    is_blank,
    terms_of,
    text_of,
    unquoted,
)
from pns.formats.tables.headers import DEFAULTS, KEYWORDS, LISTS, LOOSE_KEYWORDS, RAW, ROLES, keyword_of
from pns.formats.tables.materials import FIELDS, TOTALS, Materials, Statement
from pns.formats.tables.values import Entries, Values
from pns.problem import Note
from pns.text import listed, quoted

SIDES = ("inputs", "outputs")
OF_UNITS = {word: word for word in ("weight", "proportional cost", "min", "max")} | {
    "unit cost": "proportional cost"
}


@dataclass(slots=True)
class UnitRow:
    block: Block
    number: int
    values: dict[str, float]
    inputs: list[Term]
    outputs: list[Term]


class Units:
    def __init__(self, values: Values, materials: Materials) -> None:
        self.values, self.materials = values, materials
        self.rows: dict[str, UnitRow] = {}
        self.exclusions: list[list[str]] = []
        self.defaults: dict[str, float | None] = {}
        self.name = ""  # of the problem
        self.bare: list[Statement] = []  # rows with a name, and neither inputs nor outputs
        self.with_plus: dict[str, str] = {}  # listed names such as a+b, with their first place
        self._above = ""  # the unit of the row above, or its keyword
        self._heading = ""  # a keyword that stood alone, over the rows of its materials
        self._unfinished = ""  # the unit in whose row an error ended the reading
        self._continued: list[str] = []
        self._free: list[str] = []
        self._untyped: dict[str, None] = {}

    def add_row(self, block: Block, number: int, entries: Entries) -> None:
        name, role, is_repeated = "", "", False
        sides: Entries = []
        data: Entries = []
        for entry in entries:
            column, cell = entry
            if column.word == "unit":
                name, is_repeated = text_of(cell), (number, column.position) in block.grid.repeated
            elif "put" in column.word:
                sides.append(entry)
            elif column.word in LISTS:
                self.add_keyword(column.word, block, number, [(column._replace(word="inputs"), cell)], [])
            elif column.word == "type":
                role = ROLES.get(key_of(text_of(cell)), "")
                if not role and key_of(text_of(cell)) not in ("", "unit", "operatingunit", "process"):
                    self._untyped[column.title] = None
            elif column.word not in ("notes", "measure"):
                data.append(entry)
        if keyword := keyword_of(name):
            self._above, self._heading = (
                keyword,
                "" if sides or data or keyword not in ROLES.values() else keyword,
            )
            self.add_keyword(keyword, block, number, sides, data)
        elif name.startswith('"') or not _are_empty(sides):
            for column, cell in entries:
                if isinstance(cell, Unusable) and column.word == "unit":
                    raise InvalidProblemError(f"the column {quoted(column.title)} holds {cell}")
            self._heading = ""
            self._add_filled(name, is_repeated, block, number, sides, data)
        elif not name or name in DASHES:
            for column, cell in data:
                self.values.skip(block.grid, number, column.position, cell)
        elif (role or self._heading) and key_of(name) not in TOTALS:
            self.materials.add(
                role or self._heading, [name], block, number, _of_material(role or self._heading, data)
            )
        elif sides and any(cell not in DASHES for _, cell in sides) and data:
            self._add_filled(name, is_repeated, block, number, sides, data)
        elif is_repeated and self._above in self.rows:
            self._continue(self._above, block, number, sides, data)
        else:
            self._above = ""
            self.bare.append(Statement(name, block, number, data))

    def _add_filled(
        self, name: str, is_repeated: bool, block: Block, number: int, sides: Entries, data: Entries
    ) -> None:
        if not name or is_repeated or len(sides) == 1 or any(is_blank(cell) for _, cell in sides):
            words = {column.word for column, cell in (*sides, *data) if not is_blank(cell)}
            is_list = "weight" not in words and not words.issuperset(SIDES)
            keyword = LOOSE_KEYWORDS.get(key_of(name).rstrip("0123456789")) if '"' not in name else None
            if not name and self._above in LISTS and self._above not in self.rows:
                keyword = self._above
            if keyword and is_list and (keyword != RAW or "inputs" in words):
                self._above = keyword
                self.add_keyword(keyword, block, number, sides, data)
                return
            above = self.rows.get(self._above)
            if above and (is_repeated or (not name and words <= {*SIDES} and "weight" in above.values)):
                self._continued += [] if is_repeated else [self._above]
                self._continue(self._above, block, number, sides, data)
                return
        name = unquoted(name)
        if not name:
            raise InvalidProblemError("the unit has no name; give one, and keep each unit in one row")
        if name in self.rows:
            raise InvalidProblemError(
                f"unit {quoted(name)} is named twice, first in row {self.rows[name].number}; rename one"
            )
        self._above, self.rows[name] = name, UnitRow(block, number, {}, [], [])
        self._fill(name, block, number, sides, data)

    def _continue(self, name: str, block: Block, number: int, sides: Entries, data: Entries) -> None:
        """A unit that takes several rows. A merged cell counts once."""
        repeated = block.grid.repeated
        sides, data = ([e for e in part if (number, e[0].position) not in repeated] for part in (sides, data))
        self._fill(name, block, number, sides, data)

    def _fill(self, name: str, block: Block, number: int, sides: Entries, data: Entries) -> None:
        row, self._unfinished = self.rows[name], name
        for side, terms in self._terms(sides):
            (row.inputs if side == "inputs" else row.outputs).extend(terms)
        for column, cell in data:
            try:
                self._put(name, column, cell, block, number)
            except InvalidProblemError as error:
                if column.is_exact or column.word == "weight":
                    raise
                self.values.refuse_cost(f"{block.grid.place(number)}: {error}")
        self._unfinished = ""

    def _put(self, name: str, column: Column, cell: Cell, block: Block, number: int) -> None:
        field = OF_UNITS.get(column.word)
        if column.word == "price" and column.is_exact and not is_blank(cell):
            costs = f"{quoted(block.title_of('weight'))} and {quoted(block.title_of('proportional cost'))}"
            remedy = _near_keyword(name) or f"its costs belong under {costs}"
            raise InvalidProblemError(
                f"unit {quoted(name)} has a {quoted(column.title)}, as only materials do; {remedy}"
            )
        if field is None:
            self.values.skip(block.grid, number, column.position, cell)
            return
        value = self.values.read(column, cell)
        if value is None and field == "weight":
            value = 0
            self._free.append(name)
        if value is not None and self.rows[name].values.setdefault(field, value) != value:
            raise InvalidProblemError(f"unit {quoted(name)} has two values that mean '{field}'; keep one")

    def _terms(self, sides: Entries) -> list[tuple[str, list[Term]]]:
        """A column of rates gives one for each name in the nearest column of its side, to its left."""
        found: list[tuple[str, list[Term]]] = []
        for column, cell in sides:
            if isinstance(cell, Unusable):
                raise InvalidProblemError(f"the column {quoted(column.title)} holds {cell}")
            if column.word in SIDES:
                found.append((column.word, terms_of(cell)))
            elif not is_blank(cell):
                terms = next((terms for side, terms in reversed(found) if side[0] == column.word[0]), [])
                rates = re.split(r"\s*(?:[;|\n]|,\s|\s\+\s)\s*", text_of(cell))
                rates = rates[0].split(",") if len(rates) == 1 < len(terms) else rates
                if len(rates) != len(terms) or any(term.rate for term in terms):
                    raise InvalidProblemError(
                        f"the {quoted(column.title)} is {quoted(text_of(cell))}, which is not one rate "
                        "for each material that has none; or write the rates as in '2 * gas'"
                    )
                terms[:] = [term._replace(rate=rate) for term, rate in zip(terms, rates, strict=True)]
        return found

    def add_keyword(self, keyword: str, block: Block, number: int, sides: Entries, data: Entries) -> None:
        if keyword in (*DEFAULTS, "problem", "exclusion"):
            _require_none(keyword, [e for e in data if keyword not in DEFAULTS or e[0].word != "max"])
        if keyword in DEFAULTS:
            bounds = [self.values.read(column, cell) for column, cell in data if column.word == "max"]
            self.defaults[keyword] = next((bound for bound in bounds if bound is not None), None)
            for column, cell in sides:
                self.values.skip(block.grid, number, column.position, cell)
            return
        sides = [entry for entry in sides if not is_blank(entry[1])] or sides[:1]
        if keyword == "problem":
            self.name = " ".join(unquoted(text_of(cell)) for _, cell in sides)
            return
        terms = [term for _, terms in self._terms(sides) for term in terms]
        if any(term.rate is not None for term in terms):
            bounds_titles = f"{quoted(block.title_of('min'))} and {quoted(block.title_of('max'))}"
            raise InvalidProblemError(f"a row of '{keyword}' takes no rates; use the columns {bounds_titles}")
        names = [term.name for term in terms]
        for term in terms:
            if "+" in term.name and not term.is_quoted:
                self.with_plus.setdefault(term.name, block.grid.place(number))
        if keyword == "exclusion":
            self.exclusions += [names] if names else []
            return
        for column, cell in () if names else data:
            self.values.skip(block.grid, number, column.position, cell)
        self.materials.add(keyword, names, block, number, _of_material(keyword, data))

    def told(self) -> Iterator[Note]:
        title = next((quoted(row.block.title_of("weight"))[1:-1] for row in self.rows.values()), "")
        rows = {name: row for name, row in self.rows.items() if name != self._unfinished}
        unweighted = [name for name, row in rows.items() if "weight" not in row.values]
        if 0 < len(unweighted) < len(rows):
            yield Note(f"unit {listed(unweighted)} has no {title}, and weighs 1; type 0 if it costs nothing")
        if self._free:
            yield Note(f"the {title} of unit {listed(self._free)} is a dash, which is read as 0")
        if self._continued:
            units = listed([*dict.fromkeys(self._continued)])
            yield Note(f"the row below unit {units} has no name, and is read as a part of that unit")
        if self._untyped:
            yield Note(f"the column {listed([*self._untyped])} is not read")
        for name in unweighted[:1000]:
            if not (self.rows[name].inputs and self.rows[name].outputs) and (remedy := _near_keyword(name)):
                yield Note(f"the row {quoted(name)} is read as a unit; {remedy}")
                break


def _are_empty(sides: Entries) -> bool:
    """A unit may turn 'NA' into 'nil', but none turns 'NA' into itself."""
    if not all(is_blank(cell) for _, cell in sides):
        return False
    return len({cell for _, cell in sides if text_of(cell).lower() not in NEVER_NAMES}) < 2


def _of_material(keyword: str, data: Entries) -> Entries:
    _require_none(keyword, [entry for entry in data if entry[0].word not in FIELDS])
    return [entry for entry in data if entry[0].word in FIELDS]


def _require_none(keyword: str, entries: Entries) -> None:
    for column, cell in entries:
        if not is_blank(cell) and cell not in (0, "0"):
            move = "move that to a column 'price'" if keyword in ROLES.values() else "remove that"
            raise InvalidProblemError(
                f"a row of '{keyword}' takes no {quoted(column.title)}, but has {quoted(text_of(cell), 40)}; "
                f"{move}, or if the row is a unit, put its name in double quotes"
            )


def _near_keyword(name: str) -> str:
    near = difflib.get_close_matches(key_of(name[:40]), KEYWORDS, n=1, cutoff=0.8)
    return f"did you mean the keyword '{KEYWORDS[near[0]]}'?" if near else ""
