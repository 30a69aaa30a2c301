cimport cython

@cython.locals(kinds="int[::1]", in_start="int[::1]", inputs="int[::1]", out_start="int[::1]",
               outputs="int[::1]", used_start="int[::1]", consumers="int[::1]", missing="int[::1]",
               at_hand="int[::1]", ready="int[::1]", raw=int, size=int, started=int, unit=int, at=int,
               use=int, material=int)
cpdef list start_order(network, chosen)
