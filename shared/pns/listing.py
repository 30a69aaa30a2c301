"""A problem's solution structures, named, weighed and checked."""

from collections.abc import Iterator

from pns.covering.reporting import Reporter
from pns.options import Options
from pns.problem import Problem
from pns.result import Alternative
from pns.structure.classes import class_of
from pns.structure.enumeration import solution_structures
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.weights import weights_of


def structures(problem: Problem, *, startable: bool = False) -> Iterator[Alternative]:
    """Yield every solution structure once, with its weight, in a fixed order that is not that of weight.

    Memory does not grow with their number, which may be astronomical: stop when you have seen enough.
    With `startable`, only those that can start from the raw materials come, each with its `start_order`.

    >>> from pns import Unit
    >>> units = [Unit("mill", ["corn"], ["sugar"], 4), Unit("hydrolysis", ["straw"], ["sugar"], 7)]
    >>> problem = Problem(products=["sugar"], raw_materials=["corn", "straw"], units=units)
    >>> sorted(structure.objective for structure in structures(problem))
    [4, 7, 11]
    """
    reduction = maximal_structure(network_of(problem), startable=startable)
    if reduction.unmade:
        return
    network = reduction.network
    reporter = Reporter(network, weights_of(network), Options(startable=startable))
    for chosen in solution_structures(network, startable and class_of(network) == "cyclic"):
        yield reporter.checked(chosen)
