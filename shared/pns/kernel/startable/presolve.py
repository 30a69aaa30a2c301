"""Reductions that keep a lightest lean structure.

They are those of Imai and Fukunaga for delete-free planning (2015): landmarks, first achievers, relevance and
dominance.
"""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.memory import give_back, ints, take
from cython.cimports.pns.kernel.covering.loading import transpose
from cython.cimports.pns.kernel.covering.model import PRODUCT, RAW, Lists, must_stop
from cython.cimports.pns.kernel.startable.model import State, has_bit, length, precedes

from pns.kernel.core.hints import Ints, Pointer

MOST_WORDS = cython.declare(cython.longlong, 4_000_000)  # in the table of implied materials
MOST_RIVALS = cython.declare(cython.int, 400)  # that are tried in the place of a unit
PROGRESS = cython.declare(
    cython.double, 0.97
)  # another round follows if fewer than this share of arcs are left


def tidy(state: State) -> int:
    """Remove the arcs of dropped units, those of raw materials, and those that are marked with -1."""
    search, graph = state.search, state.graph
    _keep_arcs(state, graph.inputs)
    _keep_arcs(state, graph.outputs)
    give_back(search.pool, cython.address(state.arc_blocks))
    lasting, search.blocks = search.blocks, cython.NULL  # so that the next call can give these arrays back
    transpose(search, graph.inputs, graph.units, graph.materials, cython.address(graph.consumers))
    transpose(search, graph.outputs, graph.units, graph.materials, cython.address(graph.makers))
    state.arc_blocks, search.blocks = search.blocks, lasting
    search.clock.work += 8 * (graph.units + graph.inputs.start[graph.units])
    state.count = 0
    for unit in range(graph.units):
        state.units[state.count] = unit
        state.count += state.alive[unit]
    return 0


def _keep_arcs(state: State, lists: Lists) -> None:
    size = first = 0
    for unit in range(state.graph.units):
        for at in range(first, lists.start[unit + 1] if state.alive[unit] else first):
            if lists.items[at] >= 0 and state.graph.kinds[lists.items[at]] != RAW:
                lists.items[size] = lists.items[at]
                size += 1
        first, lists.start[unit + 1] = lists.start[unit + 1], size


def presolve(state: State, free: Ints) -> int:
    """Shrink the graph, and mark in `free` the units taken for granted."""
    search, graph = state.search, state.graph
    state.words = min((graph.materials + 63) // 64, MOST_WORDS // graph.materials + 1)
    size = cython.cast(cython.size_t, graph.materials + 1) * state.words * 8
    state.implied = cython.cast(
        cython.pointer[uint64_t], take(search.pool, cython.address(search.blocks), size)
    )
    bits = state.implied + cython.cast(cython.size_t, graph.materials) * state.words
    _take_free_units(state, free)
    _drop_irrelevant(state)
    arcs = 2.0 * graph.outputs.start[graph.units]
    while graph.outputs.start[graph.units] < PROGRESS * arcs:
        arcs = graph.outputs.start[graph.units]
        _find_implied(state, bits)
        if search.stop:
            return 0
        _drop_late_outputs(state)
        _drop_irrelevant(state)
        _drop_dominated(state)
        _drop_irrelevant(state)

    # What every structure makes on its way to a product is as good as a product.
    memset(bits, 0, state.words * 8)
    for material in range(graph.materials):
        if graph.kinds[material] == PRODUCT:
            for word in range(state.words):
                bits[word] |= state.implied[cython.cast(cython.size_t, material) * state.words + word]
    for material in range(graph.materials):
        if arcs and length(graph.makers, material) and has_bit(state, bits, material):
            graph.kinds[material] = PRODUCT
    return 0


def _take_free_units(state: State, free: Ints) -> int:
    """What units without weight or exclusion can make from the raw materials is as good as raw."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    missing = ints(search.pool, cython.address(blocks), graph.units, 0)
    ready, size = ints(search.pool, cython.address(blocks), graph.units, 0), 0
    for unit in range(graph.units):
        is_dear = search.weights[unit] > 0 or length(graph.groups, unit) > 0
        missing[unit] = length(graph.inputs, unit) + (1 if is_dear else 0)
        ready[size] = unit
        size += missing[unit] == 0
    while size:
        size -= 1
        unit = ready[size]
        free[unit] = True
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            if graph.kinds[material] == RAW:
                continue
            graph.kinds[material] = RAW
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                missing[graph.consumers.items[at]] -= 1
                if not missing[graph.consumers.items[at]]:
                    ready[size] = graph.consumers.items[at]
                    size += 1
    give_back(search.pool, cython.address(blocks))
    tidy(state)
    return 0


def _find_implied(state: State, bits: Pointer) -> int:
    """A material implies what each of its makers implies or makes: the greatest fixed point of that rule."""
    search, graph, words = state.search, state.graph, state.words
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner, room = cython.address(blocks), state.count + 1
    missing, queued = ints(search.pool, owner, graph.units, 0), ints(search.pool, owner, graph.units, 0)
    reached, queue = ints(search.pool, owner, graph.materials, 0), ints(search.pool, owner, room, 0)
    head = tail = 0
    for place in range(state.count):
        unit = queue[tail] = state.units[place]
        missing[unit] = length(graph.inputs, unit)
        tail += missing[unit] == 0
    while head != tail and not must_stop(search):
        unit, head = queue[head], (head + 1) % room
        queued[unit] = False
        _gather(state, unit, bits)
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            row, is_new = state.implied + cython.cast(cython.size_t, material) * words, 1 - reached[material]
            if is_new:
                memcpy(row, bits, words * 8)
            lost = cython.cast(uint64_t, is_new)
            for word in range(words):
                lost |= row[word] & ~bits[word]
                row[word] &= bits[word]
            reached[material] = True
            if not lost:
                continue
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                consumer = graph.consumers.items[at]
                missing[consumer] -= is_new
                if not missing[consumer] and not queued[consumer]:
                    queue[tail], queued[consumer], tail = consumer, True, (tail + 1) % room
        search.clock.work += words * (length(graph.inputs, unit) + length(graph.outputs, unit)) + 20
    for unit in range(graph.units):
        state.alive[unit] &= missing[unit] == 0
    give_back(search.pool, owner)
    return 0


def _gather(state: State, unit: int, bits: Pointer) -> None:
    """What is sure to be at hand once the unit has started."""
    graph, words = state.graph, state.words
    memset(bits, 0, words * 8)
    for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
        row = state.implied + cython.cast(cython.size_t, graph.inputs.items[at]) * words
        for word in range(words):
            bits[word] |= row[word]
    for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
        material = graph.outputs.items[at]
        if material >> 6 < words:
            bits[material >> 6] |= cython.cast(uint64_t, 1) << (material & 63)


def _drop_late_outputs(state: State) -> int:
    """A unit is never the first maker of what must be at hand before it starts."""
    outputs = state.graph.outputs
    for place in range(state.count):
        unit = state.units[place]
        for at in range(outputs.start[unit], outputs.start[unit + 1]):
            if state.alive[unit] and precedes(state, outputs.items[at], unit):
                outputs.items[at] = -1
    return tidy(state)


def _drop_irrelevant(state: State) -> int:
    """Drop the outputs that lead to no product, and the units that are left with none."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner = cython.address(blocks)
    wanted, stack = ints(search.pool, owner, graph.materials, 0), ints(search.pool, owner, graph.materials, 0)
    useful, size = ints(search.pool, owner, graph.units, 0), 0
    for material in range(graph.materials):
        wanted[material], stack[size] = graph.kinds[material] == PRODUCT, material
        size += wanted[material]
    while size:
        size -= 1
        material = stack[size]
        for make in range(graph.makers.start[material], graph.makers.start[material + 1]):
            unit = graph.makers.items[make]
            if useful[unit] or not state.alive[unit]:
                continue
            useful[unit] = True
            for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
                if not wanted[graph.inputs.items[at]]:
                    wanted[graph.inputs.items[at]], stack[size] = True, graph.inputs.items[at]
                    size += 1
    memcpy(state.alive, useful, graph.units * cython.sizeof(cython.int))
    for at in range(graph.outputs.start[graph.units]):
        if not wanted[graph.outputs.items[at]]:
            graph.outputs.items[at] = -1
    give_back(search.pool, owner)
    tidy(state)
    return 0


def _drop_dominated(state: State) -> int:
    """Drop a unit if another, which is no heavier, could start in its place and make all that it makes."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    made_by = ints(search.pool, cython.address(blocks), graph.materials, -1)
    for place in range(state.count - 1, -1, -1):
        unit, rarest = state.units[place], -1
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[at]
            made_by[material] = unit
            if rarest < 0 or length(graph.makers, material) < length(graph.makers, rarest):
                rarest = material
        rivals = min(length(graph.makers, rarest), MOST_RIVALS)
        for at in range(graph.makers.start[rarest], graph.makers.start[rarest] + rivals):
            if _replaces(state, graph.makers.items[at], unit, made_by):
                state.alive[unit] = False
                break
        search.clock.work += 10 * rivals
        if must_stop(search):
            break
    give_back(search.pool, cython.address(blocks))
    return 0


def _replaces(state: State, rival: int, unit: int, made_by: Ints) -> bool:
    graph, weights = state.graph, state.search.weights
    if (
        rival == unit
        or weights[rival] > weights[unit]
        or not state.alive[rival]
        or length(graph.groups, rival)
    ):
        return False
    for at in range(graph.inputs.start[rival], graph.inputs.start[rival + 1]):
        if not precedes(state, graph.inputs.items[at], unit):
            return False
    shared = 0
    for at in range(graph.outputs.start[rival], graph.outputs.start[rival + 1]):
        shared += made_by[graph.outputs.items[at]] == unit
    return shared == length(graph.outputs, unit)
