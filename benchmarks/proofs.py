"""The parts that solve one instance at a time: orlib, networks, hard and best."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import msgspec

from benchmarks.bench import Bench, Measurement, is_wrong
from pns.result import Result

PEERS = ("cbc", "highs", "cpsat")
PROGRAMS = ("mip", "cover")
GRACE = 10  # seconds past its limit, for reading and modelling, after which a solver is killed


def measure(bench: Bench, part: str, folder: str, limits: dict[str, float]) -> None:
    """Solve each instance of the folder with each solver, under that solver's limit."""
    reference = bench.reference(folder)

    def solve(path: Path, solver: str) -> None:
        limit = limits[solver]
        try:
            output = bench.call("solve", "one", solver, limit, path, timeout=1.2 * limit + GRACE)
            result = msgspec.convert(output, Result) if output else Result(status="unknown")
        except subprocess.CalledProcessError as error:
            if error.returncode == -9:
                raise  # we are being stopped, and this is no measurement
            result = Result(status="failed")
        seconds = result.seconds.total if result.name else limit
        outcome = (result.status, result.objective, result.bound, limit, int(is_wrong(result, reference)))
        bench.store.add(Measurement(part, path.stem, solver, seconds, *outcome))

    # An instance's solvers run next to each other in time, so a drift of the machine meets them all.
    jobs = [
        (path, solver)
        for path in sorted((bench.data / folder).glob(bench.match))
        for solver in limits
        if solver in (*bench.solvers, "best10")
        and not (bench.resume and (part, path.stem, solver) in bench.store.latest)
    ]
    pool = ThreadPoolExecutor(bench.jobs)
    try:
        for future in [pool.submit(solve, *job) for job in jobs]:
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        bench.stop_children()


def time_to_proof(bench: Bench, folder: str) -> None:
    measure(bench, folder, folder, {"pns": bench.limit} | dict.fromkeys(PEERS + PROGRAMS, bench.cap))


def hard(bench: Bench) -> None:
    measure(bench, "hard", "hard", {"pns": bench.limit} | dict.fromkeys(PEERS, bench.hard_cap))


def best(bench: Bench) -> None:
    measure(bench, "best", "networks", {"pns": bench.limit, "best10": bench.limit})
