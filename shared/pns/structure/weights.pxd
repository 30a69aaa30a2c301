cimport cython

@cython.locals(largest=double, unit=int)
cdef double _largest(double[::1] values)

@cython.locals(unit=int)
cdef bint _are_whole(double[::1] values)

@cython.locals(divisor="long long", whole="long long", total=double, rounding=double, scaled=double, unit=int)
cdef long long _make_whole(double[::1] values, double scale) except -1
