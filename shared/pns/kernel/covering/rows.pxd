from pns.kernel.covering.model cimport Node, Search

cdef int open_row(Search* search, int most) except -1 nogil
cdef void close_clause(Search* search, int trigger) noexcept nogil
cdef void close_exclusion(Search* search) noexcept nogil
cdef int copy_row(Search* search, Node* node, int i) except -1 nogil

cdef inline void push(Search* search, int variable) noexcept nogil:
    search.new_rows.items[search.new_rows.size] = variable
    search.new_rows.size += 1

cdef inline void discard_row(Search* search) noexcept nogil:
    search.new_rows.size = search.new_rows.start[2 * search.new_rows.count]
