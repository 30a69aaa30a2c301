"""The progress of one long solve in this process, on standard error."""

import shutil
import sys
import threading
from time import monotonic
from typing import Self

import click

from pns.result import Result
from pns.text import standing

TICK_SECONDS = 0.25
FIRST_LOG_SECONDS = 2
LONGEST_LOG_SECONDS = 60


class Ticker:
    """A terminal gets one line that is rewritten. A log gets a line now and then, and ever more rarely.

    A search can go for minutes without news, so a thread keeps the time. The first news starts it.
    """

    def __init__(self) -> None:
        self._latest: Result | None = None
        self._began = monotonic()
        self._has_ended = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._has_ended.set()
        if self._thread and self._thread.is_alive():
            self._thread.join()

    def hear(self, result: Result) -> None:
        self._latest = result
        if not self._thread:
            self._thread = threading.Thread(target=self._show if sys.stderr.isatty() else self._log)
            self._thread.start()

    def interrupted(self) -> Result | None:
        """The record of what is known, if the search had come far enough to say anything."""
        result = self._latest
        if result and result.status == "feasible":
            result.message = "interrupted; the structure is not proved optimal"
        elif result and result.status == "unknown":
            result.message = "interrupted; no structure was found"
        return result

    def _show(self) -> None:
        while not self._has_ended.wait(TICK_SECONDS):
            click.echo(
                f"\r{self._line()[: shutil.get_terminal_size().columns - 1]}\x1b[K", nl=False, err=True
            )
        click.echo("\r\x1b[K", nl=False, err=True)

    def _log(self) -> None:
        pause = FIRST_LOG_SECONDS - self._seconds()
        while not self._has_ended.wait(pause):
            click.echo(self._line(), err=True)
            pause = min(self._seconds(), LONGEST_LOG_SECONDS)

    def _seconds(self) -> float:
        return monotonic() - self._began

    def _line(self) -> str:
        result = self._latest
        assert result is not None
        exact = result.minimised != "cost"
        return f"{self._seconds():.0f} s: {standing(result.objective, result.bound, exact=exact)}"
