"""Where the tables lie on a sheet, and what their columns mean."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of
from pns.formats.common.places import at
from pns.formats.tables.cells import Cell, amount_of, is_blank, text_of
from pns.formats.tables.headers import (
    HEADER_SEARCH,
    HEADERS,
    LISTS,
    NEEDED,
    PRODUCTS,
    RAW,
    header_score,
    heading_of,
    keyword_of,
)
from pns.formats.tables.material_headers import (
    has_materials_below,
    heads_beside_units,
    heads_own_sheet,
    names_materials,
    role_in,
    word_of,
)
from pns.formats.tables.measures import Measure, measure_of
from pns.formats.tables.rows import Grid, Row
from pns.text import listed, quoted

SINGLE = ("unit", "weight", "proportional cost", "type")  # of which a table has one column
MORE_MATERIALS = re.compile("[0-9]|product", re.IGNORECASE)  # 'Input 2' and 'By-products' add to a side


class Column(NamedTuple):
    position: int
    title: str  # as the file has it
    word: str  # what it means; empty if it is not read
    is_exact: bool = False
    measure: Measure | None = None


@dataclass
class Block:
    """A table's rows under its header. Loose rows have none: they are titles, or start with a keyword."""

    kind: Literal["units", "materials", "loose"]
    grid: Grid
    columns: list[Column] = field(default_factory=list)
    role: str = ""  # of all its materials, if the header or the sheet's title tells it
    rows: list[Row] = field(default_factory=list)
    taken: set[int] = field(default_factory=set)  # the positions of columns, also those of a table beside it

    @cached_property
    def has_measures(self) -> bool:
        return any(column.word == "measure" for column in self.columns)

    def title_of(self, word: str) -> str:
        return next((column.title for column in self.columns if column.word == word), word)


def best_header(grid: Grid) -> tuple[int, int]:
    """The score and the index of the row that is most like the header of the units."""
    best = 0, 0
    for index, (_, cells) in enumerate(grid.rows[:HEADER_SEARCH]):
        if (score := header_score(cells)) > best[0]:
            best = score, index
        if score == 3:
            break
    return best


def blocks_of(grid: Grid, start: int | None) -> list[Block]:
    """`start` is the index of the units' header, if the sheet has one."""
    current = [Block("loose", grid)]
    blocks = list(current)
    header: Sequence[Cell] = ()
    skipped = -1
    for index, row in enumerate(grid.rows):
        number, cells = row
        in_units = current[0].kind == "units"
        if index == skipped != start or (in_units and cells == header):
            continue
        may_be_header = isinstance(cells[-1], str) and not cells[-1][0].isdigit()
        if index == start or (
            may_be_header and header and cells[0] == header[0] and header_score(cells) == 3
        ):
            header = cells
            columns, is_double = _columns(grid, index)
            skipped = index + is_double
            with at(grid.place(number)):
                current = _unit_blocks(grid, columns, grid.rows[skipped + 1 : skipped + 100])
        elif may_be_header and _heads_materials(
            grid,
            index,
            start is not None,
            current[0].kind == "loose" or (len(current[0].columns) == 1 and not current[0].rows),
        ):
            columns, is_double = _columns(grid, index)
            skipped = index + is_double
            above = grid.rows[index - 1][1] if index else ()
            role = role_in(text_of(above[-1])) if sum(cell != "" for cell in above) == 1 else ""
            if role and current[0].rows:
                current[0].rows.pop()
            current = _material_blocks(grid, columns, role or role_in(grid.title))
        else:
            for block in current:
                block.rows.append(row)
            continue
        blocks += current
    return blocks


def _heads_materials(grid: Grid, index: int, has_units: bool, is_first: bool) -> bool:
    _, cells = grid.rows[index]
    if not has_units:
        return heads_own_sheet(cells, grid.title, is_first)
    return heads_beside_units(cells) and has_materials_below(cells, grid.rows[index + 1 : index + 20])


def _columns(grid: Grid, index: int) -> tuple[list[Column], bool]:
    """The header's columns, and whether it goes on in the next row, with subtitles or measures."""
    number, cells = grid.rows[index]
    titles = [" ".join(text_of(cell).split()) for cell in cells]
    for position in range(len(titles)):
        for spanned in range(position + 1, grid.spans.get((number, position), 0) + 1):
            titles[spanned : spanned + 1] = [titles[position]]
    below = _subtitles(grid, index, titles)
    columns, group = [], ""
    for position in range(max(len(titles), len(below))):
        title, subtitle = (texts[position] if position < len(texts) else "" for texts in (titles, below))
        group = title or (group if subtitle else "")
        choices = [f"{group} {subtitle}", subtitle] if subtitle and not measure_of(subtitle) else []
        title = next((text for text in choices if heading_of(text).word), "")
        title = (title or (f"{group} ({subtitle})" if subtitle else group)).strip()
        if title and not title.startswith("Unnamed: "):  # as pandas titles a column that has no header
            columns.append(Column(position, title, *heading_of(title)))
    return columns, bool(below)


def _subtitles(grid: Grid, index: int, titles: list[str]) -> list[str]:
    """The next row is a part of the header if it has only words, and none where names belong."""
    if index + 1 == len(grid.rows):
        return []
    number, cells = grid.rows[index + 1]
    texts = [
        "" if is_blank(cell) or (number, position) in grid.repeated else text_of(cell).strip("()[]")
        for position, cell in enumerate(cells)
    ]
    for title, text in zip(titles, texts, strict=False):
        if text and title and (heading_of(title).word in (*NEEDED, *LISTS) or names_materials(title)):
            return []
    is_header = any(text and (measure_of(text) or heading_of(text).word) for text in texts)
    return texts if is_header and not any(text and amount_of(text) for text in texts) else []


def _unit_blocks(grid: Grid, columns: list[Column], sample: list[Row]) -> list[Block]:
    """The table of units, and any table of materials that an empty column sets apart from it."""
    runs: list[list[Column]] = []
    for column in columns:
        if not runs or column.position > runs[-1][-1].position + 1:
            runs.append([])
        runs[-1].append(column)
    beside = [
        run
        for run in runs
        if heads_beside_units([column.title for column in run])
        and not any(column.word in ("inputs", "outputs") for column in run)
        and any(not word_of(column.title) for column in run)
    ]
    own = [column for run in runs if run not in beside for column in run]
    blocks = [Block("units", grid, _settled(own, sample), taken={column.position for column in columns})]
    for run in beside:
        blocks += _material_blocks(grid, run, "")
    for block in blocks[1:]:
        block.taken = set()  # the table of units tells of stray cells
    return blocks


def _settled(columns: list[Column], sample: list[Row]) -> list[Column]:
    """One meaning for each column of the units."""
    if sum(column.word == "unit" for column in columns) > 1:
        columns = [c._replace(word="measure") if _holds_measures(c, sample) else c for c in columns]
    if not any(column.word == "outputs" for column in columns):
        sides = {PRODUCTS: "outputs"} | ({} if any(c.word == "inputs" for c in columns) else {RAW: "inputs"})
        columns = [column._replace(word=sides.get(column.word, column.word)) for column in columns]
    exact = {column.word for column in columns if column.is_exact}
    settled: list[Column] = []
    first: dict[str, Column] = {}
    for column in columns:
        word, is_side = column.word, column.word in ("inputs", "outputs")
        is_second = not column.is_exact and word in exact
        if word == "material" or (
            is_second and (word in SINGLE or (is_side and not MORE_MATERIALS.search(column.title)))
        ):
            word = ""
        elif word == "rates":
            word = (
                {"inputs": "input rates", "outputs": "output rates"}.get(settled[-1].word, "")
                if settled
                else ""
            )
        elif word == "type" and word in first:
            word = ""
        elif (word in SINGLE or (column.is_exact and not is_side)) and first.setdefault(
            word, column
        ) != column:
            both = [first[word].title, column.title]
            raise InvalidProblemError(f"the columns {listed(both)} both mean '{word}'; keep one")
        settled.append(column._replace(word=word))
    words = {column.word for column in settled}
    missing = [key for key, word in HEADERS.items() if word not in words]
    for column in settled:
        key = key_of(re.split(r"[(\[]", column.title[:100])[0])
        if not heading_of(column.title).word and (near := difflib.get_close_matches(key, missing, 1, 0.8)):
            meant = "fixed cost" if near[0].startswith("fix") else HEADERS[near[0]]
            raise InvalidProblemError(f"unknown column {quoted(column.title)}; did you mean '{meant}'?")
    for word in NEEDED:
        if word not in words:
            titles = listed([column.title for column in columns])
            raise InvalidProblemError(f"there is no column '{word}' among {titles}; add it, or rename one")
    return settled


def _holds_measures(column: Column, sample: list[Row]) -> bool:
    """'Unit' may head the measurement units, beside 'Process' or 'Name'."""
    cells = [cells[column.position] for _, cells in sample if column.position < len(cells)]
    return column.word == "unit" and all(is_blank(cell) or measure_of(text_of(cell)) for cell in cells)


def _material_blocks(grid: Grid, columns: list[Column], role: str) -> list[Block]:
    """Several, if the raw materials and the products stand side by side."""
    names = [column for column in columns if names_materials(column.title)]
    names = [c for c in names if role_in(c.title)] if names and role_in(names[0].title) else names[:1]
    if not names:  # their title is none of ours, or there is none
        taken = {column.position for column in columns}
        untitled = [Column(at, "", "") for at in range(max(taken, default=0), -1, -1) if at not in taken]
        names = [*(column for column in columns if not word_of(column.title)), *untitled][:1]
    if not names:
        return [Block("loose", grid)]
    blocks = [
        Block("materials", grid, [c._replace(word="material")], role_in(c.title) or role) for c in names
    ]
    for column in columns:
        if column not in names:
            owner = max(sum(name.position < column.position for name in names) - 1, 0)
            blocks[owner].columns.append(column._replace(word=word_of(column.title)))
    blocks[0].taken = {column.position for column in (*columns, *names)}
    return blocks


def holds_units(block: Block) -> bool:
    """A sheet may have the header of the units, and under it only the rows of the materials."""
    name, *sides = (next(c.position for c in block.columns if c.word == word) for word in NEEDED)
    return any(
        name < len(cells) and not keyword_of(cells[name]) and any(s < len(cells) and cells[s] for s in sides)
        for _, cells in block.rows
    )
