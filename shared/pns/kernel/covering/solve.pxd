cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef class _Run:
    cdef Search* search
    cdef object ranking, progress
    cdef double told_weight, told_bound

    @cython.locals(proved=int, finished=bint, bound=double)
    cdef outcome(self, bint has_ended)

cdef int _take_start(Search* search, start, ranking) except -1
cdef int _run(Search* search, bint cyclic, bint has_solver) except -1 nogil
@cython.locals(light=int)
cdef bint _has_many_ties(Search* search) noexcept nogil
cdef int _search_tree(Search* search, bint cyclic, bint has_solver, double most) except -1 nogil
cdef int _try_hint(Search* search, Node* root) except -1 nogil
cdef _best_structure(Search* search)
cdef _units_left(Search* search)
