"""The records of a folder together with what they were made with: all that a report is built from."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from pns.result import Result
from pns_producer.output.batch import Batch, read_batch
from pns_producer.output.journal import Journal
from pns_producer.output.reference import Reference
from pns_producer.output.rows import Row, row_of

REFERENCE_COPY = "batch.solu"


class Run(NamedTuple):
    folder: Path
    batch: Batch
    journal: Journal
    reference: Reference | None

    def records(self) -> Iterator[tuple[Result, Row]]:
        reference, objective = self.reference, self.batch.options.objective
        for result in self.journal.results():
            verdict, known = reference.judge(result, objective) if reference else (None, None)
            yield result, row_of(result, verdict, known)


@contextmanager
def stored_run(folder: Path) -> Iterator[Run]:
    """The folder as it is now, for reading. A command may be appending to it meanwhile."""
    batch = read_batch(folder)
    reference = Reference(folder / REFERENCE_COPY) if batch.reference else None
    with closing(Journal(folder, writing=False)) as journal:
        yield Run(folder, batch, journal, reference)
