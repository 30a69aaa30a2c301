"""Whether Celery is getting answers to its requests for work, and if not, why."""

import logging

from billiard.exceptions import RestartFreqExceeded

from pns.queue.address import Address
from pns_worker.clock import RunningClock

DEAF_SECONDS = 5.0  # an idle worker's request is answered every second
STARTING_SECONDS = 15.0
REMINDER_SECONDS = 600.0

log = logging.getLogger("pns")


class Intake(logging.Filter):
    """Reads Celery's complaints about its connection, of which the log gets one for each outage."""

    def __init__(self, address: Address, clock: RunningClock) -> None:
        self._address, self._clock = address, clock
        self._heard: float | None = None
        self._cause = ""
        self._complained: float | None = None
        for name in ("celery.worker.consumer.consumer", "kombu.transport.redis"):
            logging.getLogger(name).addFilter(self)

    @property
    def is_starting(self) -> bool:
        return self._heard is None and not self._cause and self._clock.now() < STARTING_SECONDS

    @property
    def has_complained(self) -> bool:
        return self._complained is not None

    def note_reply(self) -> None:
        if self._complained is not None:
            log.info("taking work from the broker at %s again", self._address)
        self._heard, self._cause, self._complained = self._clock.now(), "", None

    def note_ready(self) -> None:
        """Silence up to now is no fault: the worker has just started, or has had no free slot."""
        self._heard = self._clock.now()

    def hindrance(self) -> str:
        if self._heard is not None and self._clock.now() - self._heard < DEAF_SECONDS:
            return ""
        return self._cause or "its requests for work get no answer"

    def filter(self, record: logging.LogRecord) -> bool:
        arguments = record.args if isinstance(record.args, tuple) else ()
        error = next((item for item in arguments if isinstance(item, BaseException)), None)
        if error is None and "stale connection" not in str(record.msg):
            return True
        if isinstance(error, RestartFreqExceeded):
            return False
        self._cause = self._address.reason(error) if error else "a connection fell silent"
        now = self._clock.now()
        if self._complained is None or now - self._complained > REMINDER_SECONDS:
            self._complained = now
            log.warning("Cannot connect to the broker at %s (%s); trying again", self._address, self._cause)
        return False
