"""From scenarios to summary.json, in this process and without workers."""

import csv
import json
import math
import statistics
import sys

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

import pns
from pns.options import Options
from pns.study import answerer
from pns.study.sweep import Sweep
from pns_producer.batches.packing import fitted
from pns_producer.output import OutputFolder
from pns_producer.sweeps import tally
from pns_producer.sweeps.importance import importance_of
from pns_producer.sweeps.regrets import compute_regrets
from pns_producer.sweeps.resuming import take_up
from tests.rig import records
from tests.sweeping import AUTO, HEATING, built_cost, random_plant


class Folder:
    def __init__(self, path):
        self.path = path

    def sweep(self, problem=HEATING, options=AUTO, vary=None, stop_after=None, **request):
        """Returns the summary, and leaves the ids of the tasks that it solved in `solved`."""
        sweep, self.solved = Sweep(problem, options, vary=(vary or {}).items(), **request), []

        def solve(tasks, keep, total=None):
            answer = answerer(sweep.study.encoded(), options)
            for task in filter(None, tasks):
                if len(self.solved) == stop_after:
                    raise KeyboardInterrupt
                self.solved.append(task.id)
                keep([msgspec.json.encode(answer(task, None))])

        with OutputFolder(self.path, options, sweep=True) as folder:
            take_up(folder, sweep)
            try:
                solve(folder.unanswered(sweep.instances(), fitted), folder.append)
                assert not compute_regrets(folder, sweep.study, solve)
            except KeyboardInterrupt:
                return folder.finish(quick=True)
            return folder.finish()

    def scenarios_solved(self):
        return [id for id in self.solved if not id.startswith("regret")]

    def structures(self):
        return json.loads((self.path / "summary.json").read_text())["structures"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)  # drawings take longer than all the rest
    return Folder(tmp_path)


def figures(structure):
    return structure["mean_regret"], structure["worst_regret"], structure["infeasible_in"]


@pytest.mark.parametrize("seed", range(4))
def test_regrets_agree_with_a_linear_program_of_each_built_plant(folder, seed):
    plant, table = random_plant(seed), [{}, {"require": "u4", "u0.weight": "+50%"}, {"forbid": "u5"}]
    folder.sweep(plant, vary={"scrap.price": "0,6", "part.demand": "4,10,16,60"}, scenarios=table)
    solved = records(folder.path)
    assert {record["status"] for record in solved} >= {"optimal", "infeasible"}
    for structure in folder.structures():
        units, regrets = set(structure["units"]), []
        assert structure["wins"] == sum(r["status"] == "optimal" and set(r["units"]) == units for r in solved)
        for record in solved:
            required, forbidden = record["required"] or (), record["forbidden"] or ()
            if units.issuperset(required) and units.isdisjoint(forbidden):
                cost = built_cost(plant.changed(record["scenario"]), units, required)
                regrets += [cost - record["objective"]] if cost < math.inf else []
        expected = statistics.mean(regrets), max(regrets), len(solved) - len(regrets)
        assert figures(structure) == pytest.approx(expected, abs=1e-7)


def test_under_weight_a_regret_is_a_difference_of_weights(folder):
    folder.sweep(options=Options(), vary={"boiler.weight": "1000,2000,7000"})
    assert folder.structures() == [
        {
            "units": ["boiler"],
            "wins": 2,
            "mean_regret": pytest.approx(4000 / 3),
            "worst_regret": 4000,
            "infeasible_in": 0,
        },
        {"units": ["heat pump"], "wins": 1, "mean_regret": 1000, "worst_regret": 2000, "infeasible_in": 0},
    ]


def test_the_table_and_the_terminal_show_the_scenarios_and_the_decision(folder):
    table = [{"gas.price": 20}, {"gas.price": 40}, {"gas.price": "?!"}, {"heat.demand": 200, "gas.price": 8}]
    summary = folder.sweep(scenarios=table)
    with (folder.path / "results.csv").open() as file:
        rows = [(row["gas.price"], float(row["heat.flow_rate_lower_bound"])) for row in csv.DictReader(file)]
    assert rows == [("20", 100), ("40", 100), ("", 100), ("8", 200)]
    lines = [line.split() for line in summary.text.splitlines()]
    assert ["1", "2", "333.333", "1,000", "0", "boiler"] in lines
    assert ["2", "1", "750", "1,500", "1", "heat", "pump"] in lines


def test_samples_that_fall_below_zero_are_told(folder):
    vary = {"heat.demand": "normal(1e-9,50)", "gas.price": "normal(30,1)"}
    (remark,) = folder.sweep(vary=vary, samples=6).findings.remarks
    assert remark.startswith("heat.flow_rate_lower_bound is below 0 in 3 scenarios")


def test_a_scenario_that_ran_out_of_time_counts_in_no_figure(folder):
    folder.sweep(vary={"gas.price": "10,20,40"})
    journal = folder.path / "results.jsonl"
    *proved, last = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join([*proved, last.replace('"optimal"', '"feasible"')]))
    assert "no win and no regret: 1" in folder.sweep(vary={"gas.price": "10,20,40"}).text
    assert [(structure["wins"], *figures(structure)) for structure in folder.structures()] == [(2, 0, 0, 0)]


def test_more_regrets_are_added_without_solving_a_scenario_again(folder):
    folder.sweep(vary={"gas.price": "10,20,40"}, regrets=1)
    assert ["mean_regret" in structure for structure in folder.structures()] == [True, False]
    folder.sweep(vary={"gas.price": "10,20,40"}, regrets=5)
    assert ["mean_regret" in structure for structure in folder.structures()] == [True, True]
    assert folder.scenarios_solved() == []
    folder.sweep(vary={"gas.price": "10,20,40"})
    assert folder.solved == []


def test_an_interrupted_regret_pass_resumes_and_shows_no_old_regrets_meanwhile(folder):
    folder.sweep(vary={"gas.price": "10,20,40"})
    cut = folder.sweep(vary={"gas.price": "10,20,40,50"}, stop_after=3)
    assert [list(structure) for structure in folder.structures()] == [["units", "wins"]] * 2
    assert "regrets are missing" in cut.text
    folder.sweep(vary={"gas.price": "10,20,40,50"})
    assert folder.solved == ["regret 3", "regret 4"]
    assert figures(folder.structures()[0]) == (812.5, 2250, 0)


def test_more_samples_keep_those_that_are_solved(folder):
    vary = {"gas.price": "uniform(10,50)"}
    for earlier, samples in ((0, 4), (4, 8), (8, 11), (11, 11)):
        assert folder.sweep(vary=vary, samples=samples).instances == samples
        assert folder.scenarios_solved() == [str(number + 1) for number in range(earlier, samples)]


@pytest.mark.parametrize(
    "other",
    [
        {"samples": 3},
        {"seed": 1},
        {"vary": {"gas.price": "uniform(10,60)"}},
        {"problem": replace(HEATING, name="b")},
    ],
)
def test_another_sweep_is_refused_and_changes_nothing(folder, other):
    request = {"vary": {"gas.price": "uniform(10,50)"}, "samples": 4}
    folder.sweep(**request)
    before = {path.name: path.read_bytes() for path in folder.path.iterdir()}
    with pytest.raises(pns.UsageError, match="another folder"):
        folder.sweep(**request | other)
    assert {path.name: path.read_bytes() for path in folder.path.iterdir()} == before


def test_what_has_changed_in_the_table_or_the_model_is_solved_again(folder):
    def table(**prices):
        return [{"scenario": name, "gas.price": price} for name, price in prices.items()]

    folder.sweep(scenarios=table(a=10, b=20, c=30))
    folder.sweep(scenarios=table(a=10, b=40, d=50))
    assert folder.scenarios_solved() == ["b", "d"]
    assert {r["id"]: r["objective"] for r in records(folder.path)} == {"a": 2250, "b": 5000, "d": 5000}
    folder.sweep(HEATING.changed({"power.price": 0}), scenarios=table(a=10, b=40))
    assert {r["id"]: r["objective"] for r in records(folder.path)} == {"a": 2250, "b": 3000}


def test_of_very_many_values_an_even_sample_is_kept(folder, monkeypatch):
    monkeypatch.setattr(tally, "MOST_VALUES", 40)
    findings = folder.sweep(vary={"gas.price": "0:31:32", "power.price": "80,81"}, regrets=0).findings
    assert len(findings.optimum) == 64 and 10 <= len(findings.sampled) <= 20
    assert findings.values.tolist() == [[number // 2, 80 + number % 2] for number in findings.sampled]
    assert set(findings.values[:, 1]) == {80, 81}


def test_importance_sees_a_dependence_that_is_not_linear():
    values = np.random.default_rng(1).uniform(-1, 1, (5000, 3))
    optimum = 3 * np.abs(values[:, 1]) + 0.5 * values[:, 2]  # variances of 3/4 and 1/12
    shares = importance_of(["idle", "bent", "linear"], values, optimum)
    assert list(shares) == ["bent", "linear", "idle"]
    assert list(shares.values()) == pytest.approx([0.9, 0.1, 0], abs=0.02)
