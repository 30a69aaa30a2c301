from pns.kernel.model cimport Node, Search

cdef enum:
    CLOSED = -1  # nothing of interest is left in the node
    NARROWED = -2  # a variable was fixed, and the node needs its bound again

cdef struct Branch:
    int j
    int first  # the value to try first

cdef int choose_branch(Search* search, Node* node, Branch* branch) except -3 nogil
cdef void learn(Search* search, int variable, int value, double distance, double gain) noexcept nogil
cdef double _estimate(Search* search, Node* node, int j, int value) noexcept nogil
cdef double _try(Search* search, Node* node, int j, int value) except? -1 nogil
cdef double _score(Search* search, Node* node, double down, double up) noexcept nogil
cdef int _any_free(Node* node) noexcept nogil
