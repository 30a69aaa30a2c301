"""The Celery task: claims a chunk, solves it, and stores the records itself."""

import math
import threading
from collections import Counter

import psutil
from msgspec.structs import replace

from pns.queue.defaults import HAND_BACK_SECONDS, TRIES
from pns.queue.ledger import Ledger
from pns.queue.messages import Claim, Records, cancelled, encode_record, unsolved
from pns.result import Result
from pns_worker.answerers import answerer_for
from pns_worker.clock import RunningClock
from pns_worker.holds import Checkpoint, Hold, Holds

HANDED_BACK_PARTS = 8  # so a chunk of hard instances is in single ones after three rounds


class Task:
    def __init__(self, ledger: Ledger, holds: Holds, clock: RunningClock, worker: str, hold: Hold) -> None:
        self._ledger, self._holds, self._worker, self._hold = ledger, holds, worker, hold
        self._clock, self._batch = clock, hold.batch
        self._records = Records()
        self._outcome: Counter[str] = Counter()
        self._lock = threading.Lock()  # between solving and handing back

    def run(self) -> str:
        """Returns the outcome in words, for Flower."""
        # Told before the claim, so that a slot that dies in it is noticed too.
        self._holds.tell(self._hold)
        try:
            if claim := self._ledger.claim(self._batch, self._hold.chunks[0], self._hold.holder):
                self._chunk = claim.chunk
                self._work(claim)
        finally:
            self._holds.tell(None)
        outcome = ", ".join(f"{count} {word}" for word, count in self._outcome.items())
        return outcome or "nothing to do: done or taken elsewhere"

    def _work(self, claim: Claim) -> None:
        waiting, death = [], claim.last_death
        if claim.is_cancelled:
            self._records = cancelled(claim.chunk)
        elif claim.deaths and len(claim.chunk.instances) > 1:
            waiting = claim.chunk.parts(1)
            self._outcome["to be tried singly"] = len(waiting)
        elif death.verdict or claim.deaths >= TRIES:
            message = (
                death.cause if death.verdict else f"tried {claim.deaths} times; at the last, {death.cause}"
            )
            self._record(unsolved(claim.chunk.instances[0], death.verdict or "failed", message), claim.deaths)
        else:
            self._solve(claim)
        if self._ledger.settle(self._batch, self._chunk, self._records, waiting):
            self._outcome.update(self._records.statuses)

    def _record(self, result: Result, attempts: int) -> None:
        result.worker, result.attempts = self._worker, attempts
        self._records.add(result)

    def _solve(self, claim: Claim) -> None:
        options, self._attempts = claim.terms.options, claim.deaths + 1
        answer = answerer_for(self._ledger, self._batch, claim, self._clock)
        memory = psutil.Process().memory_info().rss
        self._started = self._clock.now()
        limits = {"time_limit": options.time_limit, "memory_limit": claim.terms.memory_limit}
        self._tell(is_solving=True, since=self._started, memory=memory, **limits)
        timer = threading.Timer(HAND_BACK_SECONDS, self._hand_back)
        timer.start()
        try:
            for instance in claim.chunk.instances:
                result = answer(instance, self._checkpoint)
                with self._lock:
                    self._record(result, self._attempts)
                    if len(self._records) == len(self._chunk.instances):
                        break
                    self._started = self._clock.now()
        finally:
            with self._lock:
                self._tell(is_solving=False)
            timer.cancel()
            timer.join()

    def _checkpoint(self, result: Result) -> None:
        with self._lock:
            in_hand = self._chunk.part(len(self._records), 1)
        record = replace(result, worker=self._worker, attempts=self._attempts)
        self._holds.tell(Checkpoint(self._batch, in_hand.id, encode_record(record)))

    def _hand_back(self) -> None:
        """Store what is finished, give back what is not started, and keep the one instance in hand."""
        with self._lock:
            chunk, records, done = self._chunk, self._records, len(self._records)
            if len(chunk.instances) in (1, done) or not self._hold.is_solving:
                return
            kept = chunk.part(done, 1)
            self._chunk, self._records = kept, Records()
            self._tell(chunks=[chunk.id, kept.id], since=self._started)
        unstarted = len(chunk.instances) - done - 1
        waiting = chunk.parts(max(1, done // 2, math.ceil(unstarted / HANDED_BACK_PARTS)), start=done + 1)
        if self._ledger.settle(self._batch, chunk, records, waiting, (kept, self._hold.holder)):
            self._outcome += records.statuses + Counter({"handed back": unstarted})

    def _tell(self, **changes: object) -> None:
        self._hold = replace(self._hold, **changes)
        self._holds.tell(self._hold)
