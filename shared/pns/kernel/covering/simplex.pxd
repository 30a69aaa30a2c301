cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef enum:
    SOLVED, CUT_OFF, UNFINISHED, INACCURATE, TOO_DENSE

@cython.locals(end=cython.longlong)
cdef int dual_simplex(Search* search, Node* node, double cutoff, int most_pivots, double* objective) except -1 nogil
cdef int evict_fixed(Search* search, Node* node) except -1 nogil
cdef void reset_duals(Search* search, Node* node) noexcept nogil
cdef void take_up_basis(Search* search, Node* node) noexcept nogil
cdef void reset_basis(Search* search, Node* node) noexcept nogil

cdef void _restore_tight_rows(Search* search, Node* node) noexcept nogil
cdef double _choose_leaving(Search* search, Node* node, int* leaving) noexcept nogil
@cython.locals(count=int)
cdef void _price(Search* search, Node* node, int leaving) noexcept nogil
cdef double _choose_entering(Search* search, Node* node, double sign, int* entering) noexcept nogil
cdef void _move_duals(Search* search, Node* node, double step) noexcept nogil
@cython.locals(target=int)
cdef int _pivot(Search* search, Node* node, int leaving, int entering, double shortfall, double step) except -1 nogil
@cython.locals(count=int)
cdef void _move_primals(Search* search, Node* node, int entering, double shortfall, double pivot, double norm) noexcept nogil
cdef double _density_factor(Search* search) noexcept nogil
cdef void _export_duals(Node* node) noexcept nogil
