"""Several runs side by side: who was faster, and where the answers cannot both be right."""

import math
from collections import Counter
from itertools import permutations
from typing import NamedTuple

from pns.text import counted, figures, printable
from pns_producer.output import reference
from pns_producer.output.batch import Batch
from pns_producer.output.remarks import CHANGE_THE_QUESTION
from pns_producer.output.rows import PROVED, Row
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary, duration, summarise
from pns_producer.report.charts import SHORTEST

MOST_IN_TERMINAL = 10


class Side(NamedTuple):
    label: str
    batch: Batch
    summary: Summary  # of the common instances
    times: list[float]  # of the common instances that it proved
    ratios: list[float]  # the same times over those of the fastest run
    others: int  # instances that some other run lacks


class Match(NamedTuple):
    """One instance in all runs."""

    key: str
    rows: list[Row]
    disagrees: bool
    inputs_differ: bool
    questions_differ: bool

    @property
    def answers(self) -> list[str]:
        numbers = [x for row in self.rows for x in (row.objective, row.bound) if x is not None]
        is_exact = all(row.minimised != "cost" for row in self.rows)
        text_of = dict(zip(numbers, figures(numbers, exact=is_exact), strict=True))
        return [
            row.status
            + ("" if row.objective is None else f" {text_of[row.objective]}")
            + ("" if row.bound is None or row.status == "optimal" else f" (bound {text_of[row.bound]})")
            for row in self.rows
        ]


class Comparison(NamedTuple):
    sides: list[Side]
    matches: list[Match]

    @property
    def disagreements(self) -> list[Match]:
        return [match for match in self.matches if match.disagrees]

    @property
    def text(self) -> str:
        lines = [f"{counted(len(self.matches), 'instance')} in all {len(self.sides)} runs"]
        for side in self.sides:
            times = side.summary.seconds
            mean = f", shifted geometric mean {duration(times.shifted_geometric_mean)}" if times else ""
            lines.append(f"  {side.label}: {len(side.times):,} proved{mean}")
        disagreements = self.disagreements
        lines.append(
            f"The answers disagree on {counted(len(disagreements), 'instance')}"
            if disagreements
            else "No answers disagree"
        )
        for match in disagreements[:MOST_IN_TERMINAL]:
            cause = " (the inputs differ)" if match.inputs_differ else ""
            lines.append(f"  {match.key}: {', '.join(match.answers)}{cause}")
        if unlike := sum(match.questions_differ for match in self.matches):
            lines.append(
                f"On {counted(unlike, 'instance')} the runs answer different questions; see the report"
            )
        return "\n".join(map(printable, lines))


def compare(runs: list[Run]) -> Comparison:
    tables = [[row for _, row in run.records()] for run in runs]
    rules = [tuple(getattr(run.batch.options, name) for name in CHANGE_THE_QUESTION) for run in runs]
    matches = []
    for key, rows in matched(tables).items():
        asked = [(row, (row.minimised, rule)) for row, rule in zip(rows, rules, strict=True) if row.minimised]
        disagrees = any(
            question == other_question and undercuts(row, other)
            for (row, question), (other, other_question) in permutations(asked, 2)
        )
        questions = {question for _, question in asked}
        digests = {run.journal.head(row.id).digest for run, row in zip(runs, rows, strict=True)}
        matches.append(Match(key, rows, disagrees, len(digests) > 1, len(questions) > 1))

    fastest = [
        max(min((row.seconds for row in match.rows if row.status in PROVED), default=math.inf), SHORTEST)
        for match in matches
    ]
    sides = []
    for number, (run, label) in enumerate(zip(runs, labels_of(runs), strict=True)):
        rows = [match.rows[number] for match in matches]
        proved = [
            (row.seconds, best) for row, best in zip(rows, fastest, strict=True) if row.status in PROVED
        ]
        times, ratios = [time for time, _ in proved], [max(time / best, 1) for time, best in proved]
        sides.append(
            Side(label, run.batch, summarise(rows, run.batch), times, ratios, len(tables[number]) - len(rows))
        )
    return Comparison(sides, matches)


def matched(tables: list[list[Row]]) -> dict[str, list[Row]]:
    """The instances of all runs, by id; by name if that finds more, as when a library was converted."""

    def common(indexes: list[dict[str, Row]]) -> dict[str, list[Row]]:
        keys = set(indexes[0]).intersection(*indexes[1:])
        return {key: [index[key] for index in indexes] for key in indexes[0] if key in keys}

    def by_unique_name(rows: list[Row]) -> dict[str, Row]:
        counts = Counter(row.name for row in rows)
        return {row.name: row for row in rows if counts[row.name] == 1}

    by_id = common([{row.id: row for row in rows} for rows in tables])
    return max(by_id, common([by_unique_name(rows) for rows in tables]), key=len)


def undercuts(row: Row, other: Row) -> bool:
    """Whether one record has a structure that the other has proved impossible."""
    if row.objective is None:
        return False
    bound = other.objective if other.status == "optimal" else other.bound
    return other.status == "infeasible" or (
        bound is not None
        and reference.compare(row.objective, bound, "cost" if row.minimised == "cost" else "weight") < 0
    )


def labels_of(runs: list[Run]) -> list[str]:
    """The folders' names, or as much more as tells them apart."""
    names = [run.folder.resolve().name for run in runs]
    paths = [str(run.folder) for run in runs]
    numbered = [f"{path} ({number})" for number, path in enumerate(paths, 1)]
    return list(
        map(printable, next(labels for labels in (names, paths, numbered) if len(set(labels)) == len(runs)))
    )
