cimport cython

from pns.kernel.flow.model cimport Search

cdef int set_up_support(Search* search) except -1 nogil
cdef int separate_dicuts(Search* search) except -1 nogil

@cython.locals(is_sold=bint)
cdef void _find_support(Search* search) noexcept nogil
@cython.locals(has_any=bint, is_sold=bint)
cdef bint _find_demands(Search* search, bint sales) noexcept nogil
cdef void _order_materials(Search* search) noexcept nogil
@cython.locals(is_unpaid=bint, is_added=bint)
cdef int _separate_from(Search* search, int place) except -1 nogil
cdef unsigned long long _spread_potential(Search* search, int place, bint largest) noexcept nogil
@cython.locals(count=int, is_open=bint, is_sold=bint, is_dearer=bint)
cdef double _weigh(Search* search, unsigned long long demands, bint write) noexcept nogil
