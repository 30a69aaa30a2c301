"""tables.md: every part that the raw measurements hold, with the machine that they were taken on."""

import os
import platform
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from benchmarks.bench import Bench, Measurement
from benchmarks.cost import cost_tables
from benchmarks.markdown import TITLES, factor, listing, table
from benchmarks.outside import outside_tables
from benchmarks.proof_tables import Measured, best_tables, hard_tables, proof_tables
from benchmarks.startable import first_start_tables, startable_tables
from benchmarks.sweeps import growth_tables, sweep_tables
from pns_producer.output.summary import duration


def rate(m: Measurement) -> float:
    return m.count / m.seconds


def throughput_tables(measured: Measured) -> Iterator[str]:
    runs = measured["run"]
    titles = {
        "pns": "`pns run`",
        "cbc": "PuLP loop, CBC",
        "highs": "PuLP loop, HiGHS",
        "cpsat": "CP-SAT loop",
    }
    ours = runs.get("pns")
    yield table(
        ("Two processes", "Instances", "Time", "Instances a second", "`pns run` is faster by"),
        (
            (
                titles[solver],
                f"{m.count:,}",
                duration(m.seconds),
                f"{rate(m):,.0f}",
                factor(rate(ours) / rate(m)) if ours else "",
            )
            for solver, m in runs.items()
        ),
    )
    yield "`pns run` is the whole command (median of three). The loops' start-up and imports are not timed."
    for subject, files in (("report", "the report"), ("derived", "the report, results.csv and summary.json")):
        if ours and subject in measured:
            seconds = measured[subject]["pns"].seconds
            share = seconds / (ours.seconds - seconds)
            yield f"Writing {files} takes {duration(seconds)}, which adds {share:.0%} to the rest of the run."


def scaling_tables(measured: Measured) -> Iterator[str]:
    runs = {subject: solvers["pns"] for subject, solvers in measured.items()}
    roles = ("pns run", "worker", "broker")
    yield table(
        ("Run", "Instances", "Time", "For each", *(f"Peak of {role}" for role in roles)),
        (
            (
                subject,
                f"{m.count:,}",
                duration(m.seconds),
                duration(1 / rate(m)),
                *(f"{m.megabytes.get(role, 0):.0f} MB" for role in roles),
            )
            for subject, m in runs.items()
        ),
    )
    yield "Memory is the largest resident size of any one process, sampled ten times a second."
    if "two workers" in runs:
        speedup = rate(runs["two workers"]) / rate(runs["one worker"])
        yield (
            f"Two workers give {factor(speedup)} times one, on the `networks` that take under a second "
            "(the median of three pairs)."
        )
    if "large batch" in runs:
        ratio = rate(runs["small batch"]) / rate(runs["large batch"])
        yield f"An instance of the large batch takes {factor(ratio)} times as long as one of the small batch."


def repeats_tables(measured: Measured) -> Iterator[str]:
    m = measured["structures"]["pns"]
    yield f"Of the {m.count:,} problems that the runs above repeat, {m.wrong:,} got differing structures."


def maximal_tables(measured: Measured) -> Iterator[str]:
    pairs = {shape: (sizes["small"], sizes["large"]) for shape, sizes in measured.items() if "large" in sizes}
    yield table(
        ("Network", "Units", "Time", "Units", "Time", "Growth of the time per unit"),
        (
            (
                shape,
                f"{a.count:,}",
                duration(a.seconds),
                f"{b.count:,}",
                duration(b.seconds),
                factor(rate(a) / rate(b)),
            )
            for shape, (a, b) in pairs.items()
        ),
    )


def startup_tables(measured: Measured) -> Iterator[str]:
    rows = ((f"`{command}`", duration(runs["pns"].seconds)) for command, runs in measured.items())
    yield table(("Whole command", "Median of seven"), rows)


def report_tables(measured: Measured) -> Iterator[str]:
    m = measured["open"]["chromium"]
    size = m.megabytes["page"]
    yield f"A report of {m.count:,} instances ({size:.0f} MB) opens in {duration(m.seconds)} in Chromium."


def machine() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    versions = [f"Python {platform.python_version()}"]
    for name in ("pnsbatch", "pulp", "highspy", "ortools", "pyscipopt", "python-sat"):
        try:
            versions.append(f"{name} {version(name)}")
        except PackageNotFoundError:
            continue
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; {', '.join(versions)}"
    )


def tables(bench: Bench) -> str:
    sections = {
        "orlib": ("Time to proof on `orlib`", proof_tables),
        "networks": ("Time to proof on `networks`", proof_tables),
        "outside": (
            "Time to proof on `outside`",
            lambda measured: outside_tables(measured, bench.reference("outside")),
        ),
        "hard": ("Hard instances", lambda measured: hard_tables(measured, bench.reference("hard"))),
        "best": ("The ten best structures of `networks`", best_tables),
        "startable": ("Structures that can start, on `outside`", startable_tables),
        "first-start": (
            "A structure that can start within a second, on the rest of `outside`",
            first_start_tables,
        ),
        "cost": ("Time to proof of the annual cost", cost_tables),
        "throughput": ("Throughput on `small`", throughput_tables),
        "scaling": ("Scaling", scaling_tables),
        "repeats": ("The same structure from every worker", repeats_tables),
        "sweep": ("Sweeps", sweep_tables),
        "sweep-growth": ("Large sweeps", growth_tables),
        "maximal": ("The maximal structure of a large network", maximal_tables),
        "startup": ("Start-up and enumeration", startup_tables),
        "report": ("The report", report_tables),
    }
    everything = bench.store.latest.values()
    days = sorted({f"{datetime.fromtimestamp(m.when, UTC):%Y-%m-%d}" for m in everything})
    wrong = (f"{m.part}: {m.subject}: {TITLES.get(m.solver, m.solver)}" for m in everything if m.wrong)
    blocks = [
        "# Benchmarks",
        f"Measured on {', '.join(days)}: {machine()}.",
        f"Answers that are missing, failed or contradict the reference: {listing(wrong)}.",
    ]
    for part, (title, write) in sections.items():
        if measured := bench.store.of(part):
            blocks += [f"## {title}", *write(measured)]
    return "\n\n".join(blocks) + "\n"
