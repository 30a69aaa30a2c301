"""What becomes of a record when a later one of the same id arrives."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from pns.options import Options
from pns.result import Result
from pns.solver import FLOW_DATA_IGNORED
from pns.text import counted, listed
from pns_producer.output.batch import Batch
from pns_producer.output.files import cannot_write
from pns_producer.output.journal import Journal, decode_result, encode_result
from pns_producer.output.reference import compare
from pns_producer.output.rows import OUT_OF_TIME, PROVED, TRIED_AGAIN, UNANSWERED
from pns_producer.output.upgrade import is_in_doubt

REPLACED_FILE = "replaced.jsonl"

CHANGED = (
    "the content of {ids} has changed, so the folder now holds the new answer; "
    f"the earlier one is kept in {REPLACED_FILE}"
)
CORRECTED = (
    "release 1.0 had a different answer for {ids}, which is now corrected; "
    f"the earlier one is kept in {REPLACED_FILE}"
)
CONFIRMED = "{records} of release 1.0 gave the same answer when solved again"
RETRY_FAILED = "solving {ids} again failed, so the earlier answer stays; its record's warnings give the cause"


class Succession:
    """An answer is never replaced by a worse one for the same input, nor unannounced by any other."""

    def __init__(self, folder: Path, journal: Journal, batch: Batch, options: Options) -> None:
        self.checked = set(batch.checked)
        self._path, self._journal, self._options = folder / REPLACED_FILE, journal, options
        self._first_options = batch.options
        self._events: dict[str, list[str]] = defaultdict(list)  # ids, by what is to be said of them

    def doubts(self, id: str, format: str = "") -> bool:
        """Whether the record is of release 1.0, and may be wrong or refuse a file that can now be read."""
        if not self._journal.is_old(id) or id in self.checked:
            return False
        return is_in_doubt(id, format, self._first_options) or self._journal.head(id).status == "invalid"

    def successor(self, line: bytes, is_rechecked: bool) -> bytes | None:
        """The line to append for a record whose id the folder has, or None if the earlier record stays."""
        new = decode_result(line)
        old = self._journal.result(new.id)
        if old.digest != new.digest:
            if old.status not in UNANSWERED:
                self._set_aside(old.id, CHANGED)
            return line
        if is_rechecked:
            return self._rechecked(old, new, line)
        if old.status in UNANSWERED and old.objective is None and old.bound is None:
            return line
        if old.status in OUT_OF_TIME and new.status in ("failed", "invalid"):
            self._events[RETRY_FAILED].append(old.id)
        if new.minimised is None:  # the record of a solve that was stopped from outside
            new.time_limit = self._options.time_limit
        best = better_of(old, new)
        return None if best == old else encode_result(best)

    def _rechecked(self, old: Result, new: Result, line: bytes) -> bytes | None:
        if new.status in TRIED_AGAIN:
            return None
        if old.status not in OUT_OF_TIME and _confirms(new, old):
            self.checked.add(old.id)
            self._events[CONFIRMED].append(old.id)
            return None
        if old.status in PROVED and not _has_same_answer(new, old):
            self._set_aside(old.id, CORRECTED)
        return line

    def _set_aside(self, id: str, event: str) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(self._journal.line(id))
        except OSError as error:
            raise cannot_write(self._path, error) from None
        self._events[event].append(id)

    def remarks(self) -> Iterator[str]:
        for event, ids in self._events.items():
            yield event.format(ids=listed(sorted(ids), 3), records=counted(len(ids), "record"))


def better_of(old: Result, new: Result) -> Result:
    """Of two records of one input: the better structure, with the better bound."""
    if old.status in PROVED:
        return old
    if new.status in PROVED:
        if not _undercuts(old, new):
            return new
        return _warned(
            old, f"a later solve ended as {new.status} with no structure as good; please report this"
        )
    best = old if _rank(old) < _rank(new) else new
    bound = max((record.bound for record in (old, new) if record.bound is not None), default=None)
    if bound is not None and best.objective is not None:
        bound = min(bound, best.objective)
    # How the solving ended is told by the last solve that ran its course.
    ending = old if new.status in UNANSWERED and old.status in OUT_OF_TIME else new
    merged = replace(
        ending,
        objective=best.objective,
        bound=bound,
        units=best.units,
        alternatives=best.alternatives,
        proved_ranks=best.proved_ranks,
        flows=best.flows,
        start_order=best.start_order,
        minimised=ending.minimised or best.minimised,
        warnings=ending.warnings or best.warnings,
    )
    if merged.status == "unknown" and merged.objective is not None:
        merged.status, merged.message = "feasible", "the time limit was reached before a proof"
    if ending is old and new.status != "cancelled":
        return _warned(merged, f"solving it again failed: {new.message}")
    return merged


def _rank(record: Result) -> tuple[float, int, int]:
    objective = math.inf if record.objective is None else record.objective
    return objective, -(record.proved_ranks or 0), -len(record.alternatives)


def _undercuts(old: Result, proved: Result) -> bool:
    if old.objective is None or proved.objective is None:
        return old.objective is not None
    return compare(old.objective, proved.objective, proved.minimised or "cost") < 0


def _warned(record: Result, warning: str) -> Result:
    return record if warning in record.warnings else replace(record, warnings=[*record.warnings, warning])


def _confirms(new: Result, old: Result) -> bool:
    """A new warning may say that the number is in doubt, so then the new record is the one to keep."""
    warnings = len(new.warnings) - (FLOW_DATA_IGNORED in new.warnings)
    return _has_same_answer(new, old) and warnings <= len(old.warnings)


def _has_same_answer(new: Result, old: Result) -> bool:
    if new.objective is None or old.objective is None:
        return new.status == old.status
    ours, theirs = ([r.objective or 0, *(other.objective for other in r.alternatives)] for r in (new, old))
    return (
        new.status == old.status
        and len(ours) == len(theirs)
        and not any(compare(a, b, new.minimised or "cost") for a, b in zip(ours, theirs, strict=True))
    )
