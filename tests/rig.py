"""Real brokers, workers and commands for a test, all ended after it."""

import itertools
import json
import os
import random
import shutil
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import redis

from benchmarks.forwarder import Forwarder
from pns_producer import Cluster
from tests.command import PNS

LEASE = 4
FAULTS = Path(__file__).parent / "cluster" / "faults"
PASSWORD = "s3cret-word"


def until(condition, seconds=90):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


# In turn, since a test may ask for two before it uses either.
_PORTS = itertools.cycle(range(40))


def free_port():
    """Below the range of outgoing connections, and apart from other test processes, so that it stays free."""
    while True:
        port = 20_000 + os.getpid() % 250 * 40 + next(_PORTS)
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port


def answers(url):
    with suppress(redis.RedisError), redis.Redis.from_url(url) as client:
        return client.ping()


def tree(process):
    root = psutil.Process(process.pid)
    return [root, *root.children(recursive=True)]


def signal_all(processes, number):
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(number)


def living(processes):
    alive = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


def problem(optimum):
    units = [
        {"name": "dear", "inputs": ["ore"], "outputs": ["steel"], "weight": optimum + 1},
        {"name": "cheap", "inputs": ["ore"], "outputs": ["steel"], "weight": optimum},
    ]
    return json.dumps({"products": ["steel"], "raw_materials": ["ore"], "units": units})


def hard_problem():
    """A set cover that no method proves within minutes."""
    chance, products = random.Random(1), [f"p{number}" for number in range(400)]
    units = [
        {"name": f"u{number}", "inputs": ["ore"], "outputs": chance.sample(products, 12), "weight": 1}
        for number in range(800)
    ]
    return json.dumps({"products": products, "raw_materials": ["ore"], "units": units})


def records(folder):
    lines = (folder / "results.jsonl").read_text().splitlines() if (folder / "results.jsonl").exists() else []
    return [json.loads(line) for line in lines if line.endswith("}")]


class Rig:
    def __init__(self, folder):
        self.folder, self.out, self.library = folder, folder / "out", folder / "library"
        self.optima = {}
        self.url = None
        self._processes, self._clusters, self._links = [], [], []

    def write_library(self, count=30, **faults):
        """Problem k has the optimum k. `gate=7` makes problem 7 wait at the gate. See FAULTS."""
        self.library.mkdir(exist_ok=True)
        marks = {number: f"-{fault.rstrip('_')}" for fault, number in faults.items()}
        for number in range(1, count + 1):
            name = f"{number:03}{marks.get(number, '')}.json"
            (self.library / name).write_text(problem(number))
            self.optima[name] = number
        return self.library

    def spawn(self, *command, environment=None, **keywords):
        """The process has `.stdout_text()` and `.stderr_text()`, which can be read while it runs."""
        logs = [self.folder / f"{len(self._processes)}.{kind}" for kind in ("stdout", "stderr")]
        broker = {"PNS_BROKER": self.url} if self.url else {}
        with logs[0].open("w") as stdout, logs[1].open("w") as stderr:
            process = subprocess.Popen(
                list(map(str, command)),
                env=os.environ | broker | (environment or {}),
                **{"cwd": self.folder, "stdout": stdout, "stderr": stderr} | keywords,
            )
        process.stdout_text, process.stderr_text = (log.read_text for log in logs)
        self._processes.append(process)
        return process

    def start(self, *arguments, **keywords):
        return self.spawn(PNS, *arguments, **keywords)

    def run(self, *arguments, status=0, **keywords):
        return self.finish(self.start(*arguments, **keywords), status)

    def finish(self, process, status=0):
        assert process.wait(120) == status, process.stderr_text()
        assert "Traceback" not in process.stderr_text()
        return process

    def broker(self):
        """Starts `pns broker`; the second time on the same port and folder."""
        port = self.port if self.url else free_port()
        process = self.start("broker", "--port", port, "--dir", "broker")
        until(lambda: "\n" in process.stdout_text() or process.poll() is not None)
        url = process.stdout_text().strip()
        assert url == (self.url or url) != "", process.stderr_text()
        self.url = url
        return process

    def system_redis(self, *settings):
        if not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed")
        port = free_port()
        process = self.spawn(
            *("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD),
            *settings,
        )
        self.url = f"redis://:{PASSWORD}@127.0.0.1:{port}/0"
        until(lambda: answers(self.url))
        return process

    @property
    def port(self):
        return int(self.url.rpartition(":")[2].partition("/")[0])

    def link(self):
        """A link to the broker that can be cut. Its `environment` makes a command use it."""
        link = Forwarder(self.port)
        link.environment = {"PNS_BROKER": link.url(self.url)}
        self._links.append(link)
        return link

    def worker(self, slots=1, *arguments, **keywords):
        return self.start("worker", "--concurrency", slots, *arguments, **keywords)

    def cluster(self):
        self._clusters.append(Cluster(self.url))
        return self._clusters[-1]

    def submit(self, **options):
        return self.cluster().submit(self.library, **options)

    def starts(self):
        """The processes in which misbehaving instances have started."""
        log = self.folder / "starts"
        return [int(pid) for pid in log.read_text().split()] if log.exists() else []

    def await_start(self, number=1):
        until(lambda: len(self.starts()) >= number)
        return self.starts()[number - 1]

    def open_gate(self):
        (self.folder / "open").touch()

    def assert_complete(self, batch=None):
        """Every instance has one record, with its optimum: in the ledger, or else in the output folder."""
        if batch:
            until(lambda: batch.status().has_ended)
            found = [(result.id, result.status, result.objective) for result in batch]
        else:
            found = [(record["id"], record["status"], record["objective"]) for record in records(self.out)]
        assert sorted(found) == [(id, "optimal", optimum) for id, optimum in sorted(self.optima.items())]

    def close(self):
        self.open_gate()
        for cluster in self._clusters:
            cluster.close()
        for process in reversed(self._processes):
            if process.poll() is None:
                signal_all(tree(process), 9)
            process.wait()
            print(process.args[1:], process.stderr_text())  # shown if the test failed
        for link in self._links:
            link.close()


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.delenv("PNS_BROKER", raising=False)
    monkeypatch.setenv("PNS_LEASE", str(LEASE))
    monkeypatch.setenv("PNS_TEST_FOLDER", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(FAULTS), prepend=os.pathsep)
    rig = Rig(tmp_path)
    yield rig
    rig.close()
