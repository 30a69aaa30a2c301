"""The name that a user probably meant."""

import difflib
from collections.abc import Iterable
from itertools import islice

from pns.text import listed, quoted

COMPARED = 20_000  # names; a likeness takes some microseconds, and a problem may have millions


def nearest(name: str, known: Iterable[str]) -> str | None:
    """Case does not count."""
    wanted = name.casefold().strip()
    folded = {other.casefold(): other for other in known}
    if wanted in folded:
        return folded[wanted]
    alike = list(islice((other for other in folded if len(other) < 4 * len(wanted) + 20), COMPARED))
    near = difflib.get_close_matches(wanted[:200], alike, n=1) or [
        other for other in alike if wanted in other
    ]
    return folded[near[0]] if near and wanted else None


def no_such(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a wrong name."""
    names = list(known)
    near = nearest(name, names)
    remedy = f"did you mean {quoted(near)}?" if near else f"choose from {listed(names)}"
    return f"there is no {kind} {quoted(name)}" + (f"; {remedy}" if names else "")
