"""What all parts share: the settings, the raw measurements, and running a child process."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec

from pns.result import Result, Status
from pns_producer.output.reference import Reference

ROOT = Path(__file__).parent.parent
PNS = str(Path(sys.executable).with_name("pns"))


class Measurement(msgspec.Struct, omit_defaults=True):
    part: str
    subject: str  # an instance, or what else was measured
    solver: str
    seconds: float
    status: Status | None = None
    objective: float | None = None
    bound: float | None = None
    limit: float | None = None
    wrong: int = 0  # answers that are missing, failed or contradict the reference
    count: int = 1  # of instances or units
    megabytes: dict[str, float] = {}
    when: float = msgspec.field(default_factory=time.time)

    @property
    def is_proved(self) -> bool:
        return self.status in ("optimal", "infeasible") and self.seconds <= (self.limit or self.seconds)

    @property
    def charged(self) -> float:
        """A solve that proved nothing counts at its limit."""
        return self.seconds if self.is_proved else self.limit or self.seconds


class Store:
    """raw.jsonl, written as measurements come. The latest one of a part, subject and solver counts."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        lines = path.read_bytes().splitlines() if path.exists() else []
        stored = [msgspec.json.decode(line, type=Measurement) for line in lines]
        self.latest = {(m.part, m.subject, m.solver): m for m in stored}

    def add(self, m: Measurement) -> None:
        with self._lock, self._path.open("ab") as file:
            file.write(msgspec.json.encode(m) + b"\n")
            self.latest[m.part, m.subject, m.solver] = m
            outcome = "WRONG" if m.wrong else m.status or ""
            print(f"{m.part:11}{m.subject:28} {m.solver:9}{m.seconds:9.4f} s  {outcome}", file=sys.stderr)

    def of(self, part: str) -> dict[str, dict[str, Measurement]]:
        """By subject, then by solver."""
        subjects: dict[str, dict[str, Measurement]] = {}
        for m in self.latest.values():
            if m.part == part:
                subjects.setdefault(m.subject, {})[m.solver] = m
        return subjects


@dataclass
class Bench:
    data: Path
    scratch: Path
    store: Store
    solvers: tuple[str, ...]
    match: str
    jobs: int
    cap: float
    limit: float
    open_only: bool
    loop_sample: int
    scale: float
    resume: bool
    children: set[int] = field(default_factory=set)

    def scaled(self, count: int) -> int:
        return max(round(count * self.scale), 2)

    def instances(self, folder: str) -> list[Path]:
        return sorted((self.data / folder).glob(self.match))

    def reference(self, folder: str) -> Reference:
        return Reference(self.data / f"{folder}.solu")

    def call(self, module: str, *arguments: object, timeout: float | None = None) -> Any:
        """The JSON that a module of this package prints, or None if it is killed at the timeout.

        Each has a process of its own, since OR-Tools and highspy bring HiGHS libraries that clash.
        """
        command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, process_group=0
        ) as child:
            self.children.add(child.pid)
            try:
                output, _ = child.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                return None
            finally:
                self.children.discard(child.pid)
                if child.poll() is None:
                    os.killpg(child.pid, signal.SIGKILL)  # the group, for CBC is a child of the child
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command)
        return json.loads(output.splitlines()[-1])

    def stop_children(self) -> None:
        for pid in list(self.children):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(pid, signal.SIGKILL)


def is_wrong(result: Result, reference: Reference) -> bool:
    return result.status in ("invalid", "failed") or reference.judge(result, "weight")[0] == "contradicts"
