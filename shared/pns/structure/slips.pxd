cimport cython

from pns.structure.network cimport Network

@cython.locals(made="int[::1]", used="int[::1]", kinds="int[::1]", names=list, raw=int, intermediate=int,
               material=Py_ssize_t, is_used=bint, unmade=dict, unused=dict, untouched=list)
cdef tuple _loose_ends(Network network)
