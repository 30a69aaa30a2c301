"""What needs attention, with each message once."""

from collections.abc import Callable
from typing import NamedTuple

from pns.text import quoted, relative_gap, standing
from pns_producer.output.rows import Row, by_urgency

MOST_NOTES, MOST_NAMED = 200, 8


class Note(NamedTuple):
    status: str
    message: str
    instances: int
    named: list[tuple[str, str]]  # the ids of some, the widest gap first, and how far each got


def notes_of(rows: list[Row], kind_of: Callable[[str], str] = str) -> tuple[list[Note], int]:
    """The most urgent notes, and how many instances have other ones. Messages of one kind share a note."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in by_urgency(rows):
        status = "contradicts" if row.verdict == "contradicts" else row.status
        groups.setdefault((status, kind_of(_message(row))), []).append(row)
    notes = []
    for (status, _), group in list(groups.items())[:MOST_NOTES]:
        group.sort(key=lambda row: -(relative_gap(row.objective, row.bound) or 0))
        message = _message(group[0])
        if any(_message(row) != message for row in group):
            message += f" (the figures are those of {quoted(group[0].id)})"
        named = [(row.id, "" if status == "contradicts" else _progress(row)) for row in group[:MOST_NAMED]]
        notes.append(Note(status, message, len(group), named))
    return notes, sum(map(len, groups.values())) - sum(note.instances for note in notes)


def _message(row: Row) -> str:
    return row.note.removeprefix(f"{row.id}: ")


def _progress(row: Row) -> str:
    return standing(row.objective, row.bound, exact=row.minimised != "cost", running=False)
