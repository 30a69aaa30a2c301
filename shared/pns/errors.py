"""Every error that a user is meant to read. The message is complete without a traceback."""

from collections.abc import Iterable
from typing import Self


class PnsError(Exception):
    """The root of all errors that pnsbatch raises on purpose."""

    warnings: tuple[str, ...] = ()  # what else was noticed in the input, which may be the cause

    def explained_by(self, warnings: Iterable[str]) -> Self:
        for warning in warnings:
            if warning not in self.warnings:
                self.warnings += (warning,)
                self.add_note(f"Warning: {warning}")
        return self


class InvalidProblemError(PnsError, ValueError):
    """The input is no valid problem. The message gives the file, the place, the cause and the remedy."""


class UsageError(PnsError, ValueError):
    """The request cannot be carried out as it was put, whatever the problems hold."""


class MismatchError(UsageError):
    """An option does not fit this problem, though it may fit others of the same batch."""


class SolverError(PnsError):
    """A solver broke down, or gave an answer that did not pass the check."""


class BrokerError(PnsError):
    """The broker cannot be reached, or refuses us. The message never holds the password."""
