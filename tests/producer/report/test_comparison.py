import pytest

from pns_producer.output.run import stored_run
from pns_producer.report.charts import performance_profile
from pns_producer.report.comparison import compare
from tests.records import record, write_folder


def compared(tmp_path, first, second, **second_options):
    write_folder(tmp_path / "first", first)
    write_folder(tmp_path / "second", second, **second_options)
    with stored_run(tmp_path / "first") as one, stored_run(tmp_path / "second") as other:
        return compare([one, other])


@pytest.mark.parametrize(
    ("other", "disagrees"),
    [
        (record("a", objective=3.9e-9), False),
        (record("a", objective=4e-9), True),
        (record("a", "infeasible"), True),
        (record("a", "feasible", 5e-9, bound=3e-9), False),
        (record("a", "feasible", 3e-9, bound=0), True),
        (record("a", "unknown", bound=4e-9), True),
        (record("a", "failed"), False),
    ],
)
def test_answers_disagree_if_they_cannot_both_be_right(tmp_path, other, disagrees):
    assert bool(compared(tmp_path, [record("a", objective=3.9e-9)], [other]).disagreements) == disagrees


def test_a_cost_does_not_disagree_with_a_weight(tmp_path):
    first, second = [record("a", objective=1)], [record("a", objective=9)]
    assert not compared(tmp_path, first, second, objective="cost").disagreements


def test_a_converted_library_is_matched_by_name(tmp_path):
    first, second = [record("a.in", objective=1, name="a")], [record("a.json", objective=2, name="a")]
    assert "a: optimal 1, optimal 2 (the inputs differ)" in compared(tmp_path, first, second).text


def test_the_profile_counts_proofs_within_a_factor_of_the_fastest(tmp_path):
    first = [record("a", seconds=1), record("b", seconds=6), record("only here")]
    second = [record("a", "feasible", seconds=0.1), record("b", seconds=2)]
    sides = compared(tmp_path, first, second).sides
    assert [(side.ratios, side.others) for side in sides] == [([1, 3], 1), ([1], 0)]
    curves = performance_profile({side.label: side.ratios for side in sides}, 2).curves
    assert curves["first"].endswith("0.00,50.00 79.25,50.00 79.25,0.00 100.00,0.00")
    assert curves["second"].endswith("0.00,50.00 100.00,50.00")
