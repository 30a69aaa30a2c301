cimport cython

from pns.kernel.flow.model cimport Cut, Search

@cython.locals(count=int)
cdef int set_up_relaxation(Search* search) except -1 nogil
cdef void put(Search* search, int column, double value) noexcept nogil
@cython.locals(is_sound=bint)
cdef int close_cut(Search* search, double low, double least_violation) except -1 nogil
cdef int load_cut(Search* search, Cut* cut) except -1 nogil
cdef void release(Search* search, Cut* cut) noexcept nogil
cdef void drop_cuts(Search* search, int oldest) noexcept nogil
@cython.locals(added=int, is_linked=bint)
cdef int separate(Search* search) except -1 nogil

cdef int _link(Search* search, int u) except -1 nogil
@cython.locals(is_capped=bint)
cdef int _limit_by_neighbours(Search* search, int u, int m, double rate) except -1 nogil
cdef int _need_maker(Search* search, int u, int m) except -1 nogil
cdef int _need_minimum(Search* search, int u, int m) except -1 nogil
