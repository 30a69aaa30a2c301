cimport cython

from pns.kernel.core.lp cimport Lp, Sparse
from pns.kernel.flow.model cimport Search

@cython.locals(units=list, rates=dict, minimums=dict, triggers=tuple, u=int, m=int, at=int, to=int)
cdef int read_plant(Search* search, plant) except -1
cdef int lay_out(Search* search) except -1 nogil
cdef int new_program(Search* search, Lp* lp, int switches, int more_rows) except -1 nogil
@cython.locals(is_used=bint)
cdef void limit_rows(Search* search, Lp* lp, char* state) noexcept nogil
cdef int new_lists(Search* search, Sparse* lists, int count, int entries) except -1 nogil

@cython.locals(count=int, size=int)
cdef int _drop_idle_units(Search* search) except -1 nogil
cdef void _scale(Search* search) noexcept nogil
cdef double _power_of_two(double number) noexcept nogil
@cython.locals(has_shrunk=bint)
cdef void _bound_sizes(Search* search) noexcept nogil
@cython.locals(rows=int, is_used=bint, can_lack=bint, is_tied=bint, is_optional=bint, is_maker=bint)
cdef void _classify(Search* search) noexcept nogil
