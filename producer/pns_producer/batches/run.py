"""`pns run`: solves those instances of a library that an output folder lacks."""

from collections.abc import Callable, Iterator

from pns.formats.files.sources import Instance, Library
from pns_producer.batches.packing import fitted
from pns_producer.batches.progress import Progress
from pns_producer.batches.relay import Relay
from pns_producer.batches.submission import nothing_found
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder


class Run(Relay):
    """`count` counts the library's instances, if it can be read twice."""

    def __init__(
        self, connection: Connection, library: Library, folder: OutputFolder, count: Callable[[], int] | None
    ) -> None:
        instances = _unanswered(library, folder)
        super().__init__(
            connection, instances, folder.append, folder.path, count, Progress(), folder.keep_checkpoints
        )


def _unanswered(library: Library, folder: OutputFolder) -> Iterator[Instance | None]:
    is_empty = True
    for instance in folder.unanswered(library, fitted):
        is_empty = False
        yield instance
    if is_empty:
        raise nothing_found(library.skipped)
