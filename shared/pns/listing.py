"""A problem's solution structures, named, weighed and checked."""

from collections.abc import Iterator

from pns.problem import Problem
from pns.result import Alternative
from pns.structure.check import check_structure
from pns.structure.enumeration import solution_structures
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.weights import weights_of


def structures(problem: Problem) -> Iterator[Alternative]:
    """Yield every solution structure once, with its weight, in a fixed order that is not that of weight.

    Memory does not grow with their number, which may be astronomical: stop when you have seen enough.

    >>> from pns import Unit
    >>> units = [Unit("mill", ["corn"], ["sugar"], 4), Unit("hydrolysis", ["straw"], ["sugar"], 7)]
    >>> problem = Problem(products=["sugar"], raw_materials=["corn", "straw"], units=units)
    >>> sorted(structure.objective for structure in structures(problem))
    [4, 7, 11]
    """
    reduction = maximal_structure(network_of(problem))
    if reduction.unmade:
        return
    network = reduction.network
    weights = weights_of(network)
    for chosen in solution_structures(network):
        structure = Alternative(weights.total(chosen), network.unit_names(chosen))
        check_structure(problem, structure.units, structure.objective)
        yield structure
