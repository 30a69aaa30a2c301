cimport cython

from pns.kernel.covering.model cimport Search
from pns.kernel.covering.reductions.draft cimport Draft

cdef extern from * nogil:
    int count_bits "__builtin_popcountll"(unsigned long long) noexcept

@cython.locals(stands_alone=int)
cdef int mark_dear_units(Search* search, int* dear) except -1 nogil
cdef int price_materials(Draft* draft, long long end) except -1 nogil
cdef int drop_if_dominated(Draft* draft, int unit) except -1 nogil
cdef int drop_implied(Draft* draft, int material) except -1 nogil
cdef void _offer_prices(Draft* draft, int unit) noexcept nogil
cdef double _price_below(Draft* draft, int material, double weight) noexcept nogil
cdef bint _replaces(Draft* draft, int other, int unit) noexcept nogil
@cython.locals(count=int, kept=int)
cdef int _made_with(Draft* draft, int material) noexcept nogil
