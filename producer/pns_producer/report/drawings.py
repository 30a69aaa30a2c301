"""The drawings on a page. Laying one out takes longer than solving it, so they get a limited time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from time import monotonic, thread_time
from typing import NamedTuple

from pns.errors import PnsError
from pns.pictures import Graphviz, has_graphviz
from pns.problem import Problem
from pns.result import Result
from pns_producer.output.problems import kept_problems
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary
from pns_producer.report.details import Details

SMALL_BATCH, SECONDS_FOR_A_SMALL_BATCH = 500, 1.0
SECONDS_FOR_A_SWEEP, SECONDS_EACH = 3.0, 20
SHARE_OF_THE_RUN, FEWEST_SECONDS, MOST_SECONDS = 0.02, 0.2, 20.0
NO_EXTRA = (
    'Drawings need the draw extra: run pip install ".[draw]" in the source folder, then pns report DIR.'
)
NO_TIME = "This is not drawn, to keep the run quick. pns report DIR --draw adds the drawing."
NO_PROBLEM = (
    "This could not be drawn here: it is too large, or the folder has no copy of it. "
    "Try pns solve FILE --draw OUT.svg."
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
    room, kept = details.room, kept_problems(run.folder)
    drawings = Drawings({}, [], NO_PROBLEM)
    with Sitting(seconds) as sitting:
        for row, result in details.drawable.items():
            instance = kept.get(result.id)
            has_answer = result.objective is not None or result.status == "infeasible"
            if instance is None or instance.digest != result.digest or not has_answer:
                continue
            if sitting.is_over():
                drawings.postponed.append(row)
                continue
            from pns.answer import problem_of
            from pns.drawing import quick_svg

            with sitting.attempt():
                svg = quick_svg(sitting, problem_of(instance, run.batch.options), result)
                if svg and len(svg) <= room:
                    drawings.svgs[row] = svg
                    room -= len(svg)
    return drawings


def drawings_of_structures(problem: Problem, structures: Mapping[int, Sequence[str]]) -> dict[int, str]:
    """Of a sweep's structures, by their numbers."""
    if not has_graphviz():
        return {}
    from pns.drawing import quick_svg

    svgs = {}
    with Sitting(SECONDS_FOR_A_SWEEP) as sitting:
        for number, units in structures.items():
            if sitting.is_over():
                break
            with sitting.attempt():
                result = Result(status="optimal", objective=0, units=list(units))
                if svg := quick_svg(sitting, problem, result, one_of_several=True):
                    svgs[number] = svg
    return svgs


class Sitting(Graphviz):
    """Graphviz for one page. It counts processor time, so a busy machine draws as much as an idle one."""

    def __init__(self, seconds: float) -> None:
        super().__init__(SECONDS_EACH)
        self._deadline = thread_time() + seconds

    def is_over(self) -> bool:
        return thread_time() + self.seconds >= self._deadline

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """A report without a drawing is better than no report."""
        began = monotonic()
        try:
            yield
        except (PnsError, OSError):
            self.seconds += monotonic() - began  # a child that died told no time
