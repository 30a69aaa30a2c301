"""A clock that stands still while the worker is frozen: by SIGSTOP, a paused container, a closed lid."""

import mmap
import time

LONGEST_STEP = 0.5  # the most that the clock advances between two beats
OFFSET, CEILING = 0, 1


class RunningClock:
    """Made before the pool forks. A thread of the main process calls `beat`, and any process reads it."""

    def __init__(self) -> None:
        self._shared = memoryview(mmap.mmap(-1, 16)).cast("d")
        self._shared[OFFSET], self._shared[CEILING] = time.monotonic(), LONGEST_STEP

    def now(self) -> float:
        # Read in the reverse order of `beat`, so that no freeze between two of the steps is counted.
        ceiling = self._shared[CEILING]
        offset = self._shared[OFFSET]
        return min(time.monotonic() - offset, ceiling)

    def beat(self) -> None:
        now = self.now()
        self._shared[OFFSET] = time.monotonic() - now
        self._shared[CEILING] = now + LONGEST_STEP
