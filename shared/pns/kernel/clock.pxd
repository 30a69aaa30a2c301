from pns.kernel.model cimport Search

cdef int poll(Search* search) except -1 nogil

# Whether the search must stop. Effort is counted in work, about an array access each, and not in time,
# so that every machine takes the same path.
cdef inline int must_stop(Search* search) except -1 nogil:
    if search.work >= search.next_poll:
        poll(search)
    return search.stop != 0
