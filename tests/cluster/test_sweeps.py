import json
import signal
import sys

import pytest

import pns
from pns_producer import Cluster
from tests.rig import records, signal_all, tree, until
from tests.sweeping import HEATING

SAMPLED = ("--vary", "gas.price=uniform(10,50)", "--vary", "heat.demand=normal(100,20)", "--seed", 7)


@pytest.fixture
def model(rig):
    pns.write(HEATING, rig.folder / "heating.json")
    return "heating.json"


def outcome(folder):
    summary = json.loads((folder / "summary.json").read_text())
    fields = ("id", "status", "objective", "units", "flows", "scenario", "digest")
    answers = sorted(([record[field] for field in fields] for record in records(folder)), key=lambda r: r[0])
    return answers, summary["structures"], summary["breakpoints"]


def test_a_killed_sweep_resumes_to_the_folder_of_a_submitted_one(rig, model):
    rig.broker()
    flags = (model, *SAMPLED, "--samples", 1500, "--set", "power.price=-10%")
    batch = rig.run("submit", *flags).stdout_text().strip()
    worker = rig.worker(2)
    assert "worst regret" in rig.run("collect", batch, "--out", "collected").stdout_text()

    killed = rig.start("sweep", *flags, "--out", rig.out)
    until(lambda: records(rig.out) or killed.poll() is not None)
    signal_all([*tree(killed), *tree(worker)], signal.SIGKILL)
    rig.run("sweep", *flags, "--out", rig.out, "--workers", 1)
    answers, structures, _ = outcome(rig.out)
    assert (answers, structures, []) == outcome(rig.folder / "collected")
    assert sorted(int(answer[0]) for answer in answers) == list(range(1, 1501))
    assert sum(structure["wins"] for structure in structures) == 1500
    assert list(rig.cluster()._connection.ledger.versions()) == [batch]

    (rig.out / "summary.json").unlink()
    rig.run("report", rig.out)
    assert outcome(rig.out)[1] == structures


def test_a_range_gives_the_same_breakpoints_by_command_and_from_python(rig, model):
    printed = rig.run(
        "sweep", model, "--vary", "gas.price=10:50", "--out", rig.out, "--workers", 1
    ).stdout_text()
    assert ["32", "50", "heat", "pump"] in [line.split() for line in printed.splitlines()]
    assert outcome(rig.out)[2] == [
        {"value": 32, "before": ["boiler"], "after": ["heat pump"], "objective": 5000}
    ]
    with Cluster(workers=1) as cluster:
        batch = cluster.sweep(HEATING, vary={"gas.price": "10:50"})
        frame = batch.to_frame()
        assert frame[["id", "gas.price", "objective"]].values.tolist() == [
            ["1", 10, 2250],
            ["2", 50, 5000],
            ["3", 32, 5000],
        ]
        assert batch.id in batch._repr_html_()
        batch.collect(rig.folder / "python")
        plain = cluster.submit(HEATING, objective="auto", forbid=["boiler"]).to_frame()
        assert plain[["id", "units", "fixed_cost"]].values.tolist() == [["heating", ["heat pump"], 3000]]
    assert batch._repr_html_() is None
    assert outcome(rig.folder / "python") == outcome(rig.out)


def test_a_sweep_is_cancelled_and_collected_with_no_worker_live(rig):
    rig.broker()
    cluster, vary = rig.cluster(), {"gas.price": [10, 40]}
    cancelled = cluster.sweep(HEATING, vary=vary)
    cancelled.cancel()
    cancelled.collect(rig.out)
    assert sorted((r["status"], r["scenario"]["gas.price"]) for r in records(rig.out)) == [
        ("cancelled", 10),
        ("cancelled", 40),
    ]

    with Cluster(rig.url, workers=1) as staffed:
        id = staffed.sweep(HEATING, vary=vary).id
        assert len(list(staffed.batch(id))) == 2
    until(lambda: not cluster._connection.ledger.workers())
    cluster.batch(id).collect(rig.out)
    assert [structure["worst_regret"] for structure in outcome(rig.out)[1]] == [1000, 2750]


def test_a_vast_grid_is_refused_before_anything_starts(rig, model):
    grid = ("--vary", "gas.price=0:1:5000", "--vary", "power.price=0:1:5000")
    assert "25,000,000" in rig.run("sweep", model, *grid, "--out", rig.out, status=2).stderr_text()
    assert not rig.out.exists()


def test_pandas_is_not_imported_unasked(rig):
    program = (
        "import sys, pns_producer.cluster, pns_producer.sweeps.running; sys.exit('pandas' in sys.modules)"
    )
    rig.finish(rig.spawn(sys.executable, "-c", program))
