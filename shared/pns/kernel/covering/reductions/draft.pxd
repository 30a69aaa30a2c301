# A network that can be edited in place.
#
# Its vertices are the units, then the exclusions, then the materials. Each has a list of arcs of each kind:
#
#     kind        a unit's list    the other end's list
#     INPUT       its inputs       a material's consumers
#     OUTPUT      its outputs      a material's makers
#     EXCLUSION   its exclusions   an exclusion's members
#
# An input that is at hand in any case has no arc: a raw material, a product, or an output of the same unit.
# A vertex with no arc is gone.

from pns.kernel.core.memory cimport Block
from pns.kernel.covering.model cimport Lists, Search

cdef enum:
    INPUT, OUTPUT, EXCLUSION

cdef enum:  # how a unit that is gone gets its value back, from that of another
    TAKEN  # it is chosen
    WITH  # it is chosen if the other is
    ONLY_WITH  # it is not chosen unless the other is
    UNLESS  # it is chosen exactly if the other is not

cdef struct Arc:
    int to
    int twin  # the place of this arc in the list at its other end

cdef struct Arcs:
    Arc* at
    int size, room
    unsigned long long signature  # a bit for each vertex in the list, and perhaps for some that have left it

cdef struct Queue:  # of vertices, first in, first out
    int* ring
    int* holds
    int head, size

cdef struct Draft:
    Search* search
    Block* blocks
    int units, first_material, count, room
    Arcs* arcs  # [3v + kind]
    Arc* spare  # for lists that grow
    int spare_count
    double* weight
    int* is_product
    int infeasible
    int has_inputs
    int loosened  # how many changes may let a rule apply to vertices that have not changed themselves

    Queue quick, slow  # the vertices that have changed, for the rules that take one step and for the others
    int* mark
    int stamp
    int* found  # scratch
    double* price  # of each material: some units that are in no exclusion make it for at most this
    double least_price


cdef inline Arcs* arcs_of(Draft* draft, int vertex, int kind) noexcept nogil:
    return draft.arcs + 3 * <size_t>vertex + kind

cdef inline int degree(Draft* draft, int vertex, int kind) noexcept nogil:
    return draft.arcs[3 * <size_t>vertex + kind].size

cdef inline int first(Draft* draft, int vertex, int kind) noexcept nogil:
    return draft.arcs[3 * <size_t>vertex + kind].at[0].to

cdef inline bint stands_alone(Draft* draft, int unit) noexcept nogil:
    return not degree(draft, unit, INPUT) and not degree(draft, unit, EXCLUSION)

cdef inline unsigned long long bit(int vertex) noexcept nogil:
    return 1ULL << (vertex & 63)

cdef inline void enqueue(Draft* draft, Queue* queue, int vertex) noexcept nogil:
    cdef int tail = queue.head + queue.size
    if not queue.holds[vertex]:
        queue.holds[vertex] = True
        queue.ring[tail - draft.room if tail >= draft.room else tail] = vertex
        queue.size += 1

cdef inline int dequeue(Draft* draft, Queue* queue) noexcept nogil:
    cdef int vertex = queue.ring[queue.head]
    queue.head = queue.head + 1 if queue.head + 1 < draft.room else 0
    queue.size -= 1
    queue.holds[vertex] = False
    return vertex

# Give the vertices of a list the current stamp.
cdef inline void mark_all(Draft* draft, Arcs* arcs) noexcept nogil:
    cdef int at
    arcs.signature = 0
    for at in range(arcs.size):
        draft.mark[arcs.at[at].to] = draft.stamp
        arcs.signature |= bit(arcs.at[at].to)
    draft.search.clock.work += arcs.size + 4

# The place of a vertex in a list, or -1.
cdef inline int place_in(Arcs* arcs, int vertex) noexcept nogil:
    cdef int at
    if arcs.signature & bit(vertex):
        for at in range(arcs.size):
            if arcs.at[at].to == vertex:
                return at
    return -1


cdef int open_draft(Search* search, Draft* draft, int* left_out) except -1 nogil
cdef int close_draft(Draft* draft) except -1 nogil
cdef int link(Draft* draft, int unit, int kind, int other) except -1 nogil
cdef void cut(Draft* draft, int vertex, int kind, int at) noexcept nogil
cdef void clear(Draft* draft, int vertex, int kind) noexcept nogil
cdef void drop(Draft* draft, int vertex) noexcept nogil
cdef int note(Draft* draft, int rule, int unit, int other) except -1 nogil
cdef int restore(Search* search, int* values, int* whole) except -1 nogil

cdef int _reserve(Draft* draft, Arcs* arcs, int room) except -1 nogil
cdef void _join(Draft* draft, int unit, int kind, int other) noexcept nogil
cdef void _remove(Draft* draft, int vertex, int kind, int at) noexcept nogil
cdef int _copy_unit(Draft* draft, int unit) except -1 nogil
cdef int _renumber(Draft* draft, int kind, int* number, Lists* lists) except -1 nogil
