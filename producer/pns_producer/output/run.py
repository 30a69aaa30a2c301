"""The records of a folder together with what they were made with: all that a report is built from."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from pns.result import Result
from pns_producer.output.batch import Batch, read_batch
from pns_producer.output.journal import Journal
from pns_producer.output.reference import Reference
from pns_producer.output.rows import PROVED, UNANSWERED, Row, row_of
from pns_producer.output.upgrade import is_in_doubt

REFERENCE_COPY = "batch.solu"


class Run(NamedTuple):
    folder: Path
    batch: Batch
    journal: Journal
    reference: Reference | None

    def records(self) -> Iterator[tuple[Result, Row]]:
        reference, options = self.reference, self.batch.options
        for result in self.journal.results():
            if result.minimised is None and result.status not in UNANSWERED:  # as release 1.0 wrote them
                result.minimised = None if options.objective == "auto" else options.objective
                result.time_limit = result.time_limit or options.time_limit
            verdict, known = reference.judge(result) if reference else (None, None)
            yield result, row_of(result, verdict, known)

    def unchecked(self) -> list[str]:
        """The ids of proofs by release 1.0 that may be wrong."""
        checked, options = set(self.batch.checked), self.batch.options
        doubted = (id for id in self.journal.old_ids() if id not in checked and is_in_doubt(id, "", options))
        return [id for id in doubted if self.journal.head(id).status in PROVED]


@contextmanager
def stored_run(folder: Path) -> Iterator[Run]:
    """The folder as it is now, for reading. A command may be appending to it meanwhile."""
    batch = read_batch(folder)
    reference = Reference(folder / REFERENCE_COPY) if batch.reference else None
    with closing(Journal(folder, writing=False)) as journal:
        yield Run(folder, batch, journal, reference)
