"""This release beside the real commands of release 1.0, which are taken from the repository's history."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.rig import free_port, records, signal_all, tree, until

RELEASE = "6f8a7ce"
PACKAGES = ("shared", "producer", "worker")


@pytest.fixture
def old(rig):
    """Starts a command of release 1.0."""
    archive = subprocess.run(
        ["git", "archive", RELEASE, *PACKAGES], cwd=Path(__file__).parents[2], capture_output=True
    )
    if archive.returncode:
        pytest.skip("the repository's history is not here")
    subprocess.run(["tar", "-x", "-C", rig.folder], input=archive.stdout, check=True)
    path = os.pathsep.join([*(str(rig.folder / package) for package in PACKAGES), os.environ["PYTHONPATH"]])
    program = "from pns_producer.cli.main import main; main()"
    return lambda *arguments: rig.spawn(
        sys.executable, "-c", program, *arguments, environment={"PYTHONPATH": path}
    )


def test_its_broker_folder_is_finished_and_its_worker_leaves_newer_batches_alone(rig, old):
    rig.write_library(gate=20)
    broker = old("broker", "--port", free_port(), "--dir", "broker")
    rig.url = until(broker.stdout_text).strip()
    id = rig.finish(old("submit", rig.library)).stdout_text().strip()
    worker = old("worker", "--concurrency", 2)
    collector = old("collect", id, "--out", rig.out)
    until(lambda: len(records(rig.out)) == 29)

    newer = rig.cluster().submit(rig.library / "001.json", forbid=["cheap"])
    until(lambda: "format version 2" in worker.stderr_text())
    assert "needs a newer pnsbatch than release 1.0" in newer.status().hindrance
    assert newer.status().state == "queued"

    signal_all(tree(collector) + tree(worker) + tree(broker), signal.SIGKILL)
    rig.open_gate()
    rig.broker()
    rig.worker()
    rig.run("collect", id, "--out", rig.out)
    rig.assert_complete()
    assert [result.units for result in newer] == [["dear"]]


def test_its_interrupted_run_is_resumed(rig, old):
    arguments = "run", rig.write_library(gate=20), "--out", rig.out, "--workers", 2, "--time-limit", 600
    run = old(*arguments)
    until(lambda: len(records(rig.out)) == 29)
    run.send_signal(signal.SIGINT)
    rig.finish(run, 130)
    rig.open_gate()
    assert "not solved again: 29" in rig.run(*arguments).stderr_text()
    rig.assert_complete()
