from pns.kernel.startable.model cimport State

cdef int write_makers(State* state) except -1 nogil
cdef int write_inputs(State* state) except -1 nogil
cdef int _write_supply(State* state, int material, int consumer) except -1 nogil
