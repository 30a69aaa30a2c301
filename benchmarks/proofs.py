"""The parts that solve one instance at a time: orlib, networks, hard and best."""

import math
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import msgspec

from benchmarks.bench import Bench, Measurement, is_wrong
from pns.result import Result
from pns_producer.output.reference import Reference

PEERS = ("rc2", "highs", "cpsat", "scip", "cbc")  # those that win most often on `outside` come first
USUAL_PEERS = ("cbc", "highs", "cpsat")  # what people put in a loop, or run to a time limit
PROGRAMS = ("mip", "cover")
GRACE = 10  # seconds past its limit, for reading and modelling, after which a solver is killed

Job = tuple[Path, str, float]  # an instance, a solver and its limit


def measure_one(
    bench: Bench, part: str, reference: Reference, path: Path, solver: str, limit: float, mode: str = "one"
) -> Measurement | None:
    """None if the solver was not asked for."""
    if ("pns" if solver == "best10" else solver) not in bench.solvers:
        return None
    name = Path(path.name.removesuffix(".gz")).stem
    if not (bench.resume and (part, name, solver) in bench.store.latest):
        try:
            output = bench.call("solve", mode, solver, limit, path, timeout=1.2 * limit + GRACE)
            result = msgspec.convert(output, Result) if output else Result(status="unknown")
        except subprocess.CalledProcessError as error:
            if error.returncode == -signal.SIGKILL:
                raise  # we are being stopped, and this is no measurement
            result = Result(status="failed")
        result.id = result.name = name
        seconds = result.seconds.total or limit
        outcome = (result.status, result.objective, result.bound, limit, int(is_wrong(result, reference)))
        bench.store.add(Measurement(part, name, solver, seconds, *outcome))
    return bench.store.latest[part, name, solver]


def measure(bench: Bench, part: str, folder: str, jobs: list[Job]) -> None:
    reference = bench.reference(folder)
    pool = ThreadPoolExecutor(bench.jobs)
    try:
        for future in [pool.submit(measure_one, bench, part, reference, *job) for job in jobs]:
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        bench.stop_children()


def measure_ours(bench: Bench, folder: str) -> dict[Path, Measurement | None]:
    paths = bench.instances(folder)
    measure(bench, folder, folder, [(path, "pns", bench.limit) for path in paths])
    return {path: bench.store.latest.get((folder, path.stem, "pns")) for path in paths}


def time_to_proof(bench: Bench, folder: str) -> None:
    """A peer gets at least the time that we took, so that the cap neither hides a loss nor makes one up."""
    jobs: list[Job] = []
    for path, ours in measure_ours(bench, folder).items():
        cap = max(bench.cap, math.ceil(ours.charged)) if ours else bench.cap
        jobs += [(path, peer, cap) for peer in PEERS] + [(path, name, bench.cap) for name in PROGRAMS]
    measure(bench, folder, folder, jobs)


def hard(bench: Bench) -> None:
    """Structures are compared here, so a peer always gets as long as we do."""
    reference = bench.reference("hard")

    def is_unbeatable(m: Measurement | None) -> bool:
        if m is None or m.wrong:
            return False
        optima = [known.value for known in reference.known.get(m.subject, ()) if known.tag == "=opt="]
        return m.is_proved or m.objective in optima

    paths = [p for p, m in measure_ours(bench, "hard").items() if not (bench.open_only and is_unbeatable(m))]
    measure(bench, "hard", "hard", [(path, peer, bench.limit) for path in paths for peer in USUAL_PEERS])


def best(bench: Bench) -> None:
    jobs = [(path, name, bench.limit) for path in bench.instances("networks") for name in ("pns", "best10")]
    measure(bench, "best", "networks", jobs)
