cimport cython

from pns.kernel.covering.model cimport Search

cdef int mark_dominated(Search* search, int* excluded, int* dominated) except -1 nogil
@cython.locals(stands_alone=int)
cdef int _by_cheapest_makers(Search* search, int* excluded, int* dominated) except -1 nogil
cdef int _by_one_unit(Search* search, int* excluded, int* dominated) except -1 nogil
@cython.locals(shared=int)
cdef bint _replaces(Search* search, int other, int unit, int* made_by, int* used_by) noexcept nogil
