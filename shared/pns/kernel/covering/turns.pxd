cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef long long first_turn(Search* search, Node* root) noexcept nogil
@cython.locals(is_early=bint)
cdef int take_turn(Search* search, Node* node) except -1 nogil
cdef int end_turns(Search* search) except -1 nogil
cdef bint is_stalled(Search* search) noexcept nogil
cdef bint is_settled(Search* search) noexcept nogil
@cython.locals(is_lost=bint)
cdef bint _suits_cores(Search* search, Node* root) noexcept nogil
cdef int _play(Search* search, Node* root) except -1
@cython.locals(before=cython.longlong)
cdef int _let_run(Search* search, rival, long long end) except -1
cdef void _raise_floor(Search* search, double bound) noexcept nogil
cdef _formula(Search* search, Node* root)
cdef list _ruled_out(Search* search, Node* root, list variables)
