"""Runs a solver in a child process that cannot outlive this one, print to its output, or leave files."""

import contextlib
import os
import pickle
import select
import shutil
import signal
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from typing import NoReturn

from pns.errors import SolverError
from pns.mip.program import Solution

WAKE = 0.05  # seconds between two looks at the clock, or at the parent


def in_child(work: Callable[[str], Solution], deadline: float) -> Solution:
    """Call `work` with a folder for its files. At the deadline it is killed, with all that it started."""
    parent = os.getpid()
    reading, writing = os.pipe()
    with (
        tempfile.TemporaryDirectory(prefix="pns-", ignore_cleanup_errors=True) as folder,
        open(reading, "rb") as pipe,
    ):
        with warnings.catch_warnings(action="ignore"):  # the child takes no lock of our other threads
            child = os.fork()
        if not child:
            _serve(work, folder, writing, parent)
        try:
            os.close(writing)
            poll = select.poll()
            poll.register(pipe, select.POLLIN)
            while not poll.poll(WAKE * 1000):
                if time.monotonic() > deadline:
                    return Solution("stopped")
            answer: Solution | str = pickle.load(pipe)
        except (EOFError, pickle.UnpicklingError):
            answer = "its process died"
        finally:
            for kill in (os.kill, os.killpg):  # it may not have its own group yet
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    kill(child, signal.SIGKILL)
            with contextlib.suppress(ChildProcessError):
                os.waitpid(child, 0)
    if isinstance(answer, str):
        raise SolverError(f"the solver broke down: {answer}; try another with --solver")
    return answer


def _serve(work: Callable[[str], Solution], folder: str, writing: int, parent: int) -> NoReturn:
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
            answer = work(folder)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        with open(writing, "wb") as pipe:
            pickle.dump(answer, pipe)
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
