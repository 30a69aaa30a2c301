"""The numbers in a table's rows, and the account of what is not read."""

import difflib
import re
from collections.abc import Iterator, Sequence

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of, subject
from pns.formats.tables.blocks import Block, Column
from pns.formats.tables.cells import (
    DASHES,
    PLAIN,
    Cell,
    Numbers,
    Percent,
    Unusable,
    amount_of,
    is_blank,
    text_of,
)
from pns.formats.tables.headers import NUMERIC, is_per_amount
from pns.formats.tables.material_headers import PRICES
from pns.formats.tables.measures import Measure, Measures, is_money, measure_of
from pns.formats.tables.rows import Grid
from pns.parameters import NO_BOUND
from pns.problem import Note
from pns.text import abridged, listed, quoted

NUMBERS = (*NUMERIC, *PRICES, "unit cost", "demand", "supply")
UNLIMITED = ("inf", "infinity", "infinite", "unlimited", "nolimit", "unbounded", "nobound", "any")
ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
SHOWN = 5  # of the cells that are not read

Entries = list[tuple[Column, Cell]]  # the filled cells of a row


class Values:
    def __init__(self, blocks: list[Block], notes: list[Note]) -> None:
        self.notes, self.measures = notes, Measures()
        cells = (
            cells[column.position]
            for block in blocks
            for column in block.columns
            if column.word in NUMBERS
            for _, cells in block.rows
            if column.position < len(cells)
        )
        self.numbers = Numbers(cells, blocks[0].grid.usual_mark)
        self._unread: list[str] = []
        self._unread_count = 0
        self._is_refused = False
        self._shares: dict[str, tuple[str, float]] = {}  # by its title, a column's word and first percentage

    def add_header(self, block: Block) -> None:
        """Tells of the columns that are not read, and of the cells that stand under no header."""
        for column in block.columns:
            if column.word in NUMBERS:
                self.measures.add_header(column.measure or Measure(), column.title, column.word)
            if column.word == "weight" and is_per_amount(column.measure):
                text = (
                    f"the column {quoted(column.title)} is read as the fixed cost, which does not grow with"
                )
                self.notes.append(Note(f"{text} the size; if it does, call it 'proportional cost'", "cost"))
        if unread := [c.title for c in block.columns if not c.word and not _is_count(block, c.position)]:
            self.notes.append(Note(_unread_columns(block, unread)))
        elif block.kind == "units" and not any(column.word == "weight" for column in block.columns):
            self.notes.append(Note("with no column 'fixed cost', each unit has a fixed cost of 1", "cost"))
        self.notes += block.grid.told(block.rows)
        self._add_formats(block)
        if not block.taken:
            return
        width = max(block.taken) + 1
        gaps = [at for at in range(width) if at not in block.taken and not _is_count(block, at)]
        for number, cells in block.rows:
            for position in (*gaps, *range(width, len(cells))) if gaps or len(cells) > width else ():
                if position < len(cells) and not is_blank(cells[position]):
                    if position >= width and not block.grid.title:
                        raise InvalidProblemError(
                            f"row {number}: {quoted(text_of(cells[-1]))} is beyond the last column; "
                            "quote a cell that holds commas"
                        )
                    self.skip(block.grid, number, position, cells[position])

    def _add_formats(self, block: Block) -> None:
        money = [column for column in block.columns if column.word in NUMBERS and is_money(column.word)]
        for number, _ in block.rows if block.grid.currencies else ():
            for column in money:
                if currency := block.grid.currencies.get((number, column.position)):
                    place = block.grid.address(number, column.position)
                    self.measures.add_format(currency, place, column.word)

    def entries(self, block: Block, number: int, cells: Sequence[Cell]) -> Entries:
        count = len(cells)
        entries = [
            (column, cells[column.position])
            for column in block.columns
            if column.position < count and column.word and cells[column.position] != ""
        ]
        for column, cell in entries if block.has_measures else ():
            if column.word == "measure" and not (measure := measure_of(text_of(cell))):
                self.skip(block.grid, number, column.position, cell)
            elif column.word == "measure" and measure and (measure.currency or measure.power):
                self.measures.add_header(measure._replace(unit=""), text_of(cell), "price")
        for column, cell in list(entries) if block.grid.spans else ():
            last = block.grid.spans.get((number, column.position), 0)
            if column.word in NUMBERS and (not isinstance(cell, str) or amount_of(cell)):
                spanned = [
                    c for c in block.columns if column.position < c.position <= last and c.word in NUMBERS
                ]
                if [column.word, *(c.word for c in spanned)] == ["min", "max"]:
                    entries.append((spanned[0], cell))
                elif spanned:
                    raise InvalidProblemError(
                        f"one merged cell lies under {listed([column.title, *(c.title for c in spanned)])}; "
                        "split it, and put the number where it belongs"
                    )
        return entries

    def read(self, column: Column, cell: Cell, material: str = "") -> float | None:
        """None for a placeholder. NO_BOUND for 'unlimited'."""
        if not isinstance(cell, str):
            if isinstance(cell, Percent) and cell:
                self._shares.setdefault(column.title, (column.word, cell))
            return float(cell) if isinstance(cell, float) else cell
        if PLAIN.fullmatch(cell) and column.word != "only if used":
            return float(cell) if "." in cell else int(cell)
        if isinstance(cell, Unusable):
            raise InvalidProblemError(f"the column {quoted(column.title)} holds {cell}")
        if is_blank(cell) and (column.word != "weight" or cell in DASHES):
            return None
        if column.word in ("max", "supply") and (
            cell == "∞" or (key_of(cell) in UNLIMITED and "-" not in cell)
        ):
            return NO_BOUND
        what = f"the {quoted(column.title)[1:-1]}"
        if column.word == "only if used":
            if key_of(cell) not in ANSWERS:
                raise InvalidProblemError(f"{what} is {quoted(cell, 40)}; write yes or no")
            return ANSWERS[key_of(cell)]
        number, amount = self.numbers.read(cell, what), amount_of(cell)
        if amount and any(amount.measure):
            if amount.measure.power and column.measure and column.measure.power:
                raise InvalidProblemError(
                    f"{what} is {quoted(cell)}, and its header says thousands or millions too; keep one"
                )
            self.measures.add_cell(amount.measure, cell, column.word, material)
        return number

    def refuse_cost(self, text: str) -> None:
        """For a fault in data that the weights do not need. The first one is enough."""
        if not self._is_refused:
            self.notes += [Note(text, "cost", fatal=True), Note(text, "weight")]
        self._is_refused = True

    def skip(self, grid: Grid, number: int, position: int, cell: Cell) -> None:
        if not is_blank(cell):
            self._unread_count += 1
            if self._unread_count <= SHOWN:
                self._unread.append(f"{grid.address(number, position)} ({quoted(text_of(cell), 30)})")

    def told(self) -> Iterator[Note]:
        if self._unread:
            cells = abridged(self._unread, SHOWN, self._unread_count)
            noun, verb = ("cell", "is") if self._unread_count == 1 else ("cells", "are")
            yield Note(f"the {noun} {cells} {verb} not read")
        for title, (word, share) in self._shares.items():
            text = f"{share * 100:.12g}% in the column {quoted(title)} is read as the number {float(share)}"
            remedy = "not as a share of another amount; give the amount itself"
            yield Note(f"{text}, {remedy}", None if word == "weight" else "cost")
        yield from self.numbers.told()
        yield from self.measures.notes()


def _is_count(block: Block, position: int) -> bool:
    """Whether a column only numbers the rows."""
    texts = [
        text_of(cells[position]) for _, cells in block.rows if position < len(cells) and cells[position] != ""
    ]
    first = 0 if texts[:1] == ["0"] else 1
    is_leftmost = position <= min(column.position for column in block.columns)
    return is_leftmost and texts == [str(count) for count in range(first, first + len(texts))]


def _unread_columns(block: Block, titles: list[str]) -> str:
    place = f"sheet {quoted(block.grid.title)}: " if block.grid.title else ""
    text, words = f"{place}{subject('column', titles)} not read", {column.word for column in block.columns}
    if block.kind == "units" and "weight" not in words:
        remedy = "give each unit's cost a year in a column 'fixed cost'"
        return f"{text}, and with no column 'weight' every unit weighs 1; {remedy}"
    fitting = ("type", "price", "min", "max", "demand") if block.kind == "materials" else NUMERIC
    missing = [word for word in fitting if word not in words]
    for title in titles[:SHOWN]:
        contained = [word for word in missing if word in re.findall("[a-z]+", title.casefold())]
        if near := contained or difflib.get_close_matches(title.casefold(), missing, n=1, cutoff=0.7):
            return f"{text}; if {quoted(title)} means '{near[0]}', call it so"
    return text
