import json
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

from pns import read, solve
from tests.command import pns

EXAMPLES = Path(__file__).parents[3] / "examples"


def annual_costs_along_conversions(source, folder):
    paths = [source, *(folder / f"{source.stem}.{extension}" for extension in ("pgsx", "json", "in", "csv"))]
    for before, after in pairwise(paths):
        assert pns("convert", before, after).returncode == 0
    return [solve(read(path), objective="cost").objective for path in paths]


@pytest.mark.parametrize("name", ["biogas.in", "cement.pgsx", "district-heating.json"])
def test_a_converted_model_keeps_its_cost(tmp_path, name):
    first, *others = annual_costs_along_conversions(EXAMPLES / name, tmp_path)
    assert first is not None
    assert others == pytest.approx([first] * 4)


@pytest.mark.parametrize(("name", "cost"), [("graz.pns", 29209.4), ("five-products.in", -122.193)])
def test_a_converted_public_model_keeps_its_cost(data, tmp_path, name, cost):
    costs = annual_costs_along_conversions(data / "pgraph" / name, tmp_path)
    assert costs == pytest.approx([cost] * 5, rel=1e-5)


def test_losses_are_told_on_standard_error(tmp_path):
    done = pns("convert", "-", tmp_path / "new" / "x.in", input=(EXAMPLES / "ethanol.json").read_text())
    assert (done.returncode, done.stdout) == (0, "")
    assert "'lignin boiler' to 'lignin_boiler'" in done.stderr
    assert "the drawing" in pns("convert", EXAMPLES / "cement.pgsx", tmp_path / "x.json").stderr


def test_the_covering_problem_gives_the_optimum_after_its_offset(tmp_path):
    done = pns("convert", EXAMPLES / "cement.pgsx", tmp_path / "x.scp")
    assert "rates, prices and bounds are not in it" in done.stderr
    back = json.loads((tmp_path / "x.scp.map.json").read_text())
    weight = (solve(read(tmp_path / "x.scp")).objective - back["offset"]) / back["scale"]
    assert weight == pytest.approx(solve(read(EXAMPLES / "cement.pgsx")).objective)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x.doc"], "unknown extension"),
        (["x.csv", "--method", "cover"], "--method"),
        (["steel.json"], "itself"),
    ],
)
def test_wrong_usage_writes_nothing(tmp_path, arguments, cause):
    shutil.copy(EXAMPLES / "steel.json", tmp_path)
    done = pns("convert", "steel.json", *arguments, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["steel.json"]
