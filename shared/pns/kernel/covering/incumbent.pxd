from pns.kernel.core.memory cimport Block
from pns.kernel.covering.model cimport Graph, Incumbent, Node, Search

cdef int new_incumbent(Search* search, Node* node, Block** owner) except -1 nogil
cdef int offer(Search* search, Node* node, int* values) except -1 nogil
cdef int offer_point(Search* search) except -1 nogil
cdef double limit_below(Search* search, double weight) noexcept nogil
cdef int drop_strays(Search* search, Graph* graph, int* values) except -1 nogil
cdef int _rank(Search* search, int* values, double weight) except -1
cdef int _enter(Search* search, list units, double weight) except -1
cdef bint _fits(Graph* graph, int unit, int* values, int* made, int* used) noexcept nogil
cdef double rank_limit(Search* search) except? -1
