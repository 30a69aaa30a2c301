from pns.kernel.covering.model cimport Node, Search

cdef double proved_bound(Search* search, Node* node) noexcept nogil
cdef int relax(Search* search, Node* node, double* bound) except -1 nogil
cdef bint fix_by_reduced_cost(Search* search, Node* node, double bound) noexcept nogil
cdef double cutoff(Search* search, Node* node) noexcept nogil
cdef bint _fix_by_weight(Search* search, Node* node) noexcept nogil
