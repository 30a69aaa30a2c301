"""One network, laid out once and solved with many sets of numbers.

No solve uses what an earlier one found, so each answer is that of `pns.solve` on the changed problem.
"""

import copy
from collections.abc import Iterable, Mapping, Sequence
from time import monotonic
from typing import Any

from msgspec.structs import force_setattr, replace

from pns.errors import InvalidProblemError
from pns.flow.methods import built_costs
from pns.flow.solve import solve_plant
from pns.options import Options
from pns.parameters import Parameter
from pns.problem import Material, Problem
from pns.result import Result
from pns.structure.classes import class_of
from pns.structure.network import network_of
from pns.structure.plant import Layout
from pns.text import quoted
from pns.validation import LARGEST
from pns.watch import Watch


class Prepared:
    def __init__(self, problem: Problem, options: Options) -> None:
        network = network_of(problem)
        self.problem, self.options = problem, options
        self.problem_class = class_of(network)
        self.layout = Layout(problem, network.materials)
        self._units = {unit.name: number for number, unit in enumerate(problem.units)}
        self._materials = {material.name: number for number, material in enumerate(problem.materials)}
        self._numbered: dict[tuple[str, ...], list[int]] = {}

    def changed(self, values: Mapping[Parameter, float | None]) -> "Case":
        """None takes away an upper bound. Raises InvalidProblemError for a value that no problem may have."""
        units, materials = list(self.problem.units), list(self.problem.materials)
        added: dict[str, Material] = {}
        for parameter, value in values.items():
            _require_valid(parameter, value)
            name, field = parameter.owner, parameter.field
            change: dict[str, Any] = {field: value}
            if parameter.kind == "unit":
                at = self._units[name]
                if parameter.material is not None:
                    change[field] = {**(getattr(units[at], field) or {}), parameter.material: value}
                units[at] = replace(units[at], **change)
            elif name in self._materials:
                at = self._materials[name]
                materials[at] = replace(materials[at], **change)
            else:
                added[name] = replace(added.get(name) or Material(name), **change)
        # A copy is not validated again, which would take longer than the solve.
        problem = copy.copy(self.problem)
        force_setattr(problem, "units", tuple(units))
        force_setattr(problem, "materials", (*materials, *added.values()))
        return Case(self, problem)

    def numbered(self, names: Sequence[str]) -> list[int]:
        key = tuple(names)
        if key not in self._numbered:
            self._numbered[key] = sorted(self._units[name] for name in key)
        return self._numbered[key]


def _require_valid(parameter: Parameter, value: float | None) -> None:
    least = -LARGEST if parameter.material is None else 0
    if not (parameter.field.endswith("upper_bound") if value is None else least <= value <= LARGEST):
        raise InvalidProblemError(
            f"{quoted(parameter.name)} is {value}; give a finite number between {least:g} and {LARGEST:g}"
        )


class Case:
    """The prepared network with one set of numbers."""

    def __init__(self, prepared: Prepared, problem: Problem) -> None:
        self.problem, self._prepared = problem, prepared
        self._plant = prepared.layout.plant(problem)

    def solve(
        self,
        require: Iterable[str] | None = None,
        forbid: Iterable[str] | None = None,
        watch: Watch | None = None,
    ) -> Result:
        """`require` and `forbid` replace those of the options. The warnings on the input are left out."""
        began, options = monotonic(), self._prepared.options
        required = options.require if require is None else tuple(require)
        forbidden = options.forbid if forbid is None else tuple(forbid)
        if required != options.require or forbidden != options.forbid:
            options = replace(options, require=required, forbid=forbidden)

        def completed(result: Result) -> Result:
            result.id = result.name = self.problem.name
            result.minimised, result.time_limit = "cost", options.time_limit
            result.seconds.total = monotonic() - began
            return result

        if watch:
            watch.complete_with(completed)
        problem_class = self._prepared.problem_class
        return completed(solve_plant(self.problem, self._plant, problem_class, options, watch, began))

    def built_costs(self, structures: Sequence[Sequence[str]], require: Iterable[str] = ()) -> list[float]:
        """The cost of each structure once it is built: its fixed costs are paid, and no other unit exists.

        Each size is 0 or within its bounds; that of a required unit is within them. The cost is infinity if
        the structure cannot run, minus that if it earns without limit, and NaN if nothing could be proved.
        """
        plant = self._plant.deciding(tuple(require), ())
        numbered = [self._prepared.numbered(names) for names in structures]
        return built_costs(plant, self._prepared.options, numbered)
