"""Runs a solver in a child process that cannot outlive this one, print to its output, or leave files."""

import contextlib
import os
import shutil
import signal
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from pns.errors import SolverError
from pns.mip.program import Listener, Solution

WAKE = 0.05  # seconds between two looks at the clock, or at the parent


# Gets a folder for its files, and a listener for its news.
Work = Callable[[str, Listener], Solution]


def in_child(work: Work, deadline: float, listener: Listener | None = None) -> Solution:
    """At the deadline the work is killed, with all that it started, and its last news is the answer."""
    parent = os.getpid()
    reading, writing = Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="pns-", ignore_cleanup_errors=True) as folder, reading, writing:
        with warnings.catch_warnings(action="ignore"):  # the child takes no lock of our other threads
            child = os.fork()
        if not child:
            _serve(work, folder, writing, parent)
        try:
            writing.close()
            answer = _wait(reading, deadline, listener)
        finally:
            for kill in (os.kill, os.killpg):  # it may not have its own group yet
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    kill(child, signal.SIGKILL)
            with contextlib.suppress(ChildProcessError):
                os.waitpid(child, 0)
    if isinstance(answer, str):
        raise SolverError(f"the solver broke down: {answer}; try another with --solver")
    return answer


def _wait(reading: Connection, deadline: float, listener: Listener | None) -> Solution | str:
    """The child's answer, or what went wrong in it."""
    latest = Solution("stopped")
    while True:
        has_news = reading.poll(WAKE)
        try:
            is_last, latest = reading.recv() if has_news else (False, latest)
        except (EOFError, OSError):
            return "its process died"
        if is_last or time.monotonic() > deadline:
            return latest
        if listener:
            listener(latest)


def _serve(work: Work, folder: str, writing: Connection, parent: int) -> NoReturn:
    told = None

    def tell(news: Solution) -> None:
        nonlocal told
        if news is not told:
            writing.send((False, told := news))

    try:
        os.setsid()
        threading.Thread(target=_end_with, args=(parent, folder), daemon=True).start()
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1, 2):
            os.dup2(nowhere, stream)
        os.environ["TMPDIR"] = os.environ["TMP"] = tempfile.tempdir = folder
        warnings.simplefilter("ignore")
        answer: Solution | str
        try:
            answer = work(folder, tell)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        writing.send((True, answer))
    finally:
        try:
            if os.getppid() != parent:
                _end_with(parent, folder)
        finally:
            os._exit(0)


def _end_with(parent: int, folder: str) -> None:
    """A parent that is killed cleans up nothing, so the child watches for that."""
    while os.getppid() == parent:
        time.sleep(WAKE)
    shutil.rmtree(folder, ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)
