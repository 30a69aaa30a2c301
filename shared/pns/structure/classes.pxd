cimport cython

@cython.locals(kinds="int[::1]", inputs="int[::1]", leaders="int[::1]", start="int[::1]", outputs="int[::1]",
               raw=int, made_inputs=int, at=int, material=int, unit=int)
cpdef str class_of(network)

cdef int _leader(int[::1] leaders, int material)

@cython.locals(in_start="int[::1]", inputs="int[::1]", out_start="int[::1]", made_start="int[::1]",
               makers="int[::1]", uses_left="int[::1]", next_member="int[::1]", outputs_done="int[::1]",
               stack="int[::1]", count=int, size=int, ordered=int, at=int, make=int, material=int,
               leader=int, unit=int)
cdef bint _has_cycle(network, int[::1] leaders)
