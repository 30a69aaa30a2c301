from pns.kernel.covering.model cimport Lists, Search

cdef int load_network(Search* search, network, weights) except -1
cdef int make_variables(Search* search) except -1 nogil
cdef int transpose(Search* search, Lists lists, int count, int width, Lists* result) except -1 nogil
cdef int* _address(numbers) except? NULL
cdef Lists _lists(rows) except *
