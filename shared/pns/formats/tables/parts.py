"""Which rows of which sheets belong to the model. A sheet of notes or of sums may look like a part of it."""

from collections.abc import Callable, Sequence

from pns.errors import InvalidProblemError
from pns.formats.common.keys import subject
from pns.formats.tables.blocks import Block, Column
from pns.formats.tables.cells import Cell, amount_of, terms_of, text_of
from pns.formats.tables.headers import ROLES, heading_of, keyword_of
from pns.formats.tables.material_headers import role_in
from pns.formats.tables.materials import FIELDS, Materials
from pns.formats.tables.rates import spelling_of
from pns.formats.tables.units import Units
from pns.formats.tables.values import Entries, Values
from pns.problem import Note
from pns.text import listed

UNREAD = (
    "a sheet of materials must be visible, name the units' materials, and have columns such as material, "
    "type and price. A sheet whose title starts with # gets no warning"
)


class Parts:
    """Reads `home`, the tables on the sheet of the units, and then the `others`."""

    def __init__(self, home: list[Block], others: list[Block], notes: list[Note]) -> None:
        self.home, self.others, self.notes = home, others, notes
        self.values = Values([*home, *others], notes)
        first = next(block for block in home if block.kind == "units")
        self.materials = Materials(self.values, first, self._respelt)
        self.units = Units(self.values, self.materials)
        self._mentioned: dict[str, list[str]] | None = None  # the materials' names, by their lower case

    def read(self, unread_sheets: list[str]) -> None:
        for block in self.home:
            if block.kind == "units":
                self._read_table(block, self.units.add_row)
            elif block.kind == "loose":
                self._read_titles(block)
        self.materials.was_complete = self.materials.is_complete()
        for block in self.home:
            if block.kind == "materials":
                self._read_table(block, self.materials.add_row)
        if titles := [*unread_sheets, *self._read_others()]:
            self.notes.append(Note(f"{subject('sheet', titles)} not read; {UNREAD}"))
        self._read_bare_rows()

    def _read_table(self, block: Block, add: Callable[[Block, int, Entries], None]) -> None:
        self.values.add_header(block)
        for number, cells in block.rows:
            try:
                if entries := self.values.entries(block, number, cells):
                    add(block, number, entries)
            except InvalidProblemError as error:
                raise InvalidProblemError(f"{block.grid.place(number)}: {error}") from None

    def _read_titles(self, block: Block) -> None:
        """Above the header stand titles, and rows that start with a keyword."""
        for number, cells in block.rows:
            (_, first), *rest = filled = [
                (position, cell) for position, cell in enumerate(cells) if cell != ""
            ]
            if keyword := keyword_of(first):
                try:
                    sides = [(Column(position, keyword, "inputs"), cell) for position, cell in rest]
                    self.units.add_keyword(keyword, block, number, sides, [])
                except InvalidProblemError as error:
                    raise InvalidProblemError(f"{block.grid.place(number)}: {error}") from None
            elif any(_is_number(cell) for _, cell in rest):
                for position, cell in filled:
                    self.values.skip(block.grid, number, position, cell)

    def _read_others(self) -> list[str]:
        """Returns the titles of the sheets of which nothing is read."""
        read: set[str] = set()
        left = []
        for block in self.others:
            rest = block.rows
            if block.kind == "loose":
                rest = [row for row in block.rows if not self._read_loose(block, *row)]
            elif block.kind == "units" or self._belongs(block):
                self._read_table(
                    block, self.units.add_row if block.kind == "units" else self.materials.add_row
                )
                rest = []
            if len(rest) < len(block.rows):
                read.add(block.grid.title)
            left += [(block, row) for row in rest]
        for block, (number, cells) in left:
            # Words at the top of a sheet, or above a header, are a title.
            is_top = number == block.grid.rows[0][0] or block.rows[-1] is not block.grid.rows[-1]
            is_title = block.kind == "loose" and is_top and not any(map(_is_number, cells))
            for position, cell in enumerate(cells if block.grid.title in read and not is_title else ()):
                self.values.skip(block.grid, number, position, cell)
        return [*{block.grid.title: None for block in self.others if block.grid.title not in read}]

    def _belongs(self, block: Block) -> bool:
        if not self.materials.was_complete and (block.role or any(c.word == "type" for c in block.columns)):
            return True
        at = block.columns[0].position
        return any(self._is_material(text_of(cells[at])) for _, cells in block.rows if at < len(cells))

    def _read_loose(self, block: Block, number: int, cells: Sequence[Cell]) -> bool:
        """A row under no header, on a sheet whose title, or whose first cell, tells what it is."""
        filled = [(position, cell) for position, cell in enumerate(cells) if cell != ""]
        keyword, title = keyword_of(filled[0][1]), block.grid.title
        meaning = keyword or keyword_of(title) or role_in(title) or heading_of(title).word
        try:
            names = [term.name for _, cell in filled[bool(keyword) :] if meaning for term in terms_of(cell)]
        except InvalidProblemError:
            names = [text_of(cell) for _, cell in filled]
        if meaning == "exclusion" and sum(name in self.units.rows for name in names) > 1:
            self.units.exclusions.append(names)
        elif meaning in ROLES.values() and (keyword or not self.materials.was_complete):
            if not (names and all(map(self._is_material, names))):
                return False
            self.materials.add(meaning, [*map(self.materials.spelt, names)], block, number, [])
        elif meaning in FIELDS and len(filled) == 2 and self._is_material(name := text_of(filled[0][1])):
            position, cell = filled[1]
            entries = [(Column(position, title, meaning), cell)]
            self.materials.add("", [self.materials.spelt(name)], block, number, entries)
        else:
            return False
        return True

    def _read_bare_rows(self) -> None:
        """A row with no inputs or outputs may give the price of a material."""
        unread = []
        for name, block, number, entries in self.units.bare:
            words = {column.word for column, _ in entries}
            if "price" in words and words <= FIELDS.keys() and self._is_material(name):
                self.materials.add("", [self.materials.spelt(name)], block, number, entries)
            else:
                unread.append(name)
        if len(unread) == 1:
            self.notes.append(Note(f"the row {listed(unread)} has no inputs or outputs, and is not read"))
        elif unread:
            self.notes.append(Note(f"the rows {listed(unread)} have no inputs or outputs, and are not read"))

    def _spellings(self, name: str) -> list[str]:
        if self._mentioned is None:
            texts = {term.name for row in self.units.rows.values() for term in (*row.inputs, *row.outputs)}
            texts |= {spelling.name for spelling in map(spelling_of, texts) if spelling}
            self._mentioned = {}
            for text in texts | self.materials.names():
                self._mentioned.setdefault(text.casefold(), []).append(text)
        return self._mentioned.get(name.casefold(), [])

    def _is_material(self, name: str) -> bool:
        return bool(self._spellings(name))

    def _respelt(self, name: str) -> str:
        """'Gas' on a sheet of prices is the units' 'gas'. But 'Co' is not 'CO'."""
        spellings = self._spellings(name)
        return spellings[0] if len(spellings) == 1 and len(name) > 2 else name


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or amount_of(cell) is not None
