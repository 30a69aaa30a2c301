"""A sheet, or a text file, as rows of cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from pns.formats.common import limits
from pns.formats.tables.cells import Cell, Unusable, text_of
from pns.problem import Note
from pns.text import abridged, quoted

Row = tuple[int, Sequence[Cell]]  # with its number in the file

# Excel's in any language, LibreOffice's and Google's, and what a column shows that is too narrow.
ERROR_VALUE = re.compile(
    r"#(?:[¡¿]?[^\W\da-z][^\Wa-z]*+(?:/0)?[!?]|N/[ADB]|NV|GETTING_DATA|UNKNOWN|###++)|Err:[0-9]{3}"
)


@dataclass
class Grid:
    rows: list[Row]  # without the empty ones and the comments
    title: str = ""  # of a workbook's sheet
    usual_mark: str = "."  # of decimals
    is_hidden: bool = False
    excess: str = ""  # the limit that the sheet is past. It then has only its first rows
    # Merged cells, by row number and column index: those that repeat the cell above,
    # and for those that reach to the right the index of their last column.
    repeated: set[tuple[int, int]] = field(default_factory=set)
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    dismissed: dict[int, str] = field(default_factory=dict)  # the rows that are hidden or struck through
    currencies: dict[tuple[int, int], str] = field(default_factory=dict)  # of number formats, by cell

    def told(self, rows: list[Row]) -> list[Note]:
        """Hiding a row does not take it out of the model, though its author may think so."""
        found = (
            [(number, cells) for number, cells in rows if number in self.dismissed] if self.dismissed else []
        )
        shown = [
            f"the {self.dismissed[number]} row {number} ({quoted(next(filter(None, map(text_of, cells))))})"
            for number, cells in found[:3]
        ]
        text = f"sheet {quoted(self.title)}: the model includes {abridged(shown, 3, len(found))}"
        return [Note(f"{text}; to leave a row out, start its cell in column A with '# '")] if found else []

    def place(self, number: int) -> str:
        return f"sheet {quoted(self.title)}: row {number}" if self.title else f"row {number}"

    def address(self, number: int, index: int) -> str:
        """As a spreadsheet has it: Units!H9."""
        letters = ""
        while index >= 0:
            index, letters = index // 26 - 1, chr(ord("A") + index % 26) + letters
        return f"{quoted(self.title)}!{letters}{number}" if self.title else f"{letters}{number}"


def error_value(text: str) -> Unusable:
    return Unusable(f"the error {quoted(text)[1:-1]}; mend the formula")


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
        if cells and not (isinstance(cells[0], str) and cells[0].startswith("# ")):
            limits.require_within(len(cells), limits.COLUMNS, "columns")
            yield number, cells
