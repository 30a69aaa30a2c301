cimport cython

from pns.kernel.covering.branching cimport Branch
from pns.kernel.covering.model cimport Node, Search

cdef struct Step:  # the branching that led to a node
    int variable, value
    double distance, bound

cdef int solve_root(Search* search, Node* root) except -1 nogil
cdef int _shed_small_components(Search* search, Node* root) except -1 nogil
cdef int _explore(Search* search, Node* node) except -1 nogil
cdef int _descend(Search* search, Node* node, Step step, double share) except -1 nogil
cdef int _examine(Search* search, Node* node, Step step, Branch* branch) except -1 nogil
cdef int _reason_to_stop(Search* search) noexcept nogil
cdef int _look_around(Search* search, Node* node) except -3 nogil
@cython.locals(goes_on=bint, at_root=bint)
cdef int _write_cuts(Search* search, Node* node, int rounds, double progress) except -1 nogil
