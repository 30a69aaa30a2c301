"""Writes a submitted batch's records to an output folder."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext

from msgspec.structs import replace

from pns.queue.messages import BatchStatus, Terms
from pns.text import listed
from pns_producer.batches.interrupts import uninterrupted
from pns_producer.batches.progress import Progress
from pns_producer.batches.reader import IncompleteBatchError
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder, Summary
from pns_producer.output.journal import decode_head, decode_result, encode_result
from pns_producer.output.problems import MOST_PROBLEMS, instance_at

log = logging.getLogger("pns")


def collect(
    connection: Connection,
    batch: str,
    out: str | os.PathLike[str],
    reference: str | os.PathLike[str] | None,
    progress: Progress | None = None,
) -> Summary:
    """Wait for the batch. If the folder was collected into before, failed instances are solved again."""
    if study := connection.ledger.study(batch):
        from pns_producer.sweeps import running  # which is built on `fetch`

        return running.collect(connection, batch, study, out, reference, progress)
    with OutputFolder(out, connection.ledger.terms(batch).options, reference) as folder:
        status = fetch(connection, batch, folder, progress)
        summary = folder.finish(skipped=status.skipped)
        if not progress:  # a Python caller, who is shown no summary
            for remark in folder.remarks():
                log.warning(remark)
        return summary


def fetch(connection: Connection, batch: str, folder: OutputFolder, progress: Progress | None) -> BatchStatus:
    """Append the records that the folder lacks. If that is cut short, the folder is finished as it is."""
    arrivals = Arrivals(folder, batch, connection.ledger.terms(batch))
    if folder.has_records():
        connection.ledger.retry_failed(batch)
    try:
        with progress or nullcontext():
            for lines, status in connection.reader(batch).to_end():
                with uninterrupted():
                    folder.append(list(arrivals.new(lines)))
                if progress:
                    total = None if status.state == "submitting" else status.total
                    progress.update(status.done, total, rate=status.rate, solving=status.solving)
    except (KeyboardInterrupt, IncompleteBatchError) as error:
        folder.finish(quick=isinstance(error, KeyboardInterrupt))
        raise
    finally:
        arrivals.warn()
    folder.asked = status.total
    return status


class Arrivals:
    """Gives a batch's records the ids that they have in a folder, which may hold other batches.

    A file is known by its path, if the batch has a `root`. Otherwise an id that answers another input is
    taken, and the record gets the batch's id as a prefix.
    """

    def __init__(self, folder: OutputFolder, batch: str, terms: Terms) -> None:
        self._folder, self._batch = folder, batch
        self._root, self._format = terms.root, terms.options.format
        self._to_draw = MOST_PROBLEMS if terms.root else 0
        self._is_first = not folder.has_records()
        self._clashes: list[str] = []
        self._stable: Callable[[str], str] | None = None
        if terms.root and folder.knows_its_files():
            self._stable = folder.stable_ids(terms.root)

    def new(self, lines: list[bytes]) -> Iterator[bytes]:
        self._keep_problems(lines)
        if self._is_first:
            yield from lines
            return
        for line in lines:
            head = decode_head(line)
            id = self._id_of(head.id, head.digest)
            if not self._folder.is_answered(id, head.digest):
                yield line if id == head.id else _renamed(line, id)

    def _keep_problems(self, lines: list[bytes]) -> None:
        """The report draws the problems whose files this machine has too, unchanged."""
        heads = [*map(decode_head, lines[: self._to_draw])]
        self._to_draw -= len(heads)
        for head in heads:
            if instance := instance_at(self._root + head.id, head.digest, self._format):
                self._folder.keep_problem(replace(instance, id=(self._stable or str)(head.id)))

    def _id_of(self, id: str, digest: str | None) -> str:
        if self._stable:
            return self._stable(id)
        if not self._folder.answers_another(id, digest):
            return id
        self._clashes.append(id)
        return f"{self._batch}/{id}"

    def warn(self) -> None:
        if self._clashes:
            log.warning(
                f"{self._folder.path} holds answers to other problems under the ids "
                f"{listed(sorted(self._clashes), 3)}. They are kept, and in this batch's records "
                f"those ids start with '{self._batch}/'"
            )


def _renamed(line: bytes, id: str) -> bytes:
    result = decode_result(line)
    if result.message.startswith(f"{result.id}: "):
        result.message = id + result.message.removeprefix(result.id)
    result.id = id
    return encode_result(result)
