"""The progress of one long solve in this process, on standard error."""

import shutil
import sys
from time import monotonic
from typing import Self

import click

from pns.result import Result
from pns.text import standing

FIRST_LOG_SECONDS = 2
LONGEST_LOG_SECONDS = 60


class Ticker:
    """A terminal gets one line that is rewritten. A log gets a line now and then, and ever more rarely."""

    def __init__(self) -> None:
        self._latest: Result | None = None
        self._began = monotonic()
        self._next_log: float = FIRST_LOG_SECONDS
        self._is_shown = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._is_shown:
            click.echo("\r\x1b[K", nl=False, err=True)

    def hear(self, result: Result) -> None:
        self._latest, seconds = result, monotonic() - self._began
        exact = result.minimised != "cost"
        line = f"{seconds:.0f} s: {standing(result.objective, result.bound, exact=exact)}"
        if sys.stderr.isatty():
            click.echo(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", nl=False, err=True)
            self._is_shown = True
        elif seconds >= self._next_log:
            click.echo(line, err=True)
            self._next_log = seconds + min(seconds, LONGEST_LOG_SECONDS)

    def interrupted(self) -> Result | None:
        """The record of what is known, if the search had come far enough to say anything."""
        result = self._latest
        if result and result.status == "feasible":
            result.message = "interrupted; the structure is not proved optimal"
        elif result and result.status == "unknown":
            result.message = "interrupted; no structure was found"
        return result
