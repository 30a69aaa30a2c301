cimport cython

from libc.stdint cimport uint64_t

from pns.kernel.covering.model cimport Lists
from pns.kernel.startable.model cimport State

cdef int tidy(State* state) except -1 nogil
@cython.locals(arcs=double)
cdef int presolve(State* state, int* free) except -1 nogil

cdef void _keep_arcs(State* state, Lists lists) noexcept nogil
@cython.locals(size=int, is_dear=bint)
cdef int _take_free_units(State* state, int* free) except -1 nogil
@cython.locals(head=int, tail=int)
cdef int _find_implied(State* state, uint64_t* bits) except -1 nogil
cdef void _gather(State* state, int unit, uint64_t* bits) noexcept nogil
cdef int _drop_late_outputs(State* state) except -1 nogil
@cython.locals(size=int)
cdef int _drop_irrelevant(State* state) except -1 nogil
cdef int _drop_dominated(State* state) except -1 nogil
@cython.locals(shared=int)
cdef bint _replaces(State* state, int rival, int unit, int* made_by) noexcept nogil
