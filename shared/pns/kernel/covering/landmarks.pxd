cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef enum:
    WIDEST = 64

cdef struct Zone:
    int size
    int materials[WIDEST]
    unsigned long long feeds[WIDEST]  # as bits: the members that this one leads to, itself included
    int* place  # of each material; -1 outside
    int* first_maker  # of each material, the arcs from units with x > 0, as a linked list
    int* next_maker
    int* arc_unit
    double* relief  # all zero between uses
    int* border  # the units with x > 0 that lead into the zone
    int border_size
    int* mark  # of each unit: the stamp of the last zone on whose border it stood
    int stamp
    double* shared  # of each material; all zero between uses

@cython.locals(need=double, has_choice=bint)
cdef int write_landmarks(Search* search, Node* node, double least_need) except -1 nogil
cdef void _index_makers(Search* search, Zone* zone) noexcept nogil
cdef void _grow(Search* search, Zone* zone, int material, double need) noexcept nogil
cdef void _add(Search* search, Zone* zone, int material) noexcept nogil
@cython.locals(inside=int)
cdef int _most_promising(Search* search, Zone* zone) noexcept nogil
cdef bint _bind(Search* search, Zone* zone, int unit) noexcept nogil
cdef int _write(Search* search, Zone* zone, int trigger, int served, double need) except -1 nogil
cdef int _most_served(Search* search, Zone* zone, int material, double* need) noexcept nogil
cdef int _sole_output(Search* search, int unit) noexcept nogil
cdef void _close_for_group(Search* search, int material, int served) noexcept nogil
