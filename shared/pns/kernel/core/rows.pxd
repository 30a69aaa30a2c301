from pns.kernel.core.clock cimport Clock
from pns.kernel.core.lp cimport Lp, Sparse
from pns.kernel.core.memory cimport Block, Pool

cdef int new_lp(Lp* lp, Pool* pool, Block** owner, Clock* clock, int n, int most_rows) except -1 nogil
cdef int reserve(Pool* pool, Sparse* vectors, int more) except -1 nogil
cdef int add_row(Lp* lp, int count, int* index, double* value, double low, double high) except -1 nogil
cdef void keep_rows(Lp* lp, int* keep) noexcept nogil
cdef int transpose(Pool* pool, Sparse* source, Sparse* target, int width) except -1 nogil
