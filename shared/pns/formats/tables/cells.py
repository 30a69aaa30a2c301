"""What a table's cell may hold: nothing, names with rates, or a number as some country writes it."""

import json
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from pns.errors import InvalidProblemError
from pns.formats.common.numerals import NUMBER, in_ascii, number_of, spelled
from pns.formats.tables.measures import Measure, measure_of
from pns.problem import Note
from pns.text import listed, quoted

Cell = str | int | float  # a workbook has numbers that need no reading

DASHES = ("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}")
NEVER_NAMES = {"", *DASHES, "n/a", "n.a.", "n.a", "none", "(none)", "<na>"}
PLACEHOLDERS = NEVER_NAMES | {"na", "nil", "null", "nan"}


class Unusable(str):
    """Stands for an error value, a date or the like, and says why it is an error in a column that is read."""


class Percent(float):
    """A workbook's number that is shown as a percentage: 0.1 for 10%."""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else spelled(cell)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds what people type for that. 'Na' is sodium."""
    return isinstance(cell, str) and len(cell) < 7 and cell.lower() in PLACEHOLDERS and cell != "Na"


STRING = r'"(?:[^"\\]|\\.)*+"'
# A comma between digits belongs to a rate or to a name, such as 1,3-butadiene; a plus needs spaces around it.
ITEM = re.compile(rf"(?:{STRING}|[^,;|\n+]|(?<=[0-9]),(?=[0-9])|(?<!\s)\+|\+(?!\s|$))++")
TERM = re.compile(rf"(?:({NUMBER})\s*+[*×]\s*+)?(?:({STRING})|(.+))", re.DOTALL)
ONE_NAME = re.compile(r"[^\W\d][\w ]*+")
DIGIT_GROUPS = re.compile(r"[0-9]+(?:,[0-9]+)+")
# As pandas writes a list or a dictionary into a cell.
LIST_ITEM = re.compile(rf"""(?:'([^'\\]++)'|"([^"\\]++)")(?::\s*+((?>{NUMBER.replace(",", "")})))?""")
LIST = re.compile(rf"[\[({{]\s*+(?:(?:{LIST_ITEM.pattern})[,\s]*+)*[\])}}]")


class Term(NamedTuple):
    name: str
    rate: str | None = None  # as it was typed
    is_quoted: bool = False


def terms_of(cell: Cell) -> list[Term]:
    """Only `2 * name` is taken for a rate here. Other spellings need the whole table: see rates.py."""
    text = text_of(cell)
    if ONE_NAME.fullmatch(text):
        return [Term(text.rstrip())]
    if DIGIT_GROUPS.fullmatch(text):
        raise InvalidProblemError(
            f"{quoted(text)} may be one name or several; use semicolons or double quotes"
        )
    if LIST.fullmatch(text):
        return [
            Term(single or double, rate or None, True) for single, double, rate in LIST_ITEM.findall(text)
        ]
    return [term_of(item) for item in map(str.strip, ITEM.findall(text)) if item and item not in DASHES]


def term_of(item: str) -> Term:
    if item[0].isalpha():
        return Term(item)
    match = TERM.fullmatch(item)
    assert match
    return Term(unquoted(match[2]), match[1], True) if match[2] else Term(match[3], match[1])


def unquoted(text: str) -> str:
    if not (text.startswith('"') and re.fullmatch(STRING, text)):
        return text
    try:
        name: str = json.loads(text, strict=False)
        name.encode()
    except ValueError:
        raise InvalidProblemError(f"{quoted(text)} has a broken escape; write a backslash as \\\\") from None
    return name


DIGITS = r"[.,]?[0-9](?:[0-9.,]|[\s'’](?=[0-9]{3}(?![0-9])))*+(?:[eE][-+]?[0-9]++)?"
AMOUNT = re.compile(rf"((?:[^0-9.,]|(?<=[^\W\d])\.)*+)({DIGITS})(.*)", re.DOTALL)
PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}([.,])(?:[0-9]{2}(?<=,..),)*+[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)[.,][0-9]*)?"
)
OTHER_MARK = {".": ",", ",": "."}
WITH_DECIMAL_POINT = ("$", "USD", "GBP")  # currencies in which 1,234 is over a thousand


class Amount(NamedTuple):
    digits: str  # with their sign and marks
    measure: Measure


def amount_of(text: str) -> Amount | None:
    """The parts of '(1 250.00) €' or 'USD 42.5/MWh'. None if it is no number."""
    plain = in_ascii(text).replace("\N{EN DASH}", "-").strip()
    if not (match := AMOUNT.fullmatch(plain) if len(plain) < 200 else None):
        money = measure_of(plain.replace("-", "", 1)) if "-" in plain else None
        return Amount("0", money) if money and money.currency else None  # '$ -', as accountants write zero
    before, digits, after = match[1], re.sub(r"[\s'’]", "", match[2]), match[3].strip()
    if digits[-1] in ".,":
        after = after.lstrip("-")  # '12,-' is a whole amount
    signs = before.count("-") + after.startswith("-")
    if "(" in before and ")" in after:
        signs, before, after = signs + 1, before.replace("(", "", 1), after.replace(")", "", 1)
    lead, rest = measure_of(re.sub("[-+]", "", before)), measure_of(after.removeprefix("-"))
    if lead and lead.currency and not rest:
        rest = measure_of(after + lead.currency)  # $1.2M
    if signs + before.count("+") > 1 or not lead or not rest or lead.unit or lead.time:
        return None
    if (lead.power and rest.power) or len({lead.currency, rest.currency} - {"", "$"}) > 1:
        return None
    measure = rest._replace(power=lead.power + rest.power, currency=rest.currency or lead.currency)
    return Amount("-" * signs + digits, measure)


class Numbers:
    """Reads the numbers of one table. Its other numbers must tell whether 1,234 is over a thousand."""

    def __init__(self, cells: Iterable[Cell], usual_mark: str) -> None:
        shown: set[str] = set()
        texts = {cell for cell in cells if isinstance(cell, str)}
        self._has_thousands = any(len(text) > 3 and text.isdigit() for text in texts)
        for text in (text for text in texts if "." in text or "," in text):
            if PLAIN.fullmatch(text):
                shown.add(".")
            elif (amount := amount_of(text)) and not EITHER.fullmatch(digits := amount.digits):
                grouped = GROUPED.fullmatch(digits)
                shown.update(OTHER_MARK[grouped[1]] if grouped else set(digits).intersection(OTHER_MARK))
        self.shown, self._marks = shown, shown or {usual_mark}
        self._doubtful: list[str] = []  # such as 12.000, which was read as 12

    def read(self, cell: Cell, what: str) -> int | float:
        if not isinstance(cell, str):
            return cell
        if PLAIN.fullmatch(cell):
            return float(cell) if "." in cell else int(cell)
        if isinstance(cell, Unusable):
            raise InvalidProblemError(f"{what} is {cell}")
        amount = amount_of(cell)
        digits = self._without_groups(amount, cell, what) if amount else ""
        if not (amount and re.fullmatch(NUMBER, digits)):
            raise InvalidProblemError(f"{what} is {quoted(cell, 40)}; give a finite number, such as 12.5")
        number = number_of(digits, what)
        if amount.measure.power:
            scaled = Decimal(repr(number)).scaleb(amount.measure.power)
            return int(scaled) if scaled == int(scaled) else float(scaled)
        return number

    def told(self) -> list[Note]:
        text = f"{listed(self._doubtful, 3)} is read with three decimals; write thousands without a mark"
        return [Note(text)] if self._doubtful else []

    def _without_groups(self, amount: Amount, cell: str, what: str) -> str:
        text = amount.digits
        if either := EITHER.fullmatch(text):
            if self._marks == {either[1]}:
                if text.endswith("00" if self.shown else "0") and (self._has_thousands or not self.shown):
                    self._doubtful.append(cell)
                return text
            is_told = len(self.shown) == 1 or (
                either[1] == "," and amount.measure.currency in WITH_DECIMAL_POINT
            )
            if not is_told:
                raise InvalidProblemError(
                    f"{what} is {quoted(cell)}, whose {either[1]!r} may mark decimals or thousands; "
                    f"write {text}0 or {text.replace(either[1], '')}"
                )
        grouped = GROUPED.fullmatch(text)
        return text.replace(grouped[1], "") if grouped else text
