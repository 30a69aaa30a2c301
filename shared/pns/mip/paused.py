"""HiGHS on a 0-1 program, in turns: it runs in a thread of its own, and only while someone waits for it.

It can be held only where it asks whether to stop, and it asks at the same points in every run. Turns are
counted in the steps between those points and not in seconds, so a result does not depend on the machine.
"""

import math
import threading
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

import highspy
import numpy as np

WAKE = 0.01  # seconds after which the caller gets a chance to look at its clock
PATIENCE = 0.3  # how long `close` waits for HiGHS to stop
ROOT_STEP = 30  # a step before the first branching takes about as long as this many after it


class PausedMip:
    """Minimise the `costs` of the variables, numbered from 1, over the points that cost at most `limit`.

    Row i is a list of literals, of which `needs[i]` must hold. The costs must tell `gap` from zero.
    """

    def __init__(
        self, costs: Sequence[float], rows: list[list[int]], needs: list[int], limit: float, gap: float
    ) -> None:
        self.steps = 0
        self.bound = -math.inf  # within HiGHS's tolerances; infinite if no point is within the limit
        self.point: list[bool] | None = None  # the best so far
        self.has_ended = False
        self._until = 0
        self._is_running = self._is_closed = False
        self._go, self._held = threading.Semaphore(0), threading.Event()

        highs = self._highs = highspy.Highs()
        settings = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": gap}
        for name, value in (settings | {"objective_bound": limit}).items():
            highs.setOptionValue(name, value)
        literals, count = np.fromiter(chain.from_iterable(rows), np.int32), len(costs)
        start = np.array([0, *accumulate(map(len, rows))], np.int32)
        negated = np.concatenate([[0], np.cumsum(literals < 0)])
        lower = np.array(needs, float) - np.diff(negated[start])
        highs.passModel(
            *(count, len(rows), len(literals), int(highspy.MatrixFormat.kRowwise), 1, 0.0),
            *(np.array(costs, float), np.zeros(count), np.ones(count), lower, np.full(len(rows), np.inf)),
            *(start, np.abs(literals) - 1, np.sign(literals).astype(float), np.ones(count, np.int32)),
        )
        highs.cbMipInterrupt += self._ask
        highs.cbMipImprovingSolution += lambda event: self._note(event.data_out.mip_solution)
        self._thread = threading.Thread(target=self._run, name="highs", daemon=True)
        self._thread.start()

    def advance(self, steps: int) -> bool:
        """Begin a turn of that many steps, or wait for the one under way. Returns whether it is over."""
        if not self._is_running and not self.has_ended:
            self._until = self.steps + max(steps, 1)
            self._held.clear()
            self._go.release()
        self._is_running = not self._held.wait(WAKE)
        return not self._is_running

    def close(self) -> None:
        self._is_closed = True
        self._highs.setOptionValue("time_limit", 0.0)  # read in presolve too, where it does not ask
        self._go.release()
        self._thread.join(PATIENCE)

    def _run(self) -> None:
        self._go.acquire()
        try:
            self._highs.run()
            status = self._highs.getModelStatus().name
            if status == "kOptimal":
                self._note(self._highs.getSolution().col_value)
                self.bound = self._highs.getInfo().mip_dual_bound
            elif status == "kInfeasible":
                self.bound = math.inf
        finally:
            self.has_ended = True
            self._held.set()

    def _note(self, values: Any) -> None:
        self.point = [value > 0.5 for value in values]

    def _ask(self, event: Any) -> None:
        self.steps += 1 if event.data_out.mip_node_count > 0 else ROOT_STEP
        if self.bound < event.data_out.mip_dual_bound < math.inf:
            self.bound = event.data_out.mip_dual_bound
        if self.steps >= self._until and not self._is_closed:
            self._held.set()
            self._go.acquire()
        if self._is_closed:
            event.interrupt()
