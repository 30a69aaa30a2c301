cimport cython

from pns.kernel.covering.model cimport Node, Search

@cython.locals(size=int, count=int)
cdef int round_relaxation(Search* search, Node* node) except -1 nogil
cdef int _best_for_row(Search* search, Node* node, int i, int* values, int* lack) noexcept nogil
cdef bint _is_excluded(Node* node, int j, int* lack) noexcept nogil
cdef void _drop_redundant(Search* search, Node* node, int* values, int* lack, int* taken, int count) noexcept nogil
