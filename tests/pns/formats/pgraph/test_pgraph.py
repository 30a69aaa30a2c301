"""The formats of the P-graph tools."""

from pathlib import Path

import pytest

from pns import InvalidProblemError, Material, Unit
from pns.formats.common import limits
from pns.formats.reading import read
from tests.pns.formats.samples import parsed

SOLVER_INPUT = """file_type=PNS_problem_v1
defaults:
material_type=raw_material
material_flow_rate_upper_bound=1e7
operating_unit_fix_cost=9

materials:
P: product, price=2, flow_rate_lower_bound=5
Q: product
NAD+: intermediate

operating_units:
O1: proportional_cost=0.5, fix_cost=3
O2

material_to_operating_unit_flow_rates:
O1: 1e+2 A + NAD+ => P + 2.5 Q
O2: => NAD+

mutually_exlcusive_sets_of_operating_units:
ME0
ME1: O1, O2
"""
STUDIO = """<?xml version="1.0" encoding="utf-16"?>
<PGraph Type="PNS">
  <Default>
    <OperatingUnit><OperatingFixCost>7</OperatingFixCost><PayoutPeriod>10</PayoutPeriod></OperatingUnit>
    <Edge><FlowRate>2</FlowRate></Edge>
    <Quantity><default_mes>ton (t)</default_mes><quant_type>Mass</quant_type></Quantity>
  </Default>
  <Materials>
    <Material ID="1" Name="ore" Type="0"><ParameterList>
      <Parameter Name="price" Value="0,33"/><Parameter Name="maxflow" Value="-1"/>
      <Parameter Name="quantitytype" Value="Mass"/><Parameter Name="measurementunit" Value="ton (t)"/>
    </ParameterList></Material>
    <Material ID="2" Name="iron" Type="2"/>
  </Materials>
  <Edges>
    <Edge ID="5" BeginID="1" EndID="3" Rate="-1"/><Edge ID="6" BeginID="3" EndID="2" Rate="-3"/>
  </Edges>
  <OperatingUnits>
    <OperatingUnit ID="3" Name="blast furnace"><ParameterList>
      <Parameter Name="opercostfix" Value="0"/><Parameter Name="investcostfix" Value="25"/>
    </ParameterList></OperatingUnit>
    <OperatingUnit ID="4" Name="iron"/>
  </OperatingUnits>
  <MutualExclusions><MutualExclusion><OperatingUnits>
    <OperatingUnit>blast_furnace</OperatingUnit><OperatingUnit>gone</OperatingUnit>
  </OperatingUnits></MutualExclusion></MutualExclusions>
  <Solutions><Material ID="1" Name="ore"/></Solutions>
  <Periods/>
</PGraph>"""
OLD_STUDIO = Path(__file__).with_name("boiler.pns").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("exlcusive", "exclusive"),
        (".5", ",5"),
        ("P + 2.5 Q", "P+2.5 Q"),
        ("2.5 Q", "2.5*Q"),
        ("file_type", "Our plant, as of May\n\nfile_type"),
        ("operating_units:\nO1: proportional_cost", "Operating Units :\n# mine\nO1 : Proportional Cost "),
    ],
)
def test_solver_input(old, new):
    problem = parsed(SOLVER_INPUT.replace(old, new), "plant.in")
    assert problem.units == (
        Unit("O1", ("A", "NAD+"), ("P", "Q"), 3, {"A": 100}, {"Q": 2.5}, 0.5),
        Unit("O2", (), ("NAD+",), 9),
    )
    assert (problem.products, problem.optional_products, problem.raw_materials) == (("P",), ("Q",), ("A",))
    assert (problem.materials, problem.default_flow_rate_upper_bound) == ((Material("P", 2, 5),), 1e7)
    assert problem.mutual_exclusions == (("O1", "O2"),)


def test_a_unit_spelled_in_two_ways_is_told():
    (note,) = parsed(SOLVER_INPUT.replace("O1: 1e+2", "o1: 1e+2")).notes
    assert "unit 'O1' has no arcs" in note.text


def test_a_rate_without_its_space_is_told():
    (note,) = parsed(SOLVER_INPUT.replace("2.5 Q", "2.5Q")).notes
    assert "'2.5Q' is read as one name" in note.text


def test_materials_among_the_arcs_count_toward_the_limit_and_rates_do_not(monkeypatch):
    monkeypatch.setattr(limits, "MATERIALS", 4)
    assert len(parsed(SOLVER_INPUT).units) == 2
    with pytest.raises(InvalidProblemError, match="more than 4 materials"):
        parsed(SOLVER_INPUT.replace("O1: 1e+2 A", "O1: A + B"))


def test_an_infinite_upper_bound_is_none():
    assert parsed(SOLVER_INPUT.replace("1e7", "inf")).default_flow_rate_upper_bound is None


@pytest.mark.parametrize(
    ("text", "is_told"),
    [
        (SOLVER_INPUT.replace("price=2", "price=1,200"), True),
        (SOLVER_INPUT.replace("price=2", "price=1,200").replace("2.5", "2,5"), False),
        ("1 2\n1,200 7\n2 1 2\n", True),
    ],
    ids=["alone", "beside a decimal comma", "scp"],
)
def test_a_comma_that_may_mark_thousands_is_told(text, is_told):
    assert any("1,200 is read as 1.200" in note.text for note in parsed(text).notes) == is_told


def test_an_exclusion_finds_a_unit_whose_name_ends_in_a_space():
    problem = parsed(STUDIO.replace('"blast furnace"', '"blast furnace "'))
    assert problem.mutual_exclusions[0][0] == "blast furnace "


def test_all_products_are_required_on_request_or_if_none_has_a_demand():
    assert parsed(SOLVER_INPUT, products="all").products == ("P", "Q")
    problem = parsed(SOLVER_INPUT.replace("lower_bound=5", "lower_bound=0"))
    assert problem.products == ("P", "Q")
    assert [(note.objective, "all are required" in note.text) for note in problem.notes] == [("weight", True)]


def test_studio():
    problem = parsed(STUDIO)
    assert problem.units == (
        Unit("blast furnace", ("ore",), ("iron",), 2.5, {"ore": 2}, {"iron": 3}),
        Unit("iron", (), (), 7),
    )
    assert problem.materials == (Material("ore", 0.33),)
    assert problem.mutual_exclusions == (("blast furnace", "gone"),)


def test_pgraph_writes_annual_costs_where_studio_has_investments():
    problem = parsed(STUDIO.replace("PayoutPeriod", "PaybackPeriod"))
    assert problem.units[0].weight == 25
    assert "Studio may divide" in problem.notes[0].text


def test_materials_in_different_measurement_units_are_read_as_written_and_told():
    problem = parsed(STUDIO.replace('Value="ton (t)"', 'Value="gram (g)"'))
    note = problem.notes[0]
    assert (problem, note.fatal) == (parsed(STUDIO), False)
    assert "'gram (g)' for 'ore'; 'ton (t)' for 'iron'" in note.text
    assert parsed(STUDIO.replace("ton (t)", "gram (g)")).notes == parsed(STUDIO).notes


def test_only_the_lower_bound_of_a_product_always_holds():
    text = SOLVER_INPUT.replace("NAD+: intermediate", "NAD+: intermediate, flow_rate_lower_bound=1")
    problem = parsed(text.replace("Q: product", "Q: product\nA: flow_rate_lower_bound=2"))
    assert {m.name: m.only_if_used for m in problem.materials} == {"P": False, "A": True, "NAD+": True}
    assert parsed(STUDIO.replace('"maxflow" Value="-1"', '"reqflow" Value="3"')).materials[0].only_if_used


@pytest.mark.parametrize("start", ["defaults:", "materials:", "material_to_"])
def test_solver_input_needs_no_first_line(start):
    text = (
        SOLVER_INPUT[SOLVER_INPUT.index(start) :]
        + SOLVER_INPUT[: SOLVER_INPUT.index(start)].partition("\n")[2]
    )
    assert parsed(text, "plant.txt") == parsed(SOLVER_INPUT)
    with pytest.raises(InvalidProblemError, match="not recognised"):
        parsed("materials:\n  - steel\n  - glass\n", "shopping.txt")


def test_old_studio_converts_measurement_units():
    problem = parsed(OLD_STUDIO.encode("utf-16"))
    assert problem.units == (Unit("boiler", ("wood",), ("steam",), 5, {"wood": 0.25}, {"steam": 2}, 2, 0, 8),)
    assert problem.materials == (Material("wood", 500), Material("steam", 0, 4))
    assert problem.notes == ()


@pytest.mark.parametrize(
    "text",
    [
        OLD_STUDIO.replace("t/yr", "t/h"),
        OLD_STUDIO.replace("t/yr", "bushel/yr"),
    ],
    ids=["time", "unknown"],
)
def test_measurement_units_that_are_not_converted_bar_the_cost_objective_only(text):
    assert [note.objective for note in parsed(text).notes if note.fatal] == ["cost"]


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (SOLVER_INPUT, "fix_cost=3", "fixcots=3", "line 13: unknown key 'fixcots'; did you mean 'fix_cost'"),
        (SOLVER_INPUT, "fix_cost=3", "fix_cost=inf", "line 13: .*finite"),
        (SOLVER_INPUT, "O2: =>", "O1: =>", "line 18: unit 'O1' is named twice"),
        (SOLVER_INPUT, "Q: product", "P: raw_material", "line 9: material 'P' is named twice"),
        (SOLVER_INPUT, "O2: =>", "O2: ->", "line 18: .*'=>'"),
        (SOLVER_INPUT, "P + 2.5 Q", "P 2.5 Q", "line 17: .*not among the materials"),
        (SOLVER_INPUT, "_v1", "_v2", "line 1: .*not supported"),
        (STUDIO, "<Periods/>", "<Periods><Period/></Periods>", "multi-period"),
        (STUDIO, 'EndID="3"', 'EndID="2"', "edge '5': .*join a material and a unit"),
        (STUDIO, "0,33", "cheap", "material 'ore': 'price' is 'cheap'"),
        (STUDIO, ">10<", ">0<", "unit 'blast furnace': the payout period is 0"),
        (STUDIO, 'ID="4"', 'ID="3"', "no ID of its own"),
        (STUDIO, "</Edges>", "", "not valid XML .*line 29"),
        (STUDIO, "<PGraph ", '<!DOCTYPE PGraph [<!ENTITY a "b">]><PGraph ', "entities"),
        (STUDIO, "<Periods/>", "<a>" * 100, "nested"),
        (OLD_STUDIO, 'kg/yr" name="wood"', 'kg/yr" name="coal"', "unit 'boiler': 'coal' is not among"),
    ],
    ids=lambda value: value[:12],
)
def test_errors(text, old, new, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text.replace(old, new))


def test_public_samples(data):
    folder = data / "pgraph"
    assert read(folder / "graz.pns") == read(folder / "graz.in")
    assert len(read(folder / "graz.in").units) == 286
    assert read(folder / "sevenunit.pgsx").units[0] == read(folder / "sevenunit_me.in").units[0]
    assert read(folder / "two-reactors.pgsx").mutual_exclusions == (("Reactor A", "Reactor B"),)
    assert len(read(folder / "shared-names.pgsx").units) == 11
    with pytest.raises(InvalidProblemError, match="no materials"):
        read(folder / "empty.in")
