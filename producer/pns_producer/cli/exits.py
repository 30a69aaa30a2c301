"""Exit statuses."""

from enum import IntEnum


class Exit(IntEnum):
    OK = 0  # infeasible and out of time are answers too
    UNANSWERED = 1  # an instance was invalid, failed or contradicts the reference
    USAGE = 2
    BROKER = 3
    INTERRUPTED = 130
