"""Users' names, and counts, inside our messages."""

from collections.abc import Sequence


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot steer a terminal or forge a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(name: str, most: int = 80) -> str:
    """A name in quotes, cut to a length that keeps a message readable."""
    return f"'{printable(name[:most])}{'...' if len(name) > most else ''}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first names in quotes, and how many more there are."""
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
