"""Progress on standard error: a bar on a terminal, else a plain line now and then."""

import math
import sys
import time
from collections import deque
from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Self

from pns.text import printable, relative_gap, standing

if TYPE_CHECKING:
    import rich.progress

    from pns.queue.messages import Solving

FIRST_SECONDS = 0.5  # a batch that is over by then needs no bar
BAR_SECONDS = 0.2
LINE_SECONDS = 2.0, 60.0  # the pause between lines grows with the run, within these
RATE_SECONDS = 60.0
MOST_SOLVING = 4


def describe(done: int, total: int | None, rate: float, seconds_left: float | None) -> str:
    parts = [f"{done:,} done" if total is None else f"{done:,}/{total:,} done"]
    if rate:
        parts.append(f"{rate:,.0f}/s" if rate >= 10 else f"{rate:.2g}/s")
    if seconds_left:
        parts.append(f"{timedelta(seconds=max(1, round(seconds_left)))} left")
    return ", ".join(parts)


def solving_lines(solves: Sequence["Solving"], most: int) -> list[str]:
    """A line for each long solve. If there are too many, for those with the widest gaps."""

    def width(solve: "Solving") -> float:
        share = relative_gap(solve.objective, solve.bound)
        return math.inf if share is None else share

    shown = solves if len(solves) <= most else sorted(solves, key=width, reverse=True)[: most - 1]
    lines = [f"  {printable(solve.id)}: {standing(solve.objective, solve.bound)}" for solve in shown]
    return lines + ([f"  and {len(solves) - len(shown):,} more"] if len(shown) < len(solves) else [])


class Progress:
    def __init__(self, label: str = "") -> None:
        self._prefix = label and f"{label}: "
        self._began = time.monotonic()
        self._due = self._began + FIRST_SECONDS
        self._marks = deque([(self._began, 0)])  # time, and instances solved by then
        self._last: tuple[int, int | None, int, float | None] | None = None
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar:
            self._bar.stop()
        elif self._last and not sys.stderr.isatty():
            print(self._text(*self._last), file=sys.stderr)

    def update(
        self,
        done: int,
        total: int | None,
        solved: int = 0,
        rate: float | None = None,
        solving: Sequence["Solving"] = (),
    ) -> None:
        """Without a `rate` it is found from `solved`, which leaves out what an earlier run had answered."""
        self._last = done, total, solved, rate
        now = time.monotonic()
        if now < self._due:
            return
        text = "\n".join([self._text(*self._last), *solving_lines(solving, MOST_SOLVING)])
        if sys.stderr.isatty():
            self._draw(done, total, text)
            self._due = now + BAR_SECONDS
        else:
            print(text, file=sys.stderr, flush=True)
            self._due = now + min(max((now - self._began) / 10, LINE_SECONDS[0]), LINE_SECONDS[1])

    def _text(self, done: int, total: int | None, solved: int, rate: float | None) -> str:
        now = time.monotonic()
        while len(self._marks) > 2 and now - self._marks[1][0] > RATE_SECONDS:
            self._marks.popleft()
        if solved != self._marks[-1][1]:
            self._marks.append((now, solved))
        if rate is None:
            then, solved_then = self._marks[0]
            rate = (solved - solved_then) / (now - then)
        return self._prefix + describe(done, total, rate, (total - done) / rate if total and rate else None)

    def _draw(self, done: int, total: int | None, text: str) -> None:
        if self._bar is None:
            from rich import console, progress

            columns = progress.BarColumn(30), progress.TextColumn("{task.description}", markup=False)
            terminal = console.Console(stderr=True, emoji=False)
            self._bar = progress.Progress(*columns, console=terminal, auto_refresh=False, transient=True)
            self._bar.add_task(text, total=None)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=text, refresh=True)
