"""A child process for what must be timed in a fresh one: `reduce SHAPE UNITS`, and `derive FOLDER`."""

import json
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from pns.problem import Problem, Unit
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns_producer.output.derived import write_derived
from pns_producer.output.run import stored_run
from pns_producer.output.summary import summarise
from pns_producer.output.table import csv_line

SHAPES = ("chain", "chain with no raw material", "random with cycles")


def time_reduction(shape: str, count: int) -> tuple[float, bool]:
    """From the problem to its maximal structure, and whether that has the units that it must have.

    Unit n makes material n + 1 from material n, so all lie on a path to the product. They come shuffled.
    """
    rng = Random(1)
    names = [f"m{number}" for number in range(count + 1)]
    extra = 2 if shape == "random with cycles" else 0
    units = [Unit(f"u{n}", [names[n], *rng.choices(names, k=extra)], [names[n + 1]]) for n in range(count)]
    rng.shuffle(units)
    is_fed = shape != "chain with no raw material"
    problem = Problem(products=names[-1:], raw_materials=names[:1] if is_fed else ["other"], units=units)
    began = time.perf_counter()
    reduction = maximal_structure(network_of(problem))
    return time.perf_counter() - began, len(reduction.network.units) == count * is_fed


def time_derived_files(folder: Path) -> tuple[float, float]:
    """All three files, imports included, and then results.csv and summary.json without the report."""
    with stored_run(folder) as run, tempfile.TemporaryFile() as table:
        began = time.perf_counter()
        write_derived(run)
        written, rows = time.perf_counter(), []
        for result, row in run.records():
            rows.append(row)
            table.write(csv_line(result, row.verdict))
        summarise(rows, run.batch)
        return written - began, time.perf_counter() - written


if __name__ == "__main__":
    probe, subject, *count = sys.argv[1:]
    print(
        json.dumps(
            time_reduction(subject, int(count[0])) if probe == "reduce" else time_derived_files(Path(subject))
        )
    )
