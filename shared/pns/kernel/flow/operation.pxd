cimport cython

from pns.kernel.flow.model cimport Search, Structure

cdef Structure* new_structure(Search* search) except NULL nogil
cdef void copy_structure(Search* search, Structure* source, Structure* target) noexcept nogil
cdef int set_up_operation(Search* search) except -1 nogil
cdef int solve_sizes(Search* search, char* state, double cutoff) except -1 nogil
cdef int operate(Search* search, Structure* structure, double cutoff) except -1 nogil
cdef int make_lean(Search* search, Structure* structure) except -1 nogil
@cython.locals(is_free=bint)
cdef int polish(Search* search, Structure* structure) except -1 nogil
@cython.locals(members=int, is_in=bint)
cdef int offer(Search* search, bint again) except -1 nogil

@cython.locals(is_final=bint)
cdef bint _read_sizes(Search* search, Structure* structure) noexcept nogil
cdef unsigned long long _key(Search* search, char* holds) noexcept nogil
@cython.locals(has_other=bint, is_faint=bint, can_move=bint)
cdef int _mark_loose(Search* search, Structure* structure) except -1 nogil
cdef int _mark_strays(Search* search, Structure* structure) noexcept nogil
cdef int _drops(Search* search, Structure* structure, int dropped) except -1 nogil
cdef bint _is_ranked(Search* search, char* holds, unsigned long long key) noexcept nogil
@cython.locals(place=int, is_full=bint)
cdef int _rank(Search* search, Structure* structure) except -1 nogil
