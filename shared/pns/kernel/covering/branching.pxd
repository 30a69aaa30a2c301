from pns.kernel.covering.model cimport Node, Search

cdef struct Branch:
    int j
    int first  # the value to try first

cdef int choose_branch(Search* search, Node* node, Branch* branch) except -3 nogil
cdef void learn(Search* search, int variable, int value, double distance, double gain) noexcept nogil
cdef double _estimate(Search* search, Node* node, int j, int value) noexcept nogil
cdef double _try(Search* search, Node* node, int j, int value) except? -1 nogil
cdef double _score(Search* search, Node* node, double down, double up) noexcept nogil
cdef int _any_free(Node* node) noexcept nogil
cdef int _choose_by_multipliers(Search* search, Node* node, Branch* branch) noexcept nogil
