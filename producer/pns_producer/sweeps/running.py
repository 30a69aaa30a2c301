"""A sweep's way into its folder: the scenarios, then a range's breakpoints, and then the regrets."""

import logging
import os
import time
from collections.abc import Iterable
from contextlib import nullcontext
from functools import partial
from typing import Any, Self

from pns.formats.files.sources import Instance
from pns.queue.messages import Terms
from pns.result import Result
from pns.study.messages import Study
from pns.study.sweep import Sweep
from pns_producer.batches.collection import fetch
from pns_producer.batches.packing import fitted
from pns_producer.batches.progress import Progress
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder, Summary
from pns_producer.sweeps.crew import Crew
from pns_producer.sweeps.ranges import further_results
from pns_producer.sweeps.regrets import compute_regrets
from pns_producer.sweeps.resuming import take_up, take_up_submitted

QUIET_SECONDS = 2.0

log = logging.getLogger("pns")


class _LateProgress(Progress):
    """A step that the user did not ask for by name is shown only if it takes a while."""

    def __enter__(self) -> Self:
        self._shown_from = time.monotonic() + QUIET_SECONDS
        return super().__enter__()

    def update(self, *figures: Any, **named: Any) -> None:
        if time.monotonic() >= self._shown_from:
            super().update(*figures, **named)


def run(connection: Connection, sweep: Sweep, folder: OutputFolder, terms: Terms) -> int:
    """Solve what the folder lacks. Returns how many scenarios it had answered before."""
    take_up(folder, sweep)
    crew = Crew(connection, terms, sweep.study, folder)
    progress = None if sweep.study.range else Progress()
    crew.solve(folder.unanswered(sweep.instances(), fitted), folder.append, sweep.count, progress)
    _decide(crew, sweep.study, folder, is_shown=True)
    return crew.reused


def collect(
    connection: Connection,
    batch: str,
    study: bytes,
    out: str | os.PathLike[str],
    reference: str | os.PathLike[str] | None,
    progress: Progress | None = None,
) -> Summary:
    """Wait for a submitted sweep, and write the folder that `run` would have written."""
    terms, stored = connection.ledger.terms(batch), Study.decoded(study)
    with OutputFolder(out, terms.options, reference, sweep=True) as folder:
        take_up_submitted(folder, stored)
        fetch(connection, batch, folder, progress)
        crew = Crew(connection, terms, stored, folder, may_stand_in=True)
        try:
            _decide(crew, stored, folder, is_shown=progress is not None)
        except KeyboardInterrupt:
            folder.finish(quick=True)
            raise
        return folder.finish()


def _decide(crew: Crew, study: Study, folder: OutputFolder, is_shown: bool) -> None:
    if study.range:
        _settle_range(crew, study, folder, _LateProgress("Searching the range") if is_shown else None)
    judge = partial(crew.judge, progress=_LateProgress("Comparing the structures") if is_shown else None)
    if fault := compute_regrets(folder, study, judge):
        log.warning(f"the regrets could not be computed: {fault}")


def _settle_range(crew: Crew, study: Study, folder: OutputFolder, progress: Progress | None) -> None:
    ids = {"1", "2"}

    def stored(wanted: Iterable[str]) -> list[Result]:
        return [result for result in map(folder.result, wanted) if result]

    def solve(scenarios: list[Instance]) -> list[Result]:
        crew.solve(folder.unanswered(scenarios, fitted), folder.append)
        return stored(scenario.id for scenario in scenarios)

    with progress or nullcontext():
        for result in further_results(study, stored(ids), solve):
            ids.add(result.id)
            if progress:
                progress.update(len(ids), None, len(ids))
    # An earlier search that ran out of time may have taken other turns.
    folder.drop(lambda id: id not in ids)
