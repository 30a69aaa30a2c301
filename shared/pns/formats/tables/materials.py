"""What a table says of its materials, in keyword rows and in tables of their own."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of, unknown
from pns.formats.common.numerals import spelled
from pns.formats.tables.blocks import Block, Column
from pns.formats.tables.cells import DASHES, Cell, Unusable, is_blank, text_of, unquoted
from pns.formats.tables.headers import INTERMEDIATES, OPTIONAL, PRODUCTS, RAW, ROLES
from pns.formats.tables.material_headers import PRICES, role_in
from pns.formats.tables.values import Entries, Values
from pns.parameters import NO_BOUND
from pns.problem import Material, Note
from pns.text import abridged, listed, quoted

# The field that each column gives.
FIELDS = {
    **{word: word for word in ("price", "min", "max", "only if used")},
    **dict.fromkeys(PRICES, "price"),
    "unit cost": "price",
    "proportional cost": "price",
    "demand": "min",
    "supply": "max",
}
TOTALS = ("total", "totals", "sum", "subtotal")


class Statement(NamedTuple):
    """The cells that one row gives for a material."""

    name: str
    block: Block
    number: int
    entries: Entries


class Materials:
    def __init__(self, values: Values, home: Block, respelt: Callable[[str], str]) -> None:
        """`home` is the table of the units, which goes before others. `respelt` gives its form of a name."""
        self.values, self.home, self._respelt = values, home, respelt
        self._renamed: dict[str, str] = {}
        self.lists: dict[str, list[str]] = {}
        self.was_complete = False  # whether the table of the units names the products and the raw materials
        self._roles: dict[str, str] = {}
        self._statements: list[Statement] = []
        self._overruled: list[str] = []
        self._unpriced: list[str] = []

    def names(self) -> set[str]:
        return {*self._roles, *(statement.name for statement in self._statements)}

    def spelt(self, typed: str) -> str:
        if (name := self._respelt(typed)) != typed:
            self._renamed[typed] = f"{quoted(typed)} as {quoted(name)}"
        return name

    def is_complete(self) -> bool:
        return PRODUCTS in self.lists and RAW in self.lists

    def add(self, role: str, names: list[str], block: Block, number: int, entries: Entries) -> None:
        """Without a role, the row only gives numbers."""
        for name in names if role else ():
            earlier = self._roles.setdefault(name, role)
            if earlier == INTERMEDIATES:
                self._roles[name] = role
            elif earlier != role and role != INTERMEDIATES and block.kind != "units":
                if block.grid is not self.home.grid and self.was_complete:
                    self._overruled.append(f"the type of {quoted(name)} in {block.grid.place(number)}")
                    continue
                raise InvalidProblemError(f"{quoted(name)} is among the {earlier} and the {role}; keep one")
            self.lists.setdefault(role, []).append(name)
        if role and not names:
            self.lists.setdefault(role, [])
        if entries:
            self._statements += [Statement(name, block, number, entries) for name in names]

    def add_row(self, block: Block, number: int, entries: Entries) -> None:
        """Of a table of materials."""
        if len(entries) == 1 and (heading := role_in(text := text_of(entries[0][1]))) and text[-1] in "sS:":
            block.role = heading  # 'Products' alone in its row heads those below
            return
        # 'Product' may head a mere price list. That counts as a type only if the units' sheet gives none.
        is_price_list = self.was_complete and block.grid is not self.home.grid
        name, role, data = "", "" if is_price_list else block.role, []
        for column, cell in entries:
            if isinstance(cell, Unusable) and column.word in ("material", "type"):
                raise InvalidProblemError(f"the column {quoted(column.title)} holds {cell}")
            if column.word == "material":
                name = "" if cell in DASHES else text_of(cell)
            elif column.word == "type" and not is_blank(cell):
                role = self._role_of(block, number, column, cell)
            elif column.word in FIELDS:
                data.append((column, cell))
        if not name or key_of(name) in TOTALS:
            for column, cell in entries:
                self.values.skip(block.grid, number, column.position, cell)
            return
        name = unquoted(name) if name.startswith('"') else self.spelt(name)
        self.add(role, [name], block, number, data)

    def _role_of(self, block: Block, number: int, column: Column, cell: Cell) -> str:
        if role := ROLES.get(key_of(text_of(cell))):
            return role
        if not (self.was_complete or block.role):
            kinds = ("raw material", "product", "optional product", "intermediate")
            raise InvalidProblemError(unknown(quoted(column.title)[1:-1].lower(), text_of(cell), kinds))
        self.values.skip(block.grid, number, column.position, cell)
        return block.role

    def settled(self, default_bound: float | None) -> list[Material]:
        given: dict[str, dict[str, tuple[float, Statement, Column]]] = {}
        for statement in self._statements:
            # Exact headers first, so that they go before looser ones.
            for column, cell in sorted(statement.entries, key=lambda entry: not entry[0].is_exact):
                try:
                    if (value := self._value(statement, column, cell)) is not None:
                        self._put(given.setdefault(statement.name, {}), value, statement, column)
                except InvalidProblemError as error:
                    text = f"{statement.block.grid.place(statement.number)}: {error}"
                    if not self.was_complete or (column.is_exact and statement.block.kind == "units"):
                        raise InvalidProblemError(text) from None
                    self.values.refuse_cost(text)
        materials = []
        for name, fields in given.items():
            values = {field: value for field, (value, *_) in fields.items()}
            most = values.get("max")
            most = None if most == NO_BOUND and default_bound is None else most
            materials.append(
                Material(
                    name, values.get("price", 0), values.get("min", 0), most, bool(values.get("only if used"))
                )
            )
        return materials

    def told(self) -> Iterator[Note]:
        if self._renamed:
            renamed = abridged([*self._renamed.values()], 3)
            yield Note(f"names are read in the units' letter case: {renamed}")
        if self._overruled:
            yield Note(
                f"{abridged(self._overruled, 3)} is not read, as the table of the units has another; keep one"
            )
        if self._unpriced:
            yield Note(f"the price of {listed(self._unpriced)} is a placeholder, which is read as 0", "cost")

    def _value(self, statement: Statement, column: Column, cell: Cell) -> float | None:
        name, is_raw = statement.name, self._roles.get(statement.name) == RAW
        value = self.values.read(column, cell, name)
        if value is None and is_raw and column.word in ("price", "buying price") and cell not in DASHES:
            self._unpriced.append(name)
        if value and column.word.endswith("cost") and not is_raw:
            raise InvalidProblemError(
                f"the {quoted(column.title)} of {quoted(name)} may be paid or earned; give it in a column "
                "'price', as a negative number if it is paid for getting rid of the material"
            )
        if value is not None and column.word in (
            ("demand", "selling price") if is_raw else ("supply", "buying price")
        ):
            self.values.skip(statement.block.grid, statement.number, column.position, cell)
            return None
        return value

    def _put(
        self,
        fields: dict[str, tuple[float, Statement, Column]],
        value: float,
        statement: Statement,
        column: Column,
    ) -> None:
        field = FIELDS[column.word]
        first, origin, first_column = fields.setdefault(field, (value, statement, column))
        if first == value:
            return
        place = origin.block.grid.place(origin.number)
        is_weaker = statement.block.grid is not self.home.grid or (
            origin is statement and not column.is_exact
        )
        if origin.block.kind == "units" and first_column.is_exact and is_weaker:
            address = statement.block.grid.address(statement.number, column.position)
            self._overruled.append(f"the {quoted(column.title)} of {quoted(statement.name)} in {address}")
            return
        raise InvalidProblemError(
            f"the {quoted(column.title)} of {quoted(statement.name)} is {spelled(value)}, "
            f"but its {quoted(first_column.title)} is {spelled(first)} in {place}; keep one"
        )

    def listed(self, role: str) -> list[str]:
        if role not in self.lists and role != OPTIONAL:
            kind = role.removesuffix("s")
            raise InvalidProblemError(
                f"no row names the {role}; add one whose {quoted(self.home.title_of('unit'))} is '{role}', "
                f"with the names beside it, or give some the type '{kind}' in a table of materials"
            )
        return self.lists.get(role, [])
