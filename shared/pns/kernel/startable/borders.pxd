cimport cython

from pns.kernel.core.memory cimport Block
from pns.kernel.startable.model cimport State, Zone

cdef enum:  # the marks of units
    RELEASED, HELD, IN_CUT

# What can be made while some units are held back.
cdef struct Reach:
    Block* blocks
    int* missing  # of each unit: its inputs that are not at hand, and one more if it is held back
    int* at_hand
    int* fatal  # of each material: the target would follow from it
    int* trail
    int size
    int* held
    int count
    int* marks  # of each unit

@cython.locals(lack=double, is_broken=bint)
cdef int write_border(State* state, Zone* zone, int target, int trigger, double violation) except -1 nogil
cdef int find_depths(State* state, double* cost, double* depth) except -2 nogil
cdef int write_deep_borders(State* state) except -1 nogil

cdef int _hold_border(State* state, Reach* reach, Zone* zone, int target, int trigger) except -1 nogil
cdef bint _release(State* state, Reach* reach, int unit) noexcept nogil
@cython.locals(at=int, end=int, head=int, is_safe=bint)
cdef bint _spread(State* state, Reach* reach, int unit) noexcept nogil
cdef void _grow_free_zone(State* state, Zone* zone, int product, double* left, double* depth) noexcept nogil
