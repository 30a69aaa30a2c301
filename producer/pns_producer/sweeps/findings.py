"""What a sweep has found: all that summary.json, the terminal and the report say of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import msgspec

from pns.options import Minimised
from pns.problem import Problem
from pns.study.breakpoints import Breakpoint as Breakpoint
from pns.study.breakpoints import Segment as Segment

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Structure(msgspec.Struct, gc=False):
    """A set of units that is optimal in `wins` scenarios.

    Only the leading structures have the other figures. The regrets are None if it runs in no scenario.
    """

    units: tuple[str, ...]
    wins: int
    mean_regret: float | msgspec.UnsetType | None = msgspec.UNSET
    worst_regret: float | msgspec.UnsetType | None = msgspec.UNSET
    infeasible_in: int | msgspec.UnsetType = msgspec.UNSET

    @property
    def has_regret(self) -> bool:
        return self.infeasible_in is not msgspec.UNSET


@dataclass(frozen=True)
class Findings:
    problem: Problem  # with --set applied
    minimised: Minimised
    parameters: dict[str, float | None]  # each with the model's own value; None is no upper bound
    flags: str  # that say where the scenarios came from
    structures: list[Structure]  # most wins first
    judged: int  # scenarios behind the regrets: the optimal and the infeasible ones
    optimum: "NDArray[np.float64]"  # of each scenario, in the order of the ids; nan unless it is optimal
    winner: "NDArray[np.int32]"  # of each scenario: its place in `structures`, or -1
    sampled: "NDArray[np.int64]"  # the scenarios that `values` covers: all, unless they are very many
    values: "NDArray[np.float64]"  # [sampled, parameters]; nan for a bad value, inf for no upper bound
    importance: dict[str, float]  # the share of the optimum's variance that each explains; largest first
    segments: list[Segment] | None  # for a range P=a:b, in order; else None
    breakpoints: list[Breakpoint]
    reasons: list[tuple[str, int]]  # the commonest reasons why a scenario is infeasible, with their counts
    remarks: list[str]  # on the sweep as a whole, which the reader must see

    @property
    def text(self) -> str:
        from pns_producer.sweeps.terminal import short_form

        return short_form(self)
