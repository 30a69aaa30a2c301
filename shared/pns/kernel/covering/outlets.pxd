cimport cython

from pns.kernel.covering.model cimport Node, Search

@cython.locals(is_wanted=bint)
cdef int write_outlets(Search* search, Node* node) except -1 nogil
cdef int _write_outlet(Search* search, int trigger, int* reached, int* listed, int* consumers) except -1 nogil
cdef int _way_out(Search* search, int unit, int* reached, int trigger) noexcept nogil
