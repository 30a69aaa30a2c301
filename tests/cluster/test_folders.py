"""Several batches into one output folder, and --retry, through a real cluster."""

import json

import pns
import pns_producer
from pns_producer.output.problems import kept_problems
from tests.records import objectives, stored
from tests.rig import problem


def plant(name, weight):
    unit = pns.Unit("mill", ["corn"], ["sugar"], weight)
    return pns.Problem(name=name, products=["sugar"], raw_materials=["corn"], units=[unit])


def test_a_second_batch_replaces_no_answer_of_the_first(rig, caplog):
    for name, optimum in (("a", 1), ("b", 2)):
        (rig.folder / name).mkdir()
        (rig.folder / name / "plant.json").write_text(problem(optimum))
    with pns_producer.Cluster(workers=1) as cluster:
        first = cluster.submit([plant("", 1), plant("same", 5)])
        second = cluster.submit([plant("", 2), plant("same", 5), plant("new", 3)])
        for batch in (first, second, first, second):
            batch.collect(rig.out)
        assert objectives(rig.out) == {"problem-1": 1, "same": 5, f"{second.id}/problem-1": 2, "new": 3}
        assert "other problems under the ids 'problem-1'" in caplog.text

        for names in ("a", "ab", "b"):
            cluster.submit(rig.folder / name for name in names).collect(rig.folder / "files")
        assert objectives(rig.folder / "files") == {"plant.json": 1, "../b/plant.json": 2}
        kept = kept_problems(rig.folder / "files")
        assert {id: instance.data.decode() for id, instance in kept.items()} == {
            "plant.json": problem(1),
            "../b/plant.json": problem(2),
        }


def test_a_retry_proves_what_a_short_run_left_open(rig):
    rig.run("run", rig.write_library(2), "--out", rig.out, "--time-limit", 5, "--workers", 1)
    done, left = sorted(stored(rig.out), key=lambda record: record["id"])
    left |= {"status": "feasible", "objective": 3, "bound": 1, "units": ["dear"]}
    (rig.out / "results.jsonl").write_text(f"{json.dumps(done)}\n{json.dumps(left)}\n")
    rig.run("run", rig.library, "--out", rig.out, "--time-limit", 50, "--workers", 1, "--retry")
    rig.assert_complete()
    kept, retried = stored(rig.out)
    assert (kept, retried["time_limit"]) == (done, 50)
