"""The deadline, Ctrl-C, and the chance to tell of progress."""

from time import monotonic

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.pns.kernel.core.clock import Clock

POLL_EVERY = cython.declare(cython.longlong, 10_000_000)  # a few milliseconds of work


def poll(clock: Clock) -> int:
    clock.next_poll = clock.work + POLL_EVERY
    with cython.gil:
        PyErr_CheckSignals()
        if clock.listener:
            cython.cast(object, clock.listener)()
        clock.late = monotonic() >= clock.deadline
    return 0
