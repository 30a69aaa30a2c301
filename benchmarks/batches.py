"""The parts that time whole commands: throughput, scaling and startup."""

import contextlib
import math
import shutil
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from pathlib import Path

import msgspec
import psutil

from benchmarks.bench import PNS, Bench, Measurement, is_wrong
from benchmarks.proofs import USUAL_PEERS
from pns.formats.files.sources import Library
from pns.formats.native import encode
from pns.formats.reading import read
from pns.result import Result
from pns.solver import solve
from pns_producer.output.journal import decode_result
from pns_producer.output.reference import Reference

SMALL, LARGE = 20_000, 200_000
WORKERS = 2
SLOTS = {"one worker": 1, "two workers": 2}
WORK_SECONDS = 40  # of solving, in the library on which one worker and two are compared
LONGEST_SOLVE = 1.0  # in that library: a longer one would measure the last instance and not the workers


def write_library(bench: Bench, name: str, lines: Iterable[bytes]) -> Path:
    path = bench.scratch / f"{name}.jsonl"
    with path.open("wb") as file:
        file.writelines(line.rstrip() + b"\n" for line in lines)
    return path


def small_lines(bench: Bench, count: int) -> list[bytes]:
    """The small instances, from the start again as often as needed."""
    return list(islice(cycle(instance.data for instance in Library([bench.data / "small"])), count))


def count_wrong(results: Iterable[Result], count: int, reference: Reference) -> int:
    return count - sum(r.status in ("optimal", "infeasible") and not is_wrong(r, reference) for r in results)


def note_memory(root: psutil.Process, peaks: dict[str, float]) -> None:
    with contextlib.suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            role = "pns run" if process is root else "broker" if "valkey" in process.name() else "worker"
            peaks[role] = max(peaks.get(role, 0), process.memory_info().rss / 1e6)


def timed_command(command: Sequence[str | Path], *, with_memory: bool) -> tuple[str, float, dict[str, float]]:
    """What it printed, its wall time, and the peak megabytes of its processes by role."""
    peaks: dict[str, float] = {}
    began = time.perf_counter()
    with (
        ThreadPoolExecutor(1) as waiter,
        psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process,
    ):
        ending = waiter.submit(lambda: (process.communicate()[0], time.perf_counter()))
        while not ending.done():
            if with_memory:
                note_memory(process, peaks)
            time.sleep(0.1)
        output, ended = ending.result()
    return output, ended - began, peaks


def timed_run(bench: Bench, part: str, subject: str, library: Path, folder: str, workers: int) -> Measurement:
    """One whole `pns run` into an empty folder. Its answers are checked after the clock has stopped."""
    out = bench.scratch / "results"
    shutil.rmtree(out, ignore_errors=True)
    command: list[str | Path] = [PNS, "run", library, "--out", out, "--workers", str(workers)]
    output, seconds, peaks = timed_command(command, with_memory=part == "scaling")
    if not (out / "report.html").exists():
        raise RuntimeError(f"pns run failed:\n{output}")
    with library.open("rb") as problems, (out / "results.jsonl").open("rb") as records:
        count = sum(1 for _ in problems)
        wrong = count_wrong(map(decode_result, records), count, bench.reference(folder))
    return Measurement(part, subject, "pns", seconds, count=count, wrong=wrong, megabytes=peaks)


def median_run(bench: Bench, part: str, subject: str, library: Path) -> Measurement:
    runs = [timed_run(bench, part, subject, library, "small", WORKERS) for _ in range(3)]
    return msgspec.structs.replace(sorted(runs, key=lambda m: m.seconds)[1], wrong=max(m.wrong for m in runs))


def throughput(bench: Bench) -> None:
    lines = small_lines(bench, bench.scaled(SMALL))
    if "pns" in bench.solvers:
        bench.store.add(median_run(bench, "throughput", "run", write_library(bench, "small", lines)))
        probes = [bench.call("probes", "derive", bench.scratch / "results") for _ in range(3)]
        whole, tables = map(statistics.median, zip(*probes, strict=True))
        for subject, seconds in (("derived", whole), ("report", whole - tables)):
            bench.store.add(Measurement("throughput", subject, "pns", seconds, count=len(lines)))
    sample = lines[: bench.loop_sample]
    shares = [write_library(bench, f"share-{n}", sample[n::WORKERS]) for n in range(WORKERS)]
    for peer in (peer for peer in USUAL_PEERS if peer in bench.solvers):
        with ThreadPoolExecutor(WORKERS) as pool:
            loops = [pool.submit(bench.call, "solve", "many", peer, bench.cap, share) for share in shares]
        times, results = zip(
            *(msgspec.convert(loop.result(), tuple[float, list[Result]]) for loop in loops), strict=True
        )
        wrong = count_wrong(
            (result for share in results for result in share), len(sample), bench.reference("small")
        )
        # The mean and not the longer of the two: a pool would even out their ends.
        bench.store.add(
            Measurement("throughput", "run", peer, statistics.mean(times), count=len(sample), wrong=wrong)
        )


def scaling(bench: Bench) -> None:
    problems = [read(path) for path in bench.instances("networks")]
    solved = [(problem, solve(problem, time_limit=LONGEST_SOLVE)) for problem in problems]
    quick = {
        encode(problem): result.seconds.total for problem, result in solved if result.status == "optimal"
    }
    # For each problem, the structures that it got: in this process, and from any worker of any run.
    structures = defaultdict(set, {r.name: {tuple(r.units)} for _, r in solved if r.status == "optimal"})

    def add(measurement: Measurement) -> None:
        bench.store.add(measurement)
        with (bench.scratch / "results" / "results.jsonl").open("rb") as records:
            for result in map(decode_result, records):
                structures[result.name].add(tuple(result.units))

    if quick:
        copies = math.ceil(WORK_SECONDS * bench.scale / sum(quick.values()))
        library = write_library(bench, "networks", list(quick) * copies)
        # In turns, and the median pair by its ratio, since a shared machine's speed drifts.
        pairs = [
            [timed_run(bench, "scaling", subject, library, "networks", n) for subject, n in SLOTS.items()]
            for _ in range(3)
        ]
        for side, median in enumerate(sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]):
            add(msgspec.structs.replace(median, wrong=max(pair[side].wrong for pair in pairs)))
    library = write_library(bench, "small", small_lines(bench, bench.scaled(SMALL)))
    add(median_run(bench, "scaling", "small batch", library))
    library = write_library(bench, "small", small_lines(bench, bench.scaled(LARGE)))
    add(timed_run(bench, "scaling", "large batch", library, "small", WORKERS))
    varying = sum(len(found) > 1 for found in structures.values())
    bench.store.add(Measurement("repeats", "structures", "pns", 0, count=len(structures), wrong=varying))


def startup(bench: Bench) -> None:
    """Each command with a test of what it prints."""
    commands = {
        "--help": lambda text: "Usage" in text,
        "solve seven-units.json": lambda text: "optimal" in text.lower(),
        "structures thirty-five-units.json --count": lambda text: text == "3465\n",
        "structures thirty-five-units.json": lambda text: text.count("\n") == 3465,
    }
    for command, is_right in commands.items():
        times = []
        for _ in range(7):
            began = time.perf_counter()
            done = subprocess.run(
                [PNS, *command.split()], cwd=bench.data / "classic", capture_output=True, text=True
            )
            times.append(time.perf_counter() - began)
        wrong = int(done.returncode != 0 or not is_right(done.stdout))
        bench.store.add(
            Measurement("startup", f"pns {command}", "pns", statistics.median(times), wrong=wrong)
        )
