"""Tables as text, with commas, semicolons or tabs between the cells."""

import csv
import io
from collections.abc import Iterator

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.streams import BLOCK
from pns.formats.tables import table
from pns.formats.tables.cells import text_of
from pns.formats.tables.headers import HEADER_SEARCH, NO_HEADER, header_score
from pns.formats.tables.table_writing import rows_of
from pns.problem import Note, Problem

DELIMITERS = ",;\t"


def delimiter_of(text: str, needed: int = 2) -> str | None:
    """The delimiter with which some line names the most of the needed columns."""
    first_lines = text[:BLOCK].split("\n")[:HEADER_SEARCH]
    lines = [line for line in first_lines if "put" in line.lower() and '":' not in line]  # not JSON
    scores = {d: max((header_score(line.split(d)) for line in lines), default=0) for d in DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= needed else None


def read(text: str, notes: list[Note]) -> Problem:
    limits.require_within(text.count("\n"), limits.ROWS, "rows")
    limits.require_within(sum(map(text.count, DELIMITERS + "+")), limits.ENTRIES, "entries")
    delimiter = delimiter_of(text)
    if delimiter is None:
        raise InvalidProblemError(NO_HEADER)
    # Spreadsheets write semicolons where the comma is the decimal mark.
    return table.read(list(table.filled(_rows(text, delimiter))), "," if delimiter == ";" else ".", notes)


def _rows(text: str, delimiter: str) -> Iterator[table.Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InvalidProblemError(f"row {line}: not valid CSV ({error}); check its double quotes") from None


def write(problem: Problem, delimiter: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        map(text_of, row) for row in rows_of(problem)
    )
    # Without the mark, Excel takes UTF-8 for a code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
