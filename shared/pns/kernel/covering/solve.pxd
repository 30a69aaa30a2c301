cimport cython

from pns.kernel.covering.model cimport Lists, Node, Search

cdef int* _address(numbers) except? NULL
cdef Lists _lists(rows) except *
cdef int _set_up(Search* search, network, weights, bint cyclic) except -1
cdef int _run(Search* search) except -1 nogil
@cython.locals(proved=int, finished=bint)
cdef _outcome(Search* search, ranking)
cdef _units_left(Search* search)
