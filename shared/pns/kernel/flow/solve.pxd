cimport cython

from pns.kernel.flow.model cimport Search

cdef class Run:
    cdef Search search
    cdef object audience

    @cython.locals(u=int, k=int, m=int, materials=int)
    cdef _findings(self, bint finished)
    @cython.locals(finished=bint, k=int)
    cpdef cheapest(self, starts, audience)
    @cython.locals(u=int, cost=double, flow=double)
    cpdef list built_costs(self, structures)
    @cython.locals(u=int)
    cdef dict _sizes(self, double* sizes, char* holds)
    @cython.locals(u=int)
    cdef int _choose(self, units) except -1
