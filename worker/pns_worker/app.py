"""The Celery worker, with its one task and its supervisor."""

import functools
import gc
import logging
import math
import os
import re
import signal
import socket
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

import billiard.pool
import psutil
from celery import bootsteps, signals
from celery.exceptions import WorkerLostError

from pns.errors import BrokerError
from pns.queue.celery_app import App, Channel
from pns.queue.defaults import STOP_SIGNALS, TASK, tick_seconds
from pns.queue.ledger import Ledger
from pns.queue.link import Link
from pns_worker.clock import RunningClock
from pns_worker.holds import Hold, Holds
from pns_worker.intake import Intake
from pns_worker.limits import family, kill
from pns_worker.slots import Slots
from pns_worker.supervisor import Supervisor
from pns_worker.task import Task

SUPERVISOR_TIMEOUT = 3.0
LEAVE_SECONDS = 8.0  # after that, the leases running out give the work back
IDLE_LOOK_SECONDS = 0.1
FIRST_WORK_SECONDS = 0.5

log = logging.getLogger("pns")


class SlotReplacement(bootsteps.StartStopStep):  # type: ignore[misc]
    """Has the pool replace dead slots promptly, and however many they are."""

    requires = ("celery.worker.components:Pool",)

    def register_with_event_loop(self, worker: Any, hub: Any) -> None:
        # It would close after 100 deaths in a second, which cancelling a batch causes on a large machine.
        worker.pool._pool.restart_state.maxR = None
        # It would end the worker if a slot died before the first task.
        worker.pool.did_start_ok = lambda: True
        # It would look for the task of a dead slot every five seconds, and leave the slot idle until then.
        hub.call_repeatedly(0.1, worker.pool.maintain_pool)


def _is_not_about_a_dead_slot(record: logging.LogRecord) -> bool:
    """We log that ourselves, without a traceback."""
    return "WorkerLostError" not in record.getMessage()


class Worker:
    """`is_watched` is false on a private broker, where no Flower listens."""

    def __init__(self, url: str, slots: int, memory_limit: int | None, is_watched: bool) -> None:
        self.name = f"{os.getpid()}@{socket.gethostname()}"
        self._url, self._is_watched = url, is_watched
        self._pid = os.getpid()
        self._holds, self._clock = Holds(), RunningClock()
        link = Link(url, timeout=SUPERVISOR_TIMEOUT)
        self._slots = Slots(slots, self._holds, self._clock, memory_limit)
        self._intake = Intake(link.address, self._clock)
        self._supervisor = Supervisor(Ledger(link), self.name, self._slots, self._intake, self._clock)
        self._app = App(link.address)
        self._app.conf.worker_enable_remote_control = is_watched
        self._app.steps["worker"].add(SlotReplacement)

    def run(self, idle_seconds: float | None = None) -> NoReturn:
        """Until a signal, or until it has had no work, or no broker, for `idle_seconds`."""

        @self._app.task(name=TASK, bind=True, shared=False)  # type: ignore[untyped-decorator]
        def solve(task: Any, batch: str, chunk: str) -> str:
            holder = f"{self._supervisor.holder_prefix}{os.urandom(6).hex()}"
            hold = Hold(task.request.id, holder, batch, [chunk])
            try:
                return Task(self._slot_ledger, self._holds, self._clock, self.name, hold).run()
            except MemoryError:
                os.abort()  # a counted death; Celery would end the whole worker

        signals.task_failure.connect(self._on_failure)
        signals.worker_process_init.connect(self._on_new_slot)
        signals.worker_ready.connect(lambda **_: self._intake.note_ready(), weak=False)
        logging.getLogger("celery.worker.request").addFilter(_is_not_about_a_dead_slot)
        Channel.on_reply = self._intake.note_reply
        billiard.pool.SIG_SOFT_TIMEOUT = None  # SIGUSR1, which would become an error in the running solve
        signals.setup_logging.connect(lambda **_: None, weak=False)  # ours stays
        worker = self._app.Worker(
            hostname=self.name,
            concurrency=self._slots.count,
            quiet=True,
            redirect_stdouts=False,
            task_events=self._is_watched,
            without_heartbeat=not self._is_watched,
            without_gossip=True,
            without_mingle=True,
        )
        worker.install_platform_tweaks = self._install_handlers
        self._slots.start()
        self._supervisor.start()
        if idle_seconds is not None:
            threading.Thread(target=self._stop_when_idle, args=(idle_seconds,), daemon=True).start()
        gc.freeze()  # the slots' collector need not walk, and so copy, what is loaded
        worker.start()
        self._stop(worker.exitcode or 0)

    @functools.cached_property
    def _slot_ledger(self) -> Ledger:
        return Ledger(Link(self._url, patience=math.inf))

    def _install_handlers(self, _: Any) -> None:
        # Celery's own would let a solve of hours finish first.
        for number in STOP_SIGNALS:
            is_under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
            if not is_under_nohup:
                signal.signal(number, lambda *_: self._stop(0))

    def _on_failure(self, task_id: str, exception: BaseException, **_: Any) -> None:
        if isinstance(exception, WorkerLostError):
            how = re.search(r"signal \d+( \(\w+\))?|exitcode -?\d+", str(exception))
            self._slots.note_cause(task_id, f"its process ended with {how[0] if how else 'no cause'}")

    def _on_new_slot(self, **_: Any) -> None:
        # A scheduler or a terminal signals all our processes. It is for the main one to act.
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
        if not psutil.LINUX:  # where Celery has the kernel do this
            threading.Thread(target=self._die_with_worker, daemon=True).start()

    def _die_with_worker(self) -> None:
        while os.getppid() == self._pid:
            time.sleep(0.5)
        kill(family(psutil.Process())[::-1])

    def _stop_when_idle(self, seconds: float) -> None:
        while self._intake.is_starting:
            time.sleep(IDLE_LOOK_SECONDS)
        began, lacking = self._clock.now(), ""
        while not lacking:
            time.sleep(IDLE_LOOK_SECONDS)
            # Contact is made once a tick, and a new worker needs a moment to get its first message.
            since = self._clock.now() - seconds
            if max(self._supervisor.last_contact, began) + 2 * tick_seconds() < since:
                lacking = "broker"
            elif max(self._slots.last_work, began + FIRST_WORK_SECONDS) < since and not self._slots.busy():
                lacking = "work"
        log.info("no %s for %g s", lacking, seconds)
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)

    def _stop(self, status: int) -> NoReturn:
        if os.getpid() == self._pid:
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_IGN)
            self._slots.stop_watching()
            kill(family(psutil.Process())[1:])
            # In a thread, since the broker may be away, and the signal may have come inside a lock.
            leaving = threading.Thread(target=self._leave, daemon=True)
            leaving.start()
            leaving.join(LEAVE_SECONDS)
            with suppress(ChildProcessError):
                while True:
                    os.wait()
        os._exit(status)

    def _leave(self) -> None:
        try:
            tasks = self._supervisor.leave()
        except BrokerError as error:
            log.warning("stopped without giving work back: %s", error)
            return
        log.info("stopped, and gave its work back")
        if self._is_watched:
            with self._app.events.default_dispatcher(hostname=self.name) as events:
                for task_id in tasks:
                    events.send("task-revoked", uuid=task_id, terminated=True)
                events.send("worker-offline")
