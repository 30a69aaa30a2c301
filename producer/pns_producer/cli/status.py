"""`pns status`"""

import logging
from typing import TYPE_CHECKING

import click
import msgspec

from pns.errors import UsageError
from pns.text import printable
from pns_producer.batches.progress import describe, solving_lines
from pns_producer.cli import clustering

if TYPE_CHECKING:
    from pns.queue.ledger import Ledger
    from pns.queue.messages import BatchStatus, WorkerStatus

MOST_SOLVING = 20  # of one batch; --json has all


@click.command("status")
@click.argument("batch", required=False)
@clustering.broker_option
@click.option("--json", "as_json", is_flag=True, help="Print one object, with `batches` and `workers`.")
def command(batch: str | None, broker: str | None, as_json: bool) -> None:
    """Show the progress of one batch or all, and the live workers.

    For a long solve it shows the value of the best structure so far, the bound and the gap.

    \b
    Example:
      pns status --json
    """
    with clustering.connect(clustering.required(broker)) as connection:
        ledger = connection.ledger
        batches = _all_batches(ledger) if batch is None else [ledger.status(batch)]
        workers = ledger.all_workers()
    live = [worker for worker in workers if not worker.hindrance]
    if as_json:
        click.echo(msgspec.json.encode({"batches": batches, "workers": live}))
        return
    lines = [line for status in batches for line in _lines(status)] or ["No batches."]
    if not live:
        lines.append("No workers are live; start one with `pns worker`.")
    lines += map(_worker_line, workers)
    click.echo("\n".join(map(printable, lines)))


def _all_batches(ledger: "Ledger") -> list["BatchStatus"]:
    batches = []
    for batch in ledger.versions():
        try:
            batches.append(ledger.status(batch))
        except UsageError as error:  # of a newer format, or deleted meanwhile
            logging.getLogger("pns").warning("%s", error)
    return sorted(batches, key=lambda status: status.submitted)


def _lines(status: "BatchStatus") -> list[str]:
    progress = describe(status.done, status.total, status.rate, status.seconds_left)
    counts = ", ".join(f"{count:,} {word}" for word, count in status.statuses.items())
    lines = [f"{status.id}  {status.state:<10}  {progress}" + (f"  ({counts})" if counts else "")]
    if status.hindrance:
        lines.append(f"  not moving: {status.hindrance}")
    return lines + solving_lines(status.solving, MOST_SOLVING)


def _worker_line(worker: "WorkerStatus") -> str:
    if worker.hindrance:
        return f"Not live: {worker.name} cannot take work ({worker.hindrance})"
    release = "; release 1.0, which takes no newer batch" if worker.outdated else ""
    return f"Worker {worker.name}: {worker.busy} of {worker.slots} slots busy{release}"
