"""Passes instances through a cluster, a bounded window at a time, and leaves no batch behind."""

import hashlib
import os
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from pathlib import Path

from pns.errors import BrokerError, PnsError
from pns.formats.files.sources import Instance
from pns.queue.ledger import BatchEndedError, Ledger
from pns.queue.link import BrokerFullError
from pns.queue.messages import Chunk, Solving, Terms
from pns_producer.batches.interrupts import uninterrupted
from pns_producer.batches.packing import pack
from pns_producer.batches.progress import Progress
from pns_producer.batches.submission import Submission
from pns_producer.connection import Connection

WINDOW_BYTES = 64 << 20
WINDOW_INSTANCES = 30_000  # the records of tiny instances are far larger than they are
WINDOW_CHUNKS_A_SLOT = 2  # however large they are, so that no slot idles
COUNT_AFTER_SECONDS = 5.0  # a run this long is worth a second pass over the library, for the time left
RESCUE_SECONDS = 0.3
CHECKPOINT_SECONDS = 2.0
CHECKPOINT_SHARE = 0.05  # of the time, at most, goes to fetching and storing them


class Relay:
    """`instances` has None for each one that was answered before. `keep` gets the records as lines of JSON.

    `place` is the output folder, whose lock the caller holds. `total` is the number of `instances`, or a
    function that counts them, which is called only in a long run. `keep_checkpoints` gets the best records
    so far of the long solves, every few seconds and at an interrupt.
    """

    def __init__(
        self,
        connection: Connection,
        instances: Iterable[Instance | None],
        keep: Callable[[list[bytes]], None],
        place: Path | None = None,
        total: int | Callable[[], int] | None = None,
        progress: Progress | None = None,
        keep_checkpoints: Callable[[list[bytes]], None] | None = None,
    ) -> None:
        self.reused = 0  # instances that were answered before
        self.received = 0
        self._connection, self._ledger = connection, connection.ledger
        self._instances, self._append, self._place, self._progress = instances, keep, place, progress
        self._total = None if callable(total) else total
        self._count = total if callable(total) else None
        self._keep_checkpoints = keep_checkpoints
        self._checkpointed: list[Solving] = []
        self._began = self._next_checkpoints = time.monotonic()
        self._window: deque[tuple[int, int]] = deque()  # of each chunk: instances up to its end, and bytes
        self._window_bytes = 0

    def complete(self, terms: Terms, study: bytes = b"") -> None:
        self._submission = Submission(self._ledger, terms, self._take_place(), study)
        self._reader = self._connection.reader(self._submission.batch)
        self._cursor = self._reader.cursor  # what `keep` has had
        try:
            with self._progress or nullcontext():
                with self._submission.alive():
                    self._feed()
                for lines, _ in self._reader.to_end():
                    self._keep(lines)
        except KeyboardInterrupt:
            with suppress(PnsError), self._ledger.hasty() as ledger:
                self._rescue(ledger)
            raise
        finally:
            with suppress(BrokerError), self._ledger.hasty() as ledger:
                ledger.delete(self._submission.batch)

    def _take_place(self) -> str:
        """The batch's owner. As we hold the folder's lock, a batch of the same owner is a killed run's."""
        if self._place is None:
            return ""
        owner = hashlib.sha256(os.fsencode(f"{socket.gethostname()}:{self._place.resolve()}")).hexdigest()
        for orphan in self._ledger.owned_by(owner):
            self._ledger.delete(orphan)
        return owner

    def _feed(self) -> None:
        for chunk in pack(self._unanswered()):
            while self._is_window_full():
                self._keep(self._reader.read(wait=True))
            try:
                self._add(chunk)
            except BatchEndedError:
                for lines, _ in self._reader.to_end():
                    self._keep(lines)
                raise
            self._keep(self._reader.read(wait=False))
        self._total = self.reused + self._submission.total
        self._submission.seal(skipped=0)

    def _unanswered(self) -> Iterator[Instance]:
        for instance in self._instances:
            if instance is None:
                self.reused += 1
            else:
                yield instance

    def _is_window_full(self) -> bool:
        while self._window and self._window[0][0] <= self.received:
            self._window_bytes -= self._window.popleft()[1]
        if len(self._window) <= WINDOW_CHUNKS_A_SLOT * max(self._reader.slots, 1):
            return False
        return self._window_bytes > WINDOW_BYTES or self._submission.total - self.received > WINDOW_INSTANCES

    def _add(self, chunk: Chunk) -> None:
        while True:
            try:
                self._submission.add(chunk)
                break
            except BrokerFullError:
                if self.received >= self._submission.total:  # none of ours is left to make room
                    raise
                self._keep(self._reader.read(wait=True))
        size = sum(len(instance.data) for instance in chunk.instances)
        self._window.append((self._submission.total, size))
        self._window_bytes += size

    def _keep(self, lines: list[bytes]) -> None:
        if lines:
            with uninterrupted():
                self._append(lines)
                self._cursor = self._reader.cursor
                self.received += len(lines)
            self._ledger.forget(self._submission.batch, self._cursor)
        if self._total is None and self._count and time.monotonic() - self._began > COUNT_AFTER_SECONDS:
            threading.Thread(target=self._find_total, args=(self._count,), daemon=True).start()
            self._count = None
        solving = self._reader.solving
        if self._progress:
            self._progress.update(self.reused + self.received, self._total, self.received, solving=solving)
        if (
            solving
            and solving != self._checkpointed
            and (began := time.monotonic()) >= self._next_checkpoints
        ):
            self._fetch_checkpoints(self._ledger)
            self._checkpointed = solving
            pause = (time.monotonic() - began) / CHECKPOINT_SHARE
            self._next_checkpoints = began + max(CHECKPOINT_SECONDS, pause)

    def _fetch_checkpoints(self, ledger: Ledger) -> None:
        if self._keep_checkpoints and (lines := ledger.checkpoints(self._submission.batch)):
            with uninterrupted():
                self._keep_checkpoints(lines)

    def _find_total(self, count: Callable[[], int]) -> None:
        with suppress(PnsError):
            total = count()
            self._total = self._total or total

    def _rescue(self, ledger: Ledger) -> None:
        """Keep the checkpoints and the records that have reached the broker."""
        self._fetch_checkpoints(ledger)
        deadline = time.monotonic() + RESCUE_SECONDS
        while time.monotonic() < deadline:
            lines, self._cursor = ledger.read(self._submission.batch, self._cursor)
            if not lines:
                return
            with uninterrupted():
                self._append(lines)
