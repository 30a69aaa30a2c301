cimport cython

from pns.kernel.covering.branching cimport Branch
from pns.kernel.covering.model cimport NewRows, Node, Search
from pns.kernel.covering.tree cimport Step
from pns.kernel.startable.model cimport State

cdef int descend(State* state, Node* node, Step step) except -1 nogil
cdef int remember_cuts(State* state) except -1 nogil

cdef bint _is_closed(State* state, Node* node) noexcept nogil
@cython.locals(is_whole=bint)
cdef int _examine(State* state, Node* node, Step step, Branch* branch) except -1 nogil
cdef int _build_if_due(State* state, Node* node) except -1 nogil
cdef int _write_cuts(State* state, Node* node) except -1 nogil
cdef int _recall_cuts(State* state) except -1 nogil
cdef int _copy_row(Search* search, NewRows* source, int i) except -1 nogil
@cython.locals(fractions=int)
cdef bint _is_whole(Node* node) noexcept nogil
