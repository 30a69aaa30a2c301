"""Writes a submitted batch's records to an output folder."""

import os
from contextlib import nullcontext

from pns_producer.batches.interrupts import uninterrupted
from pns_producer.batches.progress import Progress
from pns_producer.batches.reader import IncompleteBatchError
from pns_producer.connection import Connection
from pns_producer.output import OutputFolder, Summary
from pns_producer.output.journal import JOURNAL_FILE, decode_head


def has_records(folder: OutputFolder) -> bool:
    return (folder.path / JOURNAL_FILE).stat().st_size > 0


def collect(
    connection: Connection,
    batch: str,
    out: str | os.PathLike[str],
    reference: str | os.PathLike[str] | None,
    progress: Progress | None = None,
) -> Summary:
    """Wait for the batch. If the folder was collected into before, failed instances are solved again."""
    with OutputFolder(out, connection.ledger.terms(batch).options, reference) as folder:
        if is_resumed := has_records(folder):
            connection.ledger.retry_failed(batch)
        try:
            with progress or nullcontext():
                for lines, status in connection.reader(batch).to_end():
                    with uninterrupted():
                        folder.append([line for line in lines if not is_resumed or _is_new(folder, line)])
                    if progress:
                        total = None if status.state == "submitting" else status.total
                        progress.update(status.done, total, rate=status.rate)
        except (KeyboardInterrupt, IncompleteBatchError) as error:
            folder.finish(quick=isinstance(error, KeyboardInterrupt))
            raise
        return folder.finish(skipped=status.skipped)


def _is_new(folder: OutputFolder, line: bytes) -> bool:
    head = decode_head(line)
    return not folder.is_answered(head.id, head.digest)
