"""What a table's cell may hold: a list of names with rates, or a number as some country writes it."""

import json
import re
from collections.abc import Iterable
from typing import NamedTuple

from pns.errors import InvalidProblemError
from pns.formats.common.numerals import NUMBER, in_ascii, number_of, spelled
from pns.text import quoted

Cell = str | int | float  # a workbook has numbers that need no reading

STRING = r'"(?:[^"\\]|\\.)*+"'
# A comma between digits belongs to a rate or to a name, such as 1,3-butadiene; a plus needs spaces around it.
ITEM = re.compile(rf"(?:{STRING}|[^,;|\n+]|(?<=[0-9]),(?=[0-9])|(?<!\s)\+|\+(?!\s|$))++")
TERM = re.compile(rf"(?:({NUMBER})\s*+[*×]\s*+)?(?:({STRING})|(.+))", re.DOTALL)
LEADING_NUMBER = re.compile(rf"({NUMBER})\s++(.+)")
NEEDS_QUOTES = re.compile(r"""[,;|+*×"\\]|^[\W\d]|\s$|^(?:true|false)$""", re.IGNORECASE)
LIST_ITEM = re.compile(r"""'([^'\\]++)'|"([^"\\]++)\"""")
LIST = re.compile(rf"\[\s*+(?:(?:{LIST_ITEM.pattern})[,\s]*+)*\]")  # as pandas writes a list into a cell
NOTHING = ("-", "\N{EN DASH}", "\N{EM DASH}")


class Unusable(str):
    """Stands for a workbook's cell, and says why it is an error in a column that is read."""


class Term(NamedTuple):
    name: str
    rate: float | None = None
    is_quoted: bool = False


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else spelled(cell)


def terms_of(cell: Cell) -> list[Term]:
    text = text_of(cell)
    if re.fullmatch(r"[0-9]+(?:,[0-9]+)+", text):
        raise InvalidProblemError(
            f"{quoted(text)} may be one name or several; use semicolons or double quotes"
        )
    if LIST.fullmatch(text):
        return [Term(single or double, None, True) for single, double in LIST_ITEM.findall(text)]
    items = [item.strip() for item in ITEM.findall(text)]
    return [_term(item) for item in items if item and item not in NOTHING]


def _term(item: str) -> Term:
    match = TERM.fullmatch(item)
    assert match
    rate = rate_of(match[1]) if match[1] else None
    return Term(unquoted(match[2]), rate, True) if match[2] else Term(match[3], rate)


def rate_of(text: str) -> float:
    return Numbers([text], ".").read(text, "a rate")


def unquoted(text: str) -> str:
    if not re.fullmatch(STRING, text):
        return text
    try:
        name: str = json.loads(text, strict=False)
        name.encode()
    except ValueError:
        raise InvalidProblemError(f"{quoted(text)} has a broken escape; write a backslash as \\\\") from None
    return name


def in_quotes(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())


def cell_of(arcs: Iterable[tuple[str, float]]) -> str:
    """Quotes keep a name whole, and keep a spreadsheet from taking it for a formula, a number or a date."""
    terms = []
    for name, rate in arcs:
        text = in_quotes(name) if NEEDS_QUOTES.search(name) or not name.isprintable() else name
        terms.append(text if rate == 1 else f"{spelled(abs(rate))} * {text}")
    return " + ".join(terms)


ORNAMENTS = re.compile(r"[$€£¥]|(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))")
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)[.,][0-9]*)?")
OTHER_MARK = {".": ",", ",": "."}


class Numbers:
    """Reads the numbers of one table. Its other numbers must tell whether 1,234 is over a thousand."""

    def __init__(self, cells: Iterable[Cell], usual_mark: str) -> None:
        shown: set[str] = set()
        for text in (_bare(cell) for cell in cells if isinstance(cell, str)):
            if not EITHER.fullmatch(text):
                grouped = GROUPED.fullmatch(text)
                shown.update(OTHER_MARK[grouped[1]] if grouped else set(text).intersection(OTHER_MARK))
        self._marks, self._is_shown = shown or {usual_mark}, len(shown) == 1

    def read(self, cell: Cell, what: str) -> int | float:
        if not isinstance(cell, str):
            return cell
        text = _bare(cell)
        if either := EITHER.fullmatch(text):
            if self._marks == {either[1]}:
                return number_of(text, what)
            if not self._is_shown:
                raise InvalidProblemError(
                    f"{what} is {quoted(cell)}, whose {either[1]!r} may mark decimals or thousands; "
                    f"write {text}0 or {text.replace(either[1], '')}"
                )
        grouped = GROUPED.fullmatch(text)
        return number_of(text.replace(grouped[1], "") if grouped else text, what)


def _bare(text: str) -> str:
    return ORNAMENTS.sub("", in_ascii(text)).strip()
