"""Applies the rules until none changes the network, the quick ones first."""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import Search, must_stop
from cython.cimports.pns.kernel.covering.reductions.dominance import (
    drop_if_dominated,
    drop_implied,
    mark_dear_units,
    price_materials,
)
from cython.cimports.pns.kernel.covering.reductions.draft import (
    INPUT,
    OUTPUT,
    Draft,
    arcs_of,
    bit,
    close_draft,
    degree,
    dequeue,
    enqueue,
    open_draft,
)
from cython.cimports.pns.kernel.covering.reductions.forcing import (
    find_needs,
    force,
    take_partner,
    take_weightless,
)
from cython.cimports.pns.kernel.covering.reductions.merging import (
    fold,
    merge_consumer,
    merge_maker,
    split_inputs,
)

# The slow rules compare pairs, so their work is limited: to this, and so much more for each arc.
LEAST_WORK = cython.declare(cython.longlong, 20_000_000)
FEW_CHANGES = cython.declare(cython.double, 0.1)  # for each vertex; a round with no more is the last
WORK_PER_ARC = cython.declare(cython.longlong, 100)


def reduce_network(search: Search) -> int:
    """Replace the search's network and weights by smaller ones. Returns False if there is no structure."""
    graph, state = cython.address(search.graph), cython.declare(Draft)
    draft = cython.address(state)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    dear = ints(search.pool, cython.address(blocks), graph.units, 0)
    mark_dear_units(search, dear)
    open_draft(search, draft, dear)
    give_back(search.pool, cython.address(blocks))
    arcs = graph.inputs.start[graph.units] + graph.outputs.start[graph.units]
    end = search.clock.work + LEAST_WORK + WORK_PER_ARC * arcs
    _settle(draft)
    while not draft.infeasible and search.clock.work < end and not must_stop(search):
        _look_afar(draft, end)
        size = draft.slow.size
        while draft.slow.size and not draft.infeasible and search.clock.work < end and not must_stop(search):
            _examine(draft, dequeue(draft, cython.address(draft.slow)))
            _settle(draft)
        if draft.loosened <= FEW_CHANGES * size:
            break
    if draft.infeasible:
        return False
    close_draft(draft)
    return True


def _settle(draft: Draft) -> int:
    """Apply the rules that take one step each."""
    while draft.quick.size and not draft.infeasible:
        vertex = dequeue(draft, cython.address(draft.quick))
        force(draft, vertex)
        if vertex >= draft.first_material:
            merge_maker(draft, vertex)
        if degree(draft, vertex, OUTPUT):
            enqueue(draft, cython.address(draft.slow), vertex)
    return 0


def _examine(draft: Draft, vertex: int) -> int:
    """Apply the rules that look at the vertex's neighbours, until one of them changes something."""
    if not degree(draft, vertex, OUTPUT):
        return 0
    if vertex < draft.units:
        drop_if_dominated(draft, vertex)
        if not draft.quick.size:
            split_inputs(draft, vertex)
        if not draft.quick.size:
            take_partner(draft, vertex)
        if not draft.quick.size:
            fold(draft, vertex)
    else:
        drop_implied(draft, vertex)
        if not draft.quick.size:
            merge_consumer(draft, vertex)
    return 0


def _look_afar(draft: Draft, end: int) -> int:
    """Apply the rules that look at the whole network, and have every vertex examined anew."""
    draft.loosened = draft.has_inputs = has_weightless = False
    for unit in range(draft.units):
        draft.has_inputs |= degree(draft, unit, INPUT) > 0
        has_weightless |= degree(draft, unit, INPUT) > 0 and draft.weight[unit] == 0
    if has_weightless:
        take_weightless(draft)
        _settle(draft)
    if draft.has_inputs and not draft.infeasible:
        find_needs(draft, (draft.search.clock.work + end) // 2)
        _settle(draft)
    if draft.infeasible:
        return 0
    price_materials(draft, (draft.search.clock.work + end) // 2)
    for vertex in range(draft.count):
        if degree(draft, vertex, OUTPUT):
            enqueue(draft, cython.address(draft.slow), vertex)
    for unit in range(draft.units):
        if degree(draft, unit, OUTPUT):
            inputs = arcs_of(draft, unit, INPUT)
            inputs.signature = 0  # stale bits would hide units that this one dominates
            for at in range(inputs.size):
                inputs.signature |= bit(inputs.at[at].to)
    draft.search.clock.work += 8 * draft.units
    return 0
