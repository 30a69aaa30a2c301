cimport cython

from pns.kernel.model cimport Node, Search

cdef int ascend(Search* search, Node* node, int steps, double pace) except -1 nogil
@cython.locals(count=int)
cdef double _evaluate(Search* search, Node* node, double* lack, double share) noexcept nogil
cdef void give_up_basis(Search* search, Node* node) noexcept nogil
