"""Tables as text, with commas, semicolons or tabs between the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.streams import BLOCK
from pns.formats.tables import matrix, table
from pns.formats.tables.cells import Cell, text_of
from pns.formats.tables.headers import HEADER_SEARCH, header_score
from pns.formats.tables.rows import ERROR_VALUE, Grid, Row, error_value, filled
from pns.formats.tables.table_writing import rows_of
from pns.problem import Note, Problem

DELIMITERS = "\t;,"
HINT = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\n')  # Excel's
ONLY_NUMBERS = re.compile(r"(?:#.*+|[-+.0-9eE \n])*+")
MAY_BE_HEADER = re.compile("put|feed|in|raw|consum|react|need|requir", re.IGNORECASE)


def delimiter_of(text: str, needed: int = 2) -> str | None:
    """The delimiter with which some line names the most of the columns that a table of units needs."""
    best, found = needed - 1, None
    for line in text[:BLOCK].split("\n")[:HEADER_SEARCH]:
        if MAY_BE_HEADER.search(line) and '":' not in line:  # not JSON
            for delimiter in reversed(DELIMITERS):
                if delimiter in line and (score := header_score(line.split(delimiter))) > best:
                    best, found = score, delimiter
        if best == 3:
            break
    return found


def delimiter_in(text: str) -> str:
    """For any table: the delimiter that cuts the most of the first lines into equally many cells."""
    if hint := HINT.match(text):
        return hint[1]
    sample = re.sub(r'"[^"]*"', "", text[:BLOCK])
    if ONLY_NUMBERS.fullmatch(sample):
        return " "  # as NumPy and MATLAB save a matrix
    lines = [line for line in sample.split("\n")[:50] if not line.startswith("#")]

    def agreement(delimiter: str) -> int:
        return max(Counter(filter(None, (line.count(delimiter) for line in lines))).values(), default=0)

    best = max(DELIMITERS, key=agreement)
    # A single column may hold decimal commas, and its header then has no comma.
    is_one_column = best == "," and all(re.fullmatch(r"[^,]*|\W*[0-9]+,[0-9]+\W*", line) for line in lines)
    return ";" if is_one_column and agreement(",") and "," not in lines[0] else best


def rows_of_text(text: str, delimiter: str | None = None) -> Iterator[Row]:
    return filled(_rows(text, delimiter or delimiter_in(text)))


def grid_in(text: str) -> Grid:
    limits.require_within(text.count("\n"), limits.ROWS, "rows")
    limits.require_within(sum(map(text.count, DELIMITERS + "+")), limits.ENTRIES, "entries")
    delimiter = delimiter_of(text) or delimiter_in(text)
    # Spreadsheets write semicolons where the comma is the decimal mark.
    return Grid(list(rows_of_text(text, delimiter)), usual_mark="," if delimiter == ";" else ".")


def may_hold_matrix(head: str) -> bool:
    try:
        return matrix.is_matrix(grid_in(head.rpartition("\n")[0] if len(head) > BLOCK // 4 else head))
    except InvalidProblemError:
        return False


def read(text: str, notes: list[Note]) -> Problem:
    return table.read([grid_in(text)], None, notes)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if HINT.match(text):
        text = text[text.index("\n") :]
    # Programs that copy from a workbook leave Excel's escape for the first half of a line break.
    lines = io.StringIO(text.replace("_x000D_\n", "\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line, may_hold_errors = 1, bool(ERROR_VALUE.search(text))
    try:
        for cells in reader:
            yield line, [*map(_checked, cells)] if may_hold_errors else cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InvalidProblemError(f"row {line}: not valid CSV ({error}); check its double quotes") from None


def _checked(cell: str) -> Cell:
    return error_value(cell.strip()) if ERROR_VALUE.fullmatch(cell.strip()) else cell


def write(problem: Problem, delimiter: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        map(text_of, row) for row in rows_of(problem)
    )
    # Without the mark, Excel takes UTF-8 for a code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
