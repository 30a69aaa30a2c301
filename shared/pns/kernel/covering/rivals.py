"""The searches that take turns with a tree, and how much of the effort each has earned.

Effort is the kernel's counted work, so every machine takes the same turns.
"""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from pns.kernel.core.cores import CoreSearch
from pns.kernel.core.sat import Sat
from pns.mip.tolerances import GAP, bound_error, cost_scale

# The effort that a rival gets for each unit of the tree's.
AHEAD = 3.0
EVEN = 1.0
BEHIND = 0.04
WHILE_IMPROVING = 0.15  # for HiGHS, as long as the tree keeps finding lighter structures

TRIAL = 6  # promising cores are even with the tree for this many times the effort of setting them up
SLICE = 10_000_000  # of effort between two looks at the clock
SHORT_CLAUSE = 6  # literals; a propagation takes longer in proportion where the mean is above this
MOST_COMPARED = 30  # candidates for each place in a clique

MIP_START = 100_000_000  # the effort of loading HiGHS
MIP_STEP = 300  # of one of its steps, for each entry of the matrix
MIP_FIRST_STEPS = 90  # up to its first bound


class Formula(NamedTuple):
    """What is left of a tree's root. Its variable v is `variables[v - 1]` and costs `costs[v - 1]`."""

    variables: list[int]
    costs: list[float]
    offset: float
    step: float  # 0 if the costs are whole numbers
    clauses: list[list[int]]
    exclusions: list[list[int]]  # at most one literal of each may fail


class Standing(NamedTuple):
    """How the tree is doing."""

    work: int  # its own
    work_with_cores: int
    bound: float
    entries: int  # of its root
    suits_cores: bool
    is_stalled: bool  # no proof is in sight
    is_settled: bool  # its structure has stood for most of the time, or is close to a bound


class CoreRival:
    """The core-guided search. It gets more effort than the tree once its bound is the better one."""

    def __init__(self, formula: Formula) -> None:
        self.variables, costs, offset, step, clauses, exclusions = formula
        self.work = 0
        self.ruled_out_at = math.inf
        # Prices are rounded down, which keeps the bound true, and all together by less than a step.
        self._scale = 2 ** math.ceil(math.log2(4 * len(costs) / step)) if step else 1
        self._offset = offset + math.fsum([cost for cost in costs if cost < 0])
        prices = {
            variable if cost > 0 else -variable: price
            for variable, cost in enumerate(costs, 1)
            if (price := int(abs(cost) * self._scale))
        }
        self._pace = max(1.0, sum(map(len, clauses)) / (SHORT_CLAUSE * len(clauses) or 1))
        self._sat = Sat(len(costs))
        self._sat.add_clauses(clauses)
        for literals in exclusions:
            self._sat.add_at_most_one([-literal for literal in literals])
        self._cores = CoreSearch(self._sat, prices)
        plain = sorted([clause for clause in clauses if all(map(prices.__contains__, clause))], key=len)
        for clique in _cliques([clause for clause in plain if len(clause) == 2]):
            self._cores.add_clique(clique)
        for clause in plain:
            self._cores.add_core(clause)
        self._trial = TRIAL * (self._sat.work + 2000 * len(costs))
        self._last_rise, self._bound = 0, -math.inf

    def close(self) -> None:
        self._sat.close()

    def rule_out(self, literals: list[int], limit: float) -> None:
        """None of these holds in a structure within the limit."""
        self.ruled_out_at = limit
        self._sat.add_clauses([[-literal] for literal in literals])

    def allowance(self, tree: Standing) -> int:
        """The effort of its next turn."""
        if self._bound >= tree.bound and (tree.suits_cores or tree.is_stalled):
            share = AHEAD if self.work < 4 * self._last_rise else EVEN
        else:
            share = EVEN if tree.suits_cores and self.work < self._trial else BEHIND
        return int(share * tree.work) - self.work

    def advance(self, effort: int, limit: float) -> list[int] | None:
        """Look for a model that weighs at most `limit`. One that comes back may weigh more."""
        self._cores.set_limit((limit - self._offset) * self._scale)
        model = self._cores.advance(int(min(effort, SLICE) / self._pace) + 1)
        self.work = int(self._sat.work * self._pace)
        return model

    def bound(self, limit: float) -> float:
        """No structure within the limit is lighter than this."""
        self._cores.set_limit((limit - self._offset) * self._scale)
        bound = math.inf if self._cores.is_exhausted else self._offset + self._cores.bound / self._scale
        if bound > self._bound:
            self._last_rise, self._bound = self.work, bound
        return bound


class MipRival:
    """HiGHS, with its sparse simplex and its cuts. It gets effort only while the tree is stalled."""

    def __init__(self, formula: Formula, limit: float) -> None:
        from pns.mip.paused import PausedMip

        self.variables, costs, self._offset, step, clauses, exclusions = formula
        self.work = 0
        self._largest, step = max(map(abs, costs)), step or 1
        self._scale = cost_scale(step, self._largest)
        self._rows = clauses + exclusions
        self._needs = [1] * len(clauses) + [len(literals) - 1 for literals in exclusions]
        self._per_step = MIP_STEP * sum(map(len, self._rows))
        self._cutoff = limit - self._offset + 0.5 * step
        scaled = [cost * self._scale for cost in costs]
        gap = GAP * step * self._scale
        self._mip = PausedMip(scaled, self._rows, self._needs, self._cutoff * self._scale, gap)
        self._bound = -math.inf

    def close(self) -> None:
        self._mip.close()

    @staticmethod
    def is_due(tree: Standing) -> bool:
        return _mip_share(tree) * tree.work_with_cores > MIP_START + MIP_FIRST_STEPS * MIP_STEP * tree.entries

    def allowance(self, tree: Standing) -> int:
        return 0 if self._mip.has_ended else int(_mip_share(tree) * tree.work_with_cores) - self.work

    def advance(self, effort: int, limit: float) -> list[int] | None:
        """Nothing changes until its turn is over, so that the moment of looking does not matter."""
        mip = self._mip
        if not mip.advance(effort // self._per_step + 1):
            return None
        self.work = max(mip.steps * self._per_step, self.work + effort * mip.has_ended)
        # It says nothing of what lies beyond the cutoff, not even if it ends there with a point.
        bound = min(mip.bound / self._scale, self._cutoff)
        self._bound = self._offset + bound - bound_error(bound, self._largest, self._scale)
        if mip.point is None:
            return None
        model = [variable if value else -variable for variable, value in enumerate(mip.point, 1)]
        mip.point, holds = None, set(model).intersection
        return (
            model
            if all(len(holds(row)) >= need for row, need in zip(self._rows, self._needs, strict=True))
            else None
        )

    def bound(self, limit: float) -> float:
        return self._bound


def _mip_share(tree: Standing) -> float:
    return 0 if not tree.is_stalled else EVEN if tree.is_settled else WHILE_IMPROVING


def _cliques(pairs: list[list[int]]) -> Iterator[list[int]]:
    """Disjoint sets of literals in which each two are a pair, begun where partners are fewest."""
    partners: dict[int, set[int]] = {}
    for a, b in pairs:
        partners.setdefault(a, set()).add(b)
        partners.setdefault(b, set()).add(a)
    waiting = sorted((len(others), literal) for literal, others in partners.items())
    while waiting:
        literal = heapq.heappop(waiting)[1]
        if not partners.get(literal):
            continue
        clique, shared = [literal], partners[literal].copy()
        while shared:
            compared = sorted(shared)[:MOST_COMPARED]
            clique.append(min([(-len(partners[x] & shared), len(partners[x]), x) for x in compared])[2])
            shared &= partners[clique[-1]]
        for member in clique:
            for other in partners.pop(member):
                partners[other].discard(member)
                heapq.heappush(waiting, (len(partners[other]), other))
        yield clique
