"""Follows a batch's records as they arrive, and meanwhile has lost work sent again."""

import logging
import time
from collections.abc import Callable, Iterator

from pns.errors import PnsError
from pns.queue.defaults import grace_seconds, tick_seconds
from pns.queue.ledger import FIRST_CURSOR, Ledger
from pns.queue.messages import BatchStatus, Solving

WAIT_SECONDS = 0.2
HINDERED_SECONDS = 3.0  # longer than a worker takes to start
LOCAL_START_SECONDS = 20.0  # and than our own does on a crowded machine

log = logging.getLogger("pns")


class IncompleteBatchError(PnsError):
    def __init__(self, status: BatchStatus) -> None:
        super().__init__(
            f"batch {status.id} is incomplete: its submission died after {status.total:,} instances, "
            f"of which {status.done:,} have a record; submit it again"
        )


class Reader:
    """`keep_worker` is called every tick to keep a local worker alive, if there is one."""

    def __init__(self, ledger: Ledger, batch: str, keep_worker: Callable[[], None] | None = None) -> None:
        self.cursor = FIRST_CURSOR
        self.slots = 0  # of the live workers
        self.solving: list[Solving] = []
        self._ledger, self._batch, self._keep_worker = ledger, batch, keep_worker
        self._ticked = self._unhindered = time.monotonic()
        self._warned_of = ""

    def read(self, wait: bool) -> list[bytes]:
        if time.monotonic() - self._ticked >= tick_seconds():
            self._tick()
        lines, self.cursor = self._ledger.read(self._batch, self.cursor, WAIT_SECONDS if wait else 0)
        return lines

    def to_end(self) -> Iterator[tuple[list[bytes], BatchStatus]]:
        """Yields a few times a second at least, with no lines if there are none."""
        hoped = time.monotonic()
        while True:
            status = self._ledger.status(self._batch)
            if status.state == "cancelled" and not status.has_ended:
                self._ledger.cancel(self._batch)  # in case the command that began it has died
            is_incomplete = status.state == "incomplete"
            lines = self.read(wait=is_incomplete or not status.has_ended)
            yield lines, status
            # After an outage a live submission looks dead until its next renewal, so it is given time.
            if lines or not is_incomplete or (self.slots and not status.has_ended):
                hoped = time.monotonic()
            elif time.monotonic() - hoped > grace_seconds():
                raise IncompleteBatchError(status)
            if status.has_ended and not lines and not is_incomplete:
                return

    def _tick(self) -> None:
        if self._keep_worker:
            self._keep_worker()
        self._ledger.sweep()
        status = self._ledger.status(self._batch)  # raises if the batch is gone
        self.solving = status.solving
        self.slots = sum(worker.slots for worker in self._ledger.workers() if not worker.outdated)
        self._ticked = time.monotonic()
        patience = LOCAL_START_SECONDS if self._keep_worker else HINDERED_SECONDS
        if not status.hindrance:
            self._unhindered, self._warned_of = self._ticked, ""
        elif status.hindrance != self._warned_of and self._ticked - self._unhindered > patience:
            self._warned_of = status.hindrance
            log.warning("the batch is waiting: %s", status.hindrance)
