"""Keeps a broker's password out of the messages about a mistyped command."""

import re
from collections.abc import Sequence

from pns.errors import UsageError
from pns.queue.defaults import BROKER_VARIABLE

# Also with a mistyped scheme, but not the path of an ordinary file.
URL_WITH_PASSWORD = re.compile(r"://.*@|\b(redis|valkey)s?:.*@|[?&]password=", re.IGNORECASE | re.DOTALL)


def refuse_stray_urls(arguments: Sequence[str]) -> None:
    """Anywhere but after --broker, a URL would be quoted in an error, such as that there is no such file."""
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if (
            before != "--broker"
            and not argument.startswith("--broker=")
            and URL_WITH_PASSWORD.search(argument)
        ):
            raise UsageError(
                f"one argument is a URL with a password; put the broker's URL in {BROKER_VARIABLE}, "
                "or after --broker"
            )
