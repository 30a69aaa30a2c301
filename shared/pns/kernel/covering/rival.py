"""The core-guided search as the tree's rival: how it begins, and how much of the effort it has earned."""

import heapq
import math
from collections.abc import Iterator

from pns.kernel.core.cores import CoreSearch
from pns.kernel.core.sat import Sat

SLICE = 10_000_000  # of effort between two looks at the clock
SHORT_CLAUSE = 6  # literals; a propagation takes longer in proportion where the mean is above this

# The effort that the rival gets for each unit of the tree's.
AHEAD = 3.0  # its bound is the better one
EVEN = 1.0
BEHIND = 0.04
TRIAL = 6  # it is even with the tree for this many times the effort of setting it up


class Rival:
    """Variable v of the clauses is `variables[v - 1]` of the search, and costs `costs[v - 1]`.

    At most one literal of each of the `exclusions` may fail. `step` is 0 if the costs are whole numbers.
    """

    def __init__(
        self,
        variables: list[int],
        costs: list[float],
        offset: float,
        step: float,
        clauses: list[list[int]],
        exclusions: list[list[int]],
    ) -> None:
        self.variables = variables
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
        self._sat = Sat(len(variables))
        self._sat.add_clauses(clauses)
        for literals in exclusions:
            self._sat.add_at_most_one([-literal for literal in literals])
        self._cores = CoreSearch(self._sat, prices)
        plain = sorted([clause for clause in clauses if all(map(prices.__contains__, clause))], key=len)
        for clique in _cliques([clause for clause in plain if len(clause) == 2]):
            self._cores.add_clique(clique)
        for clause in plain:
            self._cores.add_core(clause)
        self._trial = TRIAL * (self._sat.work + 2000 * len(variables))
        self._last_rise, self._bound = 0, -math.inf

    def close(self) -> None:
        self._sat.close()

    def rule_out(self, literals: list[int], limit: float) -> None:
        """None of these holds in a structure within the limit."""
        self.ruled_out_at = limit
        self._sat.add_clauses([[-literal] for literal in literals])

    def allowance(self, spent: int, tree_bound: float, is_promising: bool) -> int:
        """The effort of its next turn. The tree, whose bound is given, and it have `spent` this together."""
        is_rising = self.work < 4 * self._last_rise
        if self._bound >= tree_bound:
            share = AHEAD if is_rising else EVEN
        else:
            share = EVEN if is_promising and self.work < self._trial else BEHIND
        return int(share * (spent - self.work)) - self.work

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


def _cliques(pairs: list[list[int]]) -> Iterator[list[int]]:
    """Disjoint sets of literals in which each two are a pair, greedily from those with the fewest partners."""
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
            clique.append(min([(-len(partners[x] & shared), len(partners[x]), x) for x in shared])[2])
            shared &= partners[clique[-1]]
        for member in clique:
            for other in partners.pop(member):
                partners[other].discard(member)
                heapq.heappush(waiting, (len(partners[other]), other))
        yield clique
