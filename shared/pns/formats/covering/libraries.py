"""Set covering libraries: rows are the products r1..., columns the units c1..., fed by one raw material."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise, repeat

from msgspec.structs import force_setattr

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.decoding import glimpse, lines_of
from pns.formats.covering.tokens import Misfit, Tokens, count_words, numbered
from pns.problem import Problem, Unit
from pns.text import quoted

FEED = ("raw",)
COMMENT = re.compile(r"(?:#|//).*")
PACE_COMMENT = re.compile(r"^[^\S\n]*+[cC#].*", re.MULTILINE)
ROW_ZERO = re.compile(r"\n[ \t]*+\S++[ \t]++\S++(?:[ \t]++[1-9][0-9]*+)*+[ \t]++0(?!\S)")
TRIPLES = re.compile(r"\s*+\d++[ \t]++\d++(?:[ \t]*+\n\s*+\d++[ \t]++\d++[ \t]++\d++)*+\s*")


def is_covering(data: bytes) -> bool:
    """A file of numbers is meant as a problem if it has the header on a line of its own, or can be read."""
    text = _without_comments(glimpse(data)).lstrip()
    first_lines = text[:4096].split("\n")[:8]
    is_two_columns = len(first_lines) == 8 and all(len(line.split()) == 2 for line in first_lines)
    if len(first_lines[0].split()) == 2 and not is_two_columns:
        return True
    try:
        read(text)
    except InvalidProblemError as error:
        return "--format" in str(error)
    return True


def _without_comments(text: str) -> str:
    return COMMENT.sub("", text) if "#" in text or "/" in text else text


def read(text: str, layouts: Sequence[str] = ()) -> Problem:
    """Reads the one layout that accounts for all the numbers. By default, every layout is tried."""
    tokens = Tokens(_without_comments(text))
    header = [tokens.number(at) for at in range(min(2, tokens.count))]
    if len(header) < 2 or not all(type(count) is int and count > 0 for count in header):
        raise InvalidProblemError("line 1: no header; start with the numbers of rows and columns, above zero")
    first, second = map(int, header)
    limits.require_within(max(first, second), limits.UNITS, "rows or columns")
    fits: dict[str, Problem] = {}
    misfits: dict[str, Misfit] = {}
    for name in layouts or LAYOUTS:
        if name == "routes" and len(layouts) != 1 and not ROW_ZERO.search(tokens.text):
            continue  # a broken file of another layout must not pass for this one
        if name == "steiner" and fits and not TRIPLES.fullmatch(tokens.text):
            continue  # three numbers for each row, but only by chance
        try:
            fits[name] = LAYOUTS[name](tokens, first, second)
        except Misfit as misfit:
            misfits[name] = misfit
    if not fits:
        name = max(misfits, key=lambda name: misfits[name].at)
        raise InvalidProblemError(
            f"line {tokens.line_of(misfits[name].at)}: read as {name}, {misfits[name].cause}; "
            "check the counts, and that the file is complete"
        )
    problem, *others = fits.values()
    if any(other != problem for other in others):
        raise InvalidProblemError(f"the numbers fit {' and '.join(fits)} alike; choose one with --format")
    return problem


def _require_backed(claim: int, tokens: Tokens, kind: str) -> None:
    if claim > tokens.count + limits.UNBACKED_CLAIM:
        raise Misfit(0, f"the header announces {claim:,} {kind}, far more than the file holds")


def _scp(tokens: Tokens, rows: int, columns: int) -> Problem:
    if tokens.count < 2 + columns:
        raise Misfit(1, f"the file ends within the costs of the {columns} columns")
    starts, ends = tokens.lists(2 + columns, rows, 0, "row", columns)
    return _by_rows(tokens, starts, ends, columns, map(tokens.number, range(2, 2 + columns)))


def _rail(tokens: Tokens, rows: int, columns: int) -> Problem:
    starts, ends = tokens.lists(2, columns, 1, "column", rows)
    _require_backed(rows, tokens, "rows")
    names = numbered("r", rows)
    return _problem(
        tokens, names, tokens.named(starts, ends, ["", *names]), [tokens.number(at - 2) for at in starts]
    )


def _steiner(tokens: Tokens, columns: int, rows: int) -> Problem:
    if tokens.count != 2 + 3 * rows:
        raise Misfit(0, f"{rows} triples are announced and {tokens.count - 2} numbers follow")
    return _of_equal_costs(tokens, list(range(2, tokens.count + 1, 3)), columns)


def _routes(tokens: Tokens, rows: int, columns: int) -> Problem:
    """A line for each column: its cost, a number that is not needed, and its rows from 0. Then any cover."""
    borders = _line_borders(tokens)
    if borders[1] != 2 or len(borders) - 2 not in (columns, columns + 1):
        raise Misfit(0, f"{columns} columns are announced and {len(borders) - 2} lines follow")
    starts, ends = [at + 2 for at in borders[1 : columns + 1]], borders[2 : columns + 2]
    for column, (start, end) in enumerate(zip(starts, ends, strict=True), 1):
        if start > end:
            raise Misfit(start - 2, f"column {column} lacks one of its two costs")
        tokens.require_indices(start, end, "column", column, 0, rows - 1)
    tokens.require_indices(ends[-1], tokens.count, "the cover after column", columns, 0, columns - 1)
    _require_backed(rows, tokens, "rows")
    names = numbered("r", rows)
    return _problem(
        tokens, names, tokens.named(starts, ends, names), [tokens.number(at - 2) for at in starts]
    )


def _line_borders(tokens: Tokens) -> list[int]:
    """Where each line that is not empty starts among the tokens, and where the last one ends."""
    return [0, *accumulate(filter(None, map(count_words, lines_of(tokens.text))))]


LAYOUTS: dict[str, Callable[[Tokens, int, int], Problem]] = {
    "scp": _scp,
    "rail": _rail,
    "steiner": _steiner,
    "routes": _routes,
}


def _of_equal_costs(tokens: Tokens, borders: list[int], columns: int) -> Problem:
    """Each row runs from one border to the next."""
    for row in range(1, len(borders)):
        tokens.require_indices(borders[row - 1], borders[row], "row", row, 1, columns)
    _require_backed(columns, tokens, "columns")
    return _by_rows(tokens, borders[:-1], borders[1:], columns, repeat(1))


def _by_rows(
    tokens: Tokens, starts: list[int], ends: list[int], columns: int, costs: Iterable[float]
) -> Problem:
    names = numbered("r", len(starts))
    return _problem(tokens, names, tokens.transposed(starts, ends, names, columns), costs)


def _problem(
    tokens: Tokens, rows: list[str], covered: list[tuple[str, ...]], costs: Iterable[float]
) -> Problem:
    units = tuple(map(Unit, numbered("c", len(covered)), repeat(FEED), covered, costs))
    # Only a weight can be invalid here, and validating every unit would take a third of the time.
    extremes = sorted(units, key=lambda unit: abs(unit.weight))[-1:] if tokens.others else []
    problem = Problem(products=rows, raw_materials=FEED, units=extremes)
    force_setattr(problem, "units", units)
    return problem


def read_pace(text: str, format: str) -> Problem:
    """In .hgr a line is a row. In .gr it is an edge, and a vertex covers itself and its neighbours."""
    kind, counts, lines = (
        ("hs", "COLUMNS ROWS", "rows") if format == "hgr" else ("ds", "VERTICES EDGES", "edges")
    )
    limits.require_within(text.count("\n"), limits.LINES, "lines")
    text = PACE_COMMENT.sub("", text)
    header = text.lstrip().partition("\n")[0]
    line = text.count("\n", 0, text.find(header)) + 1
    if not re.fullmatch(rf"p\s+{kind}\s+[0-9]{{1,18}}\s+[0-9]{{1,18}}\s*", header, re.IGNORECASE):
        raise InvalidProblemError(f"line {line}: the header is {quoted(header)}; write 'p {kind} {counts}'")
    columns, announced = map(int, header.split()[2:])
    limits.require_within(max(columns, announced if format == "hgr" else 0), limits.UNITS, "rows or columns")
    tokens = Tokens(text.replace(header, "", 1))
    borders = _line_borders(tokens)
    try:
        if len(borders) - 1 != announced:
            raise Misfit(tokens.count, f"{announced} {lines} are announced and {len(borders) - 1} follow")
        return (_of_equal_costs if format == "hgr" else _of_graph)(tokens, borders, columns)
    except Misfit as misfit:
        raise InvalidProblemError(
            f"line {tokens.line_of(misfit.at)}: {misfit.cause}; check the header and the {lines}"
        ) from None


def _of_graph(tokens: Tokens, borders: list[int], vertices: int) -> Problem:
    _require_backed(vertices, tokens, "vertices")
    names = numbered("r", vertices)
    covered = [[name] for name in names]
    for edge, (start, end) in enumerate(pairwise(borders), 1):
        if end - start != 2:
            raise Misfit(start, f"edge {edge} has {end - start} ends")
        tokens.require_indices(start, end, "edge", edge, 1, vertices)
        one, other = int(tokens.number(start)) - 1, int(tokens.number(start + 1)) - 1
        covered[one].append(names[other])
        covered[other].append(names[one])
    return _problem(tokens, names, [tuple(dict.fromkeys(own)) for own in covered], repeat(1))
