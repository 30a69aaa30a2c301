"""A thread of the worker's main process: renews the slots' leases, enforces limits, and sweeps.

It is not in the slots, where one long call into native code would keep it from running.
"""

import logging
import os
import threading
import time
from dataclasses import dataclass, field

import psutil

from pns.errors import BrokerError
from pns.queue.defaults import FORMAT_VERSION, tick_seconds
from pns.queue.ledger import Ledger, too_new
from pns.queue.messages import Death, WorkerStatus
from pns_worker.holds import Hold, Holds
from pns_worker.limits import breach, family, kill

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


class Supervisor:
    def __init__(self, ledger: Ledger, holds: Holds, name: str, slots: int, memory_limit: int | None) -> None:
        self._ledger, self._holds, self._memory_limit = ledger, holds, memory_limit
        self._name, self._slot_count = name, slots
        self.holder_prefix = f"{os.urandom(6).hex()}/"  # names need not be unique among containers
        self._slots: dict[int, Slot] = {}
        self._causes: dict[str, str] = {}  # by task
        self._deaths: dict[str, Death] = {}  # by holder, until the ledger knows
        self._too_new: set[str] = set()
        self._is_leaving = False
        self._working = threading.Lock()
        # A slot must not be forked while this thread holds a lock of Celery's or of the importer's.
        lock = self._working
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)

    def start(self) -> None:
        threading.Thread(target=self._supervise, name="supervisor", daemon=True).start()

    def note_cause(self, task_id: str, cause: str) -> None:
        self._causes[task_id] = cause

    def leave(self) -> list[str]:
        """Give all work back, uncounted. The slots must be dead. Returns the tasks that were cut short."""
        self._is_leaving = True
        with self._working:
            self._read_news()
            self._report_deaths()
            self._ledger.release(self.holder_prefix)
            self._ledger.announce(self._status(), is_leaving=True)
            return [slot.hold.task_id for slot in self._slots.values()]

    def _supervise(self) -> None:
        next_tick = 0.0
        while True:
            with self._working:
                if self._is_leaving:
                    return
                try:
                    self._watch()
                    if time.monotonic() >= next_tick:
                        next_tick = time.monotonic() + tick_seconds()
                        self._tick()
                    self._report_deaths()
                except BrokerError as error:
                    log.debug("%s", error)  # Celery reports the outage
                except Exception:
                    log.exception("the supervisor carries on after an error; please report this")
            time.sleep(WATCH_SECONDS)

    def _read_news(self) -> None:
        for pid, hold in dict(self._holds.news()).items():
            if hold is None:
                self._slots.pop(pid, None)
            else:
                self._slots[pid] = Slot(pid, _process(pid), hold)

    def _watch(self) -> None:
        causes = dict(self._causes.popitem() for _ in range(len(self._causes)))
        self._read_news()
        for slot in list(self._slots.values()):
            if cause := causes.get(slot.hold.task_id):
                self._end(slot, Death(cause))
            elif _state(slot.process) == psutil.STATUS_DEAD:
                slot.found_dead = slot.found_dead or time.monotonic()
                if time.monotonic() - slot.found_dead > CAUSE_SECONDS:
                    self._end(slot, Death("its process died"))
            elif death := breach(slot.process, slot.hold, self._memory_limit):
                self._end(slot, death)

    def _end(self, slot: Slot, death: Death) -> None:
        kill(family(slot.process) + slot.solvers)
        del self._slots[slot.pid]
        self._deaths[slot.hold.holder] = death
        log.warning("task %s ended: %s", slot.hold.task_id, death.cause)

    def _report_deaths(self) -> None:
        for holder, death in list(self._deaths.items()):
            self._ledger.release(holder, death)
            del self._deaths[holder]

    def _tick(self) -> None:
        for slot in list(self._slots.values()):
            hold = slot.hold
            if _state(slot.process) in (psutil.STATUS_DEAD, psutil.STATUS_STOPPED):
                continue
            if hold.is_solving and time.monotonic() - hold.since > tick_seconds():
                slot.solvers = family(slot.process)[1:]
            if self._ledger.renew(hold.batch, hold.chunks, hold.holder) or not hold.is_solving:
                continue
            # Only at the second look: the first may fall between a slot's last write and its news of it.
            if slot.is_unwanted:
                self._end(slot, Death("its instances were cancelled, deleted or solved elsewhere"))
            slot.is_unwanted = True
        self._ledger.announce(self._status())
        self._ledger.sweep()
        for batch, version in self._ledger.versions().items():
            if version > FORMAT_VERSION and batch not in self._too_new:
                self._too_new.add(batch)
                log.warning("%s; it stays queued", too_new(batch, version))

    def _status(self) -> WorkerStatus:
        return WorkerStatus(self._name, self._slot_count, len(self._slots))


def _process(pid: int) -> psutil.Process | None:
    try:
        return psutil.Process(pid)
    except psutil.Error:
        return None


def _state(process: psutil.Process | None) -> str:
    try:
        state = process.status() if process else psutil.STATUS_DEAD
    except psutil.Error:
        return psutil.STATUS_DEAD
    return psutil.STATUS_DEAD if state == psutil.STATUS_ZOMBIE else state
