"""A submitted batch, as Python users hold it."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pns.errors import PnsError
from pns.formats.files.sources import Instance
from pns.queue.ledger import FIRST_CURSOR
from pns.queue.messages import BatchStatus
from pns.result import Result
from pns.study.messages import Study
from pns_producer.batches.collection import collect
from pns_producer.batches.frame import frame_of
from pns_producer.connection import Connection
from pns_producer.output.journal import decode_result
from pns_producer.sweeps.crew import Crew
from pns_producer.sweeps.ranges import further_results

if TYPE_CHECKING:
    import pandas

SHOWN_RESULTS = 15


class Batch:
    """Iterating gives each instance's Result as it finishes, and can be repeated.

    Get one from `Cluster.submit`, `Cluster.sweep` or `Cluster.batch`.
    It stays on the broker until it is deleted.
    """

    def __init__(self, id: str, connection: Connection) -> None:
        self.id = id
        self._connection = connection

    def __repr__(self) -> str:
        return f"<Batch {self.id}>"

    def _repr_html_(self) -> str | None:
        """As the batch stands, without waiting. With None, a notebook falls back on `repr`."""
        from pns.notebook import batch_html

        try:
            status, (lines, _) = self.status(), self._connection.ledger.read(self.id, FIRST_CURSOR)
        except PnsError:
            return None
        return batch_html(self.id, status, list(map(decode_result, lines[:SHOWN_RESULTS])))

    def __iter__(self) -> Iterator[Result]:
        study = self._study()
        if study is None or study.range is None:
            yield from self._stored()
            return
        # Of a range, the broker holds only the two ends. The values between follow from their answers.
        ends = list(self._stored())
        yield from ends
        crew = Crew(self._connection, self._connection.ledger.terms(self.id), study, may_stand_in=True)

        def solve(scenarios: list[Instance]) -> list[Result]:
            lines: list[bytes] = []
            crew.solve(scenarios, lines.extend)
            return list(map(decode_result, lines))

        yield from further_results(study, ends, solve)

    def _study(self) -> Study | None:
        stored = self._connection.ledger.study(self.id)
        return Study.decoded(stored) if stored else None

    def _stored(self) -> Iterator[Result]:
        for lines, _ in self._connection.reader(self.id).to_end():
            yield from map(decode_result, lines)
            self._connection.require_open()  # the caller may have closed it meanwhile

    def to_frame(self) -> "pandas.DataFrame":
        """Wait for the batch, and give a row for each record, in the order of the ids. Needs pandas.

        A sweep has a column for each parameter.
        """
        study = self._study()
        parameters = [parameter.name for parameter in study.parameters] if study else []
        return frame_of(self, parameters, has_rules=bool(study and study.has_rules))

    def status(self) -> BatchStatus:
        return self._connection.ledger.status(self.id)

    def collect(self, out: str | os.PathLike[str], reference: str | os.PathLike[str] | None = None) -> None:
        """Wait for the batch and write an output folder, as `pns collect` does."""
        collect(self._connection, self.id, out, reference)

    def cancel(self) -> None:
        """Stop solving. Instances that have no record yet get a `cancelled` one."""
        self._connection.ledger.cancel(self.id)

    def delete(self) -> None:
        """Stop solving, and remove the batch and its records from the broker."""
        self.status()
        self._connection.ledger.delete(self.id)
