"""PGraphInsight's .pgip, an SQLite database. It is read from memory, and nothing in its schema is run."""

import sqlite3
from collections import defaultdict
from contextlib import closing
from typing import Any

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.numerals import number_of
from pns.formats.common.pgraph import INTERMEDIATE, PRODUCT, RAW, Model
from pns.formats.common.places import at
from pns.options import Products
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

TYPES = {0: INTERMEDIATE, 1: RAW, 2: PRODUCT}
DEFAULT_BOUND = 10_000_000  # what the program's dialogs propose
LONGEST_VALUE = 1_000_000  # bytes
# A problem has one fixed cost for a unit, and the file has no period over which to spread an investment.
UNREAD_COSTS = ("fixCapitalCost", "propCapitalCost", "fixOperatingCost")

Record = dict[str, Any]  # by the column's name in lower case


def read(data: bytes, products: Products) -> Problem:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA cell_size_check = ON")
            # Bytes 18 and 19 may announce a write-ahead log, which a database in memory cannot have.
            database.deserialize(data[:18] + b"\1\1" + data[20:])
            materials = _records(database, "materials", ("id", "name", "typeId"), limits.MATERIALS)
            units = _records(database, "units", ("id", "name", "weight"), limits.UNITS)
            arcs = _records(database, "inputOutput", ("unitId", "materialId", "isInput"), limits.ENTRIES // 5)
    except (sqlite3.Error, UnicodeError, MemoryError) as error:
        cause = str(error)[:80] or "a value is too long"  # which SQLite tells as a lack of memory
        raise InvalidProblemError(f"not a readable PGraphInsight file ({cause}); save it again") from None
    model = Model()
    _add_materials(model, materials)
    _add_units(model, units, arcs, _names(materials, "material"))
    return model.problem(products, optional=())  # the program requires every product


def _records(database: sqlite3.Connection, table: str, needed: tuple[str, ...], most: int) -> list[Record]:
    """Views, virtual tables and computed columns are programs, which might never end."""
    definition = database.execute(
        "SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE", [table]
    ).fetchone()
    if not definition or not definition[0]:
        raise InvalidProblemError(f"there is no table '{table}'; give a file that PGraphInsight saved")
    described = database.execute(f"PRAGMA table_xinfo({table})").fetchall()
    if any(is_computed for *_, is_computed in described):
        raise InvalidProblemError(f"the table '{table}' has a computed column; save the model again")
    columns = [name.lower() for _, name, *_ in described]
    if missing := [name for name in needed if name.lower() not in columns]:
        raise InvalidProblemError(
            f"the table '{table}' has no column {listed(missing)}; save the model again"
        )
    (count,) = database.execute(f"SELECT count(*) FROM (SELECT 1 FROM {table} LIMIT {most + 1})").fetchone()
    limits.require_within(count, most, f"rows in the table '{table}'")
    return [dict(zip(columns, row, strict=True)) for row in database.execute(f"SELECT * FROM {table}")]


def _names(records: list[Record], kind: str) -> dict[Any, str]:
    names: dict[Any, str] = {}
    for position, record in enumerate(records, 1):
        if record["name"] in (None, "") or isinstance(record["name"], bytes):
            raise InvalidProblemError(f"{kind} number {position} has no name; give it one")
        name = str(record["name"])
        if record["id"] in names:
            raise InvalidProblemError(f"{kind} {quoted(name)} has no id of its own; save the model again")
        names[record["id"]] = name
    return names


def _number(record: Record, column: str, default: Any = 0) -> Any:
    value = record.get(column.lower())
    if value in (None, ""):
        return default
    number = number_of(str(value), f"'{column}'")
    return int(number) if number == int(number) and abs(number) < 2**53 else number


def _bounds(records: list[Record], column: str) -> tuple[float | None, list[float | None]]:
    """The default upper bound, and each record's own."""
    bounds = [_number(record, column, None) for record in records]
    default = DEFAULT_BOUND if DEFAULT_BOUND in bounds and None not in bounds else None
    return default, [None if bound == default else bound for bound in bounds]


def _add_materials(model: Model, records: list[Record]) -> None:
    model.flow_bound, bounds = _bounds(records, "maxFlow")
    for record, name, bound in zip(records, _names(records, "material").values(), bounds, strict=True):
        with at(f"material {quoted(name)}"):
            if (type := TYPES.get(_number(record, "typeId", None))) is None:
                raise InvalidProblemError(
                    "its typeId is not 0 (intermediate), 1 (raw) or 2 (product); mend it"
                )
            material = Material(name, _number(record, "unitPrice"), _number(record, "minFlow"), bound)
        model.add_material(material, type)


def _add_units(model: Model, records: list[Record], arcs: list[Record], materials: dict[Any, str]) -> None:
    names = _names(records, "unit")
    sides: dict[tuple[Any, bool], list[tuple[str, float]]] = defaultdict(list)
    strays = 0
    for position, arc in enumerate(arcs, 1):
        with at(f"row {position} of the table 'inputOutput'"):
            if arc["unitid"] in names and arc["materialid"] in materials:
                side = sides[arc["unitid"], bool(_number(arc, "isInput"))]
                side.append((materials[arc["materialid"]], _number(arc, "flowRate", 1)))
            elif arc["unitid"] in names:
                raise InvalidProblemError(
                    f"unit {quoted(names[arc['unitid']])} has a material that is not in the file; "
                    "remove it from the unit, or add it again"
                )
            else:
                strays += 1
    if strays:
        model.notes.append(
            Note(f"{strays:,} of the rows of 'inputOutput' belong to no unit, and are not read")
        )
    model.capacity_bound, bounds = _bounds(records, "maxSize")
    with_unread = []
    for record, (id, name), bound in zip(records, names.items(), bounds, strict=True):
        with at(f"unit {quoted(name)}"):
            unit = Unit(
                name,
                (),
                (),
                _number(record, "weight"),
                proportional_cost=_number(record, "propOperatingCost"),
                capacity_lower_bound=_number(record, "minSize"),
                capacity_upper_bound=bound,
            )
            if any(_number(record, column) for column in UNREAD_COSTS):
                with_unread.append(name)
        model.add_unit(unit, sides[id, True], sides[id, False])
    if with_unread:
        text = (
            f"the capital costs and the fixed operating cost of {listed(with_unread)} are not read: "
            "the weight is the fixed cost, and the file has no payout period. "
            "Put the annual fixed cost into the weight, and the rest into the proportional operating cost"
        )
        model.notes.append(Note(text))
