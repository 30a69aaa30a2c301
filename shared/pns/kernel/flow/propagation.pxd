cimport cython

from pns.kernel.flow.model cimport Search

cdef bint decide(Search* search, int u, int choice) noexcept nogil
cdef bint decide_at_root(Search* search) noexcept nogil
cdef void bound_columns(Search* search) noexcept nogil

cdef bint _set(Search* search, int u, int choice) noexcept nogil
cdef bint _follow(Search* search, bint holds) noexcept nogil
@cython.locals(needs_maker=bint, needs_consumer=bint, is_blocked=bint, runs=bint)
cdef bint _examine(Search* search, int m) noexcept nogil
cdef bint _is_wanted(Search* search, int u) noexcept nogil
