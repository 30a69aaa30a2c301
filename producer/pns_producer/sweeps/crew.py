"""Who solves a sweep's tasks."""

import logging
from collections.abc import Callable, Iterable

import msgspec
from msgspec.structs import replace

from pns.formats.files.sources import Instance
from pns.queue.messages import Terms
from pns.study import answerer
from pns.study.messages import Study
from pns_producer.batches.progress import Progress
from pns_producer.batches.relay import Relay
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder

Keep = Callable[[list[bytes]], None]

log = logging.getLogger("pns")


class Crew:
    """The cluster's workers. With `may_stand_in`, this process does the work while none of them is live.

    A submitted sweep needs that: its workers may be gone by the time that it is collected.
    """

    def __init__(
        self,
        connection: Connection,
        terms: Terms,
        study: Study,
        folder: OutputFolder | None = None,
        *,
        may_stand_in: bool = False,
    ) -> None:
        self.reused = 0  # scenarios that were answered before
        self._connection, self._terms, self._study = connection, terms, study.encoded()
        self._folder, self._may_stand_in = folder, may_stand_in
        self._has_stood_in = False

    def solve(
        self,
        scenarios: Iterable[Instance | None],
        keep: Keep,
        total: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """None stands for a scenario that was answered before. `keep` gets the records as lines of JSON."""
        self.reused += self._pass(self._terms, scenarios, keep, total, progress)

    def judge(
        self, tasks: Iterable[Instance | None], keep: Keep, total: int, progress: Progress | None
    ) -> None:
        """A regret task is thousands of solves, and the time limit is for one."""
        terms = replace(self._terms, options=replace(self._terms.options, time_limit=None))
        self._pass(terms, tasks, keep, total, progress)

    def _pass(
        self,
        terms: Terms,
        tasks: Iterable[Instance | None],
        keep: Keep,
        total: int | None,
        progress: Progress | None,
    ) -> int:
        connection = self._connection
        if self._may_stand_in and not connection.ledger.workers():
            self._stand_in(terms, filter(None, tasks), keep)
            return 0
        folder = self._folder
        place, keep_checkpoints = (folder.path, folder.keep_checkpoints) if folder else (None, None)
        relay = Relay(connection, tasks, keep, place, total, progress, keep_checkpoints)
        relay.complete(terms, self._study)
        return relay.reused

    def _stand_in(self, terms: Terms, tasks: Iterable[Instance], keep: Keep) -> None:
        answer = answerer(self._study, terms.options)
        for task in tasks:
            if not self._has_stood_in:
                self._has_stood_in = True
                log.warning("no worker is live, so the rest of the sweep is computed in this process")
            keep([msgspec.json.encode(answer(task, None))])
