"""What needs attention, with each message once."""

from typing import NamedTuple

from pns.text import figures, gap, relative_gap
from pns_producer.output.rows import Row, by_urgency

MOST_NOTES, MOST_NAMED = 200, 8


class Note(NamedTuple):
    status: str
    message: str
    instances: int
    named: list[tuple[str, str]]  # the ids of some, the widest gap first, and how far each got


def notes_of(rows: list[Row]) -> tuple[list[Note], int]:
    """The most urgent notes, and how many instances have other ones."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in by_urgency(rows):
        status = "contradicts" if row.verdict == "contradicts" else row.status
        groups.setdefault((status, row.note.removeprefix(f"{row.id}: ")), []).append(row)
    notes = []
    for (status, message), group in list(groups.items())[:MOST_NOTES]:
        group.sort(key=lambda row: -(relative_gap(row.objective, row.bound) or 0))
        named = [(row.id, "" if status == "contradicts" else _progress(row)) for row in group[:MOST_NAMED]]
        notes.append(Note(status, message, len(group), named))
    return notes, sum(map(len, groups.values())) - sum(note.instances for note in notes)


def _progress(row: Row) -> str:
    known = {word: x for word, x in (("found", row.objective), ("bound", row.bound)) if x is not None}
    texts = figures(list(known.values()), exact=row.minimised != "cost")
    parts = [f"{word} {text}" for word, text in zip(known, texts, strict=True)]
    return ", ".join([*parts, f"gap {gap(row.objective, row.bound)}"] if len(parts) == 2 else parts)
