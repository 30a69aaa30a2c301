cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef struct Swaps:
    int* values
    double weight
    int* cover  # of each row: how many chosen units cover it
    int* coverers  # the exclusive or of their numbers, which names the unit if there is just one
    int* open_rows
    int* open_place
    int open_count
    double* penalty  # of each row, for leaving it open
    double* loss  # of each chosen unit: the penalties of the rows that it alone covers
    double* relief  # of each chosen unit; all zero between uses
    int* touched
    long long* changed  # of each unit: the step at which it was last taken or dropped
    long long step

@cython.locals(i=int)
cdef int swap_covers(Search* search, Node* node, int* start, long long effort) except -1 nogil
@cython.locals(count=int)
cdef double _gain(Node* node, Swaps* swaps, int j) noexcept nogil
cdef void _swap_in(Node* node, Swaps* swaps, int j) noexcept nogil
cdef int _take(Node* node, Swaps* swaps, int j) noexcept nogil
cdef void _drop(Node* node, Swaps* swaps, int j) noexcept nogil
cdef void _fade(Node* node, Swaps* swaps) noexcept nogil
