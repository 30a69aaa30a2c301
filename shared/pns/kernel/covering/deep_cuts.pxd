cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef struct Paths:
    double* left  # of each unit: the weight that no cut has taken yet; infinite if the unit is ruled out
    double* price  # of each material
    int* turn  # of each material, then of each unit
    int* order  # the units, by turn
    int count
    int* bond  # of each unit: an input, or -1
    int* zone  # of each material: the stamp of the last zone that held it
    int* border

cdef int write_deep_cuts(Search* search, Node* node) except -1 nogil
@cython.locals(is_unit=int)
cdef void _order_units(Search* search, Paths* paths, int* stack, int* done) noexcept nogil
cdef int _dearest_product(Search* search, Paths* paths) noexcept nogil
cdef int _write_border(Search* search, Paths* paths, int product, int stamp) except -1 nogil
