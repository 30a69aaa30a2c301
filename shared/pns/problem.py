"""The problem (P, R, O) with weights, and the flow data that only the cost objective reads."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import msgspec

from pns import parameters, validation
from pns.errors import UsageError

if TYPE_CHECKING:
    Names = Sequence[str]
else:
    Names = tuple[str, ...]  # so that msgspec decodes straight to tuples


class Unit(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """An operating unit. `weight` is also its fixed cost under the cost objective.

    A material that has no entry in `input_rates` or `output_rates` has the rate 1.
    An upper bound of None means the problem's default.
    """

    name: str
    inputs: Names
    outputs: Names
    weight: int | float = 1
    input_rates: Mapping[str, float] | None = None
    output_rates: Mapping[str, float] | None = None
    proportional_cost: float = 0.0
    capacity_lower_bound: float = 0.0
    capacity_upper_bound: float | None = None


class Material(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """The price and flow bounds of a material. An upper bound of None means the problem's default.

    The bounds hold for the consumption of a raw material, and for the net flow of any other. With
    `only_if_used`, the lower bound holds only if a unit in use makes or consumes the material.
    """

    name: str
    price: float = 0.0
    flow_rate_lower_bound: float = 0.0
    flow_rate_upper_bound: float | None = None
    only_if_used: bool = False


class Note(msgspec.Struct, frozen=True):
    """What a reader noticed in a file. It becomes a warning of the result, or a refusal if it is `fatal`."""

    text: str
    objective: Literal["weight", "cost"] | None = None  # None: it matters under both
    fatal: bool = False


class Problem(msgspec.Struct, frozen=True, kw_only=True, eq=False):
    """A process network synthesis problem. It is validated when it is made, and never changes.

    An optional product may be made but is not required. A mutual exclusion allows at most one of its units.
    `materials` need list only those with a price or a bound. A default bound of None is no bound.

    >>> mill = Unit("mill", inputs=["corn"], outputs=["sugar"], weight=4)
    >>> Problem(products=["sugar"], raw_materials=["corn"], units=[mill]).units[0].weight
    4
    """

    name: str = ""
    products: Sequence[str]
    raw_materials: Sequence[str]
    units: Sequence[Unit]
    optional_products: Sequence[str] = ()
    mutual_exclusions: Sequence[Sequence[str]] = ()
    materials: Sequence[Material] = ()
    default_flow_rate_upper_bound: float | None = None
    default_capacity_upper_bound: float | None = None
    notes: Sequence[Note] = ()

    def __post_init__(self) -> None:
        validation.settle(self, Unit, Material)

    def changed(self, values: Mapping[str, float | str]) -> "Problem":
        """A copy in which each named parameter has the given value. "+10%" raises the present value by 10%.

        A parameter is a material or a unit, a dot, and a field: `gas.price`, `boiler.weight`, or for a rate
        `boiler.input_rates.gas`. Raises UsageError for a wrong name or value.

        >>> mill = Unit("mill", inputs=["corn"], outputs=["sugar"], weight=40)
        >>> plant = Problem(products=["sugar"], raw_materials=["corn"], units=[mill])
        >>> plant.changed({"mill.weight": "+10%"}).units[0].weight
        44
        """
        if not hasattr(values, "items"):
            raise UsageError(f"changed takes a dictionary such as {{'gas.price': 35}}, not {values!r:.80}")
        return parameters.changed(self, values.items())

    def _repr_html_(self) -> str:
        from pns.notebook import problem_html

        return problem_html(self)

    def __eq__(self, other: object) -> bool:
        """Notes tell of the file and not of the problem, so they do not count."""
        if not isinstance(other, Problem):
            return NotImplemented
        return all(getattr(self, f) == getattr(other, f) for f in self.__struct_fields__ if f != "notes")
