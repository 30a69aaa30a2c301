"""A table of scenarios as a header and rows of cells, from a file, a data frame or dictionaries."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pns.errors import UsageError
from pns.formats.common import limits
from pns.formats.common.decoding import decode
from pns.formats.tables.grids import delimiter_in, grids_of, rows_of_text
from pns.problem import Note
from pns.text import listed, printable

HEADER_SEARCH = 30  # rows; titles and remarks may stand above the header

EMPTY_ROW = "-"
NO_CELL_FILLED = re.compile(r'^(?:""|[ "]*[,;\t][ ",;\t]*)$', re.MULTILINE)

Rows = Iterable[tuple[int, Sequence[Any]]]  # each with its number


class Sheet(NamedTuple):
    header: Sequence[Any]
    rows: Callable[[], Rows]  # those below the header, anew at each call
    usual_mark: str = "."
    notes: Sequence[str] = ()


def name_of(source: object) -> str:
    return printable(Path(source).name) if isinstance(source, str | os.PathLike) else "scenarios"


def sheet_of(source: Any, score: Callable[[Sequence[Any]], int]) -> Sheet:
    """`score` tells how much a row looks like the header."""
    if isinstance(source, str | os.PathLike):
        return _of_file(Path(source), score)
    if hasattr(source, "itertuples"):
        return _of_frame(source)
    given = list(source) if isinstance(source, Iterable) and not isinstance(source, Mapping) else [source]
    if isinstance(source, Mapping) or not all(isinstance(row, Mapping) for row in given):
        raise UsageError("give a file's path, a data frame, or a list with a dictionary for each scenario")
    header = list(dict.fromkeys(key for row in given for key in row))
    return Sheet(header, lambda: enumerate(([row.get(key) for key in header] for row in given), 1))


def _of_frame(frame: Any) -> Sheet:
    """Only the frame's own methods are used, so pandas is not imported here."""
    if "scenario" not in frame.columns and (frame.index.name == "scenario" or _is_text(frame.index)):
        frame = frame.rename_axis("scenario").reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    return Sheet(list(frame.columns), lambda: enumerate(cells.itertuples(index=False, name=None), 1))


def _is_text(index: Any) -> bool:
    return len(index) > 0 and all(isinstance(label, str) for label in index)


def _of_file(path: Path, score: Callable[[Sequence[Any]], int]) -> Sheet:
    try:
        with path.open("rb") as file:
            data = file.read(limits.PROBLEM_BYTES + 1)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}; check the path") from None
    limits.require_size(len(data))
    notes: list[Note] = []
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _of_workbook(data, score)
    # Row by row, since a million rows of cells would take a gigabyte.
    text = _with_empty_rows_marked(decode(data, notes))
    delimiter = delimiter_in(text)
    place, header = _header(rows_of_text(text, delimiter), score)
    if len(header) == 1 and not text.lower().startswith("sep="):
        delimiter = "\x1f"  # in a single column, a comma can only be part of a number or a list
    return Sheet(
        header,
        lambda: islice(rows_of_text(text, delimiter), place + 1, None),
        "," if delimiter == ";" else ".",
        [note.text for note in notes],
    )


def _with_empty_rows_marked(text: str) -> str:
    """A row of empty cells is the model as it is, and must not be dropped as a blank line is.

    Several at the very end are what spreadsheets leave behind.
    """
    filled = text.rstrip(' ",;\t\n')
    end = text.find("\n", len(filled))
    if end >= 0 and len(NO_CELL_FILLED.findall(text, end)) > 1:
        text = text[:end]
    return NO_CELL_FILLED.sub(EMPTY_ROW, text)


def _of_workbook(data: bytes, score: Callable[[Sequence[Any]], int]) -> Sheet:
    """The scenarios may be one sheet of the model's own workbook."""
    notes: list[Note] = []
    grids = grids_of(data, notes)
    fitting = [grid for grid in grids if score(_header(iter(grid.rows), score)[1]) > 1] or grids
    fitting = [grid for grid in fitting if "scenario" in grid.title.casefold()] or fitting
    if len(fitting) > 1:
        titles = listed([grid.title for grid in fitting])
        raise UsageError(f"the sheets {titles} may each hold them; give only one the title 'scenarios'")
    rows = fitting[0].rows if fitting else []
    place, header = _header(iter(rows), score)
    return Sheet(header, lambda: islice(rows, place + 1, None), ".", [note.text for note in notes])


def _header(
    rows: Iterator[tuple[int, Sequence[Any]]], score: Callable[[Sequence[Any]], int]
) -> tuple[int, Sequence[Any]]:
    first = [cells for _, cells in islice(rows, HEADER_SEARCH)]
    return max(enumerate(first), key=lambda placed: score(placed[1]), default=(0, []))
