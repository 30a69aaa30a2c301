"""Puts a network and its weights into a search."""

from typing import Any

import cython
from cython.cimports.cpython.array import array
from cython.cimports.pns.kernel.core.memory import copy_doubles, copy_ints, doubles, ints
from cython.cimports.pns.kernel.covering.model import PRODUCT, RAW, Lists, Search

from pns.kernel.core.hints import Ints
from pns.structure.network import Network, Rows
from pns.structure.weights import Weights

MOST_REPEATS = cython.declare(cython.int, 100)  # entries that a variable for the material would save


def load_network(search: Search, network: Network, weights: Weights) -> int:
    """The search borrows the network's arrays. `make_variables` must follow."""
    graph, owner = cython.address(search.graph), cython.address(search.blocks)
    graph.units, graph.materials = len(network.units), len(network.kinds)
    graph.kinds = _address(network.kinds)
    graph.inputs, graph.outputs = _lists(network.inputs), _lists(network.outputs)
    graph.makers, graph.consumers = _lists(network.makers), _lists(network.consumers)
    graph.exclusions = len(network.exclusions)
    start = graph.members.start = ints(search.pool, owner, graph.exclusions + 1, 0)
    for group in range(graph.exclusions):
        start[group + 1] = start[group] + len(network.exclusions[group])
    graph.members.items = ints(search.pool, owner, start[graph.exclusions], 0)
    for group in range(graph.exclusions):
        for at, member in enumerate(network.exclusions[group]):
            graph.members.items[start[group] + at] = member
    transpose(search, graph.members, graph.exclusions, graph.units, cython.address(graph.groups))
    values = cython.cast(array, weights.values)
    search.weights = copy_doubles(search.pool, owner, values.data.as_doubles, graph.units, graph.units)
    search.exact, search.step, search.has_negative = weights.exact, weights.step, weights.has_negative
    return 0


def make_variables(search: Search) -> int:
    """One for each unit, and one for each material for which A3 would repeat the makers too often."""
    graph, owner = cython.address(search.graph), cython.address(search.blocks)
    graph.variable = ints(search.pool, owner, graph.materials, -1)
    count = graph.units
    for material in range(graph.materials):
        makers = graph.makers.start[material + 1] - graph.makers.start[material]
        consumers = graph.consumers.start[material + 1] - graph.consumers.start[material]
        if graph.kinds[material] == RAW or graph.kinds[material] == PRODUCT:
            continue
        if (makers - 1.0) * (consumers - 1.0) >= MOST_REPEATS:
            graph.variable[material] = count
            count += 1
    search.variables = count
    search.weights = copy_doubles(search.pool, owner, search.weights, graph.units, count)
    for variable in range(graph.units, count):
        search.weights[variable] = 0
    search.point, search.local = doubles(search.pool, owner, count), ints(search.pool, owner, count, -1)
    search.pseudo_sum = doubles(search.pool, owner, 2 * count)
    search.pseudo_count = ints(search.pool, owner, 2 * count, 0)
    return 0


def transpose(search: Search, lists: Lists, count: int, width: int, result: Lists) -> int:
    """For each number below `width`, which of the `count` lists hold it, in rising order."""
    owner = cython.address(search.blocks)
    start = result.start = ints(search.pool, owner, width + 1, 0)
    result.items = copy_ints(search.pool, owner, cython.NULL, 0, lists.start[count])
    for at in range(lists.start[count]):
        start[lists.items[at]] += 1
    for item in range(width):
        start[item + 1] += start[item]
    for index in range(count - 1, -1, -1):
        for at in range(lists.start[index], lists.start[index + 1]):
            start[lists.items[at]] -= 1
            result.items[start[lists.items[at]]] = index
    return 0


def _address(numbers: Any) -> Ints:
    return cython.cast(array, numbers).data.as_ints


def _lists(rows: Rows) -> Lists:
    return Lists(_address(rows.start), _address(rows.items))
