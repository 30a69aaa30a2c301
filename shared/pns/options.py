"""How instances are read and solved. One Options holds for a whole batch and is stored with it."""

from collections.abc import Iterable
from typing import Any, Literal, get_args

import msgspec

from pns.errors import UsageError
from pns.text import listed

Method = Literal["auto", "search", "mip", "partition", "cover"]
Minimised = Literal["weight", "cost"]
Objective = Literal["weight", "cost", "auto"]
Products = Literal["required", "all"]

PAPERS_METHODS = ("partition", "cover")
_CHOICES = (
    ("method", get_args(Method)),
    ("objective", get_args(Objective)),
    ("products", get_args(Products)),
)


class Options(msgspec.Struct, frozen=True, kw_only=True):
    time_limit: float | None = None  # seconds for each instance
    method: Method = "auto"
    solver: str | None = None  # a PuLP back end; None is HiGHS
    objective: Objective = "weight"
    best: int | None = None  # how many alternatives to rank; None asks for the optimum alone
    format: str | None = None  # None finds it from the content
    products: Products = "required"  # "all" requires the products of a P-graph file that have no demand too
    sheet: str | None = None  # of a workbook: the one that holds the units
    startable: bool = False
    require: tuple[str, ...] = ()  # units
    forbid: tuple[str, ...] = ()
    changes: tuple[tuple[str, str], ...] = ()  # parameters and their values, as typed after --set

    def __post_init__(self) -> None:
        msgspec.structs.force_setattr(self, "require", unit_names("require", self.require))
        msgspec.structs.force_setattr(self, "forbid", unit_names("forbid", self.forbid))
        if self.require and (both := [name for name in self.require if name in self.forbid]):
            raise UsageError(f"{listed(both)} is both required and forbidden; make it one of the two")
        msgspec.structs.force_setattr(self, "startable", bool(self.startable))
        for field, choices in _CHOICES:
            value = getattr(self, field)
            if value not in choices:
                raise UsageError(f"unknown {field} {value!r}; choose from {', '.join(choices)}")
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"the time limit is {self.time_limit}; give a positive number of seconds")
        if self.time_limit == float("inf"):
            msgspec.structs.force_setattr(self, "time_limit", None)
        if self.best is not None and not (isinstance(self.best, int) and self.best >= 1):
            raise UsageError(f"best is {self.best!r}; give a whole number of 1 or more")
        if self.objective == "cost" and self.method in PAPERS_METHODS:
            raise UsageError(f"method {self.method} minimises weight only; use auto or mip for the cost")
        if self.startable and self.objective == "cost":
            raise UsageError(
                "--startable works with weights only, and not with the annual cost; use --objective weight"
            )
        if self.startable and self.method in PAPERS_METHODS:
            raise UsageError(
                f"the program of method {self.method} cannot ask for a structure that can start; "
                "use --method auto, search or mip"
            )


def unit_names(field: str, names: object) -> tuple[str, ...]:
    """Sorted, so that the order in which they were given changes nothing."""
    if names == () or names is None:
        return ()
    given: list[Any] = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not all(isinstance(name, str) and name for name in given):
        raise UsageError(f"{field} is {names!r:.80}; give a list of the names of units")
    return tuple(sorted(set(given)))
