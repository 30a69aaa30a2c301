"""Set covering libraries: rows are the products r1..., columns the units c1..., fed by one raw material."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from pns.errors import InvalidProblemError
from pns.formats import limits
from pns.formats.decoding import glimpse, lines_of, number_of
from pns.problem import Problem, Unit
from pns.text import quoted

FEED = ("raw",)
COMMENT = re.compile(r"(?:#|//).*")
SPACE = re.compile(r"\s")

Tokens = list[Any]  # whole numbers, but for costs


class Misfit(Exception):
    """The tokens do not follow a layout, from the token `at` on."""

    def __init__(self, at: int, cause: str) -> None:
        self.at, self.cause = at, cause


class _Numbers(dict[str, Any]):
    """Each token's number, made once and shared: quicker than int(), and a fifth of the memory."""

    def __missing__(self, token: str) -> int | float:
        if token.isascii() and token.isdigit() and len(token) < 20:
            number: int | float = int(token)
        else:
            number = number_of(token, "an entry")
        if len(self) < limits.UNITS:
            self[token] = number
        return number


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        space = SPACE.search(text, start + limits.MEBIBYTE)
        end = space.end() if space else len(text)
        yield text[start:end]
        start = end


def _tokens(text: str) -> Tokens:
    if len(text) > 2 * limits.ENTRIES:
        limits.require_within(sum(len(block.split()) for block in _blocks(text)), limits.ENTRIES, "entries")
    tokens: Tokens = []
    number = _Numbers().__getitem__
    try:
        for block in _blocks(text):
            tokens.extend(map(number, block.split()))
    except InvalidProblemError as error:
        raise InvalidProblemError(f"line {_line_of(text, len(tokens))}: {error}") from None
    return tokens


def _line_of(text: str, at: int) -> int:
    line = 1
    for block in _blocks(text.rstrip()):
        count = len(block.split())
        if at < count:
            token = next(islice(re.finditer(r"\S+", block), at, None))
            return line + block.count("\n", 0, token.start())
        at -= count
        line += block.count("\n")
    return line


def is_covering(data: bytes) -> bool:
    """A file of numbers is meant as a problem if it has the header on a line of its own, or can be read."""
    text = _without_comments(glimpse(data)).lstrip()
    first_lines = text[:4096].split("\n")[:8]
    is_two_columns = len(first_lines) == 8 and all(len(line.split()) == 2 for line in first_lines)
    if len(first_lines[0].split()) == 2 and not is_two_columns:
        return True
    try:
        read(text, None)
    except InvalidProblemError as error:
        return "--format" in str(error)
    return True


def _without_comments(text: str) -> str:
    return COMMENT.sub("", text) if "#" in text or "//" in text else text


def read(text: str, layout: str | None) -> Problem:
    """With no layout given, the one that takes up the tokens exactly."""
    text = _without_comments(text)
    tokens = _tokens(text)
    if len(tokens) < 2 or not all(type(count) is int and count > 0 for count in tokens[:2]):
        raise InvalidProblemError("line 1: no header; start with the numbers of rows and columns, above zero")
    limits.require_within(max(tokens[:2]), limits.UNITS, "rows or columns")
    fits: dict[str, Problem] = {}
    misfits: dict[str, Misfit] = {}
    for name in [layout] if layout else LAYOUTS:
        if name == "steiner" and fits and not re.fullmatch(r"\s*\d+ +\d+(?:\s*\n *\d+ +\d+ +\d+)*+\s*", text):
            continue  # three numbers for each row, but only by chance
        try:
            fits[name] = LAYOUTS[name](tokens)
        except Misfit as misfit:
            misfits[name] = misfit
    if not fits:
        name = max(misfits, key=lambda name: misfits[name].at)
        raise InvalidProblemError(
            f"line {_line_of(text, misfits[name].at)}: read as {name}, {misfits[name].cause}; "
            "check the counts, and that the file is complete"
        )
    problem, *others = fits.values()
    if any(other != problem for other in others):
        raise InvalidProblemError(f"the numbers fit {' and '.join(fits)} alike; choose one with --format")
    return problem


def _lists(tokens: Tokens, at: int, count: int, lead: int, kind: str, most: int) -> list[int]:
    """Where each counted list's length stands. `lead` tokens come before each, and nothing after the last."""
    starts = []
    for number in range(1, count + 1):
        at += lead
        size = tokens[at] if at < len(tokens) else 0
        if type(size) is not int or size < 0:
            raise Misfit(at, f"{kind} {number} has {size} entries")
        if at + size >= len(tokens):
            raise Misfit(min(at, len(tokens)), f"the file ends within {kind} {number} of {count}")
        if size:
            _require_indices(tokens[at + 1 : at + 1 + size], at + 1, f"{kind} {number}", most)
        starts.append(at)
        at += 1 + size
    if at < len(tokens):
        raise Misfit(at, f"more numbers follow the last of the {count} {kind}s")
    return starts


def _require_indices(indices: Tokens, at: int, owner: str, most: int) -> None:
    if min(indices) < 1 or max(indices) > most or type(sum(indices)) is not int:
        offset = next(
            i for i, index in enumerate(indices) if type(index) is not int or not 1 <= index <= most
        )
        raise Misfit(at + offset, f"{owner} lists {indices[offset]}, which is no index from 1 to {most}")


def _require_backed(claim: int, numbers: int, kind: str) -> None:
    if claim > numbers + limits.UNBACKED_CLAIM:
        raise Misfit(0, f"the header announces {claim:,} {kind}, far more than the file holds")


def _scp(tokens: Tokens) -> Problem:
    rows, columns = tokens[:2]
    if len(tokens) < 2 + columns:
        raise Misfit(1, f"the file ends within the costs of the {columns} columns")
    starts = _lists(tokens, 2 + columns, rows, 0, "row", columns)
    return _by_rows(tokens[2 : 2 + columns], (tokens[at + 1 : at + 1 + tokens[at]] for at in starts))


def _rail(tokens: Tokens) -> Problem:
    rows, columns = tokens[:2]
    starts = _lists(tokens, 2, columns, 1, "column", rows)
    _require_backed(rows, len(tokens), "rows")
    names = [f"r{row}" for row in range(rows + 1)]
    units = [
        Unit(
            f"c{column}",
            FEED,
            tuple([names[r] for r in tokens[at + 1 : at + 1 + tokens[at]]]),
            tokens[at - 1],
        )
        for column, at in enumerate(starts, 1)
    ]
    return Problem(products=names[1:], raw_materials=FEED, units=units)


def _steiner(tokens: Tokens) -> Problem:
    columns, rows = tokens[:2]
    if len(tokens) != 2 + 3 * rows:
        raise Misfit(0, f"{rows} triples are announced and {len(tokens) - 2} numbers follow")
    _require_indices(tokens[2:], 2, "a triple", columns)
    _require_backed(columns, len(tokens), "columns")
    return _by_rows([1] * columns, (tokens[at : at + 3] for at in range(2, len(tokens), 3)))


LAYOUTS: dict[str, Callable[[Tokens], Problem]] = {"scp": _scp, "rail": _rail, "steiner": _steiner}


def _by_rows(costs: Sequence[float], rows: Iterable[Sequence[int]]) -> Problem:
    covered: list[list[str]] = [[] for _ in range(len(costs) + 1)]
    names: list[str] = []
    for row in rows:
        names.append(name := f"r{len(names) + 1}")
        for column in row:
            covered[column].append(name)
    units = [Unit(f"c{column}", FEED, tuple(covered[column]), cost) for column, cost in enumerate(costs, 1)]
    return Problem(products=names, raw_materials=FEED, units=units)


def read_hitting_set(text: str) -> Problem:
    """PACE's .hgr, where a line is a row."""
    if len(text) > 2 * limits.ENTRIES:
        limits.require_within(sum(len(block.split()) for block in _blocks(text)), limits.ENTRIES, "entries")
    lines = ((at, line.split()) for at, line in enumerate(lines_of(text), 1))
    records = ((at, words) for at, words in lines if words and words[0][0] not in "cC#")
    at, header = next(records, (1, []))
    if not re.fullmatch(r"p hs [0-9]{1,18} [0-9]{1,18}", " ".join(header).lower()):
        raise InvalidProblemError(
            f"line {at}: the header is {quoted(' '.join(header))}; write 'p hs COLUMNS ROWS'"
        )
    columns, count = int(header[2]), int(header[3])
    limits.require_within(max(columns, count), limits.UNITS, "rows or columns")
    number, rows = _Numbers().__getitem__, []
    try:
        _require_backed(columns, len(text), "columns")
        for at, words in records:  # noqa: B007 - an error names the line
            rows.append(row := list(map(number, words)))
            _require_indices(row, 0, f"row {len(rows)}", columns)
        if len(rows) != count:
            raise Misfit(0, f"{count} rows are announced and {len(rows)} follow")
    except Misfit as misfit:
        raise InvalidProblemError(f"line {at}: {misfit.cause}; check the header and the rows") from None
    except InvalidProblemError as error:
        raise InvalidProblemError(f"line {at}: {error}") from None
    return _by_rows([1] * columns, rows)
