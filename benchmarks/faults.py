"""A standing cluster with a spare broker and a link for each client, and the faults that it must outlast."""

import shutil
import signal
import time
from collections import Counter
from collections.abc import Callable
from random import Random
from urllib.parse import urlsplit

import click
import psutil
import redis

from benchmarks.failover import fail_over
from benchmarks.forwarder import Forwarder
from benchmarks.standing import Standing, family, free_port, send
from pns.queue.defaults import lease_seconds

WORKERS, SLOTS = 2, 2
FAULTS = (
    *("killed slot", "killed worker", "killed broker", "killed collector", "stopped worker"),
    *("frozen worker", "frozen broker", "frozen collector", "cut link", "failover"),
)


class Victims:
    def __init__(self, cluster: Standing, chance: Random) -> None:
        self.faults: Counter[str] = Counter()
        self._cluster, self._chance = cluster, chance
        self._brokers: dict[int, psutil.Popen] = {}  # by port
        self._start_broker(primary := free_port())
        self._password = str(urlsplit(cluster.url).password)
        self._replica: int | None = None
        self._address = Forwarder(primary)
        self.url = self._address.url(cluster.url)
        self._links = [
            Forwarder(self._address.port) for _ in range(WORKERS + 1)
        ]  # the last is the collector's
        self._workers = [self._start_worker(number) for number in range(WORKERS)]
        self._recovery: tuple[float, Callable[[], None]] | None = None  # from a freeze or a cut, and when

    def _start_broker(self, port: int) -> None:
        self._brokers[port] = self._cluster.start_broker(port, f"broker-{port}")

    def _start_worker(self, number: int) -> psutil.Popen:
        return self._cluster.start("worker", "--concurrency", SLOTS, url=self._links[number].url(self.url))

    def start_collector(self, batch: str, out: str) -> None:
        self._collecting = batch, out
        self.collector = self._cluster.start(
            "collect", batch, "--out", out, url=self._links[-1].url(self.url)
        )

    def strike(self, fault: str) -> bool:
        """False if the victim is not at work, or if another is still frozen or cut off."""
        number = self._chance.randrange(WORKERS)
        worker, primary = family(self._workers[number]), self._address.target
        # A process that cannot reach its broker at the start ends, so none may be starting then.
        if self._recovery or not self._all_have_started():
            return False
        match fault:
            case "killed slot":
                send([self._chance.choice(worker[1:])], signal.SIGKILL)
            case "killed worker" | "stopped worker":
                send(
                    *((worker[:1], signal.SIGKILL) if fault == "killed worker" else (worker, signal.SIGUSR1))
                )
                self._workers[number] = self._start_worker(number)
            case "killed broker":
                send(family(self._brokers[primary]), signal.SIGKILL)
                self._start_broker(primary)
            case "killed collector":
                self.collector.kill()
                self.collector.wait()
                self.start_collector(*self._collecting)
            case "frozen worker":
                self._freeze(worker)
            case "frozen collector":
                self._freeze(family(self.collector))
            case "frozen broker":
                self._freeze(family(self._brokers[primary]))
                self.recover()  # we need it ourselves, to follow the batch
            case "cut link":
                link = self._chance.choice(self._links)
                link.cut()
                self._recovery = time.monotonic() + 1.2 * lease_seconds(), link.mend
            case "failover":
                self._replica = fail_over(self._address, self._ready_replica(), self._password)
        self.faults[fault] += 1
        return True

    def _all_have_started(self) -> bool:
        is_collecting = self.collector.poll() is None and any(
            file.path.endswith("results.jsonl") for file in self.collector.open_files()
        )
        return is_collecting and all(len(family(worker)) > SLOTS for worker in self._workers)

    def _freeze(self, processes: list[psutil.Process]) -> None:
        send(processes, signal.SIGSTOP)
        self._recovery = time.monotonic() + 1.2 * lease_seconds(), lambda: send(processes, signal.SIGCONT)

    def _ready_replica(self) -> int:
        primary, folder = self._address.target, self._cluster.folder
        if self._replica is None:
            self._replica = free_port()
            (folder / f"broker-{self._replica}").mkdir()
            shutil.copy(folder / f"broker-{primary}" / "password", folder / f"broker-{self._replica}")
            self._start_broker(self._replica)
        for port in (primary, self._replica):
            with redis.Redis("127.0.0.1", port, password=self._password) as client:
                client.config_set("masterauth", self._password, "repl-diskless-sync-delay", 0)
                if port != primary:
                    client.replicaof("127.0.0.1", primary)
        return self._replica

    def recover(self) -> None:
        if self._recovery:
            (due, recover), self._recovery = self._recovery, None
            time.sleep(max(0, due - time.monotonic()))
            recover()

    def tend(self) -> None:
        if self._recovery and time.monotonic() > self._recovery[0]:
            self.recover()
        if any(worker.poll() is not None for worker in self._workers):
            raise click.ClickException(f"a worker ended that was not told to:\n{self._cluster.log()}")
