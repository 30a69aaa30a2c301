cimport cython

@cython.locals(kinds="int[::1]", out_start="int[::1]", outputs="int[::1]", used_start="int[::1]",
               consumers="int[::1]", makers_left="int[::1]", lost="int[::1]", raw=int, product=int,
               makes_raw=int, lacks_input=int, unit=int, material=int, at=int, use=int, head=int, tail=int)
cdef list _drop_unworkable(network, int[::1] fates, int[::1] causes)

@cython.locals(kinds="int[::1]", in_start="int[::1]", inputs="int[::1]", made_start="int[::1]",
               makers="int[::1]", wanted="int[::1]", stack="int[::1]", reached="int[::1]", product=int,
               optional=int, no_path=int, unit=int, material=int, at=int, make=int, size=int)
cdef _drop_useless(network, int[::1] fates)

@cython.locals(kinds="int[::1]", in_start="int[::1]", inputs="int[::1]", out_start="int[::1]", outputs="int[::1]",
               made="int[::1]", raw=int, product=int, never_starts=int, unit=int, material=int, at=int)
cdef list _drop_waiting(network, int[::1] fates, int[::1] causes)
