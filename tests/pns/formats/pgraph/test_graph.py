import networkx
import pytest

from pns import InvalidProblemError, Material, Unit, UsageError
from pns.formats.pgraph.graph import from_networkx, to_networkx
from tests.pns.formats.samples import AWKWARD_NAMES, PLANT, in_order, random_problem


@pytest.fixture
def graph():
    graph = networkx.DiGraph()
    graph.add_node("M1", names="steam", type="product", flow_rate_lower_bound=100, units={"time_unit": "y"})
    graph.add_node("M2", names="wood", type="raw_material", price=20)
    graph.add_node("O1", names="boiler", fix_cost=2000, proportional_cost=4)
    graph.add_node("O2")
    graph.add_weighted_edges_from([("M2", "O1", 2), ("O1", "M1", -3)])
    graph.add_edge("O2", "M1")
    return graph


def test_a_graph_built_for_pgraph(graph):
    problem = from_networkx(graph, [["O1", "O2"], []])
    assert problem.units == (
        Unit("boiler", ("wood",), ("steam",), 2000, {"wood": 2}, {"steam": 3}, 4),
        Unit("O2", (), ("steam",), 0),
    )
    assert problem.materials == (Material("steam", 0, 100), Material("wood", 20))
    assert (problem.mutual_exclusions, problem.default_capacity_upper_bound) == ((("boiler", "O2"),), 1e7)


def test_equal_display_names_stay_apart(graph):
    graph.nodes["O2"]["names"] = "boiler"
    assert [unit.name for unit in from_networkx(graph).units] == ["boiler (O1)", "boiler (O2)"]


def test_a_material_without_a_type_is_raw_with_a_warning(graph):
    graph.add_edge("M3", "O2")
    problem = from_networkx(graph)
    assert problem.raw_materials == ("wood", "M3")
    assert "'M3' has no type" in problem.notes[0].text


@pytest.mark.parametrize(
    ("edge", "message"), [(("M1", "M2"), "must join"), (("M1", "pump"), "'pump' is neither")]
)
def test_a_graph_that_is_no_process_graph(graph, edge, message):
    with pytest.raises(UsageError, match="directed"):
        from_networkx(graph.to_undirected())
    graph.add_edge(*edge)
    with pytest.raises(InvalidProblemError, match=message):
        from_networkx(graph)


def test_a_problem_comes_back_from_its_graph():
    for problem in (PLANT, *(random_problem(seed, AWKWARD_NAMES) for seed in range(100))):
        again = from_networkx(to_networkx(problem))
        assert (in_order(again), again.notes) == (in_order(problem), ())
