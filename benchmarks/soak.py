"""Kills a cluster's processes at random, and checks that its batch loses and doubles nothing."""

import signal
import sys
import time
from collections import Counter
from collections.abc import Iterable
from operator import attrgetter
from random import Random

import click
import psutil

import pns
from benchmarks.standing import Standing, family, send, standing
from pns.generate import Recipe, generate
from pns.queue.defaults import lease_seconds
from pns_producer import Cluster
from pns_producer.output.journal import decode_result

DISTINCT = 2000
WORKERS, SLOTS = 2, 2
FAULTS = ("slot", "worker", "broker", "collector", "frozen worker")
STALL_SECONDS = 300

answer_of = attrgetter("status", "objective", "units")


class Soak:
    def __init__(self, cluster: Standing, batch: str, broker: psutil.Popen, chance: Random) -> None:
        self.faults: Counter[str] = Counter()
        self._cluster, self._batch, self._broker, self._chance = cluster, batch, broker, chance
        self._workers = [self._start_worker() for _ in range(WORKERS)]
        self._frozen: list[tuple[float, list[psutil.Process]]] = []  # each with the time to thaw it
        self.collector = self.start_collector()

    def _start_worker(self) -> psutil.Popen:
        return self._cluster.start("worker", "--concurrency", SLOTS)

    def start_collector(self) -> psutil.Popen:
        return self._cluster.start("collect", self._batch, "--out", "out")

    def strike(self) -> bool:
        """False if the victim that was drawn is not at work."""
        fault, number = self._chance.choice(FAULTS), self._chance.randrange(WORKERS)
        worker = family(self._workers[number])
        if fault == "broker":
            send(family(self._broker), signal.SIGKILL)
            self._broker = self._cluster.start_broker()
        elif fault == "collector":
            self.collector.kill()
            self.collector.wait()
            self.collector = self.start_collector()
        elif len(worker) <= SLOTS or worker[0].status() == psutil.STATUS_STOPPED:
            return False
        elif fault == "slot":
            send([self._chance.choice(worker[1:])], signal.SIGKILL)
        elif fault == "worker":
            worker[0].kill()
            self._workers[number] = self._start_worker()
        elif self._frozen:
            return False
        else:
            send(worker, signal.SIGSTOP)
            self._frozen.append((time.monotonic() + 1.2 * lease_seconds(), worker))
        self.faults[fault] += 1
        return True

    def tend(self) -> None:
        if self._frozen and time.monotonic() > self._frozen[0][0]:
            send(self._frozen.pop()[1], signal.SIGCONT)
        if any(worker.poll() is not None for worker in self._workers):
            raise click.ClickException("a worker ended that was not killed")


def audit(results: Iterable[pns.Result], expected: list[pns.Result], count: int) -> dict[str, int]:
    seen, wrong, retried = Counter[int](), 0, 0
    for result in results:
        number = int(result.id.rpartition(":")[2]) - 1
        seen[number] += 1
        wrong += answer_of(result) != answer_of(expected[number % len(expected)])
        retried += result.attempts > 1
    lost, doubled = count - len(seen), seen.total() - len(seen)
    return {"lost": lost, "doubled": doubled, "wrong": wrong, "retried": retried}


@click.command(context_settings={"show_default": True})
@click.option("--instances", "count", default=100_000, type=click.IntRange(min=1))
@click.option("--faults", default=50, type=click.IntRange(min=0), help="Spread over the batch's progress.")
@click.option("--seed", default=1)
def command(count: int, faults: int, seed: int) -> None:
    """Solve a batch under random kills, and compare each record with that of `pns.solve`.

    The exit status is 1 if a record is lost, doubled or wrong, in the ledger or in the output folder.
    """
    chance = Random(seed)
    problems = [generate(Recipe(units=(4, 90), seed=seed), number) for number in range(min(count, DISTINCT))]
    expected = [pns.solve(problem) for problem in problems]
    marks = sorted(chance.uniform(0, 0.95 * count) for _ in range(faults))
    with standing() as cluster:
        broker = cluster.start_broker()
        id = cluster.first_line(cluster.start("submit", cluster.write_library(problems, count)))
        with Cluster(cluster.url) as connected:
            batch, soak = connected.batch(id), Soak(cluster, id, broker, chance)
            began = moved = time.monotonic()
            done = 0
            while soak.collector.poll() is None:
                soak.tend()
                if (now_done := batch.status().done) != done:
                    done, moved = now_done, time.monotonic()
                    if marks and marks[0] < done < count and soak.strike():
                        marks.pop(0)
                elif time.monotonic() - moved > STALL_SECONDS:
                    raise click.ClickException(f"the batch is stuck at {done:,} of {count:,}")
                time.sleep(chance.uniform(0.02, 0.2))
            # An instance that three faults hit is `failed`, and a user would collect once more.
            if failed := batch.status().statuses.get("failed", 0):
                soak.start_collector().wait(STALL_SECONDS)
            seconds = time.monotonic() - began
            with (cluster.folder / "out" / "results.jsonl").open("rb") as lines:
                audits = {"ledger": batch, "output folder": map(decode_result, lines)}
                findings = {place: audit(results, expected, count) for place, results in audits.items()}
    click.echo(f"{count:,} instances in {seconds:.0f} s; failed until collected again: {failed}")
    for title, counts in ({"faults": soak.faults} | findings).items():
        click.echo(f"{title}: " + ", ".join(f"{number:,} {word}" for word, number in counts.items()))
    sys.exit(any(found["lost"] or found["doubled"] or found["wrong"] for found in findings.values()))


if __name__ == "__main__":
    command()
