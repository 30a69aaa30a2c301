import csv
import json

import pytest

from pns.result import Alternative, Cost, Flows, Size
from tests.records import record, write_folder


def table_of(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, strict=True))


def test_the_table_has_a_full_line_for_each_record_in_the_order_of_ids(tmp_path):
    flows = Flows({"mill": 2.0}, {"corn": -2.0}, Cost(4.0, 3.0, 2.0, 10.0))
    ranks = [Alternative(-1, ["mill"]), Alternative(2.5, ["press"])]
    costed = record("a:9", objective=-1, units=["mill"], flows=flows, alternatives=ranks, size=Size(5, 4))
    write_folder(tmp_path, [record("a:10", "invalid", message="no product"), costed])
    first, second = table_of(tmp_path)
    assert None not in (*first, *first.values(), *second, *second.values())
    assert {key: value for key, value in first.items() if value} == {
        "id": "a:9",
        "name": "a:9",
        "status": "optimal",
        "objective": "-1",
        "bound": "-1",
        "units_before": "5",
        "materials_before": "4",
        "units_chosen": "1",
        "seconds": "0.500000",
        "fixed_cost": "4.0",
        "proportional_cost": "3.0",
        "raw_material_cost": "2.0",
        "revenue": "10.0",
        "nodes": "0",
        "attempts": "1",
        "units": '["mill"]',
        "alternatives": "[-1,2.5]",
        "minimised": "weight",
        "gap": "0",
    }
    assert (second["id"], second["objective"], second["message"]) == ("a:10", "", "no product")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("=SUM(A1:A2)", "'=SUM(A1:A2)"),
        (" @cmd", "' @cmd"),
        ("+1", "'+1"),
        ("-b", "'-b"),
        ("\t=1", "\\t=1"),
        ('x, "y"', 'x, "y"'),
        ("H₂O", "H₂O"),
        ("two\nlines\x1b[2J\x9b", "two\\nlines\\x1b[2J\\x9b"),
    ],
)
def test_names_stay_text_in_the_table(tmp_path, name, shown):
    write_folder(tmp_path, [record(name, units=[name, "b"], message=name, worker=name)])
    [line] = table_of(tmp_path)
    assert [line[column] for column in ("id", "name", "message", "worker")] == [shown] * 4
    assert json.loads(line["units"]) == [name, "b"]
    assert line["units"].isprintable()


def test_the_summary_has_the_statistics_of_a_resumed_batch(tmp_path):
    sizes = {"size": Size(10, 5), "reduced_size": Size(6, 4), "problem_class": "cyclic"}
    results = [
        record("a", seconds=0.99, started=1000.0, worker="one", **sizes),
        record("b", seconds=0.09, started=1000.5, worker="two", **sizes),
        record("c", "feasible", seconds=10.01, started=90_000.0, worker="one", warnings=["mind"]),
        record("d", "cancelled", seconds=0.0),
    ]
    write_folder(tmp_path, results, time_limit=9.99)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert {k: n for k, n in summary["statuses"].items() if n} == {
        "optimal": 2,
        "feasible": 1,
        "cancelled": 1,
    }
    assert (summary["classes"], summary["with_warnings"]) == ({"cyclic": 2}, 1)
    assert summary["reduction"]["share_removed"] == pytest.approx(0.4)
    assert [summary["seconds"][key] for key in ("min", "median", "max")] == [0.09, 0.99, 10.01]
    assert summary["seconds"]["shifted_geometric_mean"] == pytest.approx((0.1 * 1 * 10) ** (1 / 3) - 0.01)
    assert summary["throughput"] == pytest.approx({"seconds": 11, "instances_per_second": 3 / 11})
    assert summary["workers"]["one"] == pytest.approx({"instances": 2, "seconds": 11})


@pytest.mark.parametrize(
    ("status", "has_faults"),
    [
        *((status, False) for status in ("optimal", "feasible", "infeasible", "unknown")),
        *((status, True) for status in ("invalid", "failed", "cancelled")),
    ],
)
def test_only_an_unanswered_instance_is_a_fault(tmp_path, status, has_faults):
    assert write_folder(tmp_path, [record("a", status)]).has_faults == has_faults


def test_the_closing_text_names_a_contradiction_and_steers_no_terminal(tmp_path):
    (tmp_path / "known.solu").write_text("=opt= plant 3.9e-09\n")
    result = record("\x1b[2J.json", objective=4e-9, name="plant")
    summary = write_folder(tmp_path / "out", [result], tmp_path / "known.solu")
    assert summary.has_faults
    assert "\\x1b[2J.json: optimal, 4e-09, but the reference has the optimum 3.9e-09" in summary.text
