"""A table of scenarios: a column for each parameter, and a row for each scenario."""

import hashlib
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import msgspec

from pns.errors import InvalidProblemError, MismatchError, UsageError
from pns.formats.tables.cells import Numbers, Percent, Unusable, amount_of, is_blank, terms_of, text_of
from pns.formats.tables.measures import Measures
from pns.options import Options
from pns.parameters import Parameter
from pns.problem import Problem
from pns.spelling import no_such
from pns.study.columns import FORBID, NAME, REQUIRE, columns_of, has_scale, header_score
from pns.study.messages import MOST_SCENARIOS, Row, Units
from pns.study.sheets import EMPTY_ROW, Sheet, name_of, sheet_of
from pns.study.variations import LARGEST_WHOLE, Number, value_of
from pns.text import listed, quoted

SPOOL_BYTES = 8 << 20  # a longer table waits in a temporary file
SHAPE = str.maketrans("23456789", "11111111")


class Table:
    """A fault of the whole table raises UsageError. A fault of one row becomes that row's `error`."""

    def __init__(self, problem: Problem, options: Options, source: object) -> None:
        self.name = name_of(source)
        self.count = 0
        self._problem, self._options = problem, options
        self._units = {unit.name for unit in problem.units}
        self._warnings: dict[object, str] = {}  # the first of each kind
        self._spool = tempfile.SpooledTemporaryFile(SPOOL_BYTES)  # noqa: SIM115 - it lives as long as the table
        try:
            self._read(sheet_of(source, partial(header_score, problem)))
        except (InvalidProblemError, UsageError) as error:
            raise UsageError(f"{self.name}: {error}") from None
        self._spool.seek(0)
        self.digest = hashlib.file_digest(self._spool, "sha256").hexdigest()[:32]
        self.warnings = [f"{self.name}: {warning}" for warning in self._warnings.values()]

    def __iter__(self) -> Iterator[Row]:
        self._spool.seek(0)
        return map(msgspec.json.Decoder(Row).decode, self._spool)

    def __del__(self) -> None:
        self._spool.close()

    def _read(self, sheet: Sheet) -> None:
        problem = self._problem
        self._columns = columns_of(problem, sheet.header)
        if self._columns[:1] == [None] and NAME not in self._columns and _starts_with_names(sheet):
            self._columns[0] = NAME
        self._measures = Measures()
        self.parameters = [column for column in self._columns if isinstance(column, Parameter)]
        self.has_rules = REQUIRE in self._columns or FORBID in self._columns
        self._valued = [(self._columns.index(one), one, one.name) for one in self.parameters]
        if scaled := [str(sheet.header[at]) for at, _, _ in self._valued if has_scale(sheet.header[at])]:
            text = f"the scale in {listed(scaled, 3)} is not applied; give the numbers as the model has them"
            self._warnings[has_scale] = text
        self._others = [
            (place, one) for place, one in enumerate(self._columns) if not isinstance(one, Parameter)
        ]
        self._own = {parameter.name: parameter.of(self._problem) for parameter in self.parameters}
        self._labels = {parameter: f"the value of {quoted(parameter.name)}" for parameter in self.parameters}
        self._changed: Callable[[Parameter, str], Number] = lru_cache(1000)(partial(value_of, problem))
        self._warnings.update(zip(sheet.notes, sheet.notes, strict=True))
        self._numbers = Numbers(self._numeric_shapes(sheet), sheet.usual_mark)
        self._copies: dict[str, int] = {}  # of each id
        encode = msgspec.json.Encoder().encode
        rows = sheet.rows()
        if NAME in self._columns:  # where scenarios have names, a row with nothing in it only parts them
            rows = (row for row in rows if row[1] != [EMPTY_ROW])
        for self.count, (number, cells) in enumerate(rows, 1):
            if self.count > MOST_SCENARIOS:
                raise UsageError(f"it has more than {MOST_SCENARIOS:,} rows, which is the limit; split it")
            self._spool.write(encode(self._row(number, cells)) + b"\n")
        self._copies.clear()
        self._warnings.update(
            (note.text, note.text) for note in (*self._numbers.told(), *self._measures.notes())
        )
        if not self.count:
            raise UsageError("there is no scenario; give a header of parameters, and a row for each scenario")

    def _numeric_shapes(self, sheet: Sheet) -> Iterator[str]:
        """What tells a decimal mark from a thousands mark is a number's shape, and there are few shapes."""
        for _, cells in sheet.rows():
            for place, _, _ in self._valued:
                if place < len(cells) and isinstance(cell := cells[place], str):
                    yield cell.removesuffix("%").translate(SHAPE)

    def _row(self, number: int, cells: Sequence[Any]) -> Row:
        row, errors = Row("", {}), []
        cells = [*cells, *[None] * (len(self._columns) - len(cells))]
        for place, parameter, name in self._valued:
            try:
                if self._is_kept(cells[place], number):
                    row.values[name], row.kept = self._own[name], (*row.kept, name)
                else:
                    row.values[name] = self._value(parameter, cells[place])
            except (InvalidProblemError, MismatchError) as error:
                errors.append(str(error))
        for place, role in self._others:
            cell = cells[place]
            try:
                if role == NAME:
                    row.name = "" if cell is None else _name(cell)
                elif _is_empty(cell) and cell not in self._units:
                    continue
                elif role in (REQUIRE, FORBID):
                    setattr(row, role, self._unit_names(role, cell))
                elif role is None:
                    self._warnings.setdefault(place, f"column {place + 1} has no header, and is not read")
            except (InvalidProblemError, MismatchError) as error:
                errors.append(str(error))
        if not all(map(_is_empty, cells[len(self._columns) :])):
            errors.insert(0, "it has more cells than the header; put a cell that holds a comma in quotes")
        if both := {*row.require, *self._options.require} & {*row.forbid, *self._options.forbid}:
            errors.append(f"{quoted(min(both))} is both required and forbidden; make it one of the two")
        row.error = f"{self.name}: row {number}: {errors[0]}" if errors else ""
        if NAME in self._columns:
            row.name = self._unique(row.name)
        return row

    def _is_kept(self, cell: Any, number: int) -> bool:
        """A 'nan' is a calculation that failed, where the model's own value was not meant."""
        if not _is_empty(cell) or (cell and cell.strip().lower() == "nan"):
            return False
        if cell and any(map(str.isalpha, cell)):
            self._warnings.setdefault(cell, f"{quoted(cell)}, as in row {number}, keeps the model's value")
        return True

    def _value(self, parameter: Parameter, cell: Any) -> Number | None:
        if isinstance(cell, str | float) and parameter.is_lifted_by(cell):
            return parameter.lifted(self._problem)
        if isinstance(cell, Percent):
            # A spreadsheet stores +10% and 10% alike.
            change = f"{cell * 100:+.12g}%"
            if parameter.material is not None and cell > 0:
                raise MismatchError(
                    f"{change[1:]} for {quoted(parameter.name)} may be a rate or a change; "
                    f"type {float(cell)} as a plain number, or {change} as text"
                )
            warning = f"a cell in per cent is read as a change of the model's value, as in {change}"
            self._warnings.setdefault(Percent, warning)
            cell = change
        if isinstance(cell, str):
            if cell.rstrip().endswith("%") and not isinstance(cell, Unusable):
                return self._changed(parameter, cell)
            text, cell = cell, self._numbers.read(cell, self._labels[parameter])
            if not text[-1:].isdigit() or not text[0].isdigit():
                self._note_measure(parameter, text)
        if type(cell) in (int, float) and 0 <= cell <= LARGEST_WHOLE:  # the usual case, quickly
            return cell  # type: ignore[no-any-return]
        return value_of(self._problem, parameter, cell)

    def _note_measure(self, parameter: Parameter, text: str) -> None:
        if (amount := amount_of(text)) and any(amount.measure):
            material = parameter.owner if parameter.kind == "material" else ""
            self._measures.add_cell(amount.measure, text, parameter.field, material)

    def _unit_names(self, verb: str, cell: Any) -> Units:
        if isinstance(cell, Unusable):
            raise MismatchError(f"the cell of {verb} holds {cell}")
        if isinstance(cell, Iterable) and not isinstance(cell, str):
            names = [str(name) for name in cell]
        elif (text := _name(cell)) in self._units:
            names = [text]
        else:
            names = [term.name for term in terms_of(text)]
            if not self._units.issuperset(names) and self._units.issuperset(text.split()):
                names = text.split()
        for name in names:
            if name not in self._units:
                known = (unit.name for unit in self._problem.units)
                raise MismatchError(f"cannot {verb} {quoted(name)}: {no_such('unit', name, known)}")
        return tuple(sorted(set(names)))

    def _unique(self, name: str) -> str:
        """A row without a name is called by its number, which another may have as its name."""
        id = wanted = name or str(self.count)
        while id in self._copies:
            self._copies[wanted] += 1
            id = f"{wanted}#{self._copies[wanted]}"
            self._warnings.setdefault(
                NAME, f"two scenarios are called {quoted(wanted)}; one is now {quoted(id)}"
            )
        self._copies[id] = 1
        return id


def _starts_with_names(sheet: Sheet) -> bool:
    """Whether the first column holds words, as the index of a saved data frame may."""
    firsts = [cells[0] for _, cells in islice(sheet.rows(), 100) if cells and not _is_empty(cells[0])]
    return bool(firsts) and all(isinstance(cell, str) and not amount_of(cell) for cell in firsts)


def _is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and is_blank(cell.strip()))


def _name(cell: Any) -> str:
    text = text_of(cell) if isinstance(cell, int | float) else str(cell).strip()
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
