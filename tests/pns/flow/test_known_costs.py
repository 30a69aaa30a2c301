"""Models whose costs the P-graph solver has reported, and models that change their file format."""

import random
import re
from pathlib import Path

import pytest
from msgspec.structs import replace

import pns
from tests.pns.flow.plants import random_plant

EXAMPLES = Path(__file__).parents[3] / "examples"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # of names that a format changes


def ranked_by_p_graph(path):
    """(cost, units) of each structure in a solver's output."""
    return [
        (
            float(re.search(r"Total annual cost= (\S+)", text)[1]),
            set(re.findall(r"^\S+\*(\S+) \(", text, re.M)),
        )
        for text in path.read_text().split("Feasible structure")[1:]
    ]


def six_digits(cost):
    return float(f"{cost:.6g}")


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("name", "cost"),
    [("graz.in", 29209.4), ("graz.pns", 29209.4), ("five-products.in", -122.193), ("sevenunit_me.in", 1315)],
)
def test_least_cost(data, name, cost, method):
    result = pns.solve(pns.read(data / "pgraph" / name), objective="cost", method=method)
    assert (result.status, six_digits(result.objective), result.warnings) == ("optimal", cost, [])


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("pgraph/two-reactors.in", [28666.7, 81000]),
        ("faults/minimum-with-exclusion.in", [40, 150]),
        ("faults/minimum-of-unused-raw.in", [40, 150]),
        ("faults/exactly-full.json", [11]),
        ("faults/exactly-full-or-dear.json", [11]),
        ("faults/break-even.json", [21.0001]),
        ("faults/rank-with-forced-extra.in", [30, 37, 100]),
    ],
)
def test_minimums_and_ties(data, name, costs, method):
    problem = pns.read(data / name)
    for best in (1, len(costs)):
        result = pns.solve(problem, objective="cost", method=method, best=best)
        assert (result.status, result.proved_ranks) == ("optimal", best)
        assert [six_digits(a.objective) for a in result.alternatives] == costs[:best]


def test_all_ranks_of_five_products(data):
    expected = ranked_by_p_graph(data / "pgraph" / "five-products.out")
    result = pns.solve(pns.read(data / "pgraph" / "five-products.in"), objective="cost", best=100)
    assert [(six_digits(a.objective), set(a.units)) for a in result.alternatives] == expected


def test_three_ranks_of_graz(data):
    """Three structures tie for the third rank, and the P-graph solver lists one of them."""
    expected = ranked_by_p_graph(data / "pgraph" / "graz.out")[:3]
    result = pns.solve(pns.read(data / "pgraph" / "graz.in"), objective="cost", best=5)
    ranked = [(six_digits(a.objective), set(a.units)) for a in result.alternatives]
    assert ranked[:2] == expected[:2]
    assert [cost for cost, _ in ranked[2:]] == [expected[2][0]] * 3
    assert expected[2] in ranked[2:]


def assert_keeps_its_cost(problem, folder):
    before = pns.solve(problem, objective="cost")
    for suffix in ("in", "pgsx", "json", "pgsx", "in", "json"):
        pns.write(problem, folder / f"plant.{suffix}")
        problem = pns.read(folder / f"plant.{suffix}")
        after = pns.solve(problem, objective="cost")
        assert (after.status, after.objective) == (before.status, pytest.approx(before.objective))
    assert (
        pns.solve(pns.from_networkx(pns.to_networkx(problem)), objective="cost").objective == after.objective
    )


@pytest.mark.parametrize("name", ["biogas.in", "cement.pgsx", "district-heating.json"])
def test_an_example_keeps_its_cost_in_each_format(name, tmp_path):
    assert_keeps_its_cost(pns.read(EXAMPLES / name), tmp_path)


@pytest.mark.parametrize("name", ["graz.in", "five-products.in", "sevenunit.pgsx", "shared-names.pgsx"])
def test_a_real_model_keeps_its_cost_in_each_format(data, name, tmp_path):
    assert_keeps_its_cost(pns.read(data / "pgraph" / name), tmp_path)


def test_random_models_keep_their_cost_in_each_format(tmp_path):
    """P-graph's formats cannot say that there is no default bound, or that a raw material must be bought."""
    rng = random.Random(4)
    for _ in range(25):
        bounds = {"default_capacity_upper_bound": 1e9, "default_flow_rate_upper_bound": 1e7}
        plant = random_plant(rng)
        products = {*plant.products, *plant.optional_products}
        materials = [replace(m, only_if_used=m.name not in products) for m in plant.materials]
        assert_keeps_its_cost(replace(plant, materials=materials, **bounds), tmp_path)
