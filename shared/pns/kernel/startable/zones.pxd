cimport cython

from pns.kernel.core.memory cimport Block
from pns.kernel.covering.model cimport Lists, Node
from pns.kernel.startable.model cimport State, Zone

cdef enum:  # the input that a unit draws on
    WORST_SUPPLIED, DEEPEST, SHUFFLED

# The units with x > 0, as a network in which each draws on one of its inputs, its bond.
cdef struct Support:
    Block* blocks
    Lists makers  # output arcs
    Lists consumers
    int* arc_unit
    int* bond  # -1 if all the unit's inputs are supplied
    double* ranks  # of each material: a unit's bond is its input of the highest rank
    int* supplied  # of each material: it counts as raw
    int* order  # the materials, as x supplies them
    int size
    double* flow  # through each unit
    double* arc_flow
    int* carrying  # the units with flow
    int carrying_count

    int* sinks  # the target comes first
    int sink_count

    # The last search back from the sinks. Unit u is vertex materials + u.
    Zone zone
    int* parent
    int* parent_arc

@cython.locals(trigger=int, need=double, sole=double)
cdef int write_zones(State* state, Node* node, int bonds) except -1 nogil

@cython.locals(count=int)
cdef int _index_support(State* state, Support* support, int bonds) except -1 nogil
@cython.locals(size=int)
cdef int _order_supply(State* state, Support* support, int* members, int count, int bonds) except -1 nogil
cdef int _cut_for(State* state, Support* support, int target, int trigger, double need) except -1 nogil
cdef bint _take_in_border(State* state, Support* support) noexcept nogil
cdef bint _is_short(State* state, Support* support, int trigger, double need) noexcept nogil
cdef double _augment(State* state, Support* support, int trigger) noexcept nogil
cdef void _visit(Support* support, int vertex, int parent, int arc) noexcept nogil
cdef double _push_flow(State* state, Support* support, int first) noexcept nogil
