from pns.kernel.covering.model cimport Node, Search
from pns.kernel.covering.subgradient cimport Volume

cdef bint needs_core(Search* search, Node* node) noexcept nogil
cdef int ascend_on_core(Search* search, Node* node) except -1 nogil
cdef int keep_many(Search* search, Node* node, double* gain, int* kept, int count) except -1 nogil
cdef void keep_cheapest(Search* search, Node* node, double* gain, int* kept, double below) noexcept nogil
cdef void _share_out_costs(Node* node) noexcept nogil
cdef int _ascend_on(Search* search, Node* node, int* kept, Volume* volume) except -1 nogil
