"""Turns outcomes, which number the units, into records, which name them, and back. Both are checked."""

import math
from collections.abc import Sequence
from time import monotonic

from msgspec.structs import replace

from pns.errors import SolverError
from pns.options import Options
from pns.outcome import Outcome
from pns.result import Alternative, Result
from pns.structure.check import check_structure
from pns.structure.network import Network, unit_numbers
from pns.structure.paths import can_start, start_order
from pns.structure.reasons import self_feeding_warning
from pns.structure.weights import Weights
from pns.verdict import OUT_OF_TIME, state_verdict
from pns.watch import Watch

ALL_TIE = (
    "no unit has a weight, so every solution structure ties; "
    "if the model's money is in flows and prices, use --objective cost"
)
UNFINISHED = "the search did not finish"


class Reporter:
    def __init__(self, network: Network, weights: Weights, options: Options) -> None:
        self.network, self.weights, self.options = network, weights, options

    def checked(self, chosen: Sequence[int]) -> Alternative:
        """The structure by its names. Raises SolverError if it fails the independent check."""
        network, options = self.network, self.options
        order = network.unit_names(start_order(network, chosen)) if options.startable else None
        weight, names = self.weights.total(chosen), network.unit_names(chosen)
        check_structure(network.problem, names, weight, options.require, options.forbid, order)
        return Alternative(weight, names, start_order=order)

    def report(self, result: Result, outcome: Outcome) -> None:
        """Put the outcome's structures in the result, and say how far they are proved."""
        network, weights = self.network, self.weights
        ranked = [self.checked(chosen) for chosen in outcome.structures]
        proved = len(ranked) if outcome.finished else outcome.proved
        stop, best = outcome.message or OUT_OF_TIME, self.options.best
        state_verdict(result, ranked, proved=proved, finished=outcome.finished, stop=stop, best=best)
        if not proved:
            # Solvers' bounds carry rounding, which must not be rounded up to a whole step.
            bound = outcome.bound - 1e-6 * weights.step
            result.bound = weights.unscaled(max(bound, sum(value for value in weights.values if value < 0)))
            if ranked:
                result.bound = min(result.bound, ranked[0].objective)
        if not ranked:
            return
        if result.problem_class == "cyclic" and not can_start(network, outcome.structures[0]):
            result.warnings.append(self_feeding_warning(network, outcome.structures[0]))
        if weights.sign == "nonnegative" and not any(weights.values):
            result.warnings.append(ALL_TIE)

    def outcome_of(self, earlier: Result) -> Outcome | None:
        """The structures of an earlier record that pass the check. Its bound cannot be checked."""
        structures = []
        for names in filter(None, [earlier.units, *(other.units for other in earlier.alternatives)]):
            chosen = unit_numbers(self.network, names)
            try:
                self.checked(chosen)
            except SolverError:
                continue
            structures.append(chosen)
        return Outcome(method="search", structures=self.lightest(structures)) if structures else None

    def lightest(self, structures: list[list[int]]) -> list[list[int]]:
        """The lightest distinct structures, as many as are to be ranked. Ties keep their order."""
        values = self.weights.values
        ranked = sorted(
            dict.fromkeys(map(tuple, structures)),
            key=lambda chosen: math.fsum(values[unit] for unit in chosen),
        )
        return [list(chosen) for chosen in ranked[: self.options.best or 1]]


class News:
    """A method's progress, passed on to a watch as records that never get worse."""

    def __init__(self, watch: Watch, reporter: Reporter, result: Result, start: Outcome | None) -> None:
        self._watch, self._reporter, self._result, self._known = watch, reporter, result, start
        self._began = monotonic()

    def is_due(self) -> bool:
        return self._watch.is_due()

    def tell(self, outcome: Outcome) -> None:
        known = self._known or outcome
        self._known = Outcome(
            method=outcome.method,
            structures=self._reporter.lightest([*outcome.structures, *known.structures]),
            proved=max(outcome.proved, known.proved),
            bound=max(outcome.bound, known.bound),
            message=UNFINISHED,
        )
        seconds = replace(self._result.seconds, solve=monotonic() - self._began)
        record = replace(
            self._result, method=outcome.method, nodes=outcome.nodes, seconds=seconds, warnings=[]
        )
        self._reporter.report(record, self._known)
        self._watch.tell(record)
