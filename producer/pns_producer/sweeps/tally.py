"""One pass over a sweep's records to its findings, with a few bytes kept for each scenario."""

import math
from array import array
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pns.result import Result
from pns.study.breakpoints import Point, breakpoints_of, point_of, segments_of
from pns.study.messages import Regret, Study, Units
from pns.study.variations import Distribution
from pns.text import counted, significant, without_figures
from pns_producer.output.rows import OUT_OF_TIME
from pns_producer.output.table import list_cell
from pns_producer.sweeps.findings import Findings, Structure
from pns_producer.sweeps.importance import importance_of
from pns_producer.sweeps.stored import JUDGED, Checksum, read_regrets, read_study
from pns_producer.sweeps.winners import Winners

MOST_VALUES = 2_000_000  # past that, the values of only some scenarios are kept
MOST_REASONS = 1000  # different ones that are counted
SHOWN_REASONS = 20
UNPROVED = "scenarios with no proved optimum, which count in no win and no regret: {:,}"
GOLDEN = 0.6180339887498949  # its multiples spread evenly, and fall in step with no grid


def tally_of(folder: Path) -> "Tally | None":
    """None unless the folder is a sweep's."""
    study = read_study(folder)
    return Tally(folder, study) if study else None


class Tally:
    def __init__(self, folder: Path, study: Study) -> None:
        self._folder, self._study = folder, study
        self._names = [parameter.name for parameter in study.parameters]
        self.columns = [*self._names, *(("require", "forbid") if study.has_rules else ())]
        self._winners, self._judged, self._unproved = Winners(), Checksum(), 0
        self._optimum, self._winner = array("d"), array("i")
        self._sampled, self._values, self._share = array("q"), array("d"), 1.0
        self._points: list[Point] | None = [] if study.range else None
        self._reasons: Counter[str] = Counter()
        self._first_reasons: dict[str, str] = {}
        self._varying_reasons: set[str] = set()

    def add(self, result: Result) -> str:
        """Takes the records in the order of their ids. Returns the cells of `columns`, each after a comma."""
        scenario, number = result.scenario or {}, len(self._winner)
        is_optimal = result.status == "optimal"
        self._optimum.append(result.objective or 0 if is_optimal else math.nan)
        self._winner.append(self._winners.add(result.units) if is_optimal else -1)
        if result.status in JUDGED:
            self._judged.add(result.digest)
        elif result.status in OUT_OF_TIME:
            self._unproved += 1
        if self._points is not None and scenario:
            self._points.append(point_of(result, self._study.parameters[0]))
        if result.status == "infeasible":
            self._count_reason(result.message)
        values = [scenario.get(name, math.nan) for name in self._names]
        if number * GOLDEN % 1 < self._share:
            self._sampled.append(number)
            self._values.extend([math.inf if value is None else value for value in values])
            if len(self._values) > MOST_VALUES:
                self._thin()
        cells = "".join(["," if value is None or value != value else f",{value}" for value in values])
        if self._study.has_rules:
            return f"{cells},{list_cell(result.required or ())},{list_cell(result.forbidden or ())}"
        return cells

    def _count_reason(self, reason: str) -> None:
        """Reasons that differ only in the scenario's numbers are one."""
        kind = without_figures(reason)
        if kind in self._reasons or len(self._reasons) < MOST_REASONS:
            self._reasons[kind] += 1
            if self._first_reasons.setdefault(kind, reason) != reason:
                self._varying_reasons.add(kind)

    def _commonest_reasons(self) -> list[tuple[str, int]]:
        return [
            (
                self._first_reasons[kind]
                + " (the figures are one scenario's)" * (kind in self._varying_reasons),
                count,
            )
            for kind, count in self._reasons.most_common(SHOWN_REASONS)
        ]

    def _thin(self) -> None:
        self._share /= 2
        sampled = np.array(self._sampled)
        is_kept = sampled * GOLDEN % 1 < self._share
        values = np.array(self._values).reshape(len(sampled), -1)
        self._sampled, self._values = (
            array("q", sampled[is_kept].tobytes()),
            array("d", values[is_kept].tobytes()),
        )

    def findings(self) -> Findings:
        study, problem, ranked = self._study, self._study.problem(), self._winners.ranked()
        regrets = read_regrets(self._folder, self._judged)
        leading = {units: regrets[units] for units, _ in ranked[: study.leading] if units in regrets}
        places = np.full(len(ranked) + 1, -1, np.int32)  # the last is for the winner -1
        places[[number for _, number in ranked]] = np.arange(len(ranked))
        optimum, sampled = np.array(self._optimum), np.array(self._sampled, np.int64)
        values = np.array(self._values).reshape(len(sampled), len(self._names))
        segments = None if self._points is None else segments_of(self._points)
        return Findings(
            problem=problem,
            minimised=study.minimised,
            parameters={parameter.name: parameter.of(problem) for parameter in study.parameters},
            flags=study.flags,
            structures=[
                _structure(units, self._winners.wins[number], leading.get(units)) for units, number in ranked
            ],
            judged=self._judged.count,
            optimum=optimum,
            winner=places[np.array(self._winner, np.int32)],
            sampled=sampled,
            values=values,
            importance={} if study.range else importance_of(self._names, values, optimum[sampled]),
            segments=segments,
            breakpoints=breakpoints_of(segments or ()),
            reasons=self._commonest_reasons(),
            remarks=[
                *study.warnings,
                *([UNPROVED.format(self._unproved)] if self._unproved else []),
                *self._negative_samples(values),
                *_regret_remarks(leading, min(study.leading, len(ranked))),
            ],
        )

    def _negative_samples(self, values: NDArray[np.float64]) -> Iterator[str]:
        """The tail of a normal distribution can turn a demand into none, and a price into a subsidy."""
        for varied in self._study.varied:
            drawn, name = varied.variation, varied.parameter.name
            if isinstance(drawn, Distribution) and drawn.shape == "normal" and drawn.arguments[0] > 0:
                count = int((values[:, self._names.index(name)] < 0).sum())
                if count:
                    where = counted(round(count / self._share), "scenario")
                    yield (
                        f"{name} is below 0 in {'about ' * (self._share < 1)}{where}; "
                        "if it must be positive, draw it from lognormal(mean,sd)"
                    )


def _structure(units: Units, wins: int, regret: Regret | None) -> Structure:
    if regret is None:
        return Structure(units, wins)
    mean = _tidy(regret.total / regret.runs_in) if regret.runs_in else None
    worst = _tidy(regret.worst) if isinstance(regret.worst, float) else regret.worst
    return Structure(units, wins, mean, worst, regret.infeasible_in)


def _tidy(regret: float) -> float:
    """The last digits of a difference are noise."""
    return significant(regret, 12)


def _regret_remarks(regrets: dict[Units, Regret], wanted: int) -> list[str]:
    if len(regrets) < wanted:
        return ["the regrets are missing, as the sweep was cut short; the same command goes on with it"]
    if unproved := max((regret.unproved_in for regret in regrets.values()), default=0):
        return [
            f"a structure's regrets leave out up to {unproved:,} scenarios in which its cost is not proved"
        ]
    return []
