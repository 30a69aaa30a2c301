from pns.kernel.model cimport Block, Pool, Search

cdef void* take(Search* search, Block** owner, size_t size) except NULL nogil
cdef void give_back(Search* search, Block** owner) noexcept nogil
cdef void empty(Pool* pool) noexcept nogil

cdef int* ints(Search* search, Block** owner, size_t count, int value) except NULL nogil
cdef double* doubles(Search* search, Block** owner, size_t count) except NULL nogil
cdef int* copy_ints(Search* search, Block** owner, int* source, size_t count, size_t room) except NULL nogil
cdef double* copy_doubles(Search* search, Block** owner, double* source, size_t count, size_t room) except NULL nogil
