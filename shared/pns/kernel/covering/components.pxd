cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef int solve_components(Search* search, Node* node, int most) except -3 nogil
cdef int _list_component(Node* node, int first, int* seen, int* members) noexcept nogil
@cython.locals(unproved=bint)
cdef int _solve_component(Search* search, Node* node, int* members, int count, int* written) except -3 nogil
