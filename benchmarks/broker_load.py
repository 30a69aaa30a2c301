"""What each part of a cluster spends on an instance, and so how many slots one of each can feed."""

import resource
import time

import click
import psutil

from benchmarks.standing import Standing, family, standing
from pns.generate import Recipe, generate
from pns.problem import Problem
from pns_producer import Cluster

LIBRARIES = {Recipe(units=(4, 90)): 50_000, Recipe("acyclic", units=(500, 600)): 400}
COPIES = 40  # of each problem
PARTS = ("worker", "broker", "producer", "collector")
MOST_SECONDS = 3600


def seconds_of(service: psutil.Process) -> float:
    """Without children that have ended: the server's rewrite its file on another core."""
    return sum(sum(process.cpu_times()[:2]) for process in family(service))


def run(cluster: Standing, *arguments: object) -> tuple[str, float]:
    """A command's first line, and its processor time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    process = cluster.start(*arguments)
    line = cluster.first_line(process)
    process.communicate()
    if process.returncode:
        raise click.ClickException(f"pns {arguments[0]} ended with status {process.returncode}")
    return line, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def batch_seconds(problems: list[Problem], count: int) -> dict[str, float]:
    """The processor time of each part for one batch, from its start."""
    with standing() as cluster:
        broker = cluster.start_broker()
        id, producer = run(cluster, "submit", cluster.write_library(problems, count))
        worker = cluster.start("worker", "--concurrency", 2)
        deadline = time.monotonic() + MOST_SECONDS
        with Cluster(cluster.url) as connected:
            while not connected.batch(id).status().has_ended:
                if worker.poll() is not None or time.monotonic() > deadline:
                    raise click.ClickException("the worker did not finish the batch")
                time.sleep(0.5)
        solving = seconds_of(worker)
        _, collector = run(cluster, "collect", id, "--out", "out")
        return dict(zip(PARTS, (solving, seconds_of(broker), producer, collector), strict=True))


@click.command(context_settings={"show_default": True})
@click.option("--scale", default=1.0, type=click.FloatRange(min=0.01), help="Multiplies the batches' sizes.")
def command(scale: float) -> None:
    """Print the processor time for an instance, less that of a batch of one, as a Markdown table.

    Broker, producer and collector each use one core, so each feeds as many slots as the worker's time is a
    multiple of its own.
    """
    click.echo("| Instances | Worker | Broker | Producer | Collector |\n|---|--:|--:|--:|--:|")
    for recipe, count in LIBRARIES.items():
        count = round(count * scale)
        problems = [generate(recipe, number) for number in range(count // COPIES + 1)]
        fixed, whole = batch_seconds(problems, 1), batch_seconds(problems, count)
        each = {part: (whole[part] - fixed[part]) / (count - 1) for part in PARTS}
        cells = [f"{each['worker'] * 1e6:,.0f} µs"] + [
            f"{each[part] * 1e6:,.0f} µs ({each['worker'] / each[part]:,.0f} slots)"
            if each[part] > 0
            else "too little to measure"
            for part in PARTS[1:]
        ]
        click.echo(f"| {count:,} of {recipe.units[0]} to {recipe.units[1]} units | {' | '.join(cells)} |")


if __name__ == "__main__":
    command()
