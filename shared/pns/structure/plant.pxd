cimport cython

cdef class Layout:
    cdef readonly dict numbers
    cdef readonly list materials, exclusions
    cdef readonly object products, raw

    @cython.locals(limits=list, prices=list, minimums=dict, most=double, lower=double, upper=double)
    cpdef plant(self, problem)

    @cython.locals(rates=dict, has_zero=bint, rate=double, price=double, variable=double, turnover=double,
                   lower=double, upper=double)
    cdef _operation(self, unit, list prices, dict minimums, capacity)

cdef double _rate(rates, name) except? -1
cdef double _bound(own, default) except? -1
