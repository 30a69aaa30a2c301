"""A problem from the sheets of a workbook, or from the one sheet that a text file is.

blocks.py finds the tables on a sheet, and parts.py those that belong to the model. units.py and materials.py
read their rows. Last, with all names known, rates.py tells the rates from the names.
"""

import re

from pns.errors import InvalidProblemError
from pns.formats.common.keys import subject
from pns.formats.common.pgraph import with_arcs
from pns.formats.tables import matrix
from pns.formats.tables.blocks import best_header, blocks_of, holds_units
from pns.formats.tables.cells import text_of
from pns.formats.tables.headers import OPTIONAL, PRODUCTS, RAW
from pns.formats.tables.parts import Parts
from pns.formats.tables.rates import Rates
from pns.formats.tables.rows import Grid
from pns.parameters import NO_BOUND
from pns.problem import Note, Problem, Unit
from pns.spelling import no_such
from pns.text import listed, quoted

NEEDED_COLUMNS = "name the columns unit, inputs, outputs and weight, or give a matrix of zeros and ones"
PARAMETER = re.compile(
    r"\S\.(?:price|weight|cost|min|max|demand|fix|prop|cap|flow|input|output)", re.IGNORECASE
)


def read(grids: list[Grid], sheet: str | None, notes: list[Note]) -> Problem:
    """`sheet` names the one that holds the units."""
    headers = {grid.title: best_header(grid) for grid in grids}
    chosen = _named(grids, sheet) if sheet is not None else None
    tables = [grid for grid in ([chosen] if chosen else grids) if headers[grid.title][0] >= 2]
    if not tables:
        for grid in [chosen] if chosen else grids:
            if grid.excess:
                raise InvalidProblemError(grid.excess)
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
        if (
            not (grid.rows or grid.excess)
            or any(blocks[0].grid is grid for blocks in laid_out)
            or _is_aside(grid)
        ):
            continue
        if not (grid.is_hidden or grid.excess) and headers[grid.title][0] < 3:
            others += blocks_of(grid, None)
        elif not (chosen and headers[grid.title][0] == 3):
            unread.append(grid.title)
    parts = Parts(home, others, notes)
    try:
        parts.read(unread)
        return _problem(parts)
    finally:  # they may explain an error too
        notes[:] = dict.fromkeys([*notes, *parts.units.told(), *parts.materials.told(), *parts.values.told()])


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
        found = f" (the file has {listed(widest, 5)})" if widest else ""
        raise InvalidProblemError(f"{place}no header row{found}; {NEEDED_COLUMNS}")
    _require_one(matrices, "a matrix")
    if unread := [grid for grid in grids if grid.rows and grid is not matrices[0] and not _is_aside(grid)]:
        notes.append(Note(f"{subject('sheet', [grid.title for grid in unread])} not read"))
    return matrix.read(matrices[0], notes)


def _problem(parts: Parts) -> Problem:
    materials, defaults = parts.materials, parts.units.defaults
    products, raw, optional = map(materials.listed, (PRODUCTS, RAW, OPTIONAL))
    return Problem(
        name=parts.units.name,
        products=products,
        raw_materials=raw,
        units=_units(parts, _rates(parts, materials.names(), set(raw))),
        optional_products=optional,
        mutual_exclusions=parts.units.exclusions,
        materials=materials.settled(defaults.get("default flow")),
        default_flow_rate_upper_bound=defaults.get("default flow"),
        default_capacity_upper_bound=defaults.get("default capacity"),
    )


def _rates(parts: Parts, listed_names: set[str], raw: set[str]) -> Rates:
    rows, with_plus = parts.units.rows, parts.units.with_plus

    def of_rows() -> Rates:
        return Rates(parts.notes, parts.values.measures, [(row.inputs, row.outputs) for row in rows.values()])

    rates = of_rows()
    if rates.may_part():
        for row in rows.values():
            row.inputs = rates.parted(row.inputs, listed_names)
            row.outputs = rates.parted(row.outputs, listed_names)
            for term in (*row.inputs, *row.outputs):
                if "+" in term.name and not term.is_quoted:
                    with_plus.setdefault(term.name, row.block.grid.place(row.number))
        rates = of_rows()
    known = listed_names, rows, rates.used, rates.made
    for name, place in with_plus.items():
        pieces = [piece.strip() for piece in name.split("+")]
        if all(pieces) and any(piece in names for piece in pieces for names in known):
            raise InvalidProblemError(
                f"{place}: {quoted(name)} may be one name or several; "
                "put spaces around the +, or the name in double quotes"
            )
    rates.settle(listed_names, raw, parts.values.numbers, parts.home[0].grid.usual_mark)
    return rates


def _units(parts: Parts, rates: Rates) -> list[Unit]:
    unbounded = NO_BOUND if parts.units.defaults.get("default capacity") is None else None
    units = []
    for name, row in parts.units.rows.items():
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
            units.append(with_arcs(unit, map(rates.arc, row.inputs), map(rates.arc, row.outputs)))
        except InvalidProblemError as error:
            raise InvalidProblemError(f"{row.block.grid.place(row.number)}: {error}") from None
    return units
