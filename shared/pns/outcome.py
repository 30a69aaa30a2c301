"""What a method found, before it is checked and named."""

import math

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
