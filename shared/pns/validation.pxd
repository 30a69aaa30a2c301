cimport cython

cdef bint _are_names(names) except -1

@cython.locals(number=double, largest=double)
cdef bint _is_plain(value) except -1

cdef _unit(unit, unit_type)
