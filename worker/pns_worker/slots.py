"""A thread of the worker's main process that follows the slots and enforces their limits.

It is not in the slots, where one long call into native code would keep it from running. It never waits for
the broker either: that is the supervisor's job.
"""

import logging
import threading
from dataclasses import dataclass, field

import psutil

from pns.queue.messages import Death
from pns_worker.clock import RunningClock
from pns_worker.holds import Checkpoint, Hold, Holds
from pns_worker.limits import breach, family, kill
from pns_worker.threads import fork_safe_lock

WATCH_SECONDS = 0.1
CAUSE_SECONDS = 2.0  # how long Celery may take to say what a slot died of

log = logging.getLogger("pns")


@dataclass
class Slot:
    pid: int
    process: psutil.Process | None  # None if it was gone before we heard of it
    hold: Hold
    solvers: list[psutil.Process] = field(default_factory=list)  # such as CBC, which would outlive the slot
    is_unwanted: bool = False
    found_dead: float | None = None
    stopped: float = 0.0  # seconds for which it was frozen while the worker was not

    def state(self) -> str:
        try:
            state = self.process.status() if self.process else psutil.STATUS_DEAD
        except psutil.Error:
            return psutil.STATUS_DEAD
        return psutil.STATUS_DEAD if state == psutil.STATUS_ZOMBIE else state


class Slots:
    def __init__(self, count: int, holds: Holds, clock: RunningClock, memory_limit: int | None) -> None:
        self.count = count
        self.last_work = 0.0  # on the clock
        # Until the ledger knows of them:
        self.deaths: dict[str, Death] = {}  # by holder
        self.checkpoints: dict[tuple[str, str], bytes] = {}  # by batch and chunk
        self._holds, self._clock, self._memory_limit = holds, clock, memory_limit
        self._busy: dict[int, Slot] = {}
        self._causes: dict[str, str] = {}  # by task
        self._is_closed = False
        self._working = fork_safe_lock()

    def start(self) -> None:
        threading.Thread(target=self._follow, name="slots", daemon=True).start()

    def busy(self) -> list[Slot]:
        return list(self._busy.values())

    def note_cause(self, task_id: str, cause: str) -> None:
        self._causes[task_id] = cause

    def stop_watching(self) -> None:
        """The slots are about to be killed, which is no fault of their instances."""
        self._is_closed = True

    def catch_up(self) -> None:
        with self._working:
            self._read_news()

    def end(self, slot: Slot, death: Death) -> None:
        with self._working:
            self._read_news()
            if self._busy.get(slot.pid) is slot:
                self._end(slot, death)

    def _follow(self) -> None:
        watched = self._clock.now()
        while not self._is_closed:
            self._clock.beat()
            with self._working:
                try:
                    self._read_news()
                    if (passed := self._clock.now() - watched) >= WATCH_SECONDS:
                        watched += passed
                        self._watch(passed)
                except Exception:
                    log.exception("the watch on the slots carries on after an error; please report this")
            self._holds.wait(WATCH_SECONDS)

    def _read_news(self) -> None:
        for pid, news in self._holds.news():
            self.last_work = self._clock.now()
            if isinstance(news, Checkpoint):
                self.checkpoints[news.batch, news.chunk] = news.record
            elif news is None:
                self._busy.pop(pid, None)
            else:
                known = self._busy.get(pid)
                self._busy[pid] = Slot(pid, known.process if known else _process(pid), news)

    def _watch(self, passed: float) -> None:
        causes = dict(self._causes.popitem() for _ in range(len(self._causes)))
        self._read_news()
        now = self._clock.now()
        for slot in self.busy():
            self.last_work, state = now, slot.state()
            seconds = now - slot.hold.since - slot.stopped
            if cause := causes.get(slot.hold.task_id):
                self._end(slot, Death(cause))
            elif state == psutil.STATUS_DEAD:
                slot.found_dead = slot.found_dead or now
                if now - slot.found_dead > CAUSE_SECONDS:
                    self._end(slot, Death("its process died"))
            elif state == psutil.STATUS_STOPPED:
                slot.stopped += passed
            elif death := breach(slot.process, slot.hold, seconds, self._memory_limit):
                self._end(slot, death)

    def _end(self, slot: Slot, death: Death) -> None:
        if self._is_closed:
            return
        kill(family(slot.process) + slot.solvers)
        del self._busy[slot.pid]
        self.deaths[slot.hold.holder] = death
        log.warning("task %s ended: %s", slot.hold.task_id, death.cause)


def _process(pid: int) -> psutil.Process | None:
    try:
        return psutil.Process(pid)
    except psutil.Error:
        return None
