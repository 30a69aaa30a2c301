from pns.kernel.covering.reductions.draft cimport Draft

cdef void need(Draft* draft, int material) noexcept nogil
cdef int choose(Draft* draft, int unit) except -1 nogil
cdef int force(Draft* draft, int vertex) except -1 nogil
cdef int take_partner(Draft* draft, int unit) except -1 nogil
cdef int _partner_for(Draft* draft, int unit, int material) noexcept nogil
cdef bint _has_marked_maker(Draft* draft, int material) noexcept nogil
cdef int take_weightless(Draft* draft) except -1 nogil
cdef int find_needs(Draft* draft, long long end) except -1 nogil
cdef bint _is_needed(Draft* draft, int material, int* makers_left, int* spared) noexcept nogil
cdef int _lose(Draft* draft, int unit, int* makers_left, int* lost, int count) noexcept nogil
