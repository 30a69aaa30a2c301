"""The deadline, and Ctrl-C."""

from time import monotonic

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.pns.kernel.model import OUT_OF_TIME, Search

POLL_EVERY = cython.declare(cython.longlong, 10_000_000)  # a few milliseconds of work


def poll(search: Search) -> int:
    search.next_poll = search.work + POLL_EVERY
    with cython.gil:
        PyErr_CheckSignals()
        if monotonic() >= search.deadline:
            search.stop = OUT_OF_TIME
    return 0
