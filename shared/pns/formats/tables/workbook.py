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

from pns.errors import InvalidProblemError, UsageError
from pns.formats.common import limits
from pns.formats.common.numerals import spelled
from pns.formats.common.places import at
from pns.formats.tables import table
from pns.formats.tables.cells import Cell, Unusable
from pns.formats.tables.headers import HEADER_SEARCH, NO_HEADER, header_score
from pns.formats.tables.table_writing import rows_of
from pns.problem import Note, Problem
from pns.text import listed, quoted

LONGEST_CELL = 32_767
MOST_ROWS = 1_048_576
ERROR_VALUE = re.compile(r"#(?:REF!|VALUE!|DIV/0!|NAME\?|N/A|NUM!|NULL!)")
UNCOMPUTED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*(?!<(?:\w+:)?v>[^<])")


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
    yield from sheet.iter_rows(values_only=True)


def _sheets_with_header(book: Any) -> list[Any]:
    scored = []
    for sheet in book.worksheets:
        texts = (
            [cell for cell in row if isinstance(cell, str)] for row in islice(_rows(sheet), HEADER_SEARCH)
        )
        scored.append(((max(map(header_score, texts), default=0), sheet.sheet_state == "visible"), sheet))
    best = max(score for score, _ in scored)
    return [sheet for score, sheet in scored if score == best and score[0] >= 2]


def may_hold_table(data: bytes) -> bool:
    try:
        with _clean_errors():
            return bool(_sheets_with_header(_open(data)))
    except InvalidProblemError:
        return True


def read(data: bytes, notes: list[Note]) -> Problem:
    with _clean_errors():
        sheets = _sheets_with_header(_open(data))
        if not sheets:
            raise InvalidProblemError(NO_HEADER)
        if len(sheets) > 1:
            titles = listed([sheet.title for sheet in sheets])
            raise InvalidProblemError(
                f"the sheets {titles} each hold a table of units; keep one, or hide the others"
            )
        title = sheets[0].title
        with at(f"sheet {quoted(title)}"):
            formulas = _rows(_open(data, values=False)[title]) if _has_uncomputed_formula(data) else None
            rows = list(table.filled(_cells(_rows(sheets[0]), formulas)))
    with at(f"sheet {quoted(title)}"):
        return table.read(rows, ".", notes)


def _has_uncomputed_formula(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return any(
            UNCOMPUTED.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name
        )


def _cells(
    rows: Iterator[tuple[Any, ...]], formulas: Iterator[tuple[Any, ...]] | None
) -> Iterator[table.Row]:
    for number, values in enumerate(rows, 1):
        sources = next(formulas) if formulas else values
        yield number, [_cell(value, source) for value, source in zip(values, sources, strict=True)]


def _cell(value: Any, source: Any) -> Cell:
    if value is None:
        # A formula that gives empty text has no stored value either.
        is_uncomputed = source is not None and '""' not in str(source)
        return (
            Unusable("a formula with no stored value; open the workbook and save it") if is_uncomputed else ""
        )
    if isinstance(value, str):
        return Unusable(f"the error {value}; mend the formula") if ERROR_VALUE.fullmatch(value) else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return value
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
