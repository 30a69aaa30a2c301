"""The record of one instance: what `pns.solve` returns, and one line of results.jsonl."""

from typing import Literal

import msgspec

Status = Literal["optimal", "feasible", "infeasible", "unknown", "invalid", "failed", "cancelled"]


class Cost(msgspec.Struct, frozen=True, gc=False):
    """The annual cost is fixed + proportional + raw_materials - revenue."""

    fixed: float
    proportional: float
    raw_materials: float
    revenue: float


class Flows(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """How a structure runs under the cost objective. A raw material's net flow is negative.

    The costs by unit and material, and `consumed`, leave out zeros. In a record of release 1.0 they are None.
    """

    sizes: dict[str, float]
    net_flows: dict[str, float]
    cost: Cost
    fixed_costs: dict[str, float] | None = None  # by unit
    proportional_costs: dict[str, float] | None = None  # by unit
    material_costs: dict[str, float] | None = None  # revenue is negative
    consumed: dict[str, float] | None = None  # of each material that is both made and consumed


class Alternative(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    objective: int | float
    units: list[str]
    flows: Flows | None = None
    start_order: list[str] | None = None


class Size(msgspec.Struct, frozen=True, gc=False):
    units: int
    materials: int


class Seconds(msgspec.Struct, gc=False):
    read: float = 0.0
    reduce: float = 0.0
    solve: float = 0.0
    check: float = 0.0
    total: float = 0.0


class Result(msgspec.Struct, kw_only=True, gc=False):
    """The answer to one instance. The structure in it has passed the independent check."""

    id: str = ""
    name: str = ""
    status: Status
    objective: int | float | None = None
    bound: int | float | None = None
    units: list[str] = []
    alternatives: list[Alternative] = []
    proved_ranks: int | None = None  # with `best`: how many of the alternatives are proved to be in place
    flows: Flows | None = None
    message: str = ""
    warnings: list[str] = []
    problem_class: str | None = msgspec.field(default=None, name="class")
    weight_sign: str | None = None
    method: str | None = None  # the one that finished it
    size: Size | None = None
    reduced_size: Size | None = None
    seconds: Seconds = msgspec.field(default_factory=Seconds)
    nodes: int = 0
    started: float | None = None  # Unix time
    worker: str | None = None
    attempts: int = 1
    digest: str | None = None
    minimised: Literal["weight", "cost"] | None = None  # None if no problem was read
    time_limit: float | None = None  # the seconds that this solve was allowed
    start_order: list[str] | None = None  # with `startable`: the units, in an order in which they can start
    # In a sweep: the value of each varied parameter. None is an upper bound that the model leaves open.
    scenario: dict[str, int | float | None] | None = None
    required: list[str] | None = None  # in a sweep: the units that the scenario itself requires
    forbidden: list[str] | None = None

    def _repr_html_(self) -> str:
        from pns.notebook import result_html

        return result_html(self)
