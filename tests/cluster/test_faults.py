"""Whatever dies on the way, every instance gets exactly one record."""

import os
import signal
import time

import psutil
import pytest

from tests.rig import LEASE, living, records, signal_all, tree, until


def test_a_killed_slot_is_replaced_and_its_instance_solved(rig):
    rig.write_library(gate=20)
    rig.broker()
    worker, batch = rig.worker(), rig.submit()
    os.kill(rig.await_start(), signal.SIGKILL)
    rig.await_start(2)
    rig.open_gate()
    rig.assert_complete(batch)
    assert next(result.attempts for result in batch if "gate" in result.id) == 2
    assert worker.poll() is None


def test_a_slot_that_is_killed_as_its_worker_starts_is_replaced(rig):
    rig.write_library()
    rig.broker()
    worker = rig.worker()
    main = psutil.Process(worker.pid)
    while not (slots := main.children()):  # no pause: the start is soon over
        assert worker.poll() is None
    signal_all(slots, signal.SIGKILL)
    batch = rig.submit()
    until(lambda: batch.status().has_ended or worker.poll() is not None)
    assert worker.poll() is None, worker.stderr_text()
    rig.assert_complete(batch)


def test_a_killed_worker_takes_its_slots_along_and_another_does_its_work(rig):
    rig.write_library(gate=20)
    rig.broker()
    worker, batch = rig.worker(2), rig.submit()
    rig.await_start()
    family = tree(worker)
    worker.kill()
    until(lambda: not living(family))
    rig.worker()
    rig.await_start(2)
    rig.open_gate()
    rig.assert_complete(batch)


def test_a_killed_collector_resumes_and_mends_its_torn_line(rig):
    rig.write_library(gate=20)
    rig.broker()
    rig.worker(2)
    batch = rig.submit()
    collector = rig.start("collect", batch.id, "--out", rig.out)
    until(lambda: len(records(rig.out)) == 29)
    second = rig.run("collect", batch.id, "--out", rig.out, status=2)
    assert "another pns command" in second.stderr_text()
    collector.kill()
    collector.wait()
    journal = rig.out / "results.jsonl"
    journal.write_bytes(journal.read_bytes()[:-40])
    rig.open_gate()
    rig.run("collect", batch.id, "--out", rig.out)
    rig.assert_complete()


def test_a_killed_broker_resumes_with_a_worker_that_is_busy_and_has_a_free_slot(rig):
    rig.write_library(gate=20)
    broker = rig.broker()
    worker, batch = rig.worker(2), rig.submit()
    collector = rig.start("collect", batch.id, "--out", rig.out)
    until(lambda: len(records(rig.out)) == 29)
    signal_all(tree(broker), signal.SIGKILL)
    rig.broker()
    later = rig.cluster().submit(rig.library / "001.json")
    until(lambda: later.status().has_ended)  # by the free slot
    rig.open_gate()
    rig.finish(collector)
    rig.assert_complete()
    rig.assert_complete(batch)
    assert len(rig.starts()) == 1
    assert worker.poll() is None


def test_a_solve_that_ends_in_a_ten_second_outage_is_kept(rig):
    rig.write_library(gate=20)
    broker = rig.broker()
    rig.worker(2)
    batch = rig.submit()
    until(lambda: batch.status().done == 29)
    signal_all(tree(broker), signal.SIGKILL)
    rig.open_gate()
    time.sleep(10)
    rig.broker()
    rig.assert_complete(batch)
    assert len(rig.starts()) == 1
    assert {result.attempts for result in batch} == {1}


def test_a_worker_frozen_past_its_lease_doubles_nothing(rig):
    rig.write_library(gate=20)
    rig.broker()
    frozen, batch = rig.worker(), rig.submit()
    rig.await_start()
    family = tree(frozen)
    signal_all(family, signal.SIGSTOP)
    other = rig.worker()
    rig.await_start(2)
    rig.open_gate()
    rig.assert_complete(batch)
    other.terminate()
    rig.finish(other)
    signal_all(family, signal.SIGCONT)
    rig.assert_complete(rig.submit())  # by the thawed worker, after its late write
    rig.assert_complete(batch)


def test_a_solve_many_times_the_lease_runs_once_even_if_it_keeps_the_gil(rig):
    rig.write_library(1, native=1)
    rig.broker()
    rig.worker(2)
    batch = rig.submit()
    rig.await_start()
    time.sleep(4 * LEASE)
    rig.open_gate()
    rig.assert_complete(batch)
    assert len(rig.starts()) == 1


def test_a_crashing_instance_fails_after_three_tries_and_is_tried_again_on_the_next_collect(rig):
    rig.write_library(crash=20)
    rig.broker()
    rig.worker()
    batch = rig.submit()
    rig.run("collect", batch.id, "--out", rig.out, status=1)
    [failed] = [record for record in records(rig.out) if record["status"] != "optimal"]
    assert (failed["id"], failed["status"], failed["attempts"]) == ("020-crash.json", "failed", 3)
    assert "SIGSEGV" in failed["message"]
    assert len(records(rig.out)) == 30
    assert len(rig.starts()) == 3
    rig.open_gate()
    rig.run("collect", batch.id, "--out", rig.out)
    rig.assert_complete()
    rig.assert_complete(batch)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_worker_told_to_stop_gives_its_work_back_at_once(rig, stop):
    rig.write_library(gate=20)
    rig.broker()
    worker, batch = rig.worker(environment={"PNS_LEASE": "3600"}), rig.submit()
    rig.await_start()
    family = tree(worker)
    worker.send_signal(stop)
    rig.finish(worker)
    assert not living(family)
    rig.worker()
    rig.await_start(2)
    rig.open_gate()
    rig.assert_complete(batch)
    assert {result.attempts for result in batch} == {1}


def test_a_solver_that_ignores_the_time_limit_is_killed_with_its_own_processes(rig):
    rig.write_library(1, native=1)
    rig.broker()
    rig.worker()
    batch = rig.submit(time_limit=0.1)
    slot = psutil.Process(rig.await_start())
    solvers = until(slot.children)
    [result] = batch
    assert result.status == "unknown"
    assert "did not stop at the time limit" in result.message
    assert not living([slot, *solvers])
    assert len(rig.starts()) == 1


@pytest.mark.parametrize("limited", ["worker", "batch"])
def test_the_memory_limit_costs_only_the_instance_that_passes_it(rig, limited):
    rig.write_library(hog=20)
    rig.broker()
    rig.worker(1, *(["--memory-limit", "0.1G"] if limited == "worker" else []))
    batch = rig.submit(memory_limit=102 if limited == "batch" else None)
    [failed] = [result for result in batch if result.status != "optimal"]
    assert (failed.id, failed.status) == ("020-hog.json", "failed")
    assert "102 MB" in failed.message
    assert batch.status().statuses == {"optimal": 29, "failed": 1}
