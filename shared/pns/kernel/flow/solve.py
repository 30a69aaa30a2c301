"""The kernel's face: a Plant in, Findings out."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.libc.math import INFINITY, NAN
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.lp import INFEASIBLE, OPTIMAL
from cython.cimports.pns.kernel.core.memory import empty
from cython.cimports.pns.kernel.flow.layout import lay_out, read_plant
from cython.cimports.pns.kernel.flow.model import OFF, ON, OPEN
from cython.cimports.pns.kernel.flow.operation import offer, polish, set_up_operation, solve_sizes
from cython.cimports.pns.kernel.flow.tree import explore, proved_floor

from pns.kernel.core.hints import Doubles, Pointer
from pns.structure import findings
from pns.structure.findings import WIDEST_RATE, Audience, Findings
from pns.structure.plant import Plant


class Run:
    """One plant in the kernel's memory, which is freed with this object. It serves one call."""

    if TYPE_CHECKING:
        search: Any
        audience: Any

    def __init__(self, plant: Plant, wanted: int, deadline: float) -> None:
        search = cython.address(self.search)
        search.wanted, search.clock.deadline = min(wanted, 1 << 30), deadline
        search.bound, search.unsettled = -INFINITY, INFINITY
        read_plant(search, plant)
        lay_out(search)
        set_up_operation(search)

    def __dealloc__(self) -> None:
        empty(cython.address(self.search.pool))

    def cheapest(self, starts: Sequence[Sequence[int]], audience: Audience | None) -> Findings:
        """Rank the structures. `starts` are sets of units to try first, which the deadline does not stop."""
        search = cython.address(self.search)
        if search.spread > WIDEST_RATE:
            return self._findings(True)
        tell, self.audience = self._tell_if_due, audience
        if audience is not None:
            search.tell = cython.cast(cython.p_void, tell)
        try:
            search.operation.patient = True
            for units in starts:
                self._choose(units)
                offer(search, True)
            search.operation.patient = False
            with cython.nogil:
                finished = search.unbounded or explore(search)
                for k in range(0 if search.unbounded else search.found_count):
                    polish(search, search.found[k])
        except KeyboardInterrupt:
            if audience is not None:
                audience.tell(self._findings(False))
            raise
        return self._findings(finished)

    def built_costs(self, structures: Sequence[Sequence[int]]) -> list[float]:
        """The cost of each set of units, if all are paid for and each may also stand still.

        It is NaN where one linear program does not settle that, as least sizes or minimums are in the way.
        """
        search, costs = cython.address(self.search), []
        x = search.operation.basis.x
        for units in structures:
            self._choose(units)
            cost = 0.0
            for u in range(search.n):
                unit = search.unit + u
                cost += unit.fixed if search.chosen[u] == ON else 0.0
                if search.chosen[u] == ON and not unit.required:
                    search.chosen[u] = OPEN if unit.kept else OFF
            status = solve_sizes(search, search.chosen, INFINITY)
            for u in range(search.n if status == OPTIMAL else 0):
                cost += search.unit[u].variable * x[u]
                if x[u] > 0 and search.chosen[u] == OPEN:
                    cost = NAN if x[u] < search.unit[u].lower else cost
                    for at in range(search.triggers.start[u], search.triggers.start[u + 1]):
                        material = search.material + search.triggers.index[at]
                        flow = -x[search.n + material.row] if material.row >= 0 else 0.0
                        cost = cost if material.used_low <= flow <= material.used_high else NAN
            costs.append(cost if status == OPTIMAL else INFINITY if status == INFEASIBLE else NAN)
        return costs

    def _choose(self, units: Sequence[int]) -> int:
        memset(self.search.chosen, OFF, self.search.n)
        for u in units:
            self.search.chosen[u] = ON
        return 0

    def _tell_if_due(self) -> None:
        if self.audience.is_due():
            self.audience.tell(self._findings(False))

    def _findings(self, finished: bool) -> Findings:
        search, structures, kept, materials = cython.address(self.search), [], [], 0
        for k in range(search.found_count):
            found = search.found[k]
            structures.append(
                findings.Structure(found.cost, self._sizes(found.sizes, found.holds), found.turnover)
            )
        if len(structures) > 1:
            structures.sort(key=_rank)
        for u in range(search.n):
            if search.unit[u].kept:
                kept.append(u)
        for m in range(search.materials):
            materials += search.flows.start[m] < search.flows.start[m + 1]
        floor = proved_floor(search)
        return Findings(
            method="search",
            structures=structures,
            floor=floor,
            ray=self._sizes(search.operation.ray, cython.NULL) if search.unbounded else None,
            out_of_time=not finished,
            nodes=search.nodes,
            kept=kept,
            kept_materials=materials,
            spread=(search.spread, search.widest),
        )

    def _sizes(self, sizes: Doubles, holds: Pointer) -> dict[int, float]:
        unscaled = {}
        for u in range(self.search.n):
            if holds[u] == ON if holds else sizes[u] > 0:
                unscaled[u] = sizes[u] * self.search.unit[u].scale + 0.0
        return unscaled


def _rank(structure: findings.Structure) -> tuple[float, list[int]]:
    return structure.cost, list(structure.sizes)
