import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pns import Problem, Unit, UsageError, drawing
from pns.drawing import draw
from pns.formats.reading import read
from pns.generate import Recipe, generate
from pns.solver import solve

EXAMPLES = Path(__file__).parents[2] / "examples"
SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    """Each text of a drawing, with its colour."""
    return {text.text: text.get("fill") for text in ElementTree.fromstring(svg).iter(f"{SVG}text")}


def solved(problem, **options):
    return draw(problem, solve(problem, **options))


def test_the_chosen_structure_is_bold_over_the_maximal_one():
    shown = texts(solved(read(EXAMPLES / "ethanol.json"))._repr_svg_())
    assert shown["hydrolysis"] == "white"
    assert shown["dry mill"] == shown["corn"] == drawing.GREY_TEXT
    assert (shown["straw"], shown["ethanol"]) == (drawing.RAW_INK, drawing.PRODUCT_INK)
    assert "cane press" not in shown


def test_a_cost_result_shows_sizes_and_net_flows():
    shown = texts(solved(read(EXAMPLES / "district-heating.json"), objective="cost")._repr_svg_())
    assert "+50,000" in shown
    assert any(text.startswith("size ") for text in shown)


def test_an_infeasible_problem_is_shown_whole_with_its_unmade_product():
    problem = Problem(products=["P"], raw_materials=[], units=[Unit("u", ["X"], ["P"])])
    shown = texts(solved(problem)._repr_svg_())
    assert (shown["P"], shown["u"]) == (drawing.FAULT_INK, drawing.GREY_TEXT)


def test_a_large_network_shows_the_chosen_structure_alone():
    problem = generate(Recipe("layered", units=(150, 150)), 1)
    result = solve(problem)
    assert {t for t in texts(draw(problem, result)._repr_svg_()) if re.fullmatch(r"u\d+", t)} == {
        *result.units
    }


def test_what_is_too_large_to_lay_out_is_refused_but_has_its_dot(tmp_path):
    picture = draw(generate(Recipe("covering", units=(1000, 1000)), 1))
    with pytest.raises(UsageError, match="at most 2,000"):
        picture.save(tmp_path / "large.svg")
    picture.save(tmp_path / "large.dot")
    assert (tmp_path / "large.dot").read_text().count("shape=box") == 1000


@pytest.mark.parametrize(
    "name",
    ["<b>ore</b>", 'x, "y"', "</script><i>Réacteur", "a\\N\\", "&amp; &#60;", "H₂O", '"]; m0 -> m1; //'],
)
def test_names_stay_text(name, tmp_path):
    import pygraphviz

    problem = Problem(
        name=name, products=[f"{name}!"], raw_materials=[], units=[Unit(name, [], [f"{name}!"])]
    )
    solved(problem).save(tmp_path / "p.dot")
    graph = pygraphviz.AGraph(tmp_path / "p.dot")
    assert (len(graph.nodes()), len(graph.edges())) == (2, 1)
    for svg in (solved(problem)._repr_svg_(), graph.draw(format="svg", prog="dot")):
        assert {name, f"{name}!", f"{name}: optimal, weight 1"} <= texts(svg).keys()


def test_no_label_starts_with_the_empty_line_that_crashes_graphviz(tmp_path):
    problem = Problem(
        products=["P"], optional_products=[" "], raw_materials=[], units=[Unit("u", [], ["P", " "])]
    )
    draw(problem).save(tmp_path / "blank.dot")
    assert 'label=" \\n(optional)"' in (tmp_path / "blank.dot").read_text()


def test_control_characters_are_spelt_out():
    problem = Problem(products=["P"], raw_materials=[], units=[Unit("a\x00\x1b\n", [], ["P"])])
    assert "a\\x00\\x1b\\n" in texts(draw(problem)._repr_svg_())


def test_without_the_extra_only_dot_can_be_drawn(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    picture = draw(read(EXAMPLES / "ethanol.json"))
    picture.save(tmp_path / "plant.dot")
    assert (tmp_path / "plant.dot").read_text().startswith("digraph")
    with pytest.raises(UsageError, match="`draw` extra"):
        picture.save(tmp_path / "plant.png")


def test_the_result_of_another_problem_is_refused():
    with pytest.raises(UsageError, match="has no unit"):
        draw(read(EXAMPLES / "ethanol.json"), solve(read(EXAMPLES / "ammonia.json")))


def test_the_units_are_numbered_in_their_start_order():
    units = [Unit("press", ["pulp"], ["P"]), Unit("mill", ["wood"], ["pulp"])]
    problem = Problem(products=["P"], raw_materials=["wood"], units=units)
    result = solve(problem)
    result.start_order = ["mill", "press"]
    assert {"1. mill", "2. press"} <= texts(draw(problem, result)._repr_svg_()).keys()


def test_a_very_wide_network_is_drawn_sideways_and_fitted(tmp_path):
    units = [Unit(f"a unit with the long name {n}", ["ore"], ["P"]) for n in range(60)]
    draw(Problem(products=["P"], raw_materials=["ore"], units=units)).save(tmp_path / "wide.svg")
    svg = ElementTree.parse(tmp_path / "wide.svg").getroot()
    _, _, width, height = map(float, svg.get("viewBox").split())
    assert width < height and svg.get("height") == "620pt"
