# The data of the startable search. Variables, rows, nodes and x are those of kernel/covering/model.pxd.
#
# A material is "at hand" if it is raw or a started unit makes it. The unit that brings it to hand is its
# "first maker". In a "lean" structure every unit is the first maker of something that is needed. If no
# weight is negative and one optimum is wanted, some optimum is lean, and the search looks at no others.
#
# The graph is the search's own copy. It lists no raw input, and a unit that is dropped keeps its number
# and loses its arcs.

from libc.stdint cimport uint64_t

from pns.kernel.core.memory cimport Block
from pns.kernel.covering.model cimport Graph, Lists, NewRows, Search

cdef struct State:
    Search* search
    Graph* graph
    bint lean
    int count
    int* units  # the `count` that are left
    int* alive  # of each unit
    Block* arc_blocks  # of the makers and the consumers
    double* depth  # of each material: the weight of the dearest path that it cannot do without

    # Row m has a bit for each material that is at hand whenever m is. Materials past 64 * words have none.
    int words
    uint64_t* implied

    NewRows pool  # every cut so far, since a node drops those that are idle
    double floor  # no structure that is still to be found is lighter
    int* lightest  # marks the lightest structure that was built, or the latest of its weight
    double least_weight
    long long next_build  # in work
    void* ranking  # the Python object that keeps the lightest structures


cdef struct Zone:
    int stamp
    int* marks  # a material is in the zone if its mark is the stamp
    int* members  # numbers past the materials are passed over
    int size


# What a cut asks of the border of a zone that holds its target material. A number from 0 on is a unit that
# uses the target, and the border must carry as much of x as that unit.
cdef enum:
    ALWAYS = -1  # the target is a product
    SOLE_MAKERS = -2  # as much as the units that make the target and nothing else


cdef struct Heap:
    int size
    double* keys
    int* items


cdef inline int length(Lists lists, int index) noexcept nogil:
    return lists.start[index + 1] - lists.start[index]


cdef inline bint has_bit(State* state, uint64_t* bits, int material) noexcept nogil:
    return material >> 6 < state.words and bits[material >> 6] >> (material & 63) & 1


# Whether the material is sure to be at hand when the unit starts.
cdef inline bint precedes(State* state, int material, int unit) noexcept nogil:
    cdef int at, used
    for at in range(state.graph.inputs.start[unit], state.graph.inputs.start[unit + 1]):
        used = state.graph.inputs.items[at]
        if used == material or has_bit(state, state.implied + <size_t>used * state.words, material):
            return True
    return False


# Whether the unit has an input in the zone.
cdef inline bint waits(State* state, Zone* zone, int unit) noexcept nogil:
    cdef int at
    for at in range(state.graph.inputs.start[unit], state.graph.inputs.start[unit + 1]):
        if zone.marks[state.graph.inputs.items[at]] == zone.stamp:
            return True
    return False


# A row is written by pushing its plain variables, `negate`, pushing the negated ones, and `close_row`.
cdef inline void negate(Search* search) noexcept nogil:
    search.new_rows.start[2 * search.new_rows.count + 1] = search.new_rows.size


cdef inline void close_row(Search* search, int rhs) noexcept nogil:
    search.new_rows.rhs[search.new_rows.count] = rhs
    search.new_rows.count += 1
    search.new_rows.start[2 * search.new_rows.count] = search.new_rows.size


cdef inline void heap_push(Heap* heap, double key, int item) noexcept nogil:
    cdef int at = heap.size
    heap.size += 1
    while at and heap.keys[(at - 1) >> 1] > key:
        heap.keys[at], heap.items[at] = heap.keys[(at - 1) >> 1], heap.items[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap.keys[at], heap.items[at] = key, item


# The item with the least key.
cdef inline int heap_pop(Heap* heap) noexcept nogil:
    cdef int top = heap.items[0], at = 0, child = 1
    heap.size -= 1
    cdef double key = heap.keys[heap.size]
    while child < heap.size:
        child += heap.keys[child + 1] < heap.keys[child]
        if heap.keys[child] >= key:
            break
        heap.keys[at], heap.items[at] = heap.keys[child], heap.items[child]
        at, child = child, 2 * child + 1
    heap.keys[at], heap.items[at] = key, heap.items[heap.size]
    return top
