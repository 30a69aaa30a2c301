"""The annual cost: time to proof beside the faster of HiGHS and SCIP. All times are processor time.

Run as a module, it solves one group of models, so that the peak of memory is that of pnsbatch alone.
"""

import json
import random
import resource
import sys
import time
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from statistics import geometric_mean

import msgspec

import pns
from benchmarks.bench import Bench, Measurement
from benchmarks.markdown import factor, listing, table, time_cell
from benchmarks.proof_tables import Measured
from pns.formats.files.sources import Library
from pns.formats.reading import parse
from pns.options import Options
from pns_producer.output.summary import duration

REAL = ("five-products.in", "sevenunit_me.in", "two-reactors.in", "graz.in")
RANKS, LINEAR = "graz.in --best 10", "1,000 units with no fixed costs"
GROUPS = ("drawn", "plants", "pgraph", "other")
GRACE = 0.02  # seconds, on top of twice the peer's time


def linear_model(layers: int = 10, width: int = 25, makers: int = 4) -> pns.Problem:
    """Layers of materials, each made by a few units from the layers before, with limited raw materials."""
    rng, units = random.Random(0), []
    names = [[f"m{layer}_{at}" for at in range(width)] for layer in range(layers + 1)]
    for layer in range(1, layers + 1):
        for name in names[layer] * makers:
            inputs = rng.sample(names[layer - 1], rng.randint(1, 3))
            rates = {material: round(rng.uniform(0.8, 1.5) / len(inputs), 2) for material in inputs}
            units.append(
                pns.Unit(f"u{len(units)}", inputs, [name], 0, rates, None, rng.randint(1, 12), 0, 900)
            )
    materials = [pns.Material(name, rng.randint(5, 20), 0, 2000) for name in names[0]]
    materials += [pns.Material(name, 0, rng.randint(1, 5) * 100) for name in names[-1]]
    return pns.Problem(products=names[-1], raw_materials=names[0], units=units, materials=materials)


def models(data: Path, group: str, drawn: int) -> Iterator[tuple[str, pns.Problem]]:
    if group == "pgraph":
        yield from ((name, pns.read(data / group / name)) for name in REAL)
    elif group == "other":
        yield from ((RANKS, pns.read(data / "pgraph" / "graz.in")), (LINEAR, linear_model()))
    else:
        for instance in islice(Library([data / group], None), drawn if group == "drawn" else None):
            problem = parse(instance, Options())
            yield problem.name, problem


def solve_group(data: Path, group: str, drawn: int, limit: float) -> None:
    """Each time is that of all of `pns.solve`, check included. A short one is the least of three."""
    answers, warming = {}, linear_model(2, 3, 2)
    for _ in range(10):  # the peers come to each model warm from the ones before
        pns.solve(warming, objective="cost")
    for name, problem in models(data, group, drawn):
        times: list[float] = []
        while len(times) < 3 and sum(times) < 0.1:
            began = time.process_time()
            result = pns.solve(
                problem, objective="cost", time_limit=limit, best=10 if name == RANKS else None
            )
            times.append(time.process_time() - began)
        answers[name] = min(times), msgspec.to_builtins(result)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps([peak, answers]))


def cost(bench: Bench) -> None:
    # First, since a child's peak of memory starts from its parent's, which the peers would raise.
    solved = {
        group: bench.call("cost", bench.data, group, bench.scaled(200), bench.limit) for group in GROUPS
    }
    from benchmarks import cost_peers

    peers = {"highs": cost_peers.highs} | ({"scip": cost_peers.scip} if find_spec("pyscipopt") else {})
    for group in GROUPS:
        reference = bench.reference(group) if group in ("drawn", "plants") else None
        peak, answers = solved[group]
        for name, problem in models(bench.data, group, bench.scaled(200)):
            subject, result = f"{group}/{name}", msgspec.convert(answers[name][1], pns.Result)
            wrong = result.status in ("invalid", "failed", "infeasible") or result.proved_ranks not in (
                None,
                10,
            )
            wrong |= reference is not None and reference.judge(result, "cost")[0] == "contradicts"
            ours = Measurement("cost", subject, "pns", answers[name][0], result.status, result.objective)
            ours.bound, ours.limit, ours.wrong = result.bound, bench.limit, int(wrong)
            ours.count, ours.megabytes = len(problem.units), {"pns": peak}
            bench.store.add(ours)
            program, cap = cost_peers.big_m_program(cost_peers.plant_of(problem)), bench.cap
            for peer, solve in peers.items():
                if not (bench.resume and ("cost", subject, peer) in bench.store.latest):
                    bench.store.add(Measurement("cost", subject, peer, *solve(program, cap), limit=cap))
                # Only the faster peer counts, so the next one need not run longer.
                cap = min(cap, max(bench.store.latest["cost", subject, peer].charged, 0.01))
    print(*cost_tables(bench.store.of("cost")), sep="\n\n")


def _faster_peer(runs: dict[str, Measurement]) -> Measurement:
    peers = [m for solver, m in runs.items() if solver != "pns"]
    return min(peers, key=lambda m: (not m.is_proved, m.charged))


def _ratio(ours: Measurement, peer: Measurement) -> float:
    return peer.charged / ours.charged if ours.is_proved or peer.is_proved else 1.0


def _best_of_peers(runs: dict[str, Measurement]) -> float:
    costs = [m.objective for solver, m in runs.items() if solver != "pns" and m.objective is not None]
    return min(costs, default=float("inf"))


def cost_tables(measured: Measured) -> Iterator[str]:
    measured = {subject: runs for subject, runs in measured.items() if len(runs) > 1}
    ratios = {subject: _ratio(runs["pns"], _faster_peer(runs)) for subject, runs in measured.items()}
    rows = []
    for group in GROUPS[:3]:
        if subjects := [subject for subject in measured if subject.startswith(f"{group}/")]:
            ours, peers = (
                [measured[s]["pns"] for s in subjects],
                [_faster_peer(measured[s]) for s in subjects],
            )
            rows.append(
                (
                    f"`{group}`",
                    len(subjects),
                    *(sum(m.is_proved for m in runs) for runs in (ours, peers)),
                    *(duration(geometric_mean(m.charged for m in runs)) for runs in (ours, peers)),
                    factor(geometric_mean(ratios[subject] for subject in subjects)),
                    factor(min(ratios[subject] for subject in subjects)),
                    f"{max(m.megabytes['pns'] for m in ours):.0f} MB",
                )
            )
    header = "Models", "Proved", "By a peer", "pnsbatch", "Faster peer", "Faster by", "At least", "Memory"
    yield table(("Folder", *header), rows)
    yield (
        "Times are geometric means. For the peers only the solve is timed, and M is a guess. "
        "A solve that proves nothing counts at its limit, and a model that nobody proves counts as a draw."
    )
    yield table(
        ("Model", "Units", "pnsbatch", "Faster peer", "Faster by", "Cost", "The peers' best"),
        (
            (
                subject.partition("/")[2],
                runs["pns"].count,
                time_cell(runs["pns"]),
                time_cell(_faster_peer(runs)),
                factor(ratios[subject]),
                *(
                    f"{cost:,.1f}" if cost is not None else ""
                    for cost in (runs["pns"].objective, _best_of_peers(runs))
                ),
            )
            for subject, runs in measured.items()
            if not subject.startswith("drawn/")
        ),
    )
    slow, worse = [], []
    for subject, runs in measured.items():
        ours_, peer, best = runs["pns"], _faster_peer(runs), _best_of_peers(runs)
        if peer.is_proved and ours_.charged > 2 * peer.charged + GRACE and not subject.startswith("other/"):
            slow.append(subject)
        if ours_.objective is None or ours_.objective > best + 1e-7 * abs(best):
            worse.append(subject)
    yield f"Over twice the peer's time plus 20 ms: {listing(slow)}. With a worse structure: {listing(worse)}."
    yield f"Beside `{RANKS}`, the peer finds the best structure only."


if __name__ == "__main__":
    solve_group(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), float(sys.argv[4]))
