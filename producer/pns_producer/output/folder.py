"""The folder that `pns run` and `pns collect` write, and resume from."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from msgspec.structs import replace

from pns.formats.files.sources import Instance, Library
from pns.options import Options
from pns.text import printable
from pns_producer.output.batch import BATCH_FILE, new_batch, read_batch, require_same_options
from pns_producer.output.derived import DERIVED_FILES, write_derived
from pns_producer.output.files import locked, replacing, write_json
from pns_producer.output.journal import JOURNAL_FILE, Journal
from pns_producer.output.reference import Reference
from pns_producer.output.rows import UNANSWERED
from pns_producer.output.run import REFERENCE_COPY, Run
from pns_producer.output.summary import Summary, count_statuses

TRIED_AGAIN = ("failed", "cancelled")
QUICK_BYTES = 2_000_000  # of records, from which the derived files come in a few tenths of a second


class OutputFolder:
    """A context manager that is the folder's only writer. Entering raises UsageError if it cannot resume."""

    def __init__(
        self, path: str | os.PathLike[str], options: Options, reference: str | os.PathLike[str] | None = None
    ) -> None:
        self.path = Path(path)
        self._options = options
        self._reference = None if reference is None else Reference(Path(reference))
        self._reference_name = None if reference is None else printable(Path(reference).name)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(locked(self.path))
            self._open_batch()
            self._journal = Journal(self.path, writing=True)
            stack.callback(self._journal.close)
            self._leftover_faults = {id for id, e in self._journal.entries.items() if e.status in UNANSWERED}
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def _open_batch(self) -> None:
        journal = self.path / JOURNAL_FILE
        has_records = journal.exists() and journal.stat().st_size > 0
        stored = read_batch(self.path) if has_records or (self.path / BATCH_FILE).exists() else None
        if stored and has_records:
            require_same_options(self.path, stored.options, self._options)
        else:
            stored = new_batch(self._options)
        if self._reference:
            with replacing(self.path / REFERENCE_COPY) as copy:
                copy.write(self._reference.data)
        self._batch = replace(stored, reference=self._reference_name)
        write_json(self.path / BATCH_FILE, self._batch)

    def unanswered(
        self, library: Library, fitted: Callable[[Instance], Instance]
    ) -> Iterator[Instance | None]:
        """The library's instances as they are to be submitted, and None for each that is answered already."""
        for instance in map(fitted, library):
            # Of an instance that could not be read, the digest says nothing.
            is_done = (
                self._journal.entries
                and not instance.error
                and self.is_answered(instance.id, instance.digest)
            )
            yield None if is_done else instance

    def is_answered(self, id: str, digest: str | None) -> bool:
        """Whether the folder has a record of this very input that solving again would not change."""
        self._leftover_faults.discard(id)
        entry = self._journal.entries.get(id)
        return entry is not None and entry.digest == digest and entry.status not in TRIED_AGAIN

    def append(self, lines: list[bytes]) -> None:
        """Add records, each a line of JSON without its end. A record replaces an earlier one of its id."""
        self._leftover_faults.difference_update(self._journal.append(lines))

    def finish(self, *, skipped: int = 0, quick: bool = False) -> Summary:
        """Leave one record for each instance, and write the derived files.

        Answers are never dropped. An invalid, failed or cancelled record is, if its id was not asked about
        or appended: the user has taken the instance out of the library. `quick` is for a run that was cut
        short: it drops nothing, and for a large batch removes the derived files instead of renewing them.
        """
        journal = self._journal
        if not quick:
            while self._leftover_faults:
                del journal.entries[self._leftover_faults.pop()]
            self._batch = replace(self._batch, skipped=skipped)
            write_json(self.path / BATCH_FILE, self._batch)
        elif journal.size > QUICK_BYTES:
            for name in DERIVED_FILES:
                (self.path / name).unlink(missing_ok=True)
            statuses = count_statuses(entry.status for entry in journal.entries.values())
            return Summary(instances=len(journal.entries), statuses=statuses)
        journal.compact()
        return write_derived(Run(self.path, self._batch, journal, self._reference))
