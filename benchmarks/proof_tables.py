"""The tables of the parts that solve one instance at a time."""

from collections.abc import Iterator
from statistics import geometric_mean

from benchmarks.bench import Measurement
from benchmarks.markdown import TITLES, factor, listing, table, time_cell
from benchmarks.proofs import PEERS, PROGRAMS
from pns_producer.output.journal import natural_key
from pns_producer.output.reference import Reference
from pns_producer.output.summary import duration

Measured = dict[str, dict[str, Measurement]]


def ours_in_order(measured: Measured) -> Measured:
    return {name: measured[name] for name in sorted(measured, key=natural_key) if "pns" in measured[name]}


def fastest_peer(runs: dict[str, Measurement]) -> Measurement | None:
    """A wrong answer is no proof, however fast."""
    peers = [runs[peer] for peer in PEERS if peer in runs and not runs[peer].wrong]
    return min(peers, key=lambda m: m.charged, default=None)


def proof_tables(measured: Measured) -> Iterator[str]:
    measured = ours_in_order(measured)
    solvers = [s for s in ("pns", *PEERS, *PROGRAMS) if any(s in runs for runs in measured.values())]
    fastest = {name: peer for name, runs in measured.items() if (peer := fastest_peer(runs))}
    ours = {name: runs["pns"].charged for name, runs in measured.items()}

    def overall(title: str, runs: dict[str, Measurement]) -> tuple[str, ...]:
        return (
            title,
            f"{sum(m.is_proved and not m.wrong for m in runs.values())} of {len(runs)}",
            " to ".join(dict.fromkeys(f"{end(m.limit or 0 for m in runs.values()):g}" for end in (min, max)))
            + " s",
            duration(geometric_mean(m.charged for m in runs.values())),
            factor(geometric_mean(m.charged / ours[name] for name, m in runs.items())),
        )

    rows = [
        overall(TITLES[s], {name: runs[s] for name, runs in measured.items() if s in runs}) for s in solvers
    ]
    if fastest:
        rows.append(overall("**fastest peer of each instance**", fastest))
    yield table(("Solver", "Proved", "Limit", "Time, geometric mean", "Times that of pnsbatch"), rows)
    yield (
        "pnsbatch is timed from the parsed problem to the checked answer, a peer inside its solver alone. "
        "A solve that proved nothing counts at its limit."
    )
    if fastest:
        slower = {name: peer.charged for name, peer in fastest.items() if ours[name] > peer.charged}
        yield f"Slower than the fastest peer: {listing(slower)}."
        too_slow = (name for name, seconds in slower.items() if ours[name] > 2 * seconds + 0.1)
        yield f"Over twice the fastest peer's time plus 0.1 s: {listing(too_slow)}."
    yield table(
        ("Instance", *(TITLES[solver] for solver in solvers), "Fastest peer / pnsbatch"),
        (
            (
                name,
                *(time_cell(runs.get(s)) for s in solvers),
                factor(fastest[name].charged / ours[name]) if name in fastest else "",
            )
            for name, runs in measured.items()
        ),
    )


def hard_tables(measured: Measured, reference: Reference) -> Iterator[str]:
    measured = ours_in_order(measured)
    peers = [peer for peer in PEERS if any(peer in runs for runs in measured.values())]

    def found(m: Measurement | None) -> str:
        if m is None or m.wrong:
            return time_cell(m)
        weight = "none" if m.objective is None else f"{m.objective:g}"
        return f"{weight}, proved in {duration(m.seconds)}" if m.is_proved else weight

    rows, beaten = [], []
    for name, runs in measured.items():
        ours = runs["pns"]
        known = next((k.value for k in reference.known.get(name, ()) if k.tag in ("=opt=", "=best=")), None)
        excess = (
            f"{(ours.objective - known) / abs(known):.1%}" if known and ours.objective is not None else ""
        )
        bound = "" if ours.bound is None else f"{ours.bound:g}"
        rows.append(
            (name, known or "", found(ours), bound, excess, *(found(runs.get(peer)) for peer in peers))
        )
        weights = [m.objective for m in runs.values() if m.objective is not None and not m.wrong]
        if weights and ours.objective != min(weights):
            beaten.append(name)
    yield table(
        (
            "Instance",
            "Reference",
            "pnsbatch",
            "Its bound",
            "Above the reference",
            *map(TITLES.__getitem__, peers),
        ),
        rows,
    )
    limits = {TITLES[solver]: m.limit for runs in measured.values() for solver, m in runs.items()}
    yield f"Limits: {', '.join(f'{title} {limit:g} s' for title, limit in limits.items())}."
    if peers:
        yield f"A peer found a lighter structure on: {listing(beaten)}."
        if alone := [name for name, runs in measured.items() if len(runs) == 1]:
            yield f"No peer was run on: {listing(alone)}."


def best_tables(measured: Measured) -> Iterator[str]:
    pairs = {
        name: (runs["pns"], runs["best10"])
        for name, runs in ours_in_order(measured).items()
        if "best10" in runs
    }
    ratios = {name: ranked.charged / one.charged for name, (one, ranked) in pairs.items()}
    if ratios:
        yield f"`--best 10` takes {factor(geometric_mean(ratios.values()))} times one solve (geometric mean)."
        if unfinished := [name for name, (_, ranked) in pairs.items() if not ranked.is_proved]:
            yield f"The true ratio is higher, for these count at the limit: {listing(unfinished)}."
        rows = ((name, *map(time_cell, pair), factor(ratios[name])) for name, pair in pairs.items())
        yield table(("Instance", "One solve", "--best 10", "Ratio"), rows)
