cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef long long first_turn(Search* search, Node* root) noexcept nogil
cdef int take_turn(Search* search, Node* node) except -1 nogil
cdef int end_turns(Search* search) except -1 nogil
cdef bint _is_promising(Search* search, Node* root) noexcept nogil
@cython.locals(end=cython.longlong, before=cython.longlong)
cdef int _play(Search* search, Node* root) except -1
cdef _new_rival(Search* search, Node* root)
cdef list _ruled_out(Search* search, Node* root, rival)
