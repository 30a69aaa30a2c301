"""The cluster's two benchmarks, at a small size."""

import re
import sys
from pathlib import Path

import pns
from benchmarks.soak import audit

ROOT = Path(__file__).parents[2]


def benchmark(rig, name, *arguments):
    process = rig.spawn(sys.executable, "-m", f"benchmarks.{name}", *arguments, cwd=ROOT)
    return rig.finish(process).stdout_text()


def test_a_short_soak_loses_nothing(rig):
    printed = benchmark(rig, "soak", "--instances", 200, "--scenarios", 0, "--faults", 2)
    assert printed.count("0 lost, 0 doubled, 0 wrong") == 2


def test_the_soaks_audit_sees_what_is_lost_doubled_or_wrong():
    def result(line, objective=1):
        return pns.Result(id=f"library.jsonl:{line}", status="optimal", objective=objective)

    found = audit([result(1), result(1), result(2, objective=9)], [result(1)], count=3)
    assert found == {"lost": 1, "doubled": 1, "wrong": 1, "retried": 0}


def test_the_brokers_load_has_a_row_for_each_library(rig):
    printed = benchmark(rig, "broker_load", "--scale", 0.01)
    assert re.findall(r"^\| (\d+) of", printed, re.MULTILINE) == ["500", "4"]
