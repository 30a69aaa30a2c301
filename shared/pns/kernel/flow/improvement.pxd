cimport cython

from pns.kernel.flow.model cimport Search

cdef int set_up_walk(Search* search) except -1 nogil
@cython.locals(is_earning=bint)
cdef int round_relaxation(Search* search) except -1 nogil
@cython.locals(is_news=bint)
cdef int improve(Search* search, double floor) except -1 nogil


cdef int _offer_running(Search* search, double* x) except -1 nogil
cdef int _take_turn(Search* search) except -1 nogil
cdef double _chance(Search* search) noexcept nogil
cdef void _slopes_from_relaxation(Search* search) noexcept nogil
@cython.locals(count=int)
cdef void _slopes_from_walk(Search* search) noexcept nogil
@cython.locals(size=int)
cdef void _follow_routes(Search* search, double* x, double usual) noexcept nogil
@cython.locals(has_changed=bint)
cdef void _find_routes(Search* search) noexcept nogil
cdef double _usual_size(Search* search, double* x) noexcept nogil
cdef double _scale_slopes(Search* search) except? -1 nogil
