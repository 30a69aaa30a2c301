"""The drawings on a page. Laying one out takes longer than solving it, so they get a limited time."""

from collections.abc import Mapping, Sequence
from time import thread_time
from typing import NamedTuple

from pns.errors import PnsError
from pns.pictures import has_graphviz
from pns.problem import Problem
from pns.result import Result
from pns_producer.output.problems import kept_problems
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary
from pns_producer.report.details import Details

SMALL_BATCH, SECONDS_FOR_A_SMALL_BATCH = 500, 1.0
SECONDS_FOR_A_SWEEP = 3.0
SHARE_OF_THE_RUN, FEWEST_SECONDS, MOST_SECONDS = 0.02, 0.2, 20.0
NO_EXTRA = (
    'Drawings need the draw extra: run pip install ".[draw]" in the source folder, then pns report DIR.'
)
NO_TIME = "This is not drawn, to keep the run quick. pns report DIR --draw adds the drawing."
NO_PROBLEM = (
    "This is too large to draw here, or the folder has no copy of it. Try pns solve FILE --draw OUT.svg."
)


class Drawings(NamedTuple):
    svgs: dict[int, str]  # by row
    postponed: list[int]  # rows that more time would draw
    why_not: str  # for the other rows


def seconds_for(summary: Summary) -> float:
    """A large batch that was solved quickly gets none."""
    share = SHARE_OF_THE_RUN * summary.throughput.seconds if summary.throughput else 0
    if summary.instances <= SMALL_BATCH:
        share = max(share, SECONDS_FOR_A_SMALL_BATCH)
    return min(share, MOST_SECONDS) if share >= FEWEST_SECONDS else 0


def drawings_of_instances(run: Run, details: Details, seconds: float) -> Drawings:
    if not has_graphviz():
        return Drawings({}, [], NO_EXTRA)
    deadline, room, kept = thread_time() + seconds, details.room, kept_problems(run.folder)
    drawings = Drawings({}, [], NO_PROBLEM)
    for row, result in details.drawable.items():
        instance = kept.get(result.id)
        has_answer = result.objective is not None or result.status == "infeasible"
        if instance is None or instance.digest != result.digest or not has_answer:
            continue
        if thread_time() >= deadline:
            drawings.postponed.append(row)
            continue
        from pns.answer import problem_of
        from pns.drawing import quick_svg

        try:
            svg = quick_svg(problem_of(instance, run.batch.options), result)
        except (PnsError, OSError):  # a report without a drawing is better than none
            continue
        if svg and len(svg) <= room:
            drawings.svgs[row] = svg
            room -= len(svg)
    return drawings


def drawings_of_structures(problem: Problem, structures: Mapping[int, Sequence[str]]) -> dict[int, str]:
    """Of a sweep's structures, by their numbers."""
    if not has_graphviz():
        return {}
    from pns.drawing import quick_svg

    svgs, deadline = {}, thread_time() + SECONDS_FOR_A_SWEEP
    for number, units in structures.items():
        if thread_time() >= deadline:
            break
        result = Result(status="optimal", objective=0, units=list(units))
        try:
            if svg := quick_svg(problem, result, one_of_several=True):
                svgs[number] = svg
        except (PnsError, OSError):
            continue
    return svgs
