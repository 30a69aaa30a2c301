from pns.kernel.covering.model cimport Node, Search

cdef bint needs_core(Search* search, Node* node) noexcept nogil
cdef int ascend_on_core(Search* search, Node* node) except -1 nogil
cdef void keep_cheapest(Search* search, Node* node, double* gain, int* kept, double below) noexcept nogil
cdef void _share_out_costs(Node* node) noexcept nogil
cdef int _ascend_on(Search* search, Node* node, int* kept, double bound) except -1 nogil
