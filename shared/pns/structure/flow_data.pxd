cdef bint _has_rates(rates) except -1

cdef bint _differs(bound, default) except -1
