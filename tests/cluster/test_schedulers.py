"""Workers under a scheduler, and commands whose terminal is closed."""

import os
import pty
import re
import signal
import time
from pathlib import Path

import redis

from tests.command import PNS
from tests.rig import records, signal_all, tree, until

SLURM_SCRIPT = Path(__file__).parents[2] / "scripts" / "workers.slurm"


def test_the_slurm_script_waits_for_its_broker_and_ends_with_the_batch(rig):
    assert re.search("^#SBATCH --signal=B:USR1@", SLURM_SCRIPT.read_text(), re.MULTILINE)
    rig.write_library()
    broker = rig.broker()
    batch = rig.submit()
    broker.terminate()
    rig.finish(broker)
    (rig.folder / "broker.url").write_text(rig.url + "\n")
    job = {"PNS_BROKER": "", "PATH": f"{Path(PNS).parent}:{os.environ['PATH']}", "SLURM_CPUS_PER_TASK": "1"}
    worker = rig.spawn("bash", SLURM_SCRIPT, environment=job | {"IDLE_SECONDS": "1"})
    until(lambda: "waiting up to" in worker.stderr_text())
    rig.broker()
    rig.finish(worker)
    assert "slots: 1" in worker.stderr_text() and "no work for 1 s" in worker.stderr_text()
    rig.assert_complete(batch)


def test_a_worker_stays_while_it_solves_and_ends_once_its_broker_is_gone(rig):
    rig.write_library(1, gate=1)
    broker = rig.broker()
    rig.submit()
    worker = rig.worker(1, "--exit-when-idle", 1.5)
    rig.await_start()
    time.sleep(2.5)
    assert worker.poll() is None
    signal_all(tree(broker), signal.SIGKILL)
    rig.finish(worker)
    assert "no broker for 1.5 s" in worker.stderr_text()
    assert worker.stderr_text().count("Cannot connect") == 1


def test_a_closed_terminal_ends_a_run_in_order_and_does_not_disturb_one_that_is_disowned(rig):
    rig.write_library(gate=20)
    rig.broker()
    rig.worker(2)
    client = redis.Redis.from_url(rig.url)

    def run_until_terminal_closes(out):
        screen, terminal = pty.openpty()
        streams = {"stdout": terminal, "stderr": terminal}
        run = rig.start("run", rig.library, "--out", out, environment={"TERM": "xterm"}, **streams)
        os.close(terminal)
        shown = b""
        while b"29/30 done" not in shown:
            shown += os.read(screen, 1 << 16)
        os.close(screen)
        return run

    run = run_until_terminal_closes(rig.folder / "ended")
    run.send_signal(signal.SIGHUP)
    rig.finish(run, 130)
    assert len(records(rig.folder / "ended")) == 29
    assert not client.hkeys("pns:batches")

    run = run_until_terminal_closes(rig.out)
    rig.open_gate()
    rig.finish(run)
    rig.assert_complete()
    assert (rig.out / "report.html").exists()
