from pns.kernel.covering.model cimport Basis, Node, Search

cdef int move_basis(Search* search, Basis* basis) except -1 nogil
cdef int make_room(Search* search, Basis* basis) except -1 nogil
cdef void exchange(Search* search, Node* node, int leaving, int entering, double pivot) noexcept nogil

cdef inline double* inverse_row(Basis* basis, int q) noexcept nogil:
    return basis.inverse + <size_t>q * basis.stride
