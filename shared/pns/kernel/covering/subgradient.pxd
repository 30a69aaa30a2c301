cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef struct Volume:  # what the volume algorithm carries from one core to the next
    double* direction
    double pace  # the gain that a step aims at, as a share of the bound
    bint is_new

cdef int climb(Search* search, Node* node, Volume* volume, int steps) except -1 nogil
cdef int ascend(Search* search, Node* node) except -1 nogil
@cython.locals(count=int)
cdef double evaluate(Search* search, Node* node, double* lack) noexcept nogil
cdef void give_up_basis(Search* search, Node* node) noexcept nogil
