"""The parts that time one very large thing: maximal and report."""

import shutil
import statistics
import time
from itertools import cycle, islice

import msgspec

from benchmarks.bench import Bench, Measurement
from benchmarks.probes import SHAPES
from pns.answer import answer
from pns.formats.files.sources import Library
from pns.options import Options
from pns_producer.output import OutputFolder

UNITS = {"small": 100_000, "large": 1_000_000}
INSTANCES = 100_000


def maximal(bench: Bench) -> None:
    for shape in SHAPES:
        for size, units in UNITS.items():
            count = bench.scaled(units)
            seconds, is_right = bench.call("probes", "reduce", shape, count)
            bench.store.add(
                Measurement("maximal", shape, size, seconds, count=count, wrong=int(not is_right))
            )


def report(bench: Bench) -> None:
    """From asking the browser for the page to the first row of its table."""
    from playwright.sync_api import sync_playwright

    count, out = bench.scaled(INSTANCES), bench.scratch / "report"
    results = cycle(answer(instance, Options()) for instance in Library([bench.data / "small"]))
    with OutputFolder(out, Options(), bench.data / "small.solu") as folder:
        for line, result in enumerate(islice(results, count), 1):
            result.id, result.worker = f"small.jsonl:{line}", "worker"
            folder.append([msgspec.json.encode(result)])
        wrong = len(folder.finish().faults)
    path = out / "report.html"
    times = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(3):
            page = browser.new_page()
            began = time.perf_counter()
            page.goto(path.as_uri())
            page.wait_for_selector("#table tbody tr")
            times.append(time.perf_counter() - began)
            page.close()
    size = {"page": path.stat().st_size / 1e6}
    bench.store.add(
        Measurement(
            "report", "open", "chromium", statistics.median(times), count=count, wrong=wrong, megabytes=size
        )
    )
