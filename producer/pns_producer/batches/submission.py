"""Stores a batch's chunks, and shows meanwhile that more are to come."""

import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from pns.errors import BrokerError, UsageError
from pns.formats.files.sources import Instance
from pns.queue.defaults import tick_seconds
from pns.queue.ledger import BatchEndedError, Ledger
from pns.queue.link import BrokerFullError
from pns.queue.messages import Chunk, Terms
from pns_producer.batches.packing import fitted, pack

SORTING_SECONDS = 0.1  # messages wait this long, so that the first to start are the largest of many


class Submission:
    def __init__(self, ledger: Ledger, terms: Terms, owner: str = "", study: bytes = b"") -> None:
        self.batch = f"{time.strftime('%Y%m%d')}-{secrets.token_hex(4)}"
        self.total = 0
        self._ledger = ledger
        ledger.create(self.batch, terms, owner, study)
        self._began = time.monotonic()

    def add(self, chunk: Chunk) -> None:
        self._ledger.add(self.batch, chunk, hold_back=time.monotonic() - self._began < SORTING_SECONDS)
        self.total += len(chunk.instances)

    def seal(self, skipped: int) -> None:
        self._ledger.seal(self.batch, self.total, skipped)

    @contextmanager
    def alive(self) -> Iterator[None]:
        """Renews the submission's lease from a thread, since reading the next file may take any time."""
        has_ended = threading.Event()

        def renew() -> None:
            while not has_ended.wait(tick_seconds()):
                with suppress(BrokerError):
                    self._ledger.keep_submitting(self.batch)

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            has_ended.set()


def submit(
    ledger: Ledger,
    terms: Terms,
    instances: Iterable[Instance],
    skipped: Callable[[], int],
    study: bytes = b"",
) -> str:
    """Store all instances and return the batch's id. A submission that fails takes back what it stored."""
    submission = Submission(ledger, terms, study=study)
    try:
        with submission.alive():
            for chunk in pack(map(fitted, instances)):
                submission.add(chunk)
            if not submission.total:
                raise nothing_found(skipped())
            submission.seal(skipped())
    except BatchEndedError:
        raise
    except BaseException as error:
        with suppress(BrokerError), ledger.hasty() as hasty:
            hasty.delete(submission.batch)
        if isinstance(error, BrokerFullError):
            raise BrokerError(f"nothing was submitted: {error}") from None
        raise
    return submission.batch


def nothing_found(skipped: int) -> UsageError:
    files = f" ({skipped:,} other files were skipped)" if skipped else ""
    return UsageError(f"no problems were found{files}; check the paths, or name a file to see what it lacks")
