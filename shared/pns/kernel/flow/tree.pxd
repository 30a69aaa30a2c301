cimport cython

from pns.kernel.flow.model cimport Search

@cython.locals(is_going=bint)
cdef int explore(Search* search) except -1 nogil
cdef double proved_floor(Search* search) noexcept nogil

cdef int _set_up(Search* search) except -1 nogil
@cython.locals(teaches=bint)
cdef int _dive(Search* search, int u, int choice, double moved) except -1 nogil
@cython.locals(is_behind=bint)
cdef int _work_on(Search* search, int u, int choice, double moved) except -1 nogil
cdef int _tighten(Search* search, int u, int choice, double moved) except -1 nogil
cdef int _split_whole(Search* search) except -1 nogil
cdef int _split_blindly(Search* search, bint has_ray) except -1 nogil
cdef int _settle(Search* search) except -1 nogil
