"""The batch from Python."""

import asyncio
import sys

import numpy
import psutil
import pytest

import pns
import pns_producer
from tests.rig import living, records


def plant(name, weight):
    unit = pns.Unit("mill", ["corn"], ["sugar"], weight)
    return pns.Problem(name=name, products=["sugar"], raw_materials=["corn"], units=[unit])


def test_results_come_as_they_finish_inside_a_notebooks_event_loop(rig):
    rig.write_library(gate=20)
    before = set(psutil.Process().children(recursive=True))

    async def cell():
        with pns_producer.Cluster(workers=2) as cluster:
            batch = cluster.submit(rig.library)
            results = iter(batch)
            assert not any("gate" in next(results).id for _ in range(29))
            rig.open_gate()
            assert [result.objective for result in results] == [20]
            batch.collect(rig.out)
            return set(psutil.Process().children(recursive=True)) - before

    started = asyncio.run(cell())
    assert started and not living(started)
    rig.assert_complete()


def test_no_two_instances_share_an_id(rig):
    rig.write_library(1)
    rig.broker()
    cluster = rig.cluster()
    names = ["a", "a", "a#2", "", "001.json", "problem-5"]
    batch = cluster.submit([rig.library, *(plant(name, 1) for name in names)])
    batch.cancel()
    batch.collect(rig.out)
    ids = sorted(record["id"] for record in records(rig.out))
    assert ids == ["001.json", "001.json#2", "a", "a#2", "a#2#2", "problem-5", "problem-5#2"]

    for wrong in ([plant("a", 1), 7], [], None):
        with pytest.raises(pns.UsageError):
            cluster.submit(wrong)
    with pytest.raises(pns.UsageError, match="NO_SUCH"):
        cluster.submit(plant("a", 1), solver="NO_SUCH")
    batch.delete()
    assert "No batches" in rig.run("status").stdout_text()


def test_options_that_no_worker_could_read_are_refused_and_numpys_numbers_are_taken(rig):
    with pns_producer.Cluster(workers=1) as cluster:
        for options in ({"best": True}, {"best": 10**30}, {"time_limit": True}):
            with pytest.raises(pns.UsageError):
                cluster.submit(plant("a", 1), **options)
        [result] = cluster.submit(plant("a", 7), time_limit=numpy.int64(60))
    assert result.objective == 7


def test_a_closed_cluster_says_so(rig):
    with pns_producer.Cluster(workers=2) as cluster:
        batch = cluster.submit(rig.write_library(2, gate=2))
        begun = iter(batch)
        next(begun)
    for use in (batch.status, lambda: list(batch), lambda: list(begun), lambda: cluster.submit(rig.library)):
        with pytest.raises(pns.UsageError, match="the cluster is closed"):
            use()


def test_a_script_needs_no_main_guard_and_no_close(rig):
    script = rig.folder / "script.py"
    script.write_text(
        "import pns, pns_producer\n"
        "problem = pns.read('library/003.json')\n"
        "print(*(result.objective for result in pns_producer.Cluster(workers=1).submit(problem)))\n"
    )
    rig.write_library(3)
    assert rig.finish(rig.spawn(sys.executable, script)).stdout_text() == "3\n"


def test_the_package_is_lazy_and_has_its_public_names(rig):
    check = "import sys, pns_producer.cli.main; assert not {'celery', 'redis'} & set(sys.modules)"
    rig.finish(rig.spawn(sys.executable, "-c", check))
    assert [getattr(pns_producer, name).__name__ for name in pns_producer.__all__] == pns_producer.__all__
