"""Known answers in the .solu format of MIPLIB and SCIP, and how a record stands against them."""

import math
import re
from decimal import Decimal
from pathlib import Path
from typing import Literal

import msgspec
from msgspec.structs import replace

from pns.errors import UsageError
from pns.options import Minimised
from pns.result import Result
from pns.text import quoted

# open: nothing is contradicted, but the record or the reference leaves the optimum undecided.
Verdict = Literal["agrees", "contradicts", "improves", "open", "unlisted"]

VALUED_TAGS = ("=opt=", "=best=", "=bestdual=")
BARE_TAGS = ("=inf=", "=feas=", "=unkn=")
# Relative, so that the scale of the weights does not matter. A weight is a sum; a cost comes from an LP.
TOLERANCES: dict[Minimised, float] = {"weight": 1e-13, "cost": 1e-6}
HEADING = re.compile(r"\s*#\s*objective\s*[:=]\s*(weight|cost)\s*", re.IGNORECASE)
ROUNDED_DIGITS = 6  # what C's %g prints: a fraction with so many digits may have been rounded to them


class Known(msgspec.Struct, frozen=True, gc=False):
    """What the reference says of one problem."""

    tag: str
    value: int | float = 0
    rounding: float = 0.0
    objective: str | None = None  # that it holds for, if the file says so

    def __str__(self) -> str:
        return {
            "=opt=": f"the optimum {self.value}",
            "=best=": f"a structure of {self.value}",
            "=bestdual=": f"a lower bound of {self.value}",
            "=inf=": "infeasible",
            "=feas=": "feasible",
            "=unkn=": "no answer",
        }[self.tag]


def compare(ours: float, theirs: float, objective: Minimised, rounding: float = 0.0) -> int:
    """-1, 0 or 1 as ours is below, equal to or above theirs. Whole weights count to the last digit."""
    if ours == theirs:
        return 0
    is_whole = all(isinstance(x, int) or (x.is_integer() and abs(x) < 2**53) for x in (ours, theirs))
    noise = 0 if is_whole and objective == "weight" else TOLERANCES[objective] * max(abs(ours), abs(theirs))
    if abs(ours - theirs) <= rounding + noise:
        return 0
    return -1 if ours < theirs else 1


class Reference:
    def __init__(self, path: Path) -> None:
        try:
            self.data = path.read_bytes()
        except OSError as error:
            raise UsageError(f"cannot read the reference {path}: {error.strerror}") from None
        self.known: dict[str, tuple[Known, ...]] = {}
        self.objectives: set[str] = set()  # that its headings name
        objective = None
        for number, line in enumerate(self.data.decode("utf-8-sig", "replace").split("\n"), 1):
            if heading := HEADING.fullmatch(line):
                objective = heading[1].lower()
                self.objectives.add(objective)
            elif line.strip() and not line.lstrip().startswith("#"):
                try:
                    name, known = parse_line(line)
                except ValueError:
                    raise UsageError(
                        f"{path}, line {number}: cannot read {quoted(line.strip())}; write "
                        "'=opt= NAME VALUE', '=best= NAME VALUE', '=inf= NAME' or '=unkn= NAME'"
                    ) from None
                self.known[name] = (*self.known.get(name, ()), replace(known, objective=objective))

    def judge(self, result: Result, objective: Minimised | None = None) -> tuple[Verdict, Known | None]:
        """The verdict, and the line behind it. A line may give a record's id, its name or its file's."""
        lines = self.known.get(result.id) or self.known.get(result.name) or self.known.get(stem_of(result.id))
        objective = objective or result.minimised
        if lines and objective and self.objectives:
            lines = tuple(known for known in lines if known.objective in (None, objective))
        objective = objective or "cost"  # the wider tolerance
        if not lines:
            return "unlisted", None
        if len(lines) == 1:
            return verdict_of(result, lines[0], objective), lines[0]
        judged = [(verdict_of(result, known, objective), known) for known in lines]
        return min(judged, key=lambda pair: ("contradicts", "improves", "agrees", "open").index(pair[0]))


def stem_of(id: str) -> str:
    """The file's name without extensions; nothing for a line of a file, which the name does not identify."""
    name = id.rpartition("/")[2].removesuffix(".gz")
    return "" if ".jsonl" in name else name.rpartition(".")[0] or name


def parse_line(line: str) -> tuple[str, Known]:
    tag, rest = line.strip().split(maxsplit=1)
    if tag in BARE_TAGS:
        return rest, Known(tag)
    name, text = rest.rsplit(maxsplit=1)
    if tag not in VALUED_TAGS or not math.isfinite(float(text)):
        raise ValueError(line)
    if text.lstrip("+-").isdigit():
        return name, Known(tag, int(text))
    _, digits, exponent = Decimal(text).as_tuple()
    return name, Known(
        tag, float(text), 0.5 * 10.0 ** int(exponent) if len(digits) >= ROUNDED_DIGITS else 0.0
    )


def verdict_of(result: Result, known: Known, objective: Minimised) -> Verdict:
    if known.tag == "=unkn=":
        return "open"
    if result.status == "infeasible":
        return "agrees" if known.tag == "=inf=" else "open" if known.tag == "=bestdual=" else "contradicts"
    if known.tag in BARE_TAGS:
        return "open" if result.objective is None else "contradicts" if known.tag == "=inf=" else "agrees"

    def side(ours: float | None) -> int | None:
        return None if ours is None else compare(ours, known.value, objective, known.rounding)

    structure = side(result.objective)
    bound = structure if result.status == "optimal" else side(result.bound)
    if bound == 1 and known.tag != "=bestdual=":
        return "contradicts"
    if structure == -1:
        return "improves" if known.tag == "=best=" else "contradicts"
    return "agrees" if structure == 0 else "open"
