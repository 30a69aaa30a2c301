"""A problem's way to a checked result under the cost objective."""

import copy
import math
from time import monotonic

from pns.errors import InvalidProblemError
from pns.flow import causes, remarks
from pns.flow.check import checked_flows
from pns.flow.methods import cheapest
from pns.options import Options
from pns.problem import Problem
from pns.result import Alternative, Result, Size
from pns.structure.classes import class_of
from pns.structure.findings import WIDEST_RATE, Findings, Structure
from pns.structure.network import Network
from pns.structure.plant import Layout, Plant
from pns.structure.weights import sign_of
from pns.text import quoted
from pns.verdict import OUT_OF_TIME, state_verdict
from pns.watch import Watch

SAFE_RATE = 3e4  # of a scaled unit; beyond it two rates may differ by more than a solver's precision
NO_PROOF = "the model's numbers lie too far apart"


def solve_cost(network: Network, options: Options, watch: Watch | None = None) -> Result:
    began, problem = monotonic(), network.problem
    plant = Layout(problem, network.materials).plant(problem)
    return solve_plant(problem, plant, class_of(network), options, watch, began)


def solve_plant(
    problem: Problem, plant: Plant, problem_class: str, options: Options, watch: Watch | None, began: float
) -> Result:
    """`plant` holds the problem's numbers."""
    deadline = began + (options.time_limit or math.inf)
    plant = plant.deciding(options.require, options.forbid)
    result = Result(
        status="infeasible", problem_class=problem_class, size=Size(len(plant.units), len(plant.materials))
    )
    reporter = Reporter(problem, plant, options, watch, result)
    starts = _stored_structures(plant, watch.start) if watch and watch.start else []
    prepared = monotonic()
    findings = cheapest(plant, options, deadline, options.best or 1, starts, reporter if watch else None)
    solved = monotonic()
    reporter.describe(result, findings)
    if findings.ray is not None:
        result.status, result.message = "invalid", causes.why_unbounded(problem, plant, findings.ray)
    elif findings.is_infeasible:
        result.message = causes.why_infeasible(plant, options, deadline)
    else:
        reporter.report(result, findings, OUT_OF_TIME if findings.out_of_time else NO_PROOF)
    seconds = result.seconds
    seconds.reduce, seconds.solve, seconds.check = prepared - began, solved - prepared, monotonic() - solved
    return result


def _stored_structures(plant: Plant, record: Result) -> list[list[int]]:
    """Only their names are taken: the search works out the sizes and costs anew."""
    if record.objective is None:
        return []
    numbers = {unit.name: number for number, unit in enumerate(plant.units)}
    stored = [alternative.units for alternative in record.alternatives] or [record.units]
    return [[numbers[name] for name in names if name in numbers] for names in stored]


class Reporter:
    """Turns findings into checked records, at the end and for the watch."""

    def __init__(
        self, problem: Problem, plant: Plant, options: Options, watch: Watch | None, blank: Result
    ) -> None:
        self._problem, self._plant, self._options = problem, plant, options
        self._watch, self._blank = watch, blank
        self._told: tuple[list[float], float] = ([], -math.inf)

    def is_due(self) -> bool:
        return self._watch is not None and self._watch.is_due()

    def tell(self, findings: Findings) -> None:
        news = [structure.cost for structure in findings.structures], findings.floor
        if self._watch and news != self._told and not findings.is_infeasible:
            self._told = news
            result = copy.deepcopy(self._blank)
            self.describe(result, findings)
            self.report(result, findings, OUT_OF_TIME)
            self._watch.tell(result)

    def describe(self, result: Result, findings: Findings) -> None:
        """Raises InvalidProblemError if the rates lay too far apart for a search."""
        units = self._plant.units
        spread, widest = findings.spread
        if spread > SAFE_RATE:
            name = quoted(units[widest].name)
            fault = f"the rates of unit {name} and of those around it lie far apart in any measurement units"
            remedy = "check them, and drop the arcs that are negligible"
            if spread > WIDEST_RATE:
                raise InvalidProblemError(f"{fault}, too far to be solved; {remedy}")
            result.warnings.append(f"{fault}, so rounding may have misled the solver; {remedy}")
        lightest = min([units[unit].fixed for unit in findings.kept], default=1)
        result.weight_sign = sign_of(lightest)
        result.method, result.nodes = findings.method, findings.nodes
        result.reduced_size = Size(len(findings.kept), findings.kept_materials)

    def report(self, result: Result, findings: Findings, stop: str) -> None:
        options, proved = self._options, findings.proved()
        ranked = [self._checked(structure) for structure in findings.structures]
        finished = proved >= (options.best or 1) or findings.floor == math.inf
        state_verdict(result, ranked, proved=proved, finished=finished, stop=stop, best=options.best)
        if not proved:
            result.bound = findings.floor if math.isfinite(findings.floor) else None
        if ranked:
            result.warnings += remarks.warnings(self._problem, self._plant, options, findings, result)

    def _checked(self, structure: Structure) -> Alternative:
        units, options = self._plant.units, self._options
        sizes = {units[unit].name: size for unit, size in structure.sizes.items()}
        flows = checked_flows(self._problem, sizes, structure.cost, options.require, options.forbid)
        return Alternative(float(f"{structure.cost:.14g}") + 0.0, list(sizes), flows)
