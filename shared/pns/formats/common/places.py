"""Where in a file an error arose."""

from collections.abc import Iterator
from contextlib import contextmanager

from pns.errors import InvalidProblemError


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts the place in front of the message of an error within."""
    try:
        yield
    except InvalidProblemError as error:
        raise InvalidProblemError(f"{place}: {error}") from None
