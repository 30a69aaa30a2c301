cimport cython

from pns.kernel.covering.model cimport Search
from pns.kernel.covering.reductions.draft cimport Draft

cdef int reduce_network(Search* search) except -1 nogil
cdef int _settle(Draft* draft) except -1 nogil
cdef int _examine(Draft* draft, int vertex) except -1 nogil
@cython.locals(has_weightless=int)
cdef int _look_afar(Draft* draft, long long end) except -1 nogil
