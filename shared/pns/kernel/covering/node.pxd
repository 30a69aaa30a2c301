cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef int make_root(Search* search, Node* node, int* variables, int n) except -1 nogil
cdef int make_child(Search* search, Node* node, Node* parent) except -1 nogil
cdef void release(Search* search, Node* node) noexcept nogil
@cython.locals(stays=int, idle=int)
cdef int compact(Search* search, Node* node) except -1 nogil
cdef void publish(Search* search, Node* node) noexcept nogil

cdef int _own_state(Search* search, Node* node, int n, int m) except -1 nogil
cdef int _reserve_scratch(Search* search, int m) except -1 nogil
cdef void _keep_columns(Search* search, Node* node, Node* old) noexcept nogil
@cython.locals(size=int)
cdef void _keep_rows(Search* search, Node* node, Node* old) noexcept nogil
@cython.locals(rhs=int)
cdef void _add_new_rows(Search* search, Node* node) noexcept nogil
cdef int _index_columns(Search* search, Node* node) except -1 nogil
