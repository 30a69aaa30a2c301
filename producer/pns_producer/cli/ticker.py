"""The progress of one long solve in this process, on standard error."""

import shutil
import sys
from time import monotonic
from typing import Self

import click

from pns import text
from pns.result import Result
from pns_producer.cli.display import figure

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
        line = f"{seconds:.0f} s: {_standing(result)}"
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


def _standing(result: Result) -> str:
    numbers = [number for number in (result.objective, result.bound) if number is not None]
    spelled = text.figures(numbers) if result.minimised == "cost" else map(figure, numbers)
    shown = dict(zip(numbers, spelled, strict=True))
    measure = "annual cost" if result.minimised == "cost" else "weight"
    parts = ["no structure yet" if result.objective is None else f"{measure} {shown[result.objective]}"]
    if result.bound is not None:
        parts.append(f"lower bound {shown[result.bound]}")
    if gap := text.gap(result.objective, result.bound):
        parts.append(f"gap {gap}")
    return ", ".join(parts)
