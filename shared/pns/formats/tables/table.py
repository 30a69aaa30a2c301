"""A problem from the sheets of a workbook, or from the one sheet that a text file is.

blocks.py finds the tables, units.py and materials.py read their rows, and rates.py reads the units' terms.
"""

import re
from collections.abc import Callable

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of
from pns.formats.common.pgraph import NO_BOUND, with_arcs
from pns.formats.tables import matrix
from pns.formats.tables.blocks import Block, Column, best_header, blocks_of, holds_units
from pns.formats.tables.cells import Cell, amount_of, terms_of, text_of
from pns.formats.tables.headers import OPTIONAL, PRODUCTS, RAW, ROLES, heading_of, keyword_of
from pns.formats.tables.materials import FIELDS, Materials
from pns.formats.tables.rates import Rates
from pns.formats.tables.rows import Grid
from pns.formats.tables.units import Units
from pns.formats.tables.values import Entries, Values
from pns.problem import Note, Problem, Unit
from pns.spelling import no_such
from pns.text import listed, quoted

NO_HEADER = "no header row; name the columns unit, inputs, outputs and weight"
PARAMETER = re.compile(
    r"\S\.(?:price|weight|cost|min|max|demand|fix|prop|cap|flow|input|output)", re.IGNORECASE
)


def read(grids: list[Grid], sheet: str | None, notes: list[Note]) -> Problem:
    """`sheet` names the one that holds the units."""
    headers = {grid.title: best_header(grid) for grid in grids}
    chosen = _named(grids, sheet) if sheet is not None else None
    tables = [grid for grid in ([chosen] if chosen else grids) if headers[grid.title][0] >= 2]
    if not tables:
        return _read_matrix(grids, chosen, notes)
    best = max((headers[grid.title][0], not grid.is_hidden) for grid in tables)
    laid_out = [
        blocks_of(grid, headers[grid.title][1])
        for grid in tables
        if (headers[grid.title][0], not grid.is_hidden) == best
    ]
    filled = [blocks for blocks in laid_out if any(b.kind == "units" and holds_units(b) for b in blocks)]
    _require_one([blocks[0].grid for blocks in filled], "a table of units")
    home = (filled or laid_out)[0]
    others = [block for blocks in laid_out if blocks is not home for block in blocks]
    unread = []
    for grid in grids:
        if not grid.rows or any(blocks[0].grid is grid for blocks in laid_out) or _is_aside(grid):
            continue
        if not grid.is_hidden and headers[grid.title][0] < 3:
            others += blocks_of(grid, None)
        elif not (chosen and headers[grid.title][0] == 3):
            unread.append(grid)
    return _Reader(home, others, notes).problem(unread)


def _named(grids: list[Grid], sheet: str) -> Grid:
    for grid in grids:
        if grid.title.strip().casefold() == sheet.strip().casefold():
            return grid
    raise InvalidProblemError(no_such("sheet", sheet, [grid.title for grid in grids]))


def _require_one(grids: list[Grid], what: str) -> None:
    if len(grids) > 1:
        titles = listed([grid.title for grid in grids])
        raise InvalidProblemError(f"the sheets {titles} each hold {what}; choose one with --sheet")


def _is_aside(grid: Grid) -> bool:
    """A sheet that is marked as a comment, or that holds the scenarios of a sweep."""
    texts = (cell for _, cells in grid.rows[:10] for cell in cells if isinstance(cell, str))
    return grid.title.startswith("#") or (
        "scenario" in grid.title.lower() and any(map(PARAMETER.search, texts))
    )


def _read_matrix(grids: list[Grid], chosen: Grid | None, notes: list[Note]) -> Problem:
    candidates = [chosen] if chosen else [grid for grid in grids if not grid.is_hidden]
    matrices = [grid for grid in candidates if matrix.is_matrix(grid)]
    if not matrices:
        rows = [cells for grid in candidates for _, cells in grid.rows[:10]]
        widest = [text_of(cell) for cell in max(rows, key=len, default=()) if cell != ""]
        place = f"sheet {quoted(chosen.title)}: " if chosen else ""
        raise InvalidProblemError(
            place + NO_HEADER + (f", in place of {listed(widest, 5)}" if widest else "")
        )
    _require_one(matrices, "a matrix")
    if unread := [grid for grid in grids if grid.rows and grid is not matrices[0] and not _is_aside(grid)]:
        notes.append(Note(f"the sheet {listed([grid.title for grid in unread])} is not read"))
    return matrix.read(matrices[0], notes)


class _Reader:
    def __init__(self, home: list[Block], others: list[Block], notes: list[Note]) -> None:
        self.home, self.others, self.notes = home, others, notes
        self.values = Values([*home, *others], notes)
        self.materials = Materials(self.values, next(block for block in home if block.kind == "units"))
        self.units = Units(self.values, self.materials)
        self.rates = Rates(notes, self.values.measures)
        self._mentioned: set[str] | None = None

    def problem(self, unread: list[Grid]) -> Problem:
        try:
            self._read_home()
            self._read_others(unread)
            return self._problem()
        finally:  # they may explain an error too
            self.notes += [*self.units.told(), *self.values.told()]

    def _each_row(self, block: Block, add: Callable[[Block, int, Entries], None]) -> None:
        self.values.add_header(block)
        for number, cells in block.rows:
            try:
                if entries := self.values.entries(block, number, cells):
                    add(block, number, entries)
            except InvalidProblemError as error:
                raise InvalidProblemError(f"{block.grid.place(number)}: {error}") from None

    def _read_home(self) -> None:
        for block in self.home:
            if block.kind == "units":
                self._each_row(block, self.units.add_row)
            elif block.kind == "loose":
                self._read_titles(block)
        self._add_terms()
        self.materials.was_complete = self.materials.is_complete()
        for block in self.home:
            if block.kind == "materials":
                self._each_row(block, self.materials.add_row)

    def _add_terms(self) -> None:
        for row in self.units.rows.values():
            self.rates.add(row.inputs, is_input=True)
            self.rates.add(row.outputs, is_input=False)

    def _read_titles(self, block: Block) -> None:
        """Above the header stand titles, and rows that start with a keyword."""
        for number, cells in block.rows:
            filled = [(position, cell) for position, cell in enumerate(cells) if cell != ""]
            if keyword := keyword_of(filled[0][1]):
                self._add_keyword(keyword, block, number, [cell for _, cell in filled[1:]])
            elif any(not isinstance(cell, str) or amount_of(cell) for _, cell in filled[1:]):
                for position, cell in filled:
                    self.values.skip(block.grid, number, position, cell)

    def _add_keyword(self, keyword: str, block: Block, number: int, cells: list[Cell]) -> None:
        try:
            sides = [(Column(position, keyword, "inputs"), cell) for position, cell in enumerate(cells, 1)]
            self.units.add_keyword(keyword, block, number, sides, [])
        except InvalidProblemError as error:
            raise InvalidProblemError(f"{block.grid.place(number)}: {error}") from None

    def _is_material(self, name: str) -> bool:
        if self._mentioned is None:
            self._mentioned = self.rates.mentioned() | self.materials.names()
        return name in self._mentioned

    def _read_others(self, unread: list[Grid]) -> None:
        """A sheet of notes or of calculations may look like a part of the model, but names nothing in it."""
        read: set[str] = set()
        left: list[tuple[Block, int]] = []
        for block in self.others:
            if block.kind == "loose":
                rest = [at for at, row in enumerate(block.rows) if not self._read_loose(block, *row)]
                left += [
                    (block, at) for at in rest if sum(cell != "" for cell in block.rows[at][1]) > 1 or at
                ]
                read.update([block.grid.title] if len(rest) < len(block.rows) else ())
                continue
            at = block.columns[0].position
            names = (text_of(cells[at]) for _, cells in block.rows if at < len(cells))
            if block.kind == "units" or not self.materials.was_complete or any(map(self._is_material, names)):
                self._each_row(block, self.units.add_row if block.kind == "units" else self.materials.add_row)
                read.add(block.grid.title)
            else:
                left += [(block, at) for at in range(len(block.rows))]
        for block, at in left:
            number, cells = block.rows[at]
            is_title = (
                block.kind == "loose" and sum(cell != "" for cell in cells) == 1 and len(self.others) > 1
            )
            is_title = is_title and any(b.grid is block.grid and b.kind != "loose" for b in self.others[:100])
            for position, cell in enumerate(cells if block.grid.title in read and not is_title else ()):
                self.values.skip(block.grid, number, position, cell)
        titles = [grid.title for grid in unread] + [
            b.grid.title for b in self.others if b.grid.title not in read
        ]
        if titles:
            self.notes.append(
                Note(
                    f"the sheet {listed([*dict.fromkeys(titles)])} is not read; a sheet of materials must be "
                    "visible, with columns such as material, type and price, and a sheet whose title starts "
                    "with # is passed over without this warning"
                )
            )

    def _read_loose(self, block: Block, number: int, cells: list[Cell]) -> bool:
        """A row under no header, on a sheet whose title, or whose first cell, tells what it is."""
        filled = [(position, cell) for position, cell in enumerate(cells) if cell != ""]
        keyword, title = keyword_of(filled[0][1]), block.grid.title
        try:
            names = [term.name for _, cell in filled[bool(keyword) :] for term in terms_of(cell)]
        except InvalidProblemError:
            return False
        keyword = keyword or keyword_of(title) or ROLES.get(key_of(title))
        if keyword == "exclusion" and sum(name in self.units.rows for name in names) > 1:
            self.units.exclusions.append(names)
        elif keyword in ROLES.values() and names and all(map(self._is_material, names)):
            self.materials.add(keyword or "", names, block, number, [])
        elif (
            (heading := heading_of(title)).word in FIELDS
            and len(filled) == 2
            and self._is_material(names[0] if names else "")
        ):
            position, cell = filled[1]
            self.materials.add("", names[:1], block, number, [(Column(position, title, heading.word), cell)])
        else:
            return False
        return True

    def _problem(self) -> Problem:
        materials, defaults = self.materials, self.units.defaults
        unread = []
        for row in self.units.bare:
            words = {column.word for column, _ in row.entries}
            if words and words <= FIELDS.keys() and "price" in words and self._is_material(row.name):
                materials.add("", [row.name], row.block, row.number, row.entries)
            else:
                unread.append(row.name)
        if unread:
            self.notes.append(Note(f"the row {listed(unread)} has no inputs or outputs, and is not read"))
        products, raw, optional = map(materials.listed, (PRODUCTS, RAW, OPTIONAL))
        return Problem(
            name=self.units.name,
            products=products,
            raw_materials=raw,
            units=self._units(materials.names(), set(raw)),
            optional_products=optional,
            mutual_exclusions=self.units.exclusions,
            materials=materials.settled(defaults.get("default flow")),
            default_flow_rate_upper_bound=defaults.get("default flow"),
            default_capacity_upper_bound=defaults.get("default capacity"),
        )

    def _units(self, listed_names: set[str], raw: set[str]) -> list[Unit]:
        rows, with_plus = self.units.rows, self.units.with_plus
        if self.rates.may_part():
            for row in rows.values():
                row.inputs, row.outputs = (
                    self.rates.parted(s, listed_names) for s in (row.inputs, row.outputs)
                )
                for term in (*row.inputs, *row.outputs):
                    if "+" in term.name and not term.is_quoted:
                        with_plus.setdefault(term.name, row.block.grid.place(row.number))
            self.rates = Rates(self.notes, self.values.measures)
            self._add_terms()
        for name, place in with_plus.items():
            parts = [part.strip() for part in name.split("+")]
            known = listed_names, rows, self.rates.used, self.rates.made
            if all(parts) and any(part in names for part in parts for names in known):
                raise InvalidProblemError(
                    f"{place}: {quoted(name)} may be one name or several; "
                    "put spaces around the +, or the name in double quotes"
                )
        self.rates.settle(listed_names, raw, self.values.numbers, self.home[0].grid.usual_mark)
        unbounded = NO_BOUND if self.units.defaults.get("default capacity") is None else None
        units, arc = [], self.rates.arc
        for name, row in rows.items():
            values, most = row.values, row.values.get("max")
            unit = Unit(
                name,
                (),
                (),
                values.get("weight", 1),
                proportional_cost=values.get("proportional cost", 0),
                capacity_lower_bound=values.get("min", 0),
                capacity_upper_bound=None if most == unbounded else most,
            )
            try:
                units.append(with_arcs(unit, map(arc, row.inputs), map(arc, row.outputs)))
            except InvalidProblemError as error:
                raise InvalidProblemError(f"{row.block.grid.place(row.number)}: {error}") from None
        return units
