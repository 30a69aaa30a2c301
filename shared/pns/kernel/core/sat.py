"""The binding to a SAT solver: MiniSat 2.2, as python-sat ships it.

Variables are numbered from 1, and a literal is a variable or its negative. The compiled module is called
directly, since `pysat.solvers` takes longer to import than most problems take to solve.
"""

from collections.abc import Sequence
from itertools import combinations

import pycard
import pysolvers

# Effort is in the units of the kernel's clock, about an array access each.
PER_CALL = 4000
PER_PROPAGATION = 50
PER_CONFLICT = 4000
PER_CLAUSE = 400
MOST_PAIRS = 6  # literals, up to which "at most one" is written as pairs

_NO_SIGNALS = 0  # the library's own handler of Ctrl-C would jump out of the solver and corrupt it
_FREE_THE_GIL = 1


class Sat:
    """Clauses can be added between solves, and what was learnt is kept. Use it as a context manager."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.work = 0
        self._searched = 0
        self._solver = pysolvers.minisatgh_new()
        self._counters: list[object] = []
        self.add_clause([variables, -variables] if variables else [1, -1])  # so that a model has them all

    def __enter__(self) -> "Sat":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._solver is not None:
            pysolvers.minisatgh_del(self._solver)
            self._solver = None
        while self._counters:
            pycard.itot_del(self._counters.pop())

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_clause(self, literals: Sequence[int]) -> None:
        pysolvers.minisatgh_add_cl(self._solver, literals)
        self.work += PER_CLAUSE

    def add_clauses(self, clauses: Sequence[Sequence[int]]) -> None:
        add, solver = pysolvers.minisatgh_add_cl, self._solver
        for literals in clauses:
            add(solver, literals)
        self.work += PER_CLAUSE * len(clauses)

    def add_at_most_one(self, literals: Sequence[int]) -> None:
        rest = list(literals)
        while len(rest) > MOST_PAIRS:
            any_of_three = self.new_variable()
            self.add_at_most_one([rest.pop(), rest.pop(), rest.pop(), -any_of_three])
            rest.append(any_of_three)
        self.add_clauses([[-a, -b] for a, b in combinations(rest, 2)])

    def new_counter(self, literals: Sequence[int]) -> object:
        """A totalizer (Bailleux and Boufkhad) of the true literals, for `more_than`."""
        counter, clauses, _, self.variables = pycard.itot_new(literals, 1, self.variables, _NO_SIGNALS)
        self._counters.append(counter)
        self.add_clauses(clauses)
        return counter

    def more_than(self, counter: object, count: int) -> int:
        """A literal that is true if more than `count` of the counter's literals are."""
        clauses, outputs, self.variables = pycard.itot_inc(counter, count, self.variables, _NO_SIGNALS)
        self.add_clauses(clauses)
        return outputs[count]

    def solve(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """Whether the clauses and the assumed literals can all hold. None if about `effort` did not tell."""
        solver = self._solver
        pysolvers.minisatgh_pbudget(solver, effort // PER_PROPAGATION + 4 * self.variables)
        answer = pysolvers.minisatgh_solve_lim(solver, assumptions, _NO_SIGNALS, _FREE_THE_GIL)
        counts = pysolvers.minisatgh_acc_stats(solver)
        searched = PER_PROPAGATION * counts["propagations"] + PER_CONFLICT * counts["conflicts"]
        self.work += PER_CALL + 10 * len(assumptions) + searched - self._searched
        self._searched = searched
        return answer

    def model(self) -> list[int]:
        """After True: the true literal of each variable, that of variable v at v - 1."""
        self.work += 20 * self.variables
        return pysolvers.minisatgh_model(self._solver)

    def core(self) -> list[int]:
        """After False: assumptions that cannot all hold. Empty if the clauses alone cannot."""
        return pysolvers.minisatgh_core(self._solver) or []
