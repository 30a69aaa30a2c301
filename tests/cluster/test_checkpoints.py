"""The best structure so far outlasts whatever ends its solve."""

import json
import signal
import time

import pytest

from tests.rig import hard_problem, records, signal_all, tree, until

BEST_SO_FAR = (["dear"], 4, 2)  # of problem 3


def known(result):
    return result.units, result.objective, result.bound


def test_a_checkpoint_is_shown_passed_on_and_kept_by_a_cancellation(rig):
    rig.write_library(4, long_gate=3)
    rig.broker()
    worker, batch = rig.worker(), rig.submit()
    until(lambda: batch.status().solving)
    assert "003-long_gate.json: best 4, bound 2, gap 50%" in rig.run("status").stdout_text()

    signal_all(tree(worker), signal.SIGUSR1)  # as Slurm sends it
    rig.finish(worker)
    rig.worker()
    rig.await_start(2)
    assert json.loads((rig.folder / "resumed").read_text())["units"] == ["dear"]

    batch.cancel()
    [result] = [result for result in batch if "long" in result.id]
    assert (result.status, known(result), result.attempts) == ("cancelled", BEST_SO_FAR, 1)
    assert not batch.status().solving


def test_an_instance_that_is_killed_for_good_keeps_its_structure_and_is_tried_again_from_it(rig):
    rig.write_library(3, long_crash=3)
    rig.broker()
    rig.worker()
    batch = rig.cluster().submit(rig.library / "003-long_crash.json")
    [failed] = batch
    assert (failed.status, known(failed)) == ("failed", BEST_SO_FAR)
    batch.collect(rig.out)
    (rig.folder / "resumed").unlink()
    rig.open_gate()
    batch.collect(rig.out)
    assert json.loads((rig.folder / "resumed").read_text())["objective"] == 4
    assert [(record["status"], record["objective"]) for record in records(rig.out)] == [("optimal", 3)]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_is_stopped_resumes_from_its_checkpoint(rig, stop):
    arguments = "run", rig.write_library(3, long_gate=3), "--out", rig.out, "--workers", 1
    run = rig.start(*arguments)
    until(lambda: "best 4, bound 2, gap 50%" in run.stderr_text())
    until(lambda: list(rig.out.glob(".checkpoints")))
    run.send_signal(stop)
    run.wait()
    if stop == signal.SIGINT:
        [cut_short] = [record for record in records(rig.out) if "long" in record["id"]]
        assert (run.returncode, cut_short["status"], cut_short["units"]) == (130, "cancelled", ["dear"])
    rig.open_gate()
    rig.run(*arguments)
    assert json.loads((rig.folder / "resumed").read_text())["units"] == ["dear"]
    rig.assert_complete()


def test_a_real_search_that_is_frozen_past_its_limit_gets_its_time_and_keeps_its_structure(rig):
    rig.library.mkdir()
    (rig.library / "hard.json").write_text(hard_problem())
    rig.broker()
    worker = rig.worker()
    batch = rig.submit(time_limit=3)
    [early] = until(lambda: batch.status().solving)
    family = tree(worker)
    signal_all(family, signal.SIGSTOP)
    time.sleep(9)  # past the limit that would kill it
    signal_all(family, signal.SIGCONT)
    [result] = batch
    assert (result.status, result.attempts, result.time_limit) == ("feasible", 1, 3)
    assert "killed" not in result.message
    assert result.bound <= result.objective <= (early.objective or result.objective)
    assert 2.5 < result.seconds.total < 9
