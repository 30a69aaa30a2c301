"""A standing cluster on this machine, made of the commands that a user would type."""

import os
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from signal import SIGKILL

import psutil

from benchmarks.bench import PNS
from pns.formats.native import encode
from pns.problem import Problem
from pns_producer.batches.interrupts import interrupt_on_signals


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def send(processes: list[psutil.Process], signal: int) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(signal)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Standing:
    def __init__(self, folder: Path) -> None:
        self.folder, self.url = folder, ""
        self.started: list[psutil.Popen] = []

    def log(self) -> str:
        return (self.folder / "log").read_text()[-2000:]

    def start(self, *arguments: object, url: str | None = None) -> psutil.Popen:
        with (self.folder / "log").open("a") as log:
            process = psutil.Popen(
                [PNS, *map(str, arguments)],
                cwd=self.folder,
                env=os.environ | {"PNS_BROKER": self.url if url is None else url},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self.started.append(process)
        return process

    def first_line(self, process: psutil.Popen) -> str:
        if not (line := process.stdout.readline().strip()):
            raise RuntimeError(f"pns {process.args[1]} failed:\n{self.log()}")
        return str(line)

    def start_broker(self, port: int = 0, folder: str = "pns-broker") -> psutil.Popen:
        broker = self.start("broker", "--port", port or free_port(), "--dir", folder)
        self.url = self.first_line(broker)
        return broker

    def write_library(self, problems: list[Problem], count: int) -> Path:
        """The problems, from the start again as often as needed."""
        path = self.folder / "library.jsonl"
        with path.open("wb") as file:
            file.writelines(islice(cycle(encode(problem).rstrip() + b"\n" for problem in problems), count))
        return path


@contextmanager
def standing() -> Iterator[Standing]:
    interrupt_on_signals()  # so that SIGTERM, too, leaves no process
    with tempfile.TemporaryDirectory() as folder:
        cluster = Standing(Path(folder))
        try:
            yield cluster
        finally:
            for process in reversed(cluster.started):
                if process.poll() is None:
                    send(family(process), SIGKILL)
                process.wait()
                process.stdout.close()
