"""The rows of any table, for readers of other things than problems."""

from pns.errors import InvalidProblemError
from pns.formats.common.decoding import decode
from pns.formats.tables import delimited
from pns.formats.tables.delimited import delimiter_in, rows_of_text
from pns.formats.tables.rows import Grid
from pns.problem import Note

__all__ = ["Grid", "delimiter_in", "grids_of", "rows_of_text"]


def grids_of(data: bytes, notes: list[Note]) -> list[Grid]:
    """One for a text file, and one for each sheet of a workbook that is neither empty nor hidden."""
    if data.startswith(b"PK\x03\x04"):
        from pns.formats.tables import workbook

        grids = [grid for grid in workbook.grids_in(data) if not grid.is_hidden]
        for grid in grids:
            if grid.excess:
                raise InvalidProblemError(grid.excess)
        return [grid for grid in grids if grid.rows]
    return [delimited.grid_in(decode(data, notes))]
