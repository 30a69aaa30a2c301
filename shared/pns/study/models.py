"""A study's model, prepared once and then solved with each scenario's numbers."""

import copy
import math
from collections.abc import Mapping, Sequence

from msgspec.structs import force_setattr, replace

from pns.errors import InvalidProblemError
from pns.options import Options
from pns.parameters import Parameter, with_values
from pns.problem import Problem
from pns.result import Result
from pns.solver import keep_bound, resolved, solve_with
from pns.structure.network import network_of
from pns.structure.slips import input_warnings
from pns.study.messages import Regret, RegretTask, Scenario, Solved, Study, Units
from pns.study.regret import regret_of
from pns.study.variations import Number
from pns.validation import LARGEST
from pns.watch import Watch

Changes = Mapping[Parameter, Number | None]  # None takes an upper bound away


class Model:
    def __init__(self, study: Study, options: Options) -> None:
        self.problem = study.problem()
        self._options = resolved(options, study.minimised)
        self._parameters = {parameter.name: parameter for parameter in study.parameters}
        self._weights = {unit.name: unit.weight for unit in self.problem.units}
        self._places = {unit.name: place for place, unit in enumerate(self.problem.units)}
        self._prepared = None
        if study.minimised == "cost":
            from pns.flow.prepared import Prepared

            self._warnings = input_warnings(network_of(self.problem), "cost")
            self._prepared = Prepared(self.problem, self._options)

    def solve(self, scenario: Scenario, watch: Watch) -> Result:
        """The record that `pns.solve` gives for the changed problem."""
        if scenario.error:
            raise InvalidProblemError(scenario.error)
        changes = {
            self._parameters[name]: value
            for name, value in scenario.values.items()
            if name not in scenario.kept
        }
        options = self._options_of(scenario)
        if self._prepared is None:
            return solve_with(self._changed(changes), options, watch)
        result = self._prepared.changed(changes).solve(options.require, options.forbid, watch)
        result.warnings = self._warnings + result.warnings
        if watch.start:
            keep_bound(result, watch.start)
        return result

    def _changed(self, changes: Changes) -> Problem:
        if not all(
            parameter.field == "weight" and abs(changes[parameter] or 0) <= LARGEST for parameter in changes
        ):
            return with_values(self.problem, changes)
        # A copy is not validated again, which would take longer than the solve.
        problem, units = copy.copy(self.problem), list(self.problem.units)
        for parameter, weight in changes.items():
            place = self._places[parameter.owner]
            units[place] = replace(units[place], weight=weight or 0)
        force_setattr(problem, "units", tuple(units))
        return problem

    def _options_of(self, scenario: Scenario | Solved) -> Options:
        options = self._options
        if not (scenario.require or scenario.forbid):
            return options
        return replace(
            options, require=options.require + scenario.require, forbid=options.forbid + scenario.forbid
        )

    def regrets(self, task: RegretTask) -> list[Regret]:
        costs = [self._built_costs(task.structures, scenario) for scenario in task.scenarios]
        optima = [scenario.optimum for scenario in task.scenarios]
        return [
            regret_of(column, optima, sum(abs(self._weights[unit]) for unit in units))
            for units, column in zip(task.structures, zip(*costs, strict=True), strict=True)
        ]

    def _built_costs(self, structures: Sequence[Units], scenario: Solved) -> Sequence[Number]:
        """What each structure costs once it is built. It is inf for one that cannot run."""
        changes = dict(zip(self._parameters.values(), scenario.values, strict=True))
        require = self._options_of(scenario).require
        if not (scenario.require or scenario.forbid):
            return self._costs(structures, changes, require)
        needed, banned = set(scenario.require), set(scenario.forbid)
        allowed = [units for units in structures if needed.issubset(units) and banned.isdisjoint(units)]
        costs = dict(zip(allowed, self._costs(allowed, changes, require), strict=True))
        return [costs.get(units, math.inf) for units in structures]

    def _costs(self, structures: Sequence[Units], changes: Changes, require: Units) -> Sequence[Number]:
        if self._prepared:
            return self._prepared.changed(changes).built_costs(structures, require)
        changed = {
            parameter.owner: changes[parameter] or 0 for parameter in changes if parameter.field == "weight"
        }
        weight_of = (self._weights | changed).__getitem__
        return [sum(map(weight_of, units)) for units in structures]
