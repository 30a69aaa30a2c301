"""A problem's way to a checked result under the weight objective."""

import math
from collections.abc import Callable
from functools import partial
from time import monotonic

from msgspec.structs import replace

from pns.covering.methods import run_method
from pns.covering.reporting import News, Reporter
from pns.covering.starting import run_startable
from pns.options import Options
from pns.outcome import Outcome
from pns.result import Result, Size
from pns.structure import reasons
from pns.structure.classes import class_of
from pns.structure.conflicts import why_excluded
from pns.structure.maximal import maximal_structure
from pns.structure.network import Network, unit_numbers
from pns.structure.weights import no_weights, weights_of
from pns.watch import Watch


def solve_weight(whole: Network, options: Options, watch: Watch | None = None) -> Result:
    began = monotonic()
    deadline = began + (options.time_limit or math.inf)
    forbidden, required = unit_numbers(whole, options.forbid), unit_numbers(whole, options.require)
    reduction = maximal_structure(whole, forbidden, required)
    problem_class = class_of(whole if reduction.unmade else reduction.network)
    if options.startable and problem_class == "cyclic" and not reduction.unmade:
        reduction = maximal_structure(whole, forbidden, required, startable=True)
        problem_class = class_of(whole if reduction.unmade else reduction.network)
    network = reduction.network
    weights = weights_of(whole if reduction.unmade else network)
    result = Result(
        status="infeasible",
        problem_class=problem_class,
        weight_sign=weights.sign,
        size=Size(len(whole.units), len(whole.materials)),
        reduced_size=Size(len(network.units), network.material_count()),
    )
    reduced = monotonic()
    result.seconds.reduce = reduced - began
    if reduction.unmade or reduction.lost:
        result.method = "reduction"
        result.message = reasons.why_unmade(reduction, whole) or reasons.why_required_lost(reduction, whole)
        return result

    reporter = Reporter(network, weights, options)
    start = reporter.outcome_of(watch.start) if watch and watch.start else None
    outcome = _method_for(options, problem_class)(
        network,
        weights,
        problem_class == "cyclic",
        options,
        deadline,
        required=reduction.required,
        start=start,
        progress=News(watch, reporter, result, start) if watch else None,
    )
    solved = monotonic()
    result.seconds.solve = solved - reduced
    result.method, result.nodes = outcome.method, outcome.nodes
    if outcome.finished and not outcome.structures:
        result.message = _why_excluded(whole, options, deadline)
    else:
        reporter.report(result, outcome)
    result.seconds.check = monotonic() - solved
    return result


def _method_for(options: Options, problem_class: str) -> Callable[..., Outcome]:
    """Without a cycle, every solution structure can start."""
    return run_startable if options.startable and problem_class == "cyclic" else run_method


def why_none(network: Network, options: Options, deadline: float) -> str:
    """The exclusions that leave a maximal structure without a solution structure. Empty if it has one."""
    return (
        ""
        if _has_structure(options, network, [], [], deadline)
        else _why_excluded(network, options, deadline)
    )


def _why_excluded(whole: Network, options: Options, deadline: float) -> str:
    network = maximal_structure(whole, startable=options.startable).network
    return why_excluded(
        network,
        deadline,
        partial(_has_structure, replace(options, best=None)),
        forbidden=unit_numbers(network, options.forbid),
        required=unit_numbers(network, options.require),
        startable=options.startable,
    )


def _has_structure(
    options: Options, whole: Network, forbidden: list[int], required: list[int], deadline: float
) -> bool | None:
    """None if the deadline came first."""
    reduction = maximal_structure(whole, forbidden, required, options.startable)
    network = reduction.network
    problem_class = class_of(network)
    run = _method_for(options, problem_class)
    outcome = run(
        network,
        no_weights(network),
        problem_class == "cyclic",
        options,
        deadline,
        required=reduction.required,
    )
    return bool(outcome.structures) if outcome.structures or outcome.finished else None
