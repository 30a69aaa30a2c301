import json
import random
import re
import signal
import subprocess

import pytest

import pns
from pns.structure.check import check_structure
from tests.command import PNS
from tests.command import pns as run_pns
from tests.pns.kernel.covering.networks import random_covering


def test_a_long_solve_shows_its_gap_and_keeps_its_structure_at_ctrl_c(tmp_path):
    problem = random_covering(random.Random(1), 900, 300, 5, 1)
    pns.write(problem, tmp_path / "hard.json")
    with subprocess.Popen(
        [PNS, "solve", tmp_path / "hard.json", "--json", "--time-limit", "100"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        shown = next(filter(None, (re.search(r"best (\d+), bound \d+, gap", e) for e in process.stderr)))
        process.send_signal(signal.SIGINT)
        record = json.loads(process.stdout.read())
    assert process.returncode == 130
    assert (record["id"], record["status"]) == ("hard.json", "feasible")
    assert record["message"].startswith("interrupted")
    assert 0 < record["bound"] < record["objective"] <= int(shown[1])
    check_structure(problem, record["units"], record["objective"])


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--set", "hydrolysis.fixed cost=-100%"], 0, "optimal, weight 30"),
        (["--set", "hydrolisis.weight=3"], 1, "did you mean 'hydrolysis.weight'?"),
        (["--forbid", "hydrolisis"], 1, "did you mean 'hydrolysis'?"),
        (["--set", "hydrolysis.weight"], 2, "PARAMETER=VALUE"),
    ],
)
def test_a_model_is_changed_from_the_command_line(pytestconfig, flags, status, said):
    done = run_pns("solve", pytestconfig.rootpath / "examples" / "ethanol.json", *flags)
    assert done.returncode == status
    assert said in done.stdout + done.stderr and "Traceback" not in done.stderr
