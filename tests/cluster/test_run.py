"""`pns run`, with its own server and on a broker."""

import os
import pty
import resource
import signal
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from pns import kernel
from tests.rig import living, problem, records, signal_all, tree, until


def start_gated(rig, **keywords):
    """A run that has all records but one."""
    run = rig.start("run", rig.write_library(gate=20), "--out", rig.out, "--workers", 2, **keywords)
    until(lambda: len(records(rig.out)) == 29)
    return run


def test_a_broken_file_gets_its_record_and_a_second_run_solves_only_what_changed(rig):
    library = rig.write_library(5)
    (library / "broken.json").write_text('{"products": ["steel"], "units": [')
    (library / "notes.txt").write_text("not a problem")
    (rig.folder / "random.py").write_text("raise SystemExit('the working folder is no place for imports')")
    first = rig.run("run", library, "--out", rig.out, status=1)
    before = {record["id"]: record for record in records(rig.out)}
    assert [id for id, record in before.items() if record["status"] != "optimal"] == ["broken.json"]
    assert "5 optimal, 1 invalid" in first.stdout_text()
    assert "6/6 done" in first.stderr_text()
    assert first.stderr_text().count("not compiled") == (0 if kernel.COMPILED else 1)

    for name, optimum in (("broken.json", 70), ("002.json", 80), ("new.json", 90)):
        (library / name).write_text(problem(optimum))
        rig.optima[name] = optimum
    rig.run("run", library, "--out", rig.out)
    rig.assert_complete()
    kept = sorted(record["id"] for record in records(rig.out) if record == before.get(record["id"]))
    assert kept == ["001.json", "003.json", "004.json", "005.json"]

    refused = rig.run("run", library, "--out", rig.out, "--time-limit", 5, status=2)
    assert "time" in refused.stderr_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["library", "--solver", "NO_SUCH"], "NO_SUCH"),
        (["library", "--format", "nosuch"], "nosuch"),
        (["library", "--memory-limit", "lots"], "such as 500"),
        (["library", "--workers", "0"], "1 or more"),
        (["absent"], "no such file"),
        (["empty"], "no problems were found"),
    ],
)
def test_wrong_usage_is_refused_before_anything_is_solved(rig, arguments, message):
    rig.write_library(1, gate=1)
    (rig.folder / "empty").mkdir()
    assert message in rig.run("run", *arguments, "--out", rig.out, status=2).stderr_text()
    assert not rig.starts()


def test_ctrl_c_keeps_what_was_finished_and_leaves_no_process(rig):
    run = start_gated(rig, start_new_session=True)
    family = tree(run)
    os.killpg(run.pid, signal.SIGINT)
    rig.finish(run, 130)
    assert not living(family)
    assert len(records(rig.out)) == 29
    assert "records kept: 29" in run.stderr_text()


def test_a_killed_run_leaves_nothing_behind_and_resumes(rig):
    with tempfile.TemporaryDirectory(dir="/tmp") as scratch:
        run = start_gated(rig, environment={"TMPDIR": scratch})
        family = tree(run)
        assert list(Path(scratch).iterdir())
        run.kill()
        until(lambda: not living(family), seconds=10)
        assert not list(Path(scratch).iterdir())
    rig.open_gate()
    again = rig.run("run", rig.library, "--out", rig.out)
    assert "not solved again: 29" in again.stderr_text()
    rig.assert_complete()


def test_a_run_replaces_its_killed_worker(rig):
    run = start_gated(rig)
    psutil.Process(rig.await_start()).parent().kill()
    rig.await_start(2)
    rig.open_gate()
    rig.finish(run)
    rig.assert_complete()


def test_a_run_whose_server_dies_says_so(rig):
    run = start_gated(rig)
    family = tree(run)
    signal_all([process for process in family if "valkey" in process.name()], signal.SIGKILL)
    assert "embedded server ended" in rig.finish(run, 3).stderr_text()
    assert not living(family)


def test_a_run_on_a_broker_leaves_no_batch_even_after_a_kill(rig):
    rig.broker()
    run = start_gated(rig)
    run.kill()
    run.wait()
    assert "running" in rig.run("status").stdout_text()
    rig.open_gate()
    rig.worker()
    rig.run("run", rig.library, "--out", rig.out)
    rig.assert_complete()
    assert "No batches" in rig.run("status").stdout_text()


@pytest.mark.parametrize("command", ["run", "collect"])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(rig, command):
    rig.write_library()
    rig.broker()
    rig.worker()
    arguments = command, rig.library if command == "run" else rig.submit().id, "--out", rig.out
    full = rig.run(
        *arguments, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))
    )
    assert "cannot write" in full.stderr_text()
    rig.run(*arguments)
    rig.assert_complete()


def test_a_terminal_gets_a_bar(rig):
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    run = rig.start(
        "run", rig.write_library(gate=20), "--out", rig.out, stderr=terminal, environment={"TERM": "xterm"}
    )
    shown, deadline = b"", time.monotonic() + 90
    while run.poll() is None and time.monotonic() < deadline:
        with suppress(BlockingIOError):
            shown += os.read(screen, 1 << 16)
        if b"29/30 done" in shown:
            rig.open_gate()
        time.sleep(0.05)
    os.close(screen)
    os.close(terminal)
    assert run.poll() == 0
    assert b"\r\x1b[2K" in shown
