"""What the closing text says of warnings, objectives and references."""

import pytest

from pns.solver import FLOW_DATA_IGNORED
from pns_producer.output import derived
from pns_producer.output.run import stored_run
from tests.records import record, run_here, write_folder
from tests.rig import problem


def test_a_warning_is_said_once_and_a_thousand_do_not_drown_it(tmp_path):
    results = [record(f"p{n}", warnings=[f"slip {n}", "common"]) for n in range(1000)]
    results += [record(id, warnings=[FLOW_DATA_IGNORED]) for id in ("y", "z")]
    text = write_folder(tmp_path, results).text
    assert text.count(FLOW_DATA_IGNORED) == text.count("p0 and 999 more: common") == 1
    assert "p1: slip 1" in text
    assert "other warnings are in the report" in text
    assert len(text.splitlines()) < 15


def test_a_repeated_fault_is_said_once(tmp_path):
    results = [record(id, "invalid", message=f"{id}: no such unit") for id in "abcdefg"]
    text = write_folder(tmp_path, [*results, record("h", "invalid", message="h: empty")]).text
    assert (text.count("no such unit"), text.count("h: empty")) == (1, 1)


def checked(tmp_path, reference, results, **options):
    (tmp_path / "known.solu").write_text(reference)
    return write_folder(tmp_path / "out", results, tmp_path / "known.solu", **options)


def test_each_record_is_held_against_the_part_of_the_reference_for_its_objective(tmp_path):
    reference = "# objective: weight\n=opt= a 5\n=opt= b 6\n=opt= c 7\n# objective: cost\n=opt= b 90\n"
    answers = {"a": (5, "weight"), "b": (90.00001, "cost"), "c": (70, "cost")}
    results = [record(id, objective=value, minimised=kind) for id, (value, kind) in answers.items()]
    summary = checked(tmp_path, reference, results, objective="auto")
    assert {verdict: n for verdict, n in summary.reference.items() if n} == {"agrees": 2, "unlisted": 1}
    assert "the annual cost of 2, and the weight of 1" in summary.text


@pytest.mark.parametrize(
    ("fields", "options", "hint"),
    [
        ({"minimised": "cost"}, {"objective": "auto"}, "If it lists weights"),
        ({"warnings": [FLOW_DATA_IGNORED]}, {}, "If it lists annual costs"),
        ({}, {"startable": True}, "this run has --startable"),
        ({}, {"require": ["mill"], "changes": (("a.weight", "2"),)}, "--require mill --set a.weight=2"),
    ],
)
def test_a_reference_that_may_answer_another_question_is_explained(tmp_path, fields, options, hint):
    results = [record("a", objective=9, **fields)]
    assert hint in checked(tmp_path, "=opt= a 5", results, **options).text
    assert checked(tmp_path, "=opt= a 9", results, **options).remarks == []


def test_a_report_of_very_many_shows_the_first_and_the_urgent_and_counts_all(tmp_path, monkeypatch):
    results = [record(str(n), "failed" if n == 17 else "optimal", started=5.0 * n) for n in range(1, 21)]
    whole = write_folder(tmp_path, results)
    monkeypatch.setattr(derived, "BLOCK", 2)
    monkeypatch.setattr(derived, "MOST_ROWS", 4)
    shown = []
    with stored_run(tmp_path) as run:
        rows, summary = derived.survey(run, shown.append)
    assert [row.id for row in rows] == [result.id for result in shown] == ["1", "2", "3", "4", "17"]
    assert (summary.statuses, summary.throughput) == (whole.statuses, whole.throughput)


def test_a_table_that_is_skipped_is_named(tmp_path):
    (tmp_path / "plant.json").write_text(problem(1))
    (tmp_path / "anlage.csv").write_text("Was,Woraus,Wozu\nOfen,Erz,Stahl\n")
    assert "such as 'anlage.csv'" in run_here(tmp_path / "out", tmp_path)[1].text


def test_a_fault_is_followed_by_the_warning_that_may_explain_it(tmp_path):
    text = write_folder(tmp_path, [record("a", "invalid", message="unbounded", warnings=["unread"])]).text
    assert text.split()[-4:] == ["a:", "unbounded", "Warning:", "unread"]
    assert text.count("unread") == 1
