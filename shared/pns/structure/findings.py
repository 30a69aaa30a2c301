"""What a search for the least annual cost found, before it is checked and named."""

import math
from typing import Protocol

import msgspec

PRECISION = 1e-9  # costs that differ by a smaller share count as equal
NOISE = 1e-13  # likewise, as a share of all that is paid and earned, for costs that cancel
WIDEST_RATE = 1e9  # a plant whose scaled rates spread further is not searched


class Structure(msgspec.Struct, frozen=True, gc=False):
    cost: float
    sizes: dict[int, float]  # of its units, in rising order
    turnover: float  # the sum of its units' costs and profits

    @property
    def margin(self) -> float:
        return max(PRECISION * abs(self.cost), NOISE * self.turnover)


class Findings(msgspec.Struct, kw_only=True, gc=False):
    """Units are numbered as in the Plant, and sizes and costs are in the problem's measurement units."""

    method: str
    structures: list[Structure]  # cheapest first
    floor: float  # no structure that is missing from the ranks costs less
    ray: dict[int, float] | None = None  # sizes that can be multiplied without end, at a profit
    out_of_time: bool = False
    nodes: int = 0
    kept: list[int] = []  # the units that can run at all
    kept_materials: int = 0
    spread: tuple[float, int] = (1.0, 0)  # the factor by which a scaled rate is furthest from 1, and its unit

    @property
    def is_infeasible(self) -> bool:
        return self.floor == math.inf and not self.structures and self.ray is None

    def proved(self) -> int:
        """How many ranks are settled."""
        return sum([structure.cost - structure.margin <= self.floor for structure in self.structures])


class Audience(Protocol):
    """Whoever follows a long search."""

    def is_due(self) -> bool: ...

    def tell(self, findings: Findings) -> None: ...
