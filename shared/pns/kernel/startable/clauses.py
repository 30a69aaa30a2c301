"""Clauses A1 and A3 for lean structures, where they can ask for more.

A lean structure has at most one of the units that make a given material and nothing else. Those of them that
need another material therefore share one row, and cannot each draw on the same fraction of its makers.
"""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import PRODUCT
from cython.cimports.pns.kernel.covering.rows import close_clause, open_row, push
from cython.cimports.pns.kernel.startable.model import State, close_row, length, negate, precedes

FEW_MAKERS = cython.declare(
    cython.int, 32
)  # among more, only those that use the material itself share its row


def write_makers(state: State) -> int:
    """A1, and the same for each material that has a variable."""
    search, graph = state.search, state.graph
    for material in range(graph.materials):
        if graph.kinds[material] == PRODUCT or graph.variable[material] >= 0:
            open_row(search, length(graph.makers, material))
            for at in range(graph.makers.start[material], graph.makers.start[material + 1]):
                push(search, graph.makers.items[at])
            close_clause(search, graph.variable[material])
    return 0


def write_inputs(state: State) -> int:
    """A3."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    first = ints(search.pool, cython.address(blocks), graph.materials, -1)
    following = ints(search.pool, cython.address(blocks), graph.units, -1)
    for material in range(graph.materials):
        if graph.kinds[material] == PRODUCT:
            continue
        for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
            unit = graph.consumers.items[at]
            if length(graph.outputs, unit) == 1:
                made = graph.outputs.items[graph.outputs.start[unit]]
                following[unit], first[made] = first[made], unit
        for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
            unit = graph.consumers.items[at]
            made = graph.outputs.items[graph.outputs.start[unit]]
            if length(graph.outputs, unit) == 1 and first[made] < 0:
                continue
            _write_supply(state, material, unit)
            if length(graph.outputs, unit) > 1:
                push(search, unit)
            elif length(graph.makers, made) <= FEW_MAKERS:
                for make in range(graph.makers.start[made], graph.makers.start[made + 1]):
                    other = graph.makers.items[make]
                    if length(graph.outputs, other) == 1 and precedes(state, material, other):
                        push(search, other)
                first[made] = -1
            else:
                while first[made] >= 0:
                    push(search, first[made])
                    first[made] = following[first[made]]
            close_row(search, 0)
    give_back(search.pool, cython.address(blocks))
    return 0


def _write_supply(state: State, material: int, consumer: int) -> int:
    """Open a row with the makers of the material that could leave the consumer something to make first."""
    search, graph = state.search, state.graph
    outputs, made = graph.outputs, graph.outputs.items[graph.outputs.start[consumer]]
    open_row(search, length(graph.makers, material) + length(graph.makers, made) + 1)
    if graph.variable[material] >= 0:
        push(search, graph.variable[material])
    else:
        for at in range(graph.makers.start[material], graph.makers.start[material + 1]):
            maker, out = graph.makers.items[at], outputs.start[consumer]
            while out < outputs.start[consumer + 1] and precedes(state, outputs.items[out], maker):
                out += 1
            if out < outputs.start[consumer + 1] and maker != consumer:
                push(search, maker)
    negate(search)
    return 0
