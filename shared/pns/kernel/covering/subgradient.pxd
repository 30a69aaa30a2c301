cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef int ascend(Search* search, Node* node) except -1 nogil
@cython.locals(count=int)
cdef double evaluate(Search* search, Node* node, double* lack) noexcept nogil
cdef void give_up_basis(Search* search, Node* node) noexcept nogil
