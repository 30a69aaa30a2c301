from pns.kernel.core.memory cimport Pool
from pns.kernel.covering.model cimport Lists, Search
from pns.kernel.startable.model cimport State

cdef class _Run:
    cdef Pool pool
    cdef Search search
    cdef State state
    cdef object network, weights, progress, ranks, ranking, free, by_axioms, opinions

    cdef int _load(self, required) except -1
    cdef int* _marks(self, units) except NULL

cdef int _own(Search* search, Lists* lists) except -1
cdef int _search(State* state, int* seeds, int* free) except -1 nogil
