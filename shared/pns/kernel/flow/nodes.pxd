cimport cython

from pns.kernel.flow.model cimport Node, Search

@cython.locals(count=int)
cdef int postpone(Search* search, int u, int choice, double distance, double bound) except -1 nogil
cdef bint is_crowded(Search* search) noexcept nogil
@cython.locals(child=int)
cdef Node* take_next(Search* search) noexcept nogil
cdef int resume(Search* search, Node* node) except -1 nogil
cdef void discard(Search* search, Node* node) noexcept nogil
cdef double least_waiting(Search* search) noexcept nogil

cdef bint _is_before(Node* a, Node* b) noexcept nogil
