"""A table of zeros and ones: a row for each thing to cover, and a column for each candidate."""

from collections import Counter
from collections.abc import Sequence

from pns.errors import InvalidProblemError
from pns.formats.common.incidence import covering_problem
from pns.formats.common.keys import key_of
from pns.formats.common.places import at
from pns.formats.tables.cells import DASHES, Cell, Numbers, Unusable, amount_of, text_of
from pns.formats.tables.headers import heading_of
from pns.formats.tables.materials import TOTALS
from pns.formats.tables.measures import Measures
from pns.formats.tables.rows import Grid, Row
from pns.problem import Note, Problem
from pns.text import listed, quoted

BITS: dict[Cell, bool] = {
    **dict.fromkeys((1, "1", "x", "X", "✓", "✔", "yes", "Yes", "YES", "true", "True", "TRUE"), True),
    **dict.fromkeys((0, "0", "", *DASHES, "no", "No", "NO", "false", "False", "FALSE"), False),
}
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


def _body(grid: Grid) -> list[Row]:
    """Without titles, and without the empty columns to the left."""
    rows = grid.rows
    start = next((at for at, (_, cells) in enumerate(rows) if not _is_title(cells)), len(rows))
    start = max(start - 1, 0) if start < len(rows) and len(rows[start][1]) == 1 else start
    rows = rows[start:]
    margin = min((next(at for at, cell in enumerate(cells) if cell != "") for _, cells in rows), default=0)
    is_bare = all(_bit(cell) is not None for _, cells in rows[:1] for cell in cells)
    return [(number, cells[margin:]) for number, cells in rows] if margin and not is_bare else rows


def _is_title(cells: Sequence[Cell]) -> bool:
    return sum(cell != "" for cell in cells) == 1 and _bit(cells[-1]) is None


def is_matrix(grid: Grid) -> bool:
    """A few other values may be slips, which `read` will name."""
    rows = [cells[:SAMPLE] for _, cells in _body(grid)[:SAMPLE]]
    if len(rows) < 2 or max(map(len, rows)) < 2:
        return False
    aside = {at for at, cell in enumerate(rows[0]) if _is_cost(cell) or _is_total(cell)}
    inner = (
        _bit(cell)
        for cells in rows[1:]
        if not (_is_cost(cells[0]) or _is_total(cells[0]))
        for at, cell in enumerate(cells)
        if cell != "" and at not in aside and (at or _bit(cell) is not None)
    )
    counts = Counter(inner)
    return counts[True] > 0 and counts.total() > 1 and counts[None] <= (counts.total() + 2) // 8


def read(grid: Grid, notes: list[Note]) -> Problem:
    rows = _body(grid)
    if not rows:
        raise InvalidProblemError("the matrix is empty; give a row of zeros and ones for each thing to cover")
    number, first = rows[0]
    has_header = not _is_cost(first[0]) and any(_bit(cell) is None for cell in first[1:])
    has_header |= first[0] == "" and len(rows) > 1 and all(_bit(cells[0]) is None for _, cells in rows[1:])
    body = rows[has_header:]
    is_named = any(_bit(cells[0]) is None for _, cells in body) or (has_header and first[0] == "")
    width = max(len(cells) for _, cells in rows)
    if has_header:
        # R leaves out the corner.
        header = (
            [*first]
            if len(first) == width or not is_named or not all(len(c) == width for _, c in body)
            else ["", *first]
        )
        with at(grid.place(number)):
            columns = _column_names([*header, *[""] * (width - len(header))], is_named)
    else:
        columns = [f"c{position}" for position in range(1, width - is_named + 1)]
    return _Matrix(grid, body, columns, is_named, notes).problem()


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
        self.grid, self.columns, self.notes, self.is_named = grid, columns, notes, is_named
        self.cost_rows = [row for row in body if is_named and _is_cost(row[1][0])]
        self.cost_columns = [position for position, name in enumerate(columns) if _is_cost(name)]
        totals = [text_of(cells[0]) for _, cells in body if _is_total(cells[0])] + [
            *filter(_is_total, columns)
        ]
        if totals:
            notes.append(Note(f"{listed(totals)} is not read"))
        self.body = [row for row in body if not (is_named and (_is_cost(row[1][0]) or _is_total(row[1][0])))]
        self.kept = [at for at, name in enumerate(columns) if not (_is_cost(name) or _is_total(name))]

    def problem(self) -> Problem:
        if len(self.cost_rows) + len(self.cost_columns) > 1:
            raise InvalidProblemError("the matrix has several rows or columns of costs; keep one")
        columns = [self.columns[position] for position in self.kept]
        if asked := [name for name in columns if heading_of(name).word == "demand"]:
            raise InvalidProblemError(f"each row is covered once; remove the column {quoted(asked[0])}")
        rows, marks = [], []
        has_zeros = any(cell in (0, "0") for _, cells in self.body[:SAMPLE] for cell in cells)
        for count, (number, cells) in enumerate(self.body, 1):
            with at(self.grid.place(number)):
                if self.is_named and (cells[0] == "" or isinstance(cells[0], Unusable)):
                    raise InvalidProblemError("the row has no name; give it one")
                rows.append(text_of(cells[0]) if self.is_named else f"r{count}")
                marks.append(self._marks(cells[self.is_named :], has_zeros))
        if self.cost_columns:  # then the rows are the candidates
            costs = [
                (n, cells, self.cost_columns[0], name)
                for (n, cells), name in zip(self.body, rows, strict=True)
            ]
            self.notes.append(Note("the costs stand in a column, so the rows are read as the candidates"))
            covered = [[columns[position] for position in own] for own in marks]
            return covering_problem(columns, rows, covered, self._costs(costs))
        covered = [[] for _ in columns]
        for name, own in zip(rows, marks, strict=True):
            for position in own:
                covered[position].append(name)
        costs = [(*row, at, self.columns[at]) for row in self.cost_rows for at in self.kept]
        return covering_problem(rows, columns, covered, self._costs(costs) or [1] * len(columns))

    def _marks(self, cells: Sequence[Cell], has_zeros: bool) -> list[int]:
        """The kept columns in which the row has a one."""
        if has_zeros and self.kept and len(cells) <= self.kept[-1]:
            raise InvalidProblemError(
                f"it ends before the column {quoted(self.columns[len(cells)])}; give a 0 or a 1 in each column"
            )
        marks = []
        for count, position in enumerate(self.kept):
            if position >= len(cells):
                break
            if bit := _bit(cells[position]):
                marks.append(count)
            elif bit is None:
                cell = cells[position]
                shown = cell if isinstance(cell, Unusable) else f"{quoted(text_of(cell), 40)}; write 0 or 1"
                raise InvalidProblemError(f"the column {quoted(self.columns[position])} holds {shown}")
        return marks

    def _costs(self, places: list[tuple[int, Sequence[Cell], int, str]]) -> list[float]:
        """Each place is a row with its number, a position in it, and the candidate's name."""
        skip = self.is_named
        cells = [row[position + skip] if position + skip < len(row) else "" for _, row, position, _ in places]
        numbers, measures, costs = Numbers(cells, self.grid.usual_mark), Measures(), []
        for (number, *_, name), cell in zip(places, cells, strict=True):
            with at(self.grid.place(number)):
                costs.append(numbers.read(cell, f"the cost of {quoted(name)}"))
            if isinstance(cell, str) and (amount := amount_of(cell)):
                measures.add_cell(amount.measure, cell, "weight")
        self.notes += [*measures.notes(), *numbers.told()]
        return costs
