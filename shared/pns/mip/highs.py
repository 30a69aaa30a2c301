"""HiGHS, loaded through PuLP and then asked directly: PuLP 3 gives neither its bound nor its true status."""

import math
import threading
from collections.abc import Callable, Mapping
from time import monotonic
from typing import Any, Literal

import highspy
import pulp

from pns.mip.model import pulp_model
from pns.mip.program import Listener, Program, Solution

WAKE = 0.05  # seconds between two chances for Python's signal handlers
PATIENCE = 0.3  # how long an interrupted caller waits for HiGHS to stop

_STATUSES: dict[str, Literal["optimal", "infeasible", "unbounded", "stopped"]] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "stopped",
}


class Highs:
    """One program inside HiGHS."""

    def __init__(self, program: Program, **settings: float | str | bool) -> None:
        model, variables = pulp_model(program)
        solver = pulp.HiGHS(msg=False, threads=1, output_flag=False, **settings)
        if hasattr(solver, "createAndConfigureSolver"):  # PuLP 3, which also sorts the columns by name
            solver.createAndConfigureSolver(model)
            solver.buildSolverModel(model)
            self._places = [variable.index for variable in variables]
        else:
            solver.buildSolverModel(model)
            self._places = [variable.id for variable in variables]
        self._highs = model.solverModel
        self._is_mip = any(column.integer for column in program.columns)

    def set_start(self, values: Mapping[int, float]) -> None:
        self._highs.setSolution(len(values), [self._places[c] for c in values], list(values.values()))

    def solve(self, deadline: float, listener: Listener | None = None) -> Solution:
        highs, left = self._highs, deadline - monotonic()
        if left <= 0:
            return Solution("stopped")
        # The limit of a linear program counts the time of the earlier solves too.
        spent = 0 if self._is_mip else highs.getRunTime()
        if self._is_mip or not self._run_briefly(spent + min(left, WAKE)):
            highs.setOptionValue("time_limit", spent + left)
            self._run(self._follow(listener) if listener else None)
        info = highs.getInfo()
        status = _STATUSES.get(highs.getModelStatus().name)
        values = None
        if status == "optimal" or info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found = highs.getSolution().col_value
            values = [found[place] for place in self._places]
        bound = info.objective_function_value if status == "optimal" else -math.inf
        if self._is_mip and status in ("optimal", "stopped") and math.isfinite(info.mip_dual_bound):
            bound = info.mip_dual_bound
        return Solution(status or "failed", values, bound, max(info.mip_node_count, 0))

    def _run_briefly(self, limit: float) -> bool:
        """Most linear programs take less time than the start of a thread. Returns whether this one did."""
        self._highs.setOptionValue("time_limit", limit)
        self._highs.run()
        status = self._highs.getModelStatus().name
        if status != "kNotset":  # which it is where this thread has used HiGHS with another thread count
            self._highs.resetGlobalScheduler(True)
        return status not in ("kNotset", "kTimeLimit")

    def _follow(self, listener: Listener) -> Callable[[], None]:
        """Note HiGHS's progress in its own thread. Returns what passes the latest on, from this one."""
        latest = Solution("stopped")

        def note_point(event: Any) -> None:
            nonlocal latest
            found = event.data_out.mip_solution
            latest = latest._replace(values=[float(found[place]) for place in self._places])

        def note_bound(event: Any) -> None:
            nonlocal latest
            if latest.bound < (bound := event.data_out.mip_dual_bound) < math.inf:
                latest = latest._replace(bound=bound, nodes=max(event.data_out.mip_node_count, 0))

        self._highs.cbMipImprovingSolution += note_point
        self._highs.cbMipInterrupt += note_bound
        return lambda: listener(latest)

    def _run(self, on_wake: Callable[[], None] | None) -> None:
        """Solve in a thread of its own, so that this one is free to take signals.

        HiGHS fixes its thread count for each calling thread, so this also keeps it apart from any other
        use of HiGHS in the process.
        """
        highs, done = self._highs, threading.Event()
        errors: list[Exception] = []

        def run() -> None:
            try:
                highs.run()
            except Exception as error:
                errors.append(error)
            finally:
                done.set()

        try:
            threading.Thread(target=run, name="highs", daemon=True).start()
            while not done.wait(WAKE):
                if on_wake:
                    on_wake()
        except BaseException:
            highs.setOptionValue("time_limit", 0.0)  # read in presolve too, where no callback is called
            done.wait(PATIENCE)
            raise
        if errors:
            raise errors[0]
