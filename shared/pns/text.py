"""Users' names, counts, figures and tables, as a person reads them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

WIDEST = 40  # a longer cell pushes its own row along, and does not widen the column
FEWEST_DIGITS = 6
ALL_DIGITS = 15  # of a float; any more show only that it is binary


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot steer a terminal or forge a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(name: str, most: int = 80) -> str:
    """A name in quotes, cut to a length that keeps a message readable."""
    return f"'{printable(name[:most])}{'...' if len(name) > most else ''}'"


def abridged(phrases: Sequence[str], most: int, total: int | None = None) -> str:
    """The first phrases, and how many more there are. Give the `total` if only the first were collected.

    >>> abridged(["a", "b", "c"], 2), abridged(["a"], 2, total=5)
    ('a, b and 1 more', 'a and 4 more')
    """
    shown = phrases[:most]
    more = (len(phrases) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more > 0 else "")


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first names in quotes, and how many more there are."""
    return abridged([quoted(name) for name in names[:most]], most, len(names))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def table(rows: Sequence[Sequence[str]], alignment: str) -> Iterator[str]:
    """Indented columns; `alignment` has a < or a > for each."""
    widths = [min(WIDEST, max(map(_width, column))) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell + " " * (width - _width(cell)) if side == "<" else " " * (width - _width(cell)) + cell
            for cell, width, side in zip(row, widths, alignment, strict=True)
        ]
        yield "  " + "  ".join(cells).rstrip()


def _width(cell: str) -> int:
    if cell.isascii():
        return len(cell)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in cell)


def without_figures(message: str) -> str:
    """What is the same in a message that many scenarios give. The digits in a quoted name stay."""
    return re.sub(r"'[-+]?[0-9][0-9.,e+%-]*'|('[^']*')|-?[0-9][0-9.,e+-]*", r"\1", message)


def significant(number: float, digits: int) -> float:
    """Rounded to so many significant digits, and never -0.0."""
    return float(f"{number:.{digits}g}") + 0.0


def figure(number: float, among: Iterable[float] = (), *, exact: bool = False) -> str:
    """Money or any other amount: six digits or more, and as many as tell it from those `among`.

    `exact` keeps all digits. It is for what the user typed, and for sums of that, such as weights.

    >>> figure(29209.41666), figure(333935.0), figure(2 / 3000), figure(100.00001, among=[100])
    ('29,209.42', '333,935', '0.000666667', '100.00001')
    """
    return figures([number, *among], exact=exact)[0]


def figures(numbers: Sequence[float], *, exact: bool = False) -> list[str]:
    """The `figure` of each number. No two different numbers read the same."""
    different = len(set(numbers))
    for digits in range(ALL_DIGITS if exact else FEWEST_DIGITS, 18):
        texts = [_rounded(number, digits) for number in numbers]
        if len(set(texts)) >= different:
            break
    return texts


def _rounded(number: float, digits: int) -> str:
    if isinstance(number, int):
        return f"{number:,}"
    if not 1e-6 <= abs(number) < 1e15:
        return f"{number + 0.0:.{digits}g}"
    whole = math.floor(math.log10(abs(number))) + 1
    has_cents = whole in (4, 5) and digits == FEWEST_DIGITS
    decimals = 2 if has_cents else max(digits - whole, 0)
    text = f"{number:,.{decimals}f}"
    if has_cents or not decimals:
        return text.removesuffix(".00")
    return text.rstrip("0").rstrip(".")


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """How far the bound lies below the objective, as a share of whichever is further from 0."""
    if objective is None or bound is None or not math.isfinite(bound):
        return None
    return (objective - bound) / max(abs(objective), abs(bound)) if objective > bound else 0.0


def gap(objective: float | None, bound: float | None) -> str:
    """The relative gap in per cent, or "" if there is none. It is rounded up, so only a proof reads 0%.

    >>> gap(200, 193), gap(1e9, 1e9 - 1), gap(5, 5), gap(5, None)
    ('3.5%', '<0.01%', '0%', '')
    """
    share = relative_gap(objective, bound)
    if share is None:
        return ""
    if 0 < share < 1e-4:
        return "<0.01%"
    steps = 100 if share < 0.01 else 10  # in one per cent
    return f"{math.ceil(100 * steps * share - 1e-9) / steps:g}%"


def standing(
    objective: float | None, bound: float | None, *, exact: bool = False, running: bool = True
) -> str:
    """How far a search has come.

    >>> standing(200, 193), standing(None, 193), standing(None, 193, running=False)
    ('best 200, bound 193, gap 3.5%', 'no structure yet, bound 193', 'bound 193')
    """
    known = {word: number for word, number in (("best", objective), ("bound", bound)) if number is not None}
    texts = figures(list(known.values()), exact=exact)
    parts = [f"{word} {text}" for word, text in zip(known, texts, strict=True)]
    if share := gap(objective, bound):
        parts.append(f"gap {share}")
    return ", ".join(["no structure yet", *parts] if running and objective is None else parts)
