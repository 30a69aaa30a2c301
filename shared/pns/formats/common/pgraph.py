"""What the P-graph tools' formats share: typed materials, rates on arcs, and demands that mark products."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from msgspec.structs import replace

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.options import Products
from pns.parameters import NO_BOUND
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

RAW, INTERMEDIATE, PRODUCT = TYPES = ("raw_material", "intermediate", "product")
MATERIAL_KEYS = ("flow_rate_lower_bound", "flow_rate_upper_bound", "price")
UNIT_KEYS = ("capacity_lower_bound", "capacity_upper_bound", "fix_cost", "proportional_cost")

Arcs = Iterable[tuple[str, float]]  # materials with their rates


@dataclass
class Model:
    """A problem as a reader collects it."""

    types: dict[str, str] = field(default_factory=dict)
    materials: dict[str, Material] = field(default_factory=dict)
    units: list[Unit] = field(default_factory=list)
    exclusions: list[list[str]] = field(default_factory=list)
    flow_bound: float | None = None
    capacity_bound: float | None = None
    notes: list[Note] = field(default_factory=list)

    def add_material(self, material: Material, type: str, only_if_used: bool | None = None) -> None:
        if material.name in self.types:
            raise InvalidProblemError(
                f"material {quoted(material.name)} is named twice; give each material its own name"
            )
        limits.require_within(len(self.types) + 1, limits.MATERIALS, "materials")
        if is_conditional(material, type) if only_if_used is None else only_if_used:
            material = replace(material, only_if_used=True)
        self.types[material.name], self.materials[material.name] = type, material

    def add_unit(self, unit: Unit, inputs: Arcs, outputs: Arcs) -> None:
        limits.require_within(len(self.units) + 1, limits.UNITS, "units")
        self.units.append(with_arcs(unit, inputs, outputs))

    def problem(self, products: Products, optional: Iterable[str] | None = None, name: str = "") -> Problem:
        """Without `optional`, a product is optional if it has no demand and another product has one."""
        if not self.types:
            raise InvalidProblemError(
                "there are no materials; add the network to the model and save it again"
            )
        all_products = [name for name, type in self.types.items() if type == PRODUCT]
        if optional is None:
            optional = [name for name in all_products if not self.materials[name].flow_rate_lower_bound > 0]
            if len(optional) == len(all_products) and products != "all":
                optional = ()
                text = "no product has a required flow, so all are required; give one to those you need"
                self.notes.append(Note(text, "weight"))
        spared = set() if products == "all" else set(optional)
        return Problem(
            name=name,
            products=[name for name in all_products if name not in spared],
            raw_materials=[name for name, type in self.types.items() if type == RAW],
            units=self.units,
            optional_products=[name for name in all_products if name in spared],
            mutual_exclusions=[group for group in self.exclusions if group],
            materials=[m for m in self.materials.values() if m != Material(m.name)],
            default_flow_rate_upper_bound=None if self.flow_bound == NO_BOUND else self.flow_bound,
            default_capacity_upper_bound=None if self.capacity_bound == NO_BOUND else self.capacity_bound,
            notes=self.notes,
        )


def is_conditional(material: Material, type: str) -> bool:
    """To the P-graph solver, only a product's lower bound holds when no unit in use touches the material."""
    return type != PRODUCT and material.flow_rate_lower_bound > 0


def with_arcs(unit: Unit, inputs: Arcs, outputs: Arcs) -> Unit:
    consumed, made = _summed(inputs), _summed(outputs)
    return replace(
        unit,
        inputs=tuple(consumed),
        outputs=tuple(made),
        input_rates={name: rate for name, rate in consumed.items() if rate != 1} or None,
        output_rates={name: rate for name, rate in made.items() if rate != 1} or None,
    )


def _summed(arcs: Arcs) -> dict[str, float]:
    rates: dict[str, float] = {}
    for name, rate in arcs:
        rates[name] = rates.get(name, 0) + rate
    return rates


def arcs_of(names: Sequence[str], rates: Mapping[str, float] | None) -> list[tuple[str, float]]:
    return [(name, (rates or {}).get(name, 1)) for name in dict.fromkeys(names)]


def settings_of(item: Unit | Material) -> dict[str, float]:
    """Its numbers under the solver's keys, which Pgraph uses too."""
    keys = UNIT_KEYS if isinstance(item, Unit) else MATERIAL_KEYS
    values = {key: getattr(item, "weight" if key == "fix_cost" else key) for key in keys}
    return {key: value for key, value in values.items() if value is not None}


def annual(operating: float, investment: float, period: float) -> int | float:
    """The operating cost plus a year's share of the investment, rounded once."""
    if not investment:
        return operating
    if not period > 0:
        raise InvalidProblemError(f"the payout period is {period}; give a positive number of years")
    cost = Fraction(repr(operating)) + Fraction(repr(investment)) / Fraction(repr(period))
    if abs(cost) > 1e300:
        raise InvalidProblemError(
            "the annual cost is too large to be a finite number; check the payout period"
        )
    return int(cost) if cost.denominator == 1 else float(cost)


def typed_materials(problem: Problem) -> list[tuple[Material, str]]:
    """Every material of the problem with its type: raw materials, products, then the others."""
    types = dict.fromkeys(problem.raw_materials, RAW)
    types.update(dict.fromkeys((*problem.products, *problem.optional_products), PRODUCT))
    given = {material.name: material for material in problem.materials}
    for name in (*given, *(name for unit in problem.units for name in (*unit.inputs, *unit.outputs))):
        types.setdefault(name, INTERMEDIATE)
    return [(given.get(name) or Material(name), type) for name, type in types.items()]


def _changed_minimums(problem: Problem) -> Iterator[str]:
    changed = [
        material
        for material, type in (typed_materials(problem) if problem.materials else ())
        if material.flow_rate_lower_bound > 0 and material.only_if_used != is_conditional(material, type)
    ]
    if eased := [material.name for material in changed if not material.only_if_used]:
        yield (
            f"the lower bound of {listed(eased)} will hold only if a unit in use makes or consumes it "
            "(only_if_used), as P-graph files have it; the annual cost may fall"
        )
    if forced := [material.name for material in changed if material.only_if_used]:
        yield (
            f"the lower bound of {listed(forced)} will always hold: in P-graph files a product cannot be "
            "only_if_used; the annual cost may rise"
        )


def with_demands(problem: Problem, losses: list[str]) -> Problem:
    """The problem as a file must hold it in which only a required flow makes a product required."""
    losses += _changed_minimums(problem)
    if problem.optional_products and not problem.materials:
        losses.append(
            "in this format a product without a required flow (a demand) is optional, "
            "so each product was given 1; that keeps the lightest structure, "
            "but may change the annual cost"
        )
        return replace(problem, materials=[Material(p, flow_rate_lower_bound=1) for p in problem.products])
    # A made-up demand would change the cost of a model that has prices or bounds.
    demanded = {material.name for material in problem.materials if material.flow_rate_lower_bound > 0}
    has_demand = not demanded.isdisjoint((*problem.products, *problem.optional_products))
    if eased := [name for name in problem.products if has_demand and name not in demanded]:
        losses.append(f"{listed(eased)} will be read as optional; give it a required flow (a demand)")
    if forced := [name for name in problem.optional_products if not has_demand or name in demanded]:
        losses.append(
            f"{listed(forced)} will be read as required: in this format a product is optional "
            "only if it has no required flow (a demand) and another product has one"
        )
    return problem
