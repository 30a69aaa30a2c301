"""Links that are cut, dead or slow, and servers that change places."""

import json
from contextlib import closing

import redis

from benchmarks.failover import fail_over
from pns.queue.ledger import Ledger
from pns.queue.link import SILENCE_SECONDS, Link
from pns_producer import Cluster
from tests.rig import PASSWORD, problem, records, until


def test_a_worker_that_is_cut_off_again_and_again_keeps_its_solve(rig, monkeypatch):
    monkeypatch.setenv("PNS_LEASE", "2")
    rig.write_library(1, gate=1)
    rig.broker()
    link = rig.link()
    rig.worker(2, environment=link.environment)
    batch = rig.submit()
    rig.await_start()
    with closing(Ledger(Link(rig.url))) as ledger:

        def is_held():
            ledger.sweep()
            return ledger.link.client.zcard(f"pns:2:{batch.id}:leases")

        for _ in range(3):
            link.cut()
            until(lambda: not is_held())
            link.mend()
            until(is_held)
    rig.open_gate()
    rig.assert_complete(batch)
    assert (len(rig.starts()), [result.attempts for result in batch]) == (1, [1])


def test_connections_that_die_in_silence_are_replaced(rig):
    rig.write_library(3)
    rig.broker()
    link = rig.link()
    worker = rig.worker(environment=link.environment)
    rig.assert_complete(rig.submit())  # now it has all its connections
    link.cut()
    link.mend()
    batch = rig.submit()
    until(lambda: batch.status().has_ended, seconds=45)
    rig.assert_complete(batch)
    assert "Traceback" not in worker.stderr_text()


def test_a_link_that_moves_bytes_is_alive_however_long_a_request_takes(rig):
    rig.broker()
    link = rig.link()
    link.rate = 40_000
    large = rig.folder / "large.json"
    large.write_text(problem(7) + " " * int(link.rate * (SILENCE_SECONDS + 2)))
    with Cluster(link.url(rig.url)) as cluster:
        id = cluster.submit(large).id
    assert not redis.Redis.from_url(rig.url).keys("*upload*")
    rig.worker()
    assert [result.objective for result in rig.cluster().batch(id)] == [7]


def test_a_failover_and_a_disk_that_fails_for_a_moment_stop_neither_worker_nor_collector(rig):
    rig.write_library(gate=20)
    settings = "--masterauth", PASSWORD, "--repl-diskless-sync-delay", 0
    rig.system_redis(*settings)
    address = rig.link()
    rig.system_redis(*settings, "--replicaof", "127.0.0.1", address.target)
    replica, rig.url = rig.port, address.url(rig.url)
    worker, batch = rig.worker(2), rig.submit()
    collector = rig.start("collect", batch.id, "--out", rig.out)
    until(lambda: len(records(rig.out)) == 29)

    fail_over(address, replica, PASSWORD)
    later = rig.cluster().submit(rig.library / "001.json")
    until(lambda: later.status().has_ended, seconds=45)  # by the free slot, from the new primary

    client = redis.Redis.from_url(rig.url)
    (rig.folder / "dump.rdb").unlink(missing_ok=True)
    (rig.folder / "dump.rdb").mkdir()  # so saving fails, and the server answers MISCONF
    client.config_set("save", "3600 1")
    client.bgsave()
    until(lambda: "MISCONF" in collector.stderr_text())
    rig.open_gate()
    client.config_set("save", "")
    rig.finish(collector)
    rig.assert_complete()
    assert len(rig.starts()) == 1
    assert "Traceback" not in worker.stderr_text()
    until(lambda: json.loads(rig.run("status", "--json").stdout_text())["workers"])
