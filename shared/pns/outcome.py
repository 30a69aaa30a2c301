"""What a method found, before it is checked and named."""

import math
from typing import Protocol

import msgspec


class Outcome(msgspec.Struct, kw_only=True, gc=False):
    """Units are numbered as in the maximal structure, and `bound` is on the scale of `Weights.values`."""

    method: str
    structures: list[list[int]] = []  # distinct solution structures, lightest first, each in rising order
    finished: bool = False  # every rank is proved; with no structure, the problem is infeasible
    proved: int = 0  # how many of the leading structures are proved to hold their rank
    bound: float = -math.inf  # no solution structure is lighter
    nodes: int = 0
    message: str = ""  # why it is not finished, if the time limit is not the cause


class Progress(Protocol):
    """A method tells what it has so far when that is due, and once more if it is interrupted."""

    def is_due(self) -> bool: ...

    def tell(self, outcome: Outcome) -> None: ...
