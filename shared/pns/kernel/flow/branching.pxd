cimport cython

from pns.kernel.flow.model cimport Search

@cython.locals(has_fixed=bint)
cdef int fix_by_reduced_cost(Search* search) noexcept nogil
@cython.locals(count=int, is_off=bint)
cdef int list_violated(Search* search) noexcept nogil
@cython.locals(is_new=bint)
cdef int most_telling(Search* search, int count) except -1 nogil
cdef int split_off_running(Search* search) except -1 nogil
@cython.locals(is_forced=bint)
cdef int split_off_forced(Search* search, double paid) except -1 nogil
cdef int first_open(Search* search, double* x, bint switched) noexcept nogil
cdef double distance(Search* search, int u, int choice) noexcept nogil
cdef void learn(Search* search, int u, int choice, double gain) noexcept nogil

cdef double _expected(Search* search, int u, int choice) noexcept nogil
cdef int _try(Search* search, int u, int choice, double* gain, bint proved) except -1 nogil
