cimport cython

from pns.kernel.covering.reductions.draft cimport Draft

cdef int merge_maker(Draft* draft, int material) except -1 nogil
cdef int merge_consumer(Draft* draft, int material) except -1 nogil
cdef int split_inputs(Draft* draft, int unit) except -1 nogil
@cython.locals(can_swap=int)
cdef int fold(Draft* draft, int unit) except -1 nogil
cdef int _absorb(Draft* draft, int unit, int other, int kind) except -1 nogil
cdef int _lift_shared_inputs(Draft* draft, int material, int consumer) except -1 nogil
