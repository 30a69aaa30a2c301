cimport cython

from pns.kernel.covering.model cimport Search

cdef int write_clauses(Search* search, bint cyclic) except -1 nogil
cdef int write_exclusions(Search* search) except -1 nogil
cdef int write_supply_clauses(Search* search) except -1 nogil
@cython.locals(ends_path=int)
cdef int write_use_clauses(Search* search) except -1 nogil
cdef int _write_makers(Search* search, int material, int trigger) except -1 nogil
cdef bint _excludes_a_maker(Search* search, int unit, int material) noexcept nogil
cdef bint _exclude_each_other(Search* search, int variable, int unit) noexcept nogil
cdef int _write_implication(Search* search, int premise, int conclusion) except -1 nogil
