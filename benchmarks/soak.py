"""Strikes a cluster with random faults, and checks that its batches lose and double nothing."""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from operator import attrgetter
from pathlib import Path
from random import Random

import click

import pns
from benchmarks.faults import FAULTS, Victims
from benchmarks.standing import Standing, standing
from pns.generate import Recipe, generate
from pns_producer import Batch, Cluster
from pns_producer.output.journal import decode_result

DISTINCT = 2000
STALL_SECONDS = 300
MODEL = Path(__file__).parents[1] / "examples" / "biogas.in"
VARIED = ("--vary", "maize_silage.price=uniform(10,60)", "--vary", "electricity.price=uniform(50,250)")

answer_of = attrgetter("status", "objective", "units")


def audit(results: Iterable[pns.Result], expected: list[pns.Result], count: int) -> dict[str, int]:
    seen, wrong, retried = Counter[int](), 0, 0
    for result in results:
        number = int(result.id.rpartition(":")[2]) - 1
        seen[number] += 1
        wrong += answer_of(result) != answer_of(expected[number % len(expected)])
        retried += result.attempts > 1
    lost, doubled = count - len(seen), seen.total() - len(seen)
    return {"lost": lost, "doubled": doubled, "wrong": wrong, "retried": retried}


def records(folder: Path) -> Iterator[pns.Result]:
    with (folder / "results.jsonl").open("rb") as lines:
        yield from map(decode_result, lines)


class Soak:
    def __init__(self, cluster: Standing, chance: Random, faults: int) -> None:
        self.is_sound = True
        self._cluster, self._chance, self._faults = cluster, chance, faults
        self._victims = Victims(cluster, chance)

    def library(self, count: int, seed: int) -> None:
        recipe = Recipe(units=(4, 90), seed=seed)
        problems = [generate(recipe, number) for number in range(min(count, DISTINCT))]
        expected = [pns.solve(problem) for problem in problems]
        self._endure("instances", count, expected, self._cluster.write_library(problems, count))

    def sweep(self, count: int, seed: int) -> None:
        arguments = MODEL, *VARIED, "--samples", count, "--seed", seed
        calm = self._cluster.folder / "calm"
        self._cluster.first_line(reference := self._cluster.start("sweep", *arguments, "--out", calm, url=""))
        reference.communicate()
        out = self._endure("scenarios", count, sorted(records(calm), key=lambda r: int(r.id)), *arguments)
        decisions = [
            json.loads((folder / "summary.json").read_text())["structures"] for folder in (calm, out)
        ]
        click.echo(f"wins and regrets: {'as' if decisions[0] == decisions[1] else 'NOT as'} without faults")
        self.is_sound &= decisions[0] == decisions[1]

    def _endure(self, noun: str, count: int, expected: list[pns.Result], *arguments: object) -> Path:
        victims, out = self._victims, self._cluster.folder / noun
        id = self._cluster.first_line(self._cluster.start("submit", *arguments, url=victims.url))
        victims.faults.clear()
        with Cluster(victims.url) as connected:
            batch, began = connected.batch(id), time.monotonic()
            victims.start_collector(id, noun)
            self._strike_until_collected(batch, count)
            # An instance that three faults hit is `failed`, and a user would collect once more.
            if failed := batch.status().statuses.get("failed", 0):
                victims.start_collector(id, noun)
            if victims.collector.wait(STALL_SECONDS):
                raise click.ClickException(f"the collector failed:\n{self._cluster.log()}")
            seconds = time.monotonic() - began
            places = {"ledger": batch, "output folder": records(out)}
            findings = {place: audit(results, expected, count) for place, results in places.items()}
            batch.delete()
        click.echo(f"{count:,} {noun} in {seconds:.0f} s; failed until collected again: {failed}")
        for title, counts in ({"faults": victims.faults} | findings).items():
            click.echo(f"{title}: " + ", ".join(f"{number:,} {word}" for word, number in counts.items()))
        self.is_sound &= not any(f["lost"] or f["doubled"] or f["wrong"] for f in findings.values())
        return out

    def _strike_until_collected(self, batch: Batch, count: int) -> None:
        """The faults are spread over the batch's progress, and no kind comes twice before all have come."""
        chance, victims = self._chance, self._victims
        marks = sorted(chance.uniform(0, 0.9 * count) for _ in range(self._faults))
        kinds = [kind for _ in marks for kind in chance.sample(FAULTS, len(FAULTS))]
        done, moved = 0, time.monotonic()
        while victims.collector.poll() is None:
            victims.tend()
            if (now_done := batch.status().done) != done:
                done, moved = now_done, time.monotonic()
                if marks and marks[0] < done < count and victims.strike(kinds[0]):
                    del marks[0], kinds[0]
            elif time.monotonic() - moved > STALL_SECONDS:
                raise click.ClickException(f"the batch is stuck at {done:,} of {count:,}")
            time.sleep(chance.uniform(0.02, 0.2))
        victims.recover()


@click.command(context_settings={"show_default": True})
@click.option("--instances", default=100_000, type=click.IntRange(min=0), help="Of the library.")
@click.option("--scenarios", default=100_000, type=click.IntRange(min=0), help="Of the sweep.")
@click.option("--faults", default=30, type=click.IntRange(min=0), help="At most, in each of the two.")
@click.option("--seed", default=1)
def command(instances: int, scenarios: int, faults: int, seed: int) -> None:
    """Solve a library and a sweep under kills, freezes, cut links and failovers.

    Each record is compared with one that was solved in peace. The exit status is 1 if a record is lost,
    doubled or wrong, in the ledger or in the output folder. A freeze or a cut outlasts the lease, so a small
    PNS_LEASE makes room for more of them.
    """
    with standing() as cluster:
        soak = Soak(cluster, Random(seed), faults)
        if instances:
            soak.library(instances, seed)
        if scenarios:
            soak.sweep(scenarios, seed)
    sys.exit(not soak.is_sound)


if __name__ == "__main__":
    command()
