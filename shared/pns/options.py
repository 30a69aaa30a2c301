"""How instances are read and solved. One Options holds for a whole batch and is stored with it."""

from typing import Literal, get_args

import msgspec

from pns.errors import UsageError

Method = Literal["auto", "search", "mip", "partition", "cover"]
Objective = Literal["weight", "cost"]
Products = Literal["required", "all"]


class Options(msgspec.Struct, frozen=True, kw_only=True):
    time_limit: float | None = None  # seconds for each instance
    method: Method = "auto"
    solver: str | None = None  # a PuLP back end; None is HiGHS
    objective: Objective = "weight"
    best: int | None = None  # how many alternatives to rank; None asks for the optimum alone
    format: str | None = None  # None finds it from the content
    products: Products = "required"  # "all" requires the products of a P-graph file that have no demand too

    def __post_init__(self) -> None:
        for field, choices in (("method", Method), ("objective", Objective), ("products", Products)):
            value = getattr(self, field)
            if value not in get_args(choices):
                raise UsageError(f"unknown {field} {value!r}; choose from {', '.join(get_args(choices))}")
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"the time limit is {self.time_limit}; give a positive number of seconds")
        if self.time_limit == float("inf"):
            msgspec.structs.force_setattr(self, "time_limit", None)
        if self.best is not None and not (isinstance(self.best, int) and self.best >= 1):
            raise UsageError(f"best is {self.best!r}; give a whole number of 1 or more")
        if self.objective == "cost" and self.method not in ("auto", "mip"):
            raise UsageError(f"method {self.method} minimises weight only; use auto or mip for the cost")
