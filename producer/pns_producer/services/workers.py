"""Starts workers. The producer never imports the worker; it only knows its command line."""

import logging
import os
import sys

from pns.errors import PnsError
from pns.queue.defaults import BROKER_VARIABLE
from pns_producer.services.attached import Attached

STOP_SECONDS = 1.2
MOST_RESTARTS = 5

log = logging.getLogger("pns")


def worker_command(slots: int, *flags: str) -> list[str]:
    # -P: a file such as random.py in the user's folder must not take a module's place.
    return [sys.executable, "-P", "-m", "pns_worker", f"--concurrency={slots}", *flags]


def worker_environment(url: str) -> dict[str, str]:
    """The URL goes here and not into the arguments, which every user of the machine can read."""
    return os.environ | {BROKER_VARIABLE: url}


class LocalWorker:
    """A worker that ends with this process, and is replaced if it dies before."""

    def __init__(self, url: str, slots: int, is_private: bool) -> None:
        self._command = worker_command(slots, "--attached", *(["--private"] if is_private else []))
        self._environment = worker_environment(url)
        self._restarts = 0
        self._process = Attached(self._command, self._environment)

    def keep_alive(self) -> None:
        if not self._process.has_ended:
            return
        words = self._process.last_words
        if self._restarts == MOST_RESTARTS:
            raise PnsError(f"the local worker keeps ending ({words})")
        log.warning("the local worker ended (%s); starting another", words)
        self.stop()
        self._restarts += 1
        self._process = Attached(self._command, self._environment)

    def stop(self) -> None:
        self._process.stop(STOP_SECONDS)
