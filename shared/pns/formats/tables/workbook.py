"""Tables in Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from pns.errors import InvalidProblemError, UsageError
from pns.formats.common import limits
from pns.formats.common.numerals import spelled
from pns.formats.tables import matrix, table
from pns.formats.tables.blocks import best_header
from pns.formats.tables.cells import Cell, Percent, Unusable
from pns.formats.tables.headers import HEADER_SEARCH
from pns.formats.tables.measures import currency_of_format
from pns.formats.tables.rows import ERROR_VALUE, Grid, Row, error_value, filled
from pns.formats.tables.table_writing import rows_of
from pns.problem import Note, Problem
from pns.text import quoted

LONGEST_CELL = 32_767
MOST_ROWS = 1_048_576
MOST_EXCESSES = 3  # sheets past a limit; to find that out may take seconds for each
UNCOMPUTED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*(?!<(?:\w+:)?v>[^<])")
HIDDEN = re.compile(rb'row (?=[^<>]{0,300}hidden="(?:1|true)")[^<>]{0,300}?\br="([0-9]{1,7})"')
MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")


@contextmanager
def _clean_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl tells of the styles that it drops
            yield
    except (InvalidProblemError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, the XML parser or its own code raises
        cause = f"{error!s:.80}".partition("\n")[0]
        raise InvalidProblemError(f"not a readable workbook ({cause}); save it again as .xlsx") from None


def _open(data: bytes, values: bool = True) -> Any:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        limits.require_size(sum(part.file_size for part in parts), limits.WORKBOOK_BYTES)
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise ValueError("unknown compression")
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # what a sheet says of its size is often wrong
    yield from sheet.iter_rows()


def may_hold_table(data: bytes) -> bool:
    try:
        grids = grids_in(data, HEADER_SEARCH)
    except InvalidProblemError:
        return True
    return any(best_header(grid)[0] >= 2 or matrix.is_matrix(grid) for grid in grids)


def read(data: bytes, sheet: str | None, notes: list[Note]) -> Problem:
    return table.read(grids_in(data), sheet, notes)


def grids_in(data: bytes, most_rows: int | None = None) -> list[Grid]:
    grids: list[Grid] = []
    formulas = None
    with _clean_errors():
        book = _open(data)
        has_strikes = any(font.strike for font in book._fonts)
        for sheet in book.worksheets:
            with (
                sheet._get_source() as source
            ):  # openpyxl tells of merged cells only if it loads the whole book
                markup = source.read()
            sources = None
            if any(sign in markup for sign in (b"f>", b"<f ", b":f ")) and UNCOMPUTED.search(markup):
                formulas = formulas or _open(data, values=False)
                sources = _rows(formulas[sheet.title])
            grid = Grid([], sheet.title, is_hidden=sheet.sheet_state != "visible")
            if b"hidden=" in markup:
                grid.dismissed = {int(number): "hidden" for number in HIDDEN.findall(markup)}
            given = islice(_with_strikes(grid, _rows(sheet)) if has_strikes else _rows(sheet), most_rows)
            try:
                rows = filled(_cells(grid, given, sources))
                grid.rows.extend(_with_merged(grid, rows, MERGED.findall(markup)))
            except InvalidProblemError as error:  # a sheet of hourly data may be far wider than a model
                grid.excess = f"sheet {quoted(sheet.title)}: {error}"
                del grid.rows[HEADER_SEARCH:]
                if best_header(grid)[0] >= 2 or sum(bool(other.excess) for other in grids) >= MOST_EXCESSES:
                    raise InvalidProblemError(grid.excess) from None
            grids.append(grid)
    return grids


def _with_strikes(grid: Grid, rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
    for number, cells in enumerate(rows, 1):
        if any(cell.value is not None and cell.font.strike for cell in cells):
            grid.dismissed[number] = "struck-through"
        yield cells


def _with_merged(grid: Grid, rows: Iterator[Row], ranges: list[bytes]) -> Iterator[Row]:
    """A merged cell's value is stored in its first row alone, and holds for all its rows."""
    starts: dict[int, list[tuple[int, int, int]]] = {}
    for text in ranges:
        left, top, right, bottom = range_boundaries(text.decode())
        starts.setdefault(top, []).append((left - 1, min(right, limits.COLUMNS) - 1, bottom))
    above: dict[int, tuple[Cell, int, int]] = {}  # by position: the value, the last position and the last row
    count = 0
    for number, given in rows:
        if not starts:
            yield number, given
            continue
        cells = list(given)
        above = {left: merged for left, merged in above.items() if merged[2] >= number}
        for left, (cell, _, _) in above.items():
            cells += [""] * (left + 1 - len(cells))
            cells[left] = cell
            grid.repeated.add((number, left))
        for left, right, bottom in starts.get(number, ()):
            if left < len(cells) and cells[left] != "":
                above[left] = cells[left], right, bottom
        grid.spans.update({(number, left): right for left, (_, right, _) in above.items() if right > left})
        count += len(cells) + 10 * len(above)  # the account of a merged cell takes room too
        limits.require_within(count, limits.ENTRIES, "cells")
        yield number, cells


def _cells(
    grid: Grid, rows: Iterator[tuple[Any, ...]], formulas: Iterator[tuple[Any, ...]] | None
) -> Iterator[Row]:
    for number, cells in enumerate(rows, 1):
        sources = next(formulas) if formulas else cells
        for position, cell in enumerate(cells):
            is_styled_number = cell.value and cell.data_type == "n" and cell.has_style
            if is_styled_number and (currency := currency_of_format(cell.number_format)):
                grid.currencies[number, position] = currency
        yield number, [*map(_cell, cells, sources)]


def _cell(cell: Any, source: Any) -> Cell:
    value = cell.value
    if value is None:
        # A formula that gives empty text has no stored value either.
        is_uncomputed = source.value is not None and '""' not in str(source.value) and cell.data_type != "str"
        return (
            Unusable("a formula with no stored value; open the workbook and save it") if is_uncomputed else ""
        )
    if isinstance(value, str):
        if cell.data_type == "e" or ERROR_VALUE.fullmatch(value):
            return error_value(value)
        if "_x" in value:  # Excel's escape for a control character, or for half of a surrogate pair
            value = unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return str(value.replace("\r\n", "\n").replace("\r", "\n"))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return Percent(value) if cell.has_style and "%" in cell.number_format else value
    return Unusable(f"the date or time {value}; format the cell as text or a number and type it again")


def write(problem: Problem) -> bytes:
    rows = rows_of(problem)
    if len(rows) > MOST_ROWS or any(len(str(cell)) > LONGEST_CELL for row in rows for cell in row):
        raise UsageError("the problem is too large for a workbook's rows or cells; write JSON")
    book = openpyxl.Workbook()
    for row in rows:
        # openpyxl keeps 16 digits of a number, and all of a text.
        book.active.append([c if isinstance(c, str) or float(f"{c:.16g}") == c else spelled(c) for c in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
