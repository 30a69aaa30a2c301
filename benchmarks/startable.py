"""The part `startable`: the lightest structures that can start, on the cyclic networks of `outside`."""

from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import msgspec

from benchmarks.bench import Bench, Measurement, is_wrong
from benchmarks.markdown import factor, table, time_cell
from pns.result import Result

PEERS = {"rc2-marks": "RC2, landmarks", "rc2-loops": "RC2, loop cuts", "cp-levels": "CP-SAT, levels"}
FIRST_LIMIT = 1.0  # seconds, within which each network must get a structure
GRACE = 2.0  # seconds past its limit, for starting and reading, after which a solver is killed


def startable(bench: Bench) -> None:
    """Only the fastest peer counts, so each gets no longer than the fastest before it."""
    reference = bench.reference("outside-startable")

    def measure(part: str, path: Path, solver: str, limit: float) -> Measurement:
        name = path.name.removesuffix(".json.gz")
        if bench.resume and (known := bench.store.latest.get((part, name, solver))):
            return known
        grace = GRACE if solver.startswith("rc2") else 5 * GRACE  # the others keep their limit themselves
        output = bench.call("startable_peers", solver, limit, path, timeout=limit + grace)
        result = msgspec.convert(output, Result) if output else Result(status="unknown")
        result.id = result.name = name
        wrong = is_wrong(result, reference) or (solver == "pns" and result.objective is None)
        outcome = (result.status, result.objective, result.bound, limit, int(wrong))
        measurement = Measurement(part, name, solver, result.seconds.total or limit, *outcome)
        bench.store.add(measurement)
        return measurement

    for path in bench.instances("outside"):
        if not path.name.endswith(".json.gz"):  # the others are covering problems
            continue
        if path.name.removesuffix(".json.gz") not in reference.known:
            measure("first-start", path, "pns", FIRST_LIMIT)
            continue
        measure("startable", path, "pns", bench.limit)
        cap = bench.cap
        for peer in PEERS:
            taken = measure("startable", path, peer, cap).charged
            cap = min(cap, float(f"{1.05 * taken:.2g}"))  # rounded up, for the table


def startable_tables(measured: dict[str, dict[str, Measurement]]) -> Iterator[str]:
    rows, ratios = [], []
    for name, runs in measured.items():
        peers = [runs[peer].charged for peer in PEERS if peer in runs and not runs[peer].wrong]
        if peers:
            ratios.append(min(peers) / runs["pns"].charged)
            cells = (time_cell(runs.get(solver)) for solver in ("pns", *PEERS))
            rows.append((f"`{name}`", runs["pns"].objective, *cells, factor(ratios[-1])))
    yield table(("Instance", "Weight", "pnsbatch", *PEERS.values(), "Faster than the best peer by"), rows)
    if ratios:
        yield (
            f"By geometric mean pnsbatch is {factor(geometric_mean(ratios))} times faster than the best peer "
            "of each instance. A peer is stopped at the cap, or once another has been faster."
        )


def first_start_tables(measured: dict[str, dict[str, Measurement]]) -> Iterator[str]:
    runs = {name: solvers["pns"] for name, solvers in measured.items()}
    yield table(
        ("Instance", "Status", "Weight", "Bound", "Time to proof"),
        ((f"`{name}`", m.status, m.objective, m.bound, time_cell(m)) for name, m in runs.items()),
    )
