"""The parts that time `pns sweep`: beside a loop over HiGHS or SCIP, and with up to a million scenarios."""

import shutil
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import pns
from benchmarks import cost_peers
from benchmarks.batches import WORKERS, timed_command
from benchmarks.bench import PNS, ROOT, Bench, Measurement
from benchmarks.markdown import factor, table
from benchmarks.proof_tables import Measured
from pns.formats.files.sources import Library
from pns.formats.reading import parse
from pns.options import Options
from pns_producer.output.journal import decode_result
from pns_producer.output.summary import duration

UNITS = 36
SCENARIOS, GRAZ_SCENARIOS = 20_000, 1000
GROWTH = 100_000, 1_000_000
PEER_SECONDS = 5.0  # of solving, after which a peer's sample ends
PEERS = {"highs": cost_peers.highs, "scip": cost_peers.scip}
PRICES = 4
TOLERANCE = 1e-5  # a peer's switches are whole only to about this


def drawn_models(bench: Bench) -> Iterator[pns.Problem]:
    problems = (parse(instance, Options()) for instance in Library([bench.data / "drawn"]))
    return (problem for problem in problems if len(problem.units) == UNITS)


def uncertainties(problem: pns.Problem) -> list[str]:
    """The highest prices of raw materials, and every demand that is free to change."""
    raw = [m for m in problem.materials if m.name in problem.raw_materials and m.price]
    vary = [f"{m.name}.price=uniform(-50%,+50%)" for m in sorted(raw, key=lambda m: -m.price)[:PRICES]]
    for material in problem.materials:
        if material.flow_rate_lower_bound not in (0, material.flow_rate_upper_bound):
            vary.append(f"{material.name}.flow_rate_lower_bound=uniform(-50%,+50%)")
    return vary


def timed_sweep(bench: Bench, part: str, subject: str, problem: pns.Problem, count: int) -> Measurement:
    """The whole command, into an empty folder."""
    model, out = bench.scratch / "model.json", bench.scratch / "sweep"
    pns.write(problem, model)
    shutil.rmtree(out, ignore_errors=True)
    command: list[str | Path] = [PNS, "sweep", model, "--out", out, "--workers", str(WORKERS)]
    command += ["--samples", str(count)]
    command += [f"--vary={uncertainty}" for uncertainty in uncertainties(problem)]
    output, seconds, peaks = timed_command(command, with_memory=part == "sweep-growth")
    if not ((out / "report.html").exists() and (out / "regrets.json").exists()):
        raise RuntimeError(f"pns sweep failed:\n{output}")
    proved = sum(result.status in ("optimal", "infeasible") for result in records_in(out))
    return Measurement(part, subject, "pns", seconds, count=count, wrong=count - proved, megabytes=peaks)


def records_in(out: Path) -> Iterator[pns.Result]:
    with (out / "results.jsonl").open("rb") as lines:
        yield from map(decode_result, lines)


def peer_loop(bench: Bench, subject: str, problem: pns.Problem, peer: str) -> Measurement:
    """On the first scenarios of the last sweep. Only the solver's time counts, shared by two processes."""
    seconds, count, wrong = 0.0, 0, 0
    for ours in islice(records_in(bench.scratch / "sweep"), bench.loop_sample):
        program = cost_peers.big_m_program(cost_peers.plant_of(problem.changed(ours.scenario)))
        spent, _, cost = PEERS[peer](program, bench.cap)
        seconds, count = seconds + spent, count + 1
        if cost is not None:
            wrong += ours.objective is None or cost < ours.objective - TOLERANCE * abs(ours.objective)
        if seconds > PEER_SECONDS:
            break
    return Measurement("sweep", subject, peer, seconds / WORKERS, count=count, wrong=wrong)


def beside_peers(bench: Bench) -> None:
    models = {f"{p.name}, {UNITS} units": (p, SCENARIOS) for p in islice(drawn_models(bench), 3)}
    graz = pns.read(bench.data / "pgraph" / "graz.in")
    models[f"graz.in, {len(graz.units)} units"] = graz, GRAZ_SCENARIOS
    for subject, (problem, count) in models.items():
        bench.store.add(timed_sweep(bench, "sweep", subject, problem, bench.scaled(count)))
        for peer in PEERS if find_spec("pyscipopt") else ["highs"]:
            bench.store.add(peer_loop(bench, subject, problem, peer))


def growth(bench: Bench) -> None:
    """A small model, so that the time is that of handling the scenarios and not that of solving them."""
    problem = pns.read(ROOT / "examples" / "plant.xlsx")
    for subject, count in zip(("small", "large"), GROWTH, strict=True):
        bench.store.add(timed_sweep(bench, "sweep-growth", subject, problem, bench.scaled(count)))


def each(m: Measurement) -> float:
    return m.seconds / m.count


def sweep_tables(measured: Measured) -> Iterator[str]:
    rows = []
    for subject, runs in measured.items():
        ours = runs["pns"]
        loops = {peer: each(runs[peer]) * ours.count for peer in PEERS if peer in runs}
        cells = [f"{duration(loops[peer])} ({runs[peer].count:,})" if peer in loops else "" for peer in PEERS]
        lead = factor(min(loops.values()) / ours.seconds) if loops else ""
        rows.append((subject, f"{ours.count:,}", duration(ours.seconds), *cells, lead))
    yield table(("Model", "Scenarios", "`pns sweep`", "HiGHS loop", "SCIP loop", "Faster by"), rows)
    yield (
        "`pns sweep` is the whole command with two workers, regret and report included. A loop's time is "
        "that of its solver alone, shared by two processes, and scaled up from the number of scenarios in "
        "brackets."
    )


def growth_tables(measured: Measured) -> Iterator[str]:
    runs, roles = [solvers["pns"] for solvers in measured.values()], ("pns run", "worker", "broker")
    yield table(
        ("Scenarios", "Time", "For each", "Peak of `pns sweep`", "Peak of a worker", "Peak of the broker"),
        (
            (
                f"{m.count:,}",
                duration(m.seconds),
                duration(each(m)),
                *(f"{m.megabytes.get(r, 0):.0f} MB" for r in roles),
            )
            for m in runs
        ),
    )
