# Effort is counted in work, about an array access each, and not in time, so that every machine takes the same path.
cdef struct Clock:
    long long work, next_poll
    double deadline  # on time.monotonic()
    bint late
    void* listener  # a Python callable that is called at each poll, or NULL

cdef int poll(Clock* clock) except -1 nogil

cdef inline int is_late(Clock* clock) except -1 nogil:
    if clock.work >= clock.next_poll:
        poll(clock)
    return clock.late
