"""The head of a sweep's page: the leading structures side by side, and which of them to consider."""

from collections import Counter
from typing import NamedTuple

from pns.text import figure, figures, significant
from pns_producer.sweeps.findings import Findings, Segment, Structure

FEWEST_COLUMNS, MOST_COLUMNS = 20, 100
MOST_DRAWN = 4  # besides those that are picked


class Column(NamedTuple):
    number: int  # from 1, in the order of summary.json
    structure: Structure
    share: float  # of the scenarios with an optimum, or of the range
    mean_regret: str
    worst_regret: str


class Stretch(NamedTuple):
    """The part of a range between two breakpoints."""

    low: str
    high: str
    number: int | None  # None where no optimum is proved
    objective_low: str
    objective_high: str
    added: list[str]  # to the structure before it
    dropped: list[str]


class Decision(NamedTuple):
    columns: list[Column]
    others: int  # structures that have no column
    differing: list[str]  # units that some columns have and some lack
    common: list[str]
    least_mean: Column | None
    least_worst: Column | None
    stretches: list[Stretch]  # of a range

    @property
    def drawn(self) -> list[Column]:
        picks = [pick.number for pick in (self.least_mean, self.least_worst) if pick]
        return [column for column in self.columns if column.number <= MOST_DRAWN or column.number in picks]


def decision_of(findings: Findings) -> Decision:
    rated = sum(structure.has_regret for structure in findings.structures)
    structures = findings.structures[: min(max(rated, FEWEST_COLUMNS), MOST_COLUMNS)]
    is_exact = findings.minimised == "weight"
    means = _texts([structure.mean_regret for structure in structures], exact=False)
    worsts = _texts([structure.worst_regret for structure in structures], exact=is_exact)
    shares = shares_of(findings)
    columns = [
        Column(place + 1, structure, shares[place], means[place], worsts[place])
        for place, structure in enumerate(structures)
    ]
    holders = Counter(unit for structure in structures for unit in structure.units)
    units = [unit.name for unit in findings.problem.units if unit.name in holders]
    return Decision(
        columns,
        others=len(findings.structures) - len(columns),
        differing=[unit for unit in units if holders[unit] < len(columns)],
        common=[unit for unit in units if holders[unit] == len(columns)],
        least_mean=_least(columns, "mean_regret") if findings.segments is None else None,
        least_worst=_least(columns, "worst_regret") if findings.segments is None else None,
        stretches=_stretches(findings),
    )


def shares_of(findings: Findings) -> list[float]:
    """For each structure. A range is solved only at a few probes, so there its lengths count."""
    if not findings.segments:
        solved = sum(structure.wins for structure in findings.structures)
        return [structure.wins / solved for structure in findings.structures]
    lengths: dict[tuple[str, ...] | None, float] = {}
    for segment in findings.segments:
        lengths[segment.units] = lengths.get(segment.units, 0) + segment.high - segment.low
    whole = sum(lengths.values()) or 1
    return [lengths.get(structure.units, 0) / whole for structure in findings.structures]


def _texts(values: list[object], exact: bool) -> list[str]:
    numbers = [value for value in values if isinstance(value, int | float)]
    # Regrets are differences of costs, so their last digits are noise.
    texts = iter(figures([significant(number, 12) for number in numbers], exact=exact))
    return [next(texts) if isinstance(value, int | float) else "" for value in values]


def _least(columns: list[Column], regret: str) -> Column | None:
    """Regret leaves out the scenarios in which a structure cannot run, so failing in few comes first."""
    rated = [column for column in columns if isinstance(getattr(column.structure, regret), int | float)]
    return min(
        rated,
        key=lambda column: (column.structure.infeasible_in, getattr(column.structure, regret)),
        default=None,
    )


def _stretches(findings: Findings) -> list[Stretch]:
    merged: list[Segment] = []
    for segment in findings.segments or ():
        if merged and merged[-1].units == segment.units:
            first = merged.pop()
            segment = Segment(
                first.low, segment.high, segment.units, first.objective_low, segment.objective_high
            )
        merged.append(segment)
    ends = figures([end for segment in merged for end in (segment.low, segment.high)])
    numbers = {structure.units: place + 1 for place, structure in enumerate(findings.structures)}
    stretches, before = [], None
    for place, segment in enumerate(merged):
        units = segment.units
        low, high = ("" if x is None else figure(x) for x in (segment.objective_low, segment.objective_high))
        added, dropped = _difference(units, before), _difference(before, units)
        number = None if units is None else numbers.get(units)
        stretches.append(Stretch(ends[2 * place], ends[2 * place + 1], number, low, high, added, dropped))
        before = units
    return stretches


def _difference(units: tuple[str, ...] | None, others: tuple[str, ...] | None) -> list[str]:
    return [] if units is None or others is None else [unit for unit in units if unit not in others]
