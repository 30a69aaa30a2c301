cdef struct Block:
    Block* next  # of the same owner, or among the spare ones
    Block* older  # of all that the pool ever made
    size_t grade, room
    void* memory
    size_t padding[3]  # to a whole cache line

cdef struct Pool:
    Block* newest
    Block* spare[160]
    size_t in_use  # bytes


cdef void* take(Pool* pool, Block** owner, size_t size) except NULL nogil
cdef void give_back(Pool* pool, Block** owner) noexcept nogil
cdef void empty(Pool* pool) noexcept nogil

cdef int* ints(Pool* pool, Block** owner, size_t count, int value) except NULL nogil
cdef double* doubles(Pool* pool, Block** owner, size_t count) except NULL nogil
cdef int* copy_ints(Pool* pool, Block** owner, int* source, size_t count, size_t room) except NULL nogil
cdef double* copy_doubles(Pool* pool, Block** owner, double* source, size_t count, size_t room) except NULL nogil
