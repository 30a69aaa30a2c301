"""Submitting, watching, cancelling and deleting on a standing cluster."""

import json
import os
import stat
import subprocess

import psutil
import pytest
import redis

from tests.rig import free_port, living, problem, records, tree, until


def test_a_batch_from_submission_to_deletion(rig):
    rig.broker()
    batch = rig.run("submit", rig.write_library(gate=20)).stdout_text().removesuffix("\n")
    idle = rig.run("status").stdout_text()
    assert f"{batch}  queued      0/30 done" in idle
    assert "No workers are live" in idle

    collector = rig.start("collect", batch, "--out", rig.out)
    until(lambda: "no worker is live" in collector.stderr_text())
    rig.worker(2, cwd="/")
    until(lambda: len(records(rig.out)) == 29)
    status = json.loads(rig.run("status", batch, "--json").stdout_text())
    [running], [worker] = status["batches"], status["workers"]
    assert (running["state"], running["done"], running["total"], worker["slots"]) == ("running", 29, 30, 2)
    assert " ".join(running) == "id state submitted total done statuses skipped rate seconds_left"
    assert " ".join(worker) == "name slots busy"
    assert running["rate"] > 0 and running["seconds_left"] > 0

    rig.open_gate()
    rig.finish(collector)
    rig.assert_complete()
    rig.run("delete", batch)
    assert "has no batch" in rig.run("collect", batch, "--out", rig.out, status=2).stderr_text()
    assert not redis.Redis.from_url(rig.url).keys(f"*{batch}*")


def test_the_password_stays_in_the_brokers_folder(rig):
    broker = rig.broker()
    password = (rig.folder / "broker" / "password").read_text().strip()
    assert rig.url.startswith(f"redis://:{password}@127.0.0.1:")
    worker = rig.worker(1, "--broker", rig.url)
    rig.run("run", rig.write_library(3), "--out", rig.out)
    assert not any(password in " ".join(process.cmdline()) for process in tree(broker) + tree(worker))
    port = rig.url.rpartition(":")[2].removesuffix("/0")
    assert "cannot listen" in rig.run("broker", "--port", port, "--dir", "other", status=2).stderr_text()
    assert (
        "another broker"
        in rig.run("broker", "--port", free_port(), "--dir", "broker", status=2).stderr_text()
    )

    family = tree(broker)
    broker.terminate()
    rig.finish(broker)
    assert not living(family)
    until(lambda: "Cannot connect" in worker.stderr_text())
    holders = [
        path for path in rig.folder.rglob("*") if path.is_file() and password.encode() in path.read_bytes()
    ]
    assert {path.name for path in holders} == {"password", "server.conf", "0.stdout"}
    assert {stat.S_IMODE(path.stat().st_mode) for path in holders if path.parent.name == "broker"} == {0o600}


def test_cancelling_keeps_results_gives_the_rest_a_record_and_frees_the_slot(rig):
    rig.write_library(gate=20)
    rig.broker()
    rig.worker()
    batch = rig.submit()
    slot = psutil.Process(rig.await_start())
    until(lambda: batch.status().done)
    rig.run("cancel", batch.id)
    rig.run("collect", batch.id, "--out", rig.out, status=1)
    statuses = {record["id"]: record["status"] for record in records(rig.out)}
    assert statuses.keys() == rig.optima.keys()
    assert set(statuses.values()) == {"optimal", "cancelled"}
    until(lambda: not living([slot]))
    assert [result.objective for result in rig.cluster().submit(rig.library / "001.json")] == [1]


def test_a_submission_that_died_is_incomplete_and_hangs_no_collector(rig):
    rig.broker()
    submitter = rig.start("submit", "-", "--format", "jsonl", stdin=subprocess.PIPE)
    submitter.stdin.write(f"{problem(1):20000}\n".encode() * 100)  # more than one read takes
    submitter.stdin.flush()
    client = redis.Redis.from_url(rig.url)
    batch = rig.cluster().batch(until(lambda: client.hkeys("pns:batches"))[0].decode())
    until(lambda: batch.status().total)
    submitter.kill()
    submitter.stdin.close()
    until(lambda: batch.status().state == "incomplete")
    assert "incomplete" in rig.run("collect", batch.id, "--out", rig.out, status=1).stderr_text()
    rig.worker()
    until(lambda: batch.status().done)
    assert "incomplete" in rig.run("collect", batch.id, "--out", rig.out, status=1).stderr_text()
    assert len(records(rig.out)) == batch.status().total


def test_a_small_batch_does_not_wait_for_a_large_one(rig):
    rig.write_library(300)
    rig.broker()
    large, small = rig.submit(), rig.cluster().submit(rig.library / "00[1-5].json")
    rig.worker()
    assert max(result.started for result in small) < min(result.started for result in large)


def test_a_tiny_batch_gets_the_next_free_slot_though_a_batch_of_long_solves_has_its_head_start(rig):
    rig.write_library(2, gate=1)
    rig.broker()
    cluster = rig.cluster()
    cluster.submit([rig.library / "002.json"])  # another batch that is open
    for number in range(40):
        (rig.folder / f"gate-{number}.json").write_text(problem(1))
    long = cluster.submit(rig.folder / "gate-*.json")
    rig.worker()
    rig.await_start()
    tiny = cluster.submit(rig.library / "002.json")
    rig.open_gate()
    [result] = tiny
    assert sum(other.started < result.started for other in long) == 1


@pytest.mark.parametrize("mistake", [["status", "URL"], ["run", "--brokr=URL"]])
def test_a_url_in_the_wrong_place_is_not_repeated(rig, mistake):
    arguments = [word.replace("URL", f"redis://:s3cret@127.0.0.1:{free_port()}/0") for word in mistake]
    message = rig.run(*arguments, status=2).stderr_text()
    assert "PNS_BROKER" in message and "s3cret" not in message


@pytest.mark.parametrize("command", [["worker"], ["monitor"], ["status"], ["submit", "."], ["cancel", "x"]])
def test_no_command_falls_back_to_localhost(rig, command):
    assert "PNS_BROKER" not in os.environ
    assert "no broker is named" in rig.run(*command, status=2).stderr_text()
