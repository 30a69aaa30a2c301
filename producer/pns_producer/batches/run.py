"""`pns run`: submits what an output folder lacks, a bounded window at a time, and collects it meanwhile."""

import hashlib
import os
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress

from pns.errors import BrokerError, PnsError
from pns.formats.files.sources import Instance, Library
from pns.queue.ledger import BatchEndedError, Ledger
from pns.queue.link import BrokerFullError
from pns.queue.messages import Chunk, Terms
from pns_producer.batches.interrupts import uninterrupted
from pns_producer.batches.packing import fitted, pack
from pns_producer.batches.progress import Progress
from pns_producer.batches.submission import Submission, nothing_found
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder

WINDOW_BYTES = 64 << 20
WINDOW_CHUNKS_A_SLOT = 2  # however large they are, so that no slot idles
COUNT_AFTER_SECONDS = 5.0  # a run this long is worth a second pass over the library, for the time left
RESCUE_SECONDS = 0.3


class Run:
    """`count` counts the library's instances, if it can be read twice."""

    def __init__(
        self, connection: Connection, library: Library, folder: OutputFolder, count: Callable[[], int] | None
    ) -> None:
        self.reused = 0  # instances that the folder had answered
        self._connection, self._ledger = connection, connection.ledger
        self._library, self._folder, self._count = library, folder, count
        self._progress = Progress()
        self._began = time.monotonic()
        self._total: int | None = None
        self._received = 0
        self._window: deque[tuple[int, int]] = deque()  # of each chunk: instances up to its end, and bytes
        self._window_bytes = 0

    def complete(self, terms: Terms) -> None:
        # We hold the folder's lock, so a batch of the same owner is what a killed run left behind.
        place = os.fsencode(f"{socket.gethostname()}:{self._folder.path.resolve()}")
        owner = hashlib.sha256(place).hexdigest()
        for orphan in self._ledger.owned_by(owner):
            self._ledger.delete(orphan)
        self._submission = Submission(self._ledger, terms, owner)
        self._reader = self._connection.reader(self._submission.batch)
        self._cursor = self._reader.cursor  # what the folder has
        try:
            with self._progress:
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
        if not self._total:
            raise nothing_found(self._library.skipped)
        self._submission.seal(self._library.skipped)

    def _unanswered(self) -> Iterator[Instance]:
        for instance in self._folder.unanswered(self._library, fitted):
            if instance is None:
                self.reused += 1
            else:
                yield instance

    def _is_window_full(self) -> bool:
        while self._window and self._window[0][0] <= self._received:
            self._window_bytes -= self._window.popleft()[1]
        least = WINDOW_CHUNKS_A_SLOT * max(self._reader.slots, 1)
        return self._window_bytes > WINDOW_BYTES and len(self._window) > least

    def _add(self, chunk: Chunk) -> None:
        while True:
            try:
                self._submission.add(chunk)
                break
            except BrokerFullError:
                if self._received == self._submission.total:  # none of ours is left to make room
                    raise
                self._keep(self._reader.read(wait=True))
        size = sum(len(instance.data) for instance in chunk.instances)
        self._window.append((self._submission.total, size))
        self._window_bytes += size

    def _keep(self, lines: list[bytes]) -> None:
        if lines:
            with uninterrupted():
                self._folder.append(lines)
                self._cursor = self._reader.cursor
                self._received += len(lines)
            self._ledger.forget(self._submission.batch, self._cursor)
        if self._total is None and self._count and time.monotonic() - self._began > COUNT_AFTER_SECONDS:
            threading.Thread(target=self._find_total, args=(self._count,), daemon=True).start()
            self._count = None
        self._progress.update(self.reused + self._received, self._total, self._received)

    def _find_total(self, count: Callable[[], int]) -> None:
        with suppress(PnsError):
            total = count()
            self._total = self._total or total

    def _rescue(self, ledger: Ledger) -> None:
        """Keep the records that have reached the broker."""
        deadline = time.monotonic() + RESCUE_SECONDS
        while time.monotonic() < deadline:
            lines, self._cursor = ledger.read(self._submission.batch, self._cursor)
            if not lines:
                return
            with uninterrupted():
                self._folder.append(lines)
