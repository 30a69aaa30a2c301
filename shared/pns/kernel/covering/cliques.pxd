cimport cython

from pns.kernel.covering.model cimport Node, Search

@cython.locals(is_mixed=bint, pairs=int, kept=int, count=int)
cdef int write_cliques(Search* search, Node* node) except -1 nogil
cdef double _failure(Node* node, int literal) noexcept nogil
@cython.locals(other=int)
cdef int _list_conflicts(Search* search, Node* node, int literal, int* seen, int stamp, int* found) noexcept nogil
cdef int _write_clique(Search* search, Node* node, int* members, int size) except -1 nogil
