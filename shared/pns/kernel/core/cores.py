"""Core-guided search: the cheapest way to satisfy clauses, found from below (the OLL method).

It assumes that nothing is paid for. A *core* is a set of assumptions that cannot all hold, so it raises the
bound by the least of their prices, and a counter then charges for each further one of them that fails. After
Morgado, Dodaro and Marques-Silva (2014), with the delayed counters of Berg and Järvisalo (2017).
"""

import math
from collections.abc import Mapping, Sequence

from pns.kernel.core.sat import Sat

HARD_CORE = 500_000  # a core that took more effort than this is worth shrinking
SHRINK_EFFORT = 200_000  # for each try to do without one literal of a core
LONGEST_SHRUNK = 200  # literals


class CoreSearch:
    """`costs` gives the whole, positive price of each literal that costs something when it is true.

    Clauses may be added to `sat` at any time. The caller judges each model that `advance` returns: it either
    adds a clause that the model breaks, or calls `set_limit` with less than the model's cost.
    """

    def __init__(self, sat: Sat, costs: Mapping[int, int]) -> None:
        self.sat = sat
        self.bound: float = 0  # no model within the limit is cheaper; infinite if there is none
        self._limit = math.inf
        self._prices = {-literal: cost for literal, cost in costs.items()}  # of breaking each assumption
        self._level = max(self._prices.values(), default=0) + 1
        self._assumed: dict[int, None] = {}  # those with a price of `_level` or more
        self._counted: dict[int, tuple[object, int, int, int]] = {}  # counter, count, size and price
        self._waiting: list[tuple[list[int], int]] = []  # cores that have no counter yet
        self._lower_level()

    @property
    def is_exhausted(self) -> bool:
        """No model is within the limit."""
        return self.bound > self._limit or self.bound == math.inf

    def set_limit(self, limit: float) -> None:
        """From now on, only models that cost at most this are of interest."""
        if limit < self._limit:
            self._limit = limit
            self._rule_out_dear()

    def add_core(self, literals: Sequence[int]) -> None:
        """Tell it that one of these costly literals is true in every model. That saves a solve."""
        core = [-literal for literal in literals]
        if all(assumption in self._assumed for assumption in core):
            self._pay_for(core)

    def add_clique(self, literals: Sequence[int]) -> None:
        """Tell it that at most one of these costly literals is false in any model."""
        if len(literals) == 2:
            self.add_core(literals)
        if len(literals) <= 2 or not all(-literal in self._prices for literal in literals):
            return
        price = min(self._prices[-literal] for literal in literals)
        for literal in literals:
            self._charge(-literal, -price)
        self.bound += price * (len(literals) - 1)
        all_true = self.sat.new_variable()
        self.sat.add_clause([all_true, *[-literal for literal in literals]])
        self._charge(-all_true, price)

    def advance(self, effort: int) -> list[int] | None:
        """Search until the next model, as `Sat.model` gives it. None after about `effort`, or if exhausted.

        Models on the way can cost more than `bound`. One that costs `bound` is a cheapest one.
        """
        sat = self.sat
        end = sat.work + effort
        while sat.work < end and not self.is_exhausted:
            began = sat.work
            answer = sat.solve(list(self._assumed), end - sat.work)
            if answer:
                model = sat.model()
                if self._waiting:
                    self._count_waiting()
                else:
                    self._lower_level()
                self._rule_out_dear()
                return model
            if answer is not None:
                core, was_hard = sat.core(), sat.work - began > HARD_CORE
                # The core comes in reverse order, and so often yields a smaller one at once.
                if len(core) > 3 and sat.solve(core, 0) is False:
                    core = sat.core()
                self._pay_for(self._shrunk(core) if was_hard else core)
        return None

    def _shrunk(self, core: list[int]) -> list[int]:
        if not 1 < len(core) <= LONGEST_SHRUNK:
            return core
        needed: list[int] = []
        rest = sorted(core, key=self._prices.__getitem__, reverse=True)
        while rest and len(needed) + len(rest) > 1:
            tried = rest.pop()
            if self.sat.solve(needed + rest, SHRINK_EFFORT) is False:
                smaller = set(self.sat.core())
                if not smaller:
                    return []
                rest = [literal for literal in rest if literal in smaller]
            else:
                needed.append(tried)
        return needed + rest

    def _pay_for(self, core: list[int]) -> None:
        if not core:
            self.bound = math.inf
            return
        price = min([self._prices[assumption] for assumption in core])
        self.bound += price
        for assumption in core:
            self._charge(assumption, -price)
        self._waiting.append((core, price))
        if len(core) == 1:
            self.sat.add_clause([-core[0]])

    def _charge(self, assumption: int, by: int) -> None:
        price = self._prices[assumption] = self._prices.get(assumption, 0) + by
        if price >= self._level:
            self._assumed[assumption] = None
        else:
            self._assumed.pop(assumption, None)
            if not price:
                del self._prices[assumption]

    def _count_waiting(self) -> None:
        for core, price in self._waiting:
            for assumption in core:
                if assumption in self._counted:
                    counter, count, size, its_price = self._counted.pop(assumption)
                    self._assume_at_most(counter, count + 1, size, its_price)
            if len(core) > 1:
                counter = self.sat.new_counter([-assumption for assumption in core])
                self._assume_at_most(counter, 1, len(core), price)
        self._waiting.clear()

    def _assume_at_most(self, counter: object, count: int, size: int, price: int) -> None:
        if count < size:
            assumption = -self.sat.more_than(counter, count)
            self._counted[assumption] = (counter, count, size, price)
            self._charge(assumption, price)

    def _lower_level(self) -> None:
        """Take in the next cheaper assumptions. Dear ones come first, as their cores gain most."""
        dearest = max([price for price in self._prices.values() if price < self._level], default=0)
        if dearest:
            self._level = dearest // 2 + 1
            self._assumed = {a: None for a, price in self._prices.items() if price >= self._level}

    def _rule_out_dear(self) -> None:
        """An assumption whose price would take the bound past the limit becomes a clause."""
        room = self._limit - self.bound
        for assumption in [a for a, price in self._prices.items() if price > room]:
            self.sat.add_clause([assumption])
            self._charge(assumption, -self._prices[assumption])
        self.sat.work += 40 * len(self._prices)
