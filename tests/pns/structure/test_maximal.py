from random import Random

import pytest
from msgspec.structs import replace

from pns import Problem, Unit
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from tests.brute_force import all_structures, random_problem


def test_it_is_the_union_of_all_solution_structures():
    rng = Random(1)
    for _ in range(400):
        problem = replace(random_problem(rng), mutual_exclusions=())
        reduction = maximal_structure(network_of(problem))
        structures = all_structures(problem)
        kept = reduction.network.unit_names(range(len(reduction.network.units)))
        assert set(kept) == {name for _, names in structures for name in names}, problem
        assert bool(reduction.unmade) == (not structures), problem


@pytest.mark.parametrize(("raw", "kept"), [("m0", 20_000), ("something else", 0)])
def test_a_long_chain_needs_no_recursion(raw, kept):
    units = [Unit(f"u{at}", [f"m{at}"], [f"m{at + 1}"]) for at in range(20_000)]
    network = network_of(Problem(products=["m20000"], raw_materials=[raw], units=units))
    assert len(maximal_structure(network).network.units) == kept
    assert class_of(network) == "layered"


@pytest.mark.parametrize(
    ("arcs", "name"),
    [
        (["r>p", "r>pa"], "covering"),
        (["r>ab", "ab>c", "ac>p"], "layered"),
        (["r>ab", "a>b", "b>p"], "acyclic"),
        (["r>a", "a>b", "b>ap"], "cyclic"),
        (["rp>p"], "cyclic"),
    ],
)
def test_the_class(arcs, name):
    units = [Unit(arc, *map(list, arc.split(">"))) for arc in arcs]
    assert class_of(network_of(Problem(products=["p"], raw_materials=["r"], units=units))) == name
