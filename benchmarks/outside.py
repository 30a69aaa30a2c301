"""The part `outside`: public instances from other fields, against the fastest of five peers on each."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from benchmarks.bench import Bench, Measurement
from benchmarks.markdown import TITLES, factor, listing, table, time_cell
from benchmarks.proof_tables import Measured, ours_in_order
from benchmarks.proofs import PEERS, measure_one
from pns_producer.output.reference import Reference
from pns_producer.output.summary import duration

ROUTES = "routes"  # nobody proves this family, so its structures are compared
ROUTES_LIMIT = 10.0
MARGIN = 1.5  # a peer is stopped at this many times the best time so far, since only the fastest counts


def outside(bench: Bench) -> None:
    reference = bench.reference("outside")

    def race(path: Path) -> None:
        is_routes = family(path.name) == ROUTES
        measure_one(bench, "outside", reference, path, "pns", ROUTES_LIMIT if is_routes else bench.limit)
        limit = bench.cap
        for peer in () if is_routes else PEERS:
            m = measure_one(bench, "outside", reference, path, peer, limit, mode="by-material")
            if m and m.is_proved and not m.wrong:
                limit = min(limit, MARGIN * m.seconds + 0.02)

    pool = ThreadPoolExecutor(bench.jobs)
    try:
        list(pool.map(race, bench.instances("outside")))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        bench.stop_children()


def family(name: str) -> str:
    return name.split("-")[0]


def fastest_of(runs: dict[str, Measurement]) -> Measurement | None:
    """If no peer proved it, the one that was given longest, at its limit."""
    peers = [runs[peer] for peer in PEERS if peer in runs and not runs[peer].wrong]
    proved = [m for m in peers if m.is_proved]
    return (
        min(proved, key=lambda m: m.seconds) if proved else max(peers, key=lambda m: m.charged, default=None)
    )


def outside_tables(measured: Measured, reference: Reference) -> Iterator[str]:
    measured = ours_in_order(measured)
    pairs = {name: (runs["pns"], peer) for name, runs in measured.items() if (peer := fastest_of(runs))}

    def overall(title: str, some: list[tuple[Measurement, Measurement]]) -> tuple[str, ...]:
        ratios = [peer.charged / ours.charged for ours, peer in some]
        return (
            title,
            f"{sum(ours.is_proved and not ours.wrong for ours, _ in some)} of {len(some)}",
            duration(geometric_mean(ours.charged for ours, _ in some)),
            duration(geometric_mean(peer.charged for _, peer in some)),
            factor(geometric_mean(ratios)),
            factor(min(ratios)),
        )

    if pairs:
        rows = [
            overall(title, [pair for name, pair in pairs.items() if family(name) == title])
            for title in dict.fromkeys(map(family, pairs))
        ]
        header = ("Family", "Proved", "pnsbatch", "Fastest peer", "Lead, geometric mean", "Smallest lead")
        yield table(header, [*rows, overall("**all**", list(pairs.values()))])
        lost = {name: (ours, peer) for name, (ours, peer) in pairs.items() if ours.charged > peer.charged}
        yield f"Slower than the fastest peer: {listing(lost)}."
        far = (name for name, (ours, peer) in lost.items() if ours.charged > 3 * peer.charged + 0.05)
        yield f"Over three times the fastest peer's time plus 50 ms: {listing(far)}."
        yield table(
            ("Instance", "pnsbatch", "Fastest peer", "Its time", "Lead"),
            (
                (
                    name,
                    time_cell(ours),
                    TITLES[peer.solver] if peer.is_proved else "none",
                    time_cell(peer),
                    factor(peer.charged / ours.charged),
                )
                for name, (ours, peer) in pairs.items()
            ),
        )
    for name, runs in measured.items():
        ours, known = runs["pns"], reference.known.get(name)
        if family(name) == ROUTES and known and ours.objective is not None:
            yield (
                f"On `{name}` the structure at {ours.limit:g} s weighs {ours.objective:g}, "
                f"which is {ours.objective / known[0].value - 1:+.2%} from the best known."
            )
