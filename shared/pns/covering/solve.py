"""A problem's way to a checked result under the weight objective."""

import math
from functools import partial
from time import monotonic

from msgspec.structs import replace

from pns.covering.methods import run_method
from pns.options import Options
from pns.outcome import Outcome
from pns.result import Alternative, Result, Size
from pns.structure import reasons
from pns.structure.check import check_structure
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import Network
from pns.structure.paths import can_start
from pns.structure.weights import Weights, no_weights, weights_of
from pns.verdict import OUT_OF_TIME, state_verdict
from pns.watch import Watch

ALL_TIE = (
    "no unit has a weight, so every solution structure ties; "
    "if the model's money is in flows and prices, use --objective cost"
)


def solve_weight(whole: Network, options: Options, watch: Watch | None = None) -> Result:
    began = monotonic()
    deadline = began + (options.time_limit or math.inf)
    reduction = maximal_structure(whole)
    network = reduction.network
    classified = whole if reduction.unmade else network
    weights = weights_of(classified)
    result = Result(
        status="infeasible",
        problem_class=class_of(classified),
        weight_sign=weights.sign,
        size=Size(len(whole.units), len(whole.materials)),
        reduced_size=Size(len(network.units), network.material_count()),
    )
    reduced = monotonic()
    result.seconds.reduce = reduced - began
    if reduction.unmade:
        result.method, result.message = "reduction", reasons.why_unmade(reduction, whole)
        return result

    outcome = run_method(network, weights, result.problem_class == "cyclic", options, deadline)
    solved = monotonic()
    result.seconds.solve = solved - reduced
    result.method, result.nodes = outcome.method, outcome.nodes
    if outcome.finished and not outcome.structures:
        result.message = reasons.why_excluded(network, deadline, partial(_has_structure, options))
    else:
        _report(result, outcome, network, weights, options)
    result.seconds.check = monotonic() - solved
    return result


def _has_structure(options: Options, network: Network, deadline: float) -> bool | None:
    """None if the deadline came first."""
    outcome = run_method(network, no_weights(network), False, replace(options, best=None), deadline)
    return bool(outcome.structures) if outcome.structures or outcome.finished else None


def _report(result: Result, outcome: Outcome, network: Network, weights: Weights, options: Options) -> None:
    """Name and check the outcome's structures, and say how far they are proved."""
    ranked = []
    for chosen in outcome.structures:
        ranked.append(Alternative(weights.total(chosen), network.unit_names(chosen)))
        check_structure(network.problem, ranked[-1].units, ranked[-1].objective)
    proved = len(ranked) if outcome.finished else outcome.proved
    stop = outcome.message or OUT_OF_TIME
    state_verdict(result, ranked, proved=proved, finished=outcome.finished, stop=stop, best=options.best)
    if not proved:
        # Solvers' bounds carry rounding, which must not be rounded up to a whole step.
        bound = outcome.bound - 1e-6 * weights.step
        result.bound = weights.unscaled(max(bound, sum(value for value in weights.values if value < 0)))
        if ranked:
            result.bound = min(result.bound, ranked[0].objective)
    if not ranked:
        return
    if result.problem_class == "cyclic" and not can_start(network, outcome.structures[0]):
        result.warnings.append(reasons.self_feeding_warning(network, outcome.structures[0]))
    if weights.sign == "nonnegative" and not any(weights.values):
        result.warnings.append(ALL_TIE)
