"""Ctrl-C and its likes, and a terminal that is closed."""

import errno
import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# A closed terminal sends the third, and a scheduler warns with the last two before it ends a job.
INTERRUPTS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2)


def heeded_interrupts() -> list[signal.Signals]:
    """Under nohup, SIGHUP is not one."""
    is_under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [number for number in INTERRUPTS if not (is_under_nohup and number == signal.SIGHUP)]


def interrupt_on_signals() -> None:
    for number in heeded_interrupts():
        signal.signal(number, _interrupt)


def _interrupt(number: int, _: object) -> None:
    # The shell and the system may each send one, and the second must not cut the tidying up short.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    raise KeyboardInterrupt


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Puts an interrupt off until the end of the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    # A handler that Python did not install could not be put back.
    numbers = [number for number in INTERRUPTS if signal.getsignal(number) not in (None, signal.SIG_IGN)]
    before = {number: signal.signal(number, lambda got, _: caught.append(got)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


class _Unheard(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EIO, errno.EPIPE, errno.ENXIO):
                raise
            return len(data)


def outlive_terminal() -> None:
    """From now on, what is written to a closed terminal, or progress that nobody reads, is dropped."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if (
            stream is not None
            and stream is getattr(sys, f"__{name}__")
            and (name == "stderr" or stream.isatty())
        ):
            stream.flush()
            file = io.BufferedWriter(_Unheard(stream.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(file, stream.encoding, stream.errors, line_buffering=True))
