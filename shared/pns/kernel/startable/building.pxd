cimport cython

from pns.kernel.covering.model cimport Node
from pns.kernel.startable.model cimport State

@cython.locals(is_structure=int)
cdef int offer(State* state, int* chosen) except -1 nogil
cdef int offer_point(State* state, Node* node) except -1 nogil
cdef int build(State* state, double* cost, int* seeds) except -1 nogil
cdef int build_from(State* state, Node* node) except -1 nogil
@cython.locals(count=int, most=int, place=int)
cdef int rebuild(State* state) except -1 nogil
cdef int price_routes(State* state, double* cost, bint adds_up, double* price, int* first_maker) except -1 nogil

@cython.locals(size=int, lacking=int)
cdef int _keep_started(State* state, int* members, int count, int* chosen, int* started) except -1 nogil
cdef int _trace(State* state, int* first_maker, int* chosen, int* members) except -2 nogil
@cython.locals(is_needed=bint)
cdef int _thin_out(State* state, int* members, int count, int* chosen) except -1 nogil
cdef bint _bar_rivals(State* state, int* chosen, double* cost) noexcept nogil
