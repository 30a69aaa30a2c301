"""A table of zeros and ones: a row for each thing to cover, and a column for each candidate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pns.errors import InvalidProblemError
from pns.formats.common.incidence import covering_problem
from pns.formats.common.keys import key_of, subject
from pns.formats.common.places import at
from pns.formats.tables.cells import DASHES, Cell, Numbers, Unusable, amount_of, text_of
from pns.formats.tables.headers import heading_of
from pns.formats.tables.materials import TOTALS
from pns.formats.tables.measures import Measures
from pns.formats.tables.rows import Grid, Row
from pns.problem import Note, Problem
from pns.text import listed, quoted

BITS: dict[Cell, bool] = {
    **dict.fromkeys((1, "1", "x", "X", "✓", "✔", "Y", "yes", "Yes", "YES", "true", "True", "TRUE"), True),
    **dict.fromkeys((0, "0", "", *DASHES, "N", "no", "No", "NO", "false", "False", "FALSE"), False),
}
COSTS = ", or if these are costs, start the row with 'cost'"
SAMPLE = 50  # rows and columns


def _bit(cell: Cell) -> bool | None:
    if cell in BITS or not isinstance(cell, str) or len(cell) > 30:
        return BITS.get(cell)
    try:
        return BITS.get(float(cell.replace(",", ".")))
    except ValueError:
        return None


def _is_cost(cell: Cell) -> bool:
    return isinstance(cell, str) and heading_of(cell).word in ("weight", "price", "unit cost")


def _is_total(cell: Cell) -> bool:
    return key_of(text_of(cell)) in TOTALS


def _is_data(cells: Sequence[Cell]) -> bool:
    """A row of the matrix, or its costs, as opposed to a title or a header."""
    filled = [cell for cell in cells[:SAMPLE] if cell != "" and cell not in DASHES]
    return any(_bit(cell) is not None for cell in filled) or (
        any(map(_is_cost, filled[:1])) and len(filled) > 1
    )


def _body(grid: Grid) -> tuple[list[Row], list[str]]:
    """From the header on, with the names first and no other column of words. Also those columns' titles."""
    rows = [row for row in grid.rows if not text_of(row[1][0]).startswith("```")]
    start = next((at for at, (_, cells) in enumerate(rows) if _is_data(cells)), len(rows))
    above = [row for row in rows[:start] if sum(cell != "" and cell not in DASHES for cell in row[1]) > 1]
    # Under the header may stand rows that nothing covers, which hold only their name.
    header = above[-1:]
    rows = [row for row in rows if header and row[0] >= header[0][0] and not _is_rule(row[1])] or rows[start:]
    sample = [cells for _, cells in rows[bool(header) :][:SAMPLE]]
    width = max((len(cells) for _, cells in rows), default=0)
    titles = [*(header[0][1] if header else ()), *[""] * width]
    worded, empty = list[int](), list[int]()
    for position in range(width):
        cells = [row[position] for row in sample if position < len(row) and row[position] != ""]
        words = sum(_bit(cell) is None and isinstance(cell, str) and not amount_of(cell) for cell in cells)
        if 2 * words > len(cells) and not _is_cost(titles[position]):
            worded.append(position)
        elif not cells and header and titles[position] == "" and position == len(empty):
            empty.append(position)
    if worded in ([], [0]) and not empty:
        return rows, []
    worded.sort(key=lambda position: heading_of(text_of(titles[position])).word == "notes")
    is_named = worded and heading_of(text_of(titles[worded[0]])).word != "notes"
    order = [*worded[: bool(is_named)], *(at for at in range(width) if at not in worded and at not in empty)]
    left_out = [text_of(titles[at]) or f"number {at + 1}" for at in worded if at not in order]
    rows = [(number, [cells[at] if at < len(cells) else "" for at in order]) for number, cells in rows]
    return rows, [title for title in left_out if heading_of(title).word != "notes"]


def _is_rule(cells: Sequence[Cell]) -> bool:
    return all(cell == "" or cell in DASHES for cell in cells)


def is_matrix(grid: Grid) -> bool:
    """A few other values, or one row of them, may be slips, which `read` will name."""
    body, unread = _body(replace(grid, rows=grid.rows[:SAMPLE]))
    rows = [cells[:SAMPLE] for _, cells in body]
    aside = {at for cells in rows[:1] for at, cell in enumerate(cells) if _is_cost(cell) or _is_total(cell)}
    inner = [
        {
            at: _bit(cell)
            for at, cell in enumerate(cells)
            if cell != "" and at not in aside and (at or _bit(cell) is not None)
        }
        for cells in rows[1:]
        if not (_is_cost(cells[0]) or _is_total(cells[0]))
    ]
    counts = Counter(bit for bits in inner for bit in bits.values())
    if not counts[True] or len({at for bits in inner for at in bits}) < 2 + len(unread):
        return False
    odd_rows = sum(None in bits.values() for bits in inner)
    return counts[None] <= (counts.total() + 2) // 8 or (odd_rows == 1 and len(inner) > 2)


def read(grid: Grid, notes: list[Note]) -> Problem:
    rows, unread = _body(grid)
    if unread:
        notes.append(Note(f"{subject('column', unread)} not read"))
    notes += grid.told(rows)
    if not rows or not rows[0][1]:
        raise InvalidProblemError("the matrix is empty; give a row of zeros and ones for each thing to cover")
    number, first = rows[0]
    has_header = not _is_cost(first[0]) and any(_bit(cell) is None for cell in first[1:])
    has_header |= first[0] == "" and len(rows) > 1 and all(_bit(cells[0]) is None for _, cells in rows[1:])
    has_header |= [*map(text_of, first)] == ["", *map(str, range(len(first) - 1))]  # as pandas numbers them
    if not has_header and [*map(text_of, first)] == ["0", "1"]:
        text = f"{grid.place(number)} is read as a row to cover; if it numbers the columns, give them names"
        notes.append(Note(text))
    body = [row for row in rows[has_header:] if not (_is_cost(row[1][0]) or _is_total(row[1][0]))]
    is_named = any(_bit(cells[0]) is None for _, cells in body) or (has_header and first[0] == "")
    if not has_header and [text_of(cells[0]) for _, cells in body] == ["0", "1"]:
        notes.append(Note("the first column is read as a candidate; if it numbers the rows, give them names"))
    width = max(len(cells) for _, cells in [rows[0] if has_header else (0, ()), *body])
    if has_header:
        lacks_corner = is_named and all(len(cells) == len(first) + 1 for _, cells in body)  # as R writes it
        with at(grid.place(number)):
            columns = _column_names(
                ["", *first] if lacks_corner else [*first, *[""] * width][:width], is_named
            )
    else:
        columns = [f"c{position}" for position in range(1, width - is_named + 1)]
    labelled = [cells[0] for _, cells in rows[has_header:]]
    if totals := [text_of(cell) for cell in (*labelled, *columns) if _is_total(cell)]:
        notes.append(Note(f"{listed(totals)} is not read"))
    cost_rows = [(number, cells[1:]) for number, cells in rows[has_header:] if _is_cost(cells[0])]
    return _Matrix(grid, body, columns, is_named, notes).problem(cost_rows)


def _column_names(header: list[Cell], is_named: bool) -> list[str]:
    names = [text_of(cell) for cell in header[is_named:]]
    if "" in names:
        raise InvalidProblemError(f"column {names.index('') + is_named + 1} has no name; give it one")
    are_counted = any(names == [str(n) for n in range(first, first + len(names))] for first in (0, 1))
    if not is_named and not are_counted and all(map(amount_of, names)):
        raise InvalidProblemError(
            "its numbers may be names or costs; add a first column that names the rows, and this one 'cost'"
        )
    return names


class _Matrix:
    def __init__(
        self, grid: Grid, body: list[Row], columns: list[str], is_named: bool, notes: list[Note]
    ) -> None:
        self.grid, self.body, self.columns, self.is_named, self.notes = grid, body, columns, is_named, notes
        self.kept = [at for at, name in enumerate(columns) if not (_is_cost(name) or _is_total(name))]

    def problem(self, cost_rows: list[Row]) -> Problem:
        """`cost_rows` are without their label."""
        cost_columns = [position for position, name in enumerate(self.columns) if _is_cost(name)]
        if len(cost_rows) + len(cost_columns) > 1:
            raise InvalidProblemError("the matrix has several rows or columns of costs; keep one")
        for number, cells in cost_rows:
            if len(cells) > len(self.columns):
                raise InvalidProblemError(
                    f"{self.grid.place(number)}: it has more costs than there are columns"
                )
        columns = [self.columns[position] for position in self.kept]
        if asked := [name for name in columns if heading_of(name).word == "demand"]:
            raise InvalidProblemError(f"each row is covered once; remove the column {quoted(asked[0])}")
        rows, marks, gapped = [], [], []
        has_zeros = any(cell in (0, "0") for _, cells in self.body[:SAMPLE] for cell in cells)
        for count, (number, cells) in enumerate(self.body, 1):
            with at(self.grid.place(number)):
                if self.is_named and (cells[0] == "" or isinstance(cells[0], Unusable)):
                    raise InvalidProblemError("the row has no name; give it one")
                rows.append(text_of(cells[0]) if self.is_named else f"r{count}")
                marks.append(self._marks(own := cells[self.is_named :]))
            if has_zeros and any(position >= len(own) or own[position] == "" for position in self.kept):
                gapped.append(rows[-1])
        if gapped:
            self.notes.append(Note(f"row {listed(gapped, 3)} has an empty cell, which is read as 0"))
        if cost_columns:
            self.notes.append(Note("the costs stand in a column, so the rows are read as the candidates"))
            position = cost_columns[0] + self.is_named
            places = [(*row, position, name) for row, name in zip(self.body, rows, strict=True)]
            covered = [[columns[mark] for mark in own] for own in marks]
            return covering_problem(columns, rows, covered, self._costs(places))
        covered = [[] for _ in columns]
        for name, own in zip(rows, marks, strict=True):
            for mark in own:
                covered[mark].append(name)
        places = [(*row, position, self.columns[position]) for row in cost_rows for position in self.kept]
        return covering_problem(rows, columns, covered, self._costs(places) or [1] * len(columns))

    def _marks(self, cells: Sequence[Cell]) -> list[int]:
        """The kept columns in which the row has a one."""
        marks = []
        for count, position in enumerate(self.kept):
            if position >= len(cells):
                break
            if bit := _bit(cells[position]):
                marks.append(count)
            elif bit is None:
                cell = cells[position]
                shown = (
                    cell
                    if isinstance(cell, Unusable)
                    else f"{quoted(text_of(cell), 40)}; write 0 or 1{COSTS}"
                )
                raise InvalidProblemError(f"the column {quoted(self.columns[position])} holds {shown}")
        return marks

    def _costs(self, places: list[tuple[int, Sequence[Cell], int, str]]) -> list[float]:
        """Each place is a row with its number, a position in it, and the candidate's name."""
        cells = [row[position] if position < len(row) else "" for _, row, position, _ in places]
        numbers, measures, costs = Numbers(cells, self.grid.usual_mark), Measures(), []
        for (number, *_, name), cell in zip(places, cells, strict=True):
            with at(self.grid.place(number)):
                costs.append(numbers.read(cell, f"the cost of {quoted(name)}"))
            if isinstance(cell, str) and (amount := amount_of(cell)):
                measures.add_cell(amount.measure, cell, "weight")
        numbered = {number for number, *_ in places}
        for (number, position), currency in self.grid.currencies.items():
            if number in numbered:
                measures.add_format(currency, self.grid.address(number, position), "weight")
        self.notes += [*measures.notes(), *numbers.told()]
        return costs
