"""Sheets that are written row by row, in which text stays text."""

import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pns.text import printable

MOST_ROWS, LONGEST_CELL = 1_048_576, 32_767  # Excel's limits
CUT = " ... (cut; results.jsonl has the rest)"
NO_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as A
PERCENT = "%"  # ends the title of a column of shares

Value = str | int | float | None


class Sheet:
    """`columns` has each title with its width. Rows that Excel has no room for go on in another sheet."""

    def __init__(self, book: Workbook, title: str, columns: Sequence[tuple[str, int]]) -> None:
        self._book, self._title, self._columns = book, title, columns
        self._parts = 0
        self._begin()

    def _begin(self) -> None:
        self._parts += 1
        self._sheet = self._book.create_sheet(self._title + (f" {self._parts}" if self._parts > 1 else ""))
        self._sheet.freeze_panes = "B2"
        self._cells: dict[tuple[int, str], Any] = {}
        header = []
        for number, (title, width) in enumerate(self._columns, 1):
            self._sheet.column_dimensions[get_column_letter(number)].width = max(
                width, min(len(title) + 4, 40)
            )
            header.append(_as_text(WriteOnlyCell(self._sheet), _safe(title.removesuffix(PERCENT))))
            header[-1].font = Font(bold=True)
        self._sheet.append(header)
        self._rows = 1

    def add(self, *values: Value) -> None:
        if self._rows == MOST_ROWS:
            self.end()
            self._begin()
        self._sheet.append([self._cell(column, value) for column, value in enumerate(values)])
        self._rows += 1

    def end(self) -> None:
        self._sheet.auto_filter.ref = f"A1:{get_column_letter(len(self._columns))}{self._rows}"

    def _cell(self, column: int, value: Value) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, int) and abs(value) >= 10**15:
            value = str(value)  # Excel keeps 15 digits of a number
        if isinstance(value, str):
            text = _safe(value)
            return text if text[0].isalpha() else _as_text(self._styled(column, "@"), text)
        if self._columns[column][0].endswith(PERCENT) and not 0 < value < 1e-4:
            cell = self._styled(column, "0.00%")
        elif abs(value) < 1:
            return value  # two decimals could show it as 0
        else:
            cell = self._styled(column, "#,##0" if isinstance(value, int) else "#,##0.00")
        cell.value = value
        return cell

    def _styled(self, column: int, format: str) -> Any:
        """A style is slow to look up, and a row is written at once, so each cell serves all rows."""
        if (column, format) not in self._cells:
            cell = self._cells[column, format] = WriteOnlyCell(self._sheet)
            cell.number_format = format
        return self._cells[column, format]


def _as_text(cell: Any, text: str) -> Any:
    """openpyxl would take =A1 for a formula and #N/A for an error."""
    cell.value = text
    cell.data_type = "s"
    return cell


def _safe(text: str) -> str:
    if not text.isprintable():
        text = NO_XML.sub(lambda found: printable(found[0]), text)
    if "_x" in text:
        text = LIKE_AN_ESCAPE.sub("_x005F_", text)
    if len(text) > LONGEST_CELL // 2 and len(wide := text.encode("utf-16-le")) > 2 * LONGEST_CELL:
        text = wide[: 2 * (LONGEST_CELL - len(CUT))].decode("utf-16-le", "ignore") + CUT
    return text
