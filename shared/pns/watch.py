"""A long solve's link to whoever waits for it: what was known before it, and what it knows so far."""

import copy
from collections.abc import Callable
from time import monotonic

from pns.result import Result

EVERY_SECONDS = 0.5


class Watch:
    """`start` is an earlier record of the same problem and options. Its structure is checked before use.

    A search calls `tell` with a checked record when it has news and `is_due`, and once more if it is
    interrupted. A solve that ends before the first news is due therefore pays nothing.
    """

    def __init__(self, listener: Callable[[Result], None] | None = None, start: Result | None = None) -> None:
        self.start = start
        self._listener = listener
        self._due = monotonic() + EVERY_SECONDS

    def complete_with(self, complete: Callable[[Result], Result]) -> None:
        """Have a copy of each record completed before the listener gets it, as the final one will be."""
        if listener := self._listener:
            self._listener = lambda result: listener(complete(copy.copy(result)))

    def is_due(self) -> bool:
        return self._listener is not None and monotonic() >= self._due

    def tell(self, result: Result) -> None:
        if self._listener:
            began = monotonic()
            self._listener(result)
            # Checking and storing a vast structure must not eat the search's time.
            self._due = monotonic() + max(EVERY_SECONDS, 20 * (monotonic() - began))
