"""A submitted batch, as Python users hold it."""

import os
from collections.abc import Iterator

from pns.queue.messages import BatchStatus
from pns.result import Result
from pns_producer.batches.collection import collect
from pns_producer.connection import Connection
from pns_producer.output.journal import decode_result


class Batch:
    """Iterating gives each instance's Result as it finishes, and can be repeated.

    Get one from `Cluster.submit` or `Cluster.batch`. It stays on the broker until it is deleted.
    """

    def __init__(self, id: str, connection: Connection) -> None:
        self.id = id
        self._connection = connection

    def __repr__(self) -> str:
        return f"<Batch {self.id}>"

    def __iter__(self) -> Iterator[Result]:
        for lines, _ in self._connection.reader(self.id).to_end():
            yield from map(decode_result, lines)
            self._connection.require_open()  # the caller may have closed it meanwhile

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
