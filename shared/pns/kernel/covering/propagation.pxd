from pns.kernel.covering.model cimport Node, Search

cdef void assign(Search* search, Node* node, int j, int value) noexcept nogil
cdef bint propagate(Search* search, Node* node) noexcept nogil
cdef bint fix(Search* search, Node* node, int j, int value) noexcept nogil
cdef bint propagate_all(Search* search, Node* node) noexcept nogil
cdef void _force_row(Search* search, Node* node, int i) noexcept nogil
cdef void _retire_row(Search* search, Node* node, int i) noexcept nogil
cdef void _drop_if_unused(Search* search, Node* node, int literal) noexcept nogil
