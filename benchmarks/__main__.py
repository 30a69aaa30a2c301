"""The benchmark command."""

import signal
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from benchmarks import batches, outside, proofs, sizes, sweeps
from benchmarks.bench import Bench, Store
from benchmarks.cactus import cactus_svg
from benchmarks.cost import cost
from benchmarks.startable import startable
from benchmarks.tables import tables

PARTS: dict[str, Callable[[Bench], None]] = {
    "startup": batches.startup,
    "throughput": batches.throughput,
    "scaling": batches.scaling,
    "sweep": sweeps.beside_peers,
    "sweep-growth": sweeps.growth,
    "maximal": sizes.maximal,
    "report": sizes.report,
    "orlib": partial(proofs.time_to_proof, folder="orlib"),
    "networks": partial(proofs.time_to_proof, folder="networks"),
    "outside": outside.outside,
    "best": proofs.best,
    "hard": proofs.hard,
    "startable": startable,
    "cost": cost,
}
SOLVERS = ("pns", *proofs.PEERS, *proofs.PROGRAMS)
POSITIVE = click.FloatRange(min=0, min_open=True)


@click.command(context_settings={"show_default": True, "max_content_width": 100})
@click.argument("data", type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)), metavar="[PART]...")
@click.option("--out", default="build/benchmarks", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--solver", "solvers", multiple=True, default=SOLVERS, type=click.Choice(SOLVERS), help="Repeatable."
)
@click.option(
    "--match", default="*", metavar="GLOB", help="Only these files of orlib, networks, outside and hard."
)
@click.option("--jobs", default=1, type=click.IntRange(min=1), help="Single-thread solves at a time.")
@click.option("--limit", default=60.0, type=POSITIVE, help="Seconds for pnsbatch, and for a peer on hard.")
@click.option("--cap", default=60.0, type=POSITIVE, help="Seconds for a peer, mip or cover to find a proof.")
@click.option(
    "--open-only",
    is_flag=True,
    help="On hard, run the peers only where our structure is not known to be optimal.",
)
@click.option(
    "--loop-sample", default=batches.SMALL, type=click.IntRange(min=2), help="Instances for the peers' loops."
)
@click.option("--scale", default=1.0, type=POSITIVE, help="Shrinks the batches and networks, for a trial.")
@click.option("--resume", is_flag=True, help="Keep the single solves that OUT has already.")
def command(parts: tuple[str, ...], out: Path, **settings: Any) -> None:
    """Measure pnsbatch beside CBC, HiGHS, CP-SAT, SCIP and RC2, and check every answer.

    DATA holds the folders orlib, networks, outside, hard, small and classic, each beside its .solu file.
    The parts (default: all): startup, throughput, scaling, maximal, report, orlib, networks, best, hard,
    outside, startable, cost, sweep, sweep-growth.

    Measurements are added to OUT/raw.jsonl as they come, a later one replacing an earlier one. From all of
    them come OUT/tables.md and OUT/cactus.svg, after each part. The exit status is 1 if an answer is wrong.

    A solve that reaches --cap counts at the cap, so a low cap can only understate the lead of pnsbatch.

    \b
    Example:
      pip install -r benchmarks/requirements.txt
      python -m benchmarks data orlib networks --jobs 2 --cap 10
    """
    if "cpsat" in settings["solvers"] and not find_spec("ortools"):
        raise click.UsageError(
            "CP-SAT is missing; install benchmarks/requirements.txt, or choose with --solver"
        )
    needs_scip = "scip" in settings["solvers"] and {"orlib", "networks", "outside"} & {*(parts or PARTS)}
    if needs_scip and not find_spec("pyscipopt"):
        raise click.UsageError(
            "SCIP is missing; install benchmarks/requirements.txt, or choose with --solver"
        )
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the solvers are stopped too
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(scratch=Path(scratch), store=Store(out / "raw.jsonl"), **settings)
        for part in parts or PARTS:
            try:
                PARTS[part](bench)
            finally:
                (out / "tables.md").write_text(tables(bench), encoding="utf-8")
                if plot := cactus_svg(bench.store):
                    (out / "cactus.svg").write_text(plot, encoding="utf-8")
    click.echo(out / "tables.md")
    sys.exit(any(m.wrong for m in bench.store.latest.values()))


if __name__ == "__main__":
    command()
