cimport cython

cpdef zeros(Py_ssize_t count)

cdef class Rows:
    cdef readonly object start, items

    @cython.locals(start="int[::1]", items="int[::1]", new_start="int[::1]", new_items="int[::1]",
                   result=Rows, at=int, item=int, row=int)
    cpdef Rows transposed(self, int width)

    @cython.locals(start="int[::1]", items="int[::1]", kept="int[::1]", new_start="int[::1]",
                   new_items="int[::1]", result=Rows, at=int, row=int)
    cpdef Rows selected(self, rows)

cdef class Network:
    cdef readonly object problem, kinds, units
    cdef readonly list materials, exclusions
    cdef readonly Rows inputs, outputs, consumers, makers

    @cython.locals(made="int[::1]", used="int[::1]", count=int, material=int)
    cpdef int material_count(self)

    @cython.locals(places="int[::1]", chosen="int[::1]", new_places="int[::1]", unit=int)
    cpdef Network restricted(self, kept)

@cython.locals(numbers=dict, identity="int[::1]", number=int)
cpdef Network network_of(problem)

@cython.locals(names=tuple, total=int, start="int[::1]", items="int[::1]", last_row="int[::1]",
               row=int, count=int, material=int)
cdef Rows _numbered_rows(list rows, dict numbers)
