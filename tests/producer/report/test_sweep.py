"""A sweep's page, on a model whose decision can be worked out by hand."""

import sys

import openpyxl
import pytest

from pns import Material, Problem, Unit
from pns.options import Options
from pns.study import answerer
from pns.study.sweep import Sweep
from pns_producer.output import OutputFolder
from pns_producer.report import details, pages, sweep_charts
from pns_producer.report.rebuild import report_run
from pns_producer.sweeps.ranges import further_results
from pns_producer.sweeps.resuming import take_up
from tests.producer.sweeps.test_decision import Folder
from tests.records import lines
from tests.sweeping import AUTO

MARKUP = "</script><img src=x onerror=alert(1)><!-- data -->"


def plant(burner="burner", gas="gas"):
    """For 100 of heat the burner costs 1,000 + 100 x the price of gas, and the stove 3,000 + 100 x wood's."""
    units = [
        Unit(burner, [gas], ["steam"], 900, capacity_upper_bound=150),
        Unit("stove", ["wood"], ["steam"], 2900, capacity_upper_bound=300),
        Unit("pipe", ["steam"], ["heat"], 100),
    ]
    materials = [Material(gas, 20), Material("wood", 10), Material("heat", flow_rate_lower_bound=100)]
    return Problem(
        name="heat", products=["heat"], raw_materials=[gas, "wood"], units=units, materials=materials
    )


def swept(path, vary, problem=None, **request):
    Folder(path).sweep(problem or plant(), vary=vary, **request)
    return path / "report.html"


def words(page, part):
    return " ".join(page.inner_text(part).split())


def winner_at(page, across, up):
    """The colour of the map at these shares of its width and height."""
    return page.locator("#map .areas").evaluate(
        "(map, [x, y]) => [...map.children].filter(p => p.isPointInFill({x, y})).map(p => p.classList[0])",
        [100 * across, 100 - 100 * up],
    )


def test_a_grid_opens_with_the_decision_and_maps_the_winners(visit, tmp_path):
    page = visit(swept(tmp_path, {"gas.price": "10,20,35,80", "wood.price": "10,25"}))
    assert page.locator("section").first.get_attribute("id") == "decision"
    # The burner's regrets are 500, 5,000 and 3,500; the stove's 2,000, 1,000, 3,500, 2,500 and 1,000.
    assert "Optimal in 5 3 Mean regret 1,125 1,250 Worst regret 5,000 3,500" in words(page, "#structures")
    assert "Least mean regret 1 1,125 can run in all 8 Least worst regret 2 3,500" in words(page, "#decision")
    assert page.locator("#structures .units th").all_inner_texts() == ["burner", "stove"]
    assert words(page, "#common") == "All of these also have pipe."
    # Gas runs from 5 to 102.5, so 35 is at 0.31.
    assert [winner_at(page, 0.31, up) for up in (0.25, 0.75)] == [["colour-2"], ["colour-1"]]
    assert words(page, "#units") == "pipe 100% burner 62% stove 38%"
    assert words(page, "#importance").startswith("gas.price")
    assert "lowest 2,000" in words(page, "#distribution")
    assert page.locator("#drawings svg").count() == 2
    page.get_by_label("Structure", exact=True).select_option("2")
    page.locator("#table .opener").first.click()
    assert "gas.price = 35 · wood.price = 10" in words(page, ".details")
    assert page.locator(".details .drawing svg").count() == 1
    sheet = openpyxl.load_workbook(report_run(tmp_path, tmp_path / "sweep.xlsx")[0])["Structures"]
    assert list(sheet.values)[2] == (2, 3, 1250, 3500, 0, "stove, pipe")


def test_a_range_has_its_curve_and_breakpoints_without_javascript(visit, tmp_path):
    sweep = Sweep(plant(), AUTO, vary=[("gas.price", "0:120")])
    answer = answerer(sweep.study.encoded(), AUTO)

    def solve(scenarios):
        return [answer(scenario, None) for scenario in scenarios]

    with OutputFolder(tmp_path, AUTO, sweep=True) as folder:
        take_up(folder, sweep)
        ends = solve(sweep.instances())
        folder.append(lines(*ends, *further_results(sweep.study, ends, solve)))
        folder.finish()
    page = visit(tmp_path / "report.html", java_script_enabled=False)
    first, second = (" ".join(row.split()) for row in page.locator("#stretches tr").all_inner_texts()[1:])
    assert first.startswith("0 to 30") and first.endswith("1,000 to 4,000")
    assert second.startswith("30 to 120") and second.endswith("4,000 add stove drop burner")
    assert page.get_attribute("#curve .mark", "cx") == "25.0%"
    assert words(page, "#units") == "pipe 100% stove 75% burner 25%"
    sheet = openpyxl.load_workbook(report_run(tmp_path, tmp_path / "sweep.xlsx")[0])["Breakpoints"]
    assert list(sheet.values)[1] == (30, 4000, "burner, pipe", "stove, pipe")


def test_a_structure_that_often_fails_is_not_picked_for_its_low_regret(visit, tmp_path):
    page = visit(
        swept(tmp_path, {"heat.demand": "50,100,140,250,500,600"}), viewport={"width": 360, "height": 700}
    )
    assert "Optimal most often 1 75% cannot run in 3 scenarios Least mean regret 2 775" in words(
        page, "#decision"
    )
    assert "1 → 2 between 140 and 250" in words(page, "#curve")
    assert page.locator("#infeasible li b").all_inner_texts() == ["2 scenarios"]
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_names_stay_text_and_bad_values_are_told_once(visit, tmp_path):
    rows = [
        {"scenario": f"{MARKUP}{n}", f"{MARKUP}.price": n, f"{MARKUP}!.output_rates.steam": n}
        for n in (-2, -1, 1, 90)
    ]
    page = visit(swept(tmp_path, None, plant(f"{MARKUP}!", MARKUP), scenarios=rows))
    assert page.locator("#attention li b").all_inner_texts() == ["2 scenarios"]
    assert "leave out 2 scenarios with no proved answer" in words(page, "#decision")
    page.locator("#table .opener").last.click()
    assert all(MARKUP in page.inner_text(part) for part in ("#decision", "#attention", "#units", ".details"))
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("vary", "asked", "told"),
    [
        ({"heat.demand": "500,600"}, {}, "nothing to choose from"),
        ({"gas.price": "7"}, {}, "Its units are burner, pipe"),
        ({"wood.price": "50,60", "stove.weight": "3000,4000"}, {}, "Its units are burner, pipe"),
        ({"gas.price": "10,80"}, {"stop_after": 2}, "regrets are missing"),
        ({"burner.weight": "1,5000"}, {"options": Options()}, "weighs above the optimum"),
        (
            {"gas.price": "uniform(5,60)", "wood.price": "uniform(5,20)"},
            {"samples": 12},
            "Where each structure wins",
        ),
    ],
)
def test_every_kind_of_sweep_has_a_page_without_the_extra(vary, asked, told, visit, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    page = visit(swept(tmp_path, vary, **asked))
    assert told in words(page, "main")
    assert "nan" not in page.inner_html("main")


def test_a_large_sweep_tables_its_first_scenarios_and_maps_them_all(visit, tmp_path, monkeypatch):
    for module in (details, pages):
        monkeypatch.setattr(module, "MOST_SCENARIOS", 10)
    for name, value in {"MOST_DOTS": 10, "MOST_GRID_LINES": 10, "CELLS": 3}.items():
        monkeypatch.setattr(sweep_charts, name, value)
    page = visit(swept(tmp_path, {"gas.price": "uniform(0,90)", "wood.price": "uniform(9,11)"}, samples=60))
    assert "The table has 10 of the 60 scenarios" in words(page, "#instances")
    assert [winner_at(page, across, 0.5) for across in (0.1, 0.9)] == [["colour-2"], ["colour-1"]]
