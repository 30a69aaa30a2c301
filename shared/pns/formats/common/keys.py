"""Keys, headers and keywords, however they are spelled."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence

from pns.errors import InvalidProblemError
from pns.text import listed, quoted


def key_of(text: str) -> str:
    """What is left of a key or a header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", text.casefold())


def unknown(kind: str, word: str, known: Iterable[str]) -> str:
    """The cause and the remedy for a word that is none of the known ones."""
    by_key = {key_of(name): name for name in known}
    nearest = difflib.get_close_matches(key_of(word[:80]), by_key, n=1)
    remedy = (
        f"did you mean '{by_key[nearest[0]]}'?" if nearest else f"use one of {', '.join(by_key.values())}"
    )
    return f"unknown {kind} {quoted(word)}; {remedy}"


def subject(noun: str, names: Sequence[str]) -> str:
    """The start of a sentence: "the column 'a' is", or "the columns 'a', 'b' are"."""
    return f"the {noun} {listed(names)} is" if len(names) == 1 else f"the {noun}s {listed(names)} are"


def one_of(known: Collection[str], word: str, kind: str) -> str:
    """The known word that this is a spelling of."""
    if word in known:
        return word
    key = key_of(word)
    for name in known:
        if key_of(name) == key:
            return name
    raise InvalidProblemError(unknown(kind, word.strip(), known))
