"""A process that ends with ours, even if ours is killed."""

import os
import signal
import subprocess
import tempfile
import threading
from contextlib import suppress
from typing import IO


class Attached:
    """The process must stop when its standard input has a line or ends, which the system sees to if we die.

    Without `output` it is out of the terminal's reach, so that Ctrl-C lets us stop things in order.
    """

    def __init__(
        self,
        command: list[str],
        environment: dict[str, str] | None = None,
        output: IO[str] | None = None,
        inherited: tuple[int, ...] = (),
    ) -> None:
        self._log = None if output else tempfile.TemporaryFile("a+b")  # noqa: SIM115 - closed in stop
        self.process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=output or self._log,
            stderr=subprocess.STDOUT,
            env=environment,
            pass_fds=inherited,
            start_new_session=not output,
        )

    @property
    def has_ended(self) -> bool:
        return self.process.poll() is not None

    def ends_within(self, seconds: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.has_ended

    @property
    def last_words(self) -> str:
        lines = []
        if self._log:
            size = os.fstat(self._log.fileno()).st_size
            lines = os.pread(self._log.fileno(), 2000, max(0, size - 2000)).strip().splitlines()
        return f"status {self.process.poll()}" + (f": {lines[-1].decode(errors='replace')}" if lines else "")

    def stop(self, patience: float) -> None:
        if self.process.stdin is None or self.process.stdin.closed:
            return
        with suppress(OSError), self.process.stdin as lifeline:
            lifeline.write(b"\n")  # a fork of ours may hold the pipe open
        # A thread that waits, because Popen's own timeout polls, and so adds to every command's time.
        waiter = threading.Thread(target=self.process.wait, daemon=True)
        waiter.start()
        waiter.join(patience)
        if self._log:
            self._log.close()
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        waiter.join()
