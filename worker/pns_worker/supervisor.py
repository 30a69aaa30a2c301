"""A thread of the worker's main process that speaks to the ledger: leases, checkpoints, deaths and sweeps."""

import logging
import os
import threading
import time

import psutil

from pns.errors import BrokerError
from pns.queue.defaults import FORMAT_VERSION, grace_seconds, tick_seconds
from pns.queue.ledger import Ledger, too_new
from pns.queue.messages import Death, WorkerStatus
from pns_worker.clock import RunningClock
from pns_worker.intake import Intake
from pns_worker.limits import family
from pns_worker.slots import WATCH_SECONDS, Slots
from pns_worker.threads import fork_safe_lock

CHECKPOINT_SHARE = 0.1  # of the time, at most, goes to storing checkpoints, however slow the link
LEAVING_PATIENCE = 3.0

log = logging.getLogger("pns")


class Supervisor:
    def __init__(self, ledger: Ledger, name: str, slots: Slots, intake: Intake, clock: RunningClock) -> None:
        self.holder_prefix = f"{os.urandom(6).hex()}/"  # names need not be unique among containers
        self.last_contact = 0.0  # with the broker, on the clock
        self._ledger, self._name, self._slots, self._intake, self._clock = ledger, name, slots, intake, clock
        self._too_new: set[str] = set()
        self._next_tick = self._next_checkpoints = 0.0
        self._complained = -1.0
        self._is_leaving = False
        self._working = fork_safe_lock()

    def start(self) -> None:
        threading.Thread(target=self._supervise, name="supervisor", daemon=True).start()

    def leave(self) -> list[str]:
        """Give all work back, uncounted. The slots must be dead. Returns the tasks that were cut short."""
        self._is_leaving = True
        with self._working:
            self._ledger.link.patience = LEAVING_PATIENCE
            self._slots.catch_up()
            self._store_checkpoints()
            self._report_deaths()
            self._ledger.release(self.holder_prefix)
            self._ledger.announce(WorkerStatus(self._name, self._slots.count, 0), is_leaving=True)
            return [slot.hold.task_id for slot in self._slots.busy()]

    def _supervise(self) -> None:
        while True:
            with self._working:
                if self._is_leaving:
                    return
                try:
                    self._attend()
                except BrokerError as error:
                    self._complain(error)
                except Exception:
                    log.exception("the supervisor carries on after an error; please report this")
            time.sleep(WATCH_SECONDS)

    def _complain(self, error: BrokerError) -> None:
        """Once for each outage, unless Celery has."""
        is_lasting = self._clock.now() - self.last_contact > grace_seconds()
        if is_lasting and self._complained < self.last_contact and not self._intake.has_complained:
            self._complained = self._clock.now()
            log.warning("%s", error)

    def _attend(self) -> None:
        if len(self._slots.busy()) >= self._slots.count:
            self._intake.note_ready()
        if time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + (
                WATCH_SECONDS if self._intake.is_starting else tick_seconds()
            )
            self._renew_leases()
            self._announce()
            self._ledger.sweep()
            self._name_newer_batches()
            self.last_contact = self._clock.now()
        if self._slots.checkpoints and (began := time.monotonic()) >= self._next_checkpoints:
            self._store_checkpoints()
            self._next_checkpoints = began + max(
                tick_seconds(), (time.monotonic() - began) / CHECKPOINT_SHARE
            )
        self._report_deaths()

    def _renew_leases(self) -> None:
        for slot in self._slots.busy():
            hold = slot.hold
            if slot.state() in (psutil.STATUS_DEAD, psutil.STATUS_STOPPED):
                continue
            if hold.is_solving and self._clock.now() - hold.since > tick_seconds():
                slot.solvers = family(slot.process)[1:]
            if (
                self._ledger.renew(hold.batch, hold.chunks, hold.holder, hold.is_solving)
                or not hold.is_solving
            ):
                continue
            # Only at the second look: the first may fall between a slot's last write and its news of it.
            if slot.is_unwanted:
                self._slots.end(slot, Death("its instances were cancelled, deleted or solved elsewhere"))
            slot.is_unwanted = True

    def _store_checkpoints(self) -> None:
        waiting = self._slots.checkpoints
        for (batch, chunk), record in waiting.copy().items():
            is_stored = self._ledger.checkpoint(batch, chunk, record)
            # An instance gets a chunk of its own only when its task hands the others back.
            is_early = not is_stored and any(slot.hold.covers(batch, chunk) for slot in self._slots.busy())
            if not is_early and (latest := waiting.pop((batch, chunk))) is not record:
                waiting.setdefault((batch, chunk), latest)

    def _report_deaths(self) -> None:
        for holder, death in self._slots.deaths.copy().items():
            self._store_checkpoints()  # before anyone can take the instance over
            self._ledger.release(holder, death)
            del self._slots.deaths[holder]

    def _announce(self) -> None:
        if not self._intake.is_starting:
            busy, hindrance = len(self._slots.busy()), self._intake.hindrance()
            self._ledger.announce(WorkerStatus(self._name, self._slots.count, busy, hindrance))

    def _name_newer_batches(self) -> None:
        for batch, version in self._ledger.versions().items():
            if version > FORMAT_VERSION and batch not in self._too_new:
                self._too_new.add(batch)
                log.warning("%s; it stays queued", too_new(batch, version))
