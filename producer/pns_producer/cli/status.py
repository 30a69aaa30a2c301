"""`pns status`"""

import logging
from typing import TYPE_CHECKING

import click
import msgspec

from pns.errors import UsageError
from pns.text import printable
from pns_producer.batches.progress import describe
from pns_producer.cli import clustering

if TYPE_CHECKING:
    from pns.queue.ledger import Ledger
    from pns.queue.messages import BatchStatus


@click.command("status")
@click.argument("batch", required=False)
@clustering.broker_option
@click.option("--json", "as_json", is_flag=True, help="Print one object, with `batches` and `workers`.")
def command(batch: str | None, broker: str | None, as_json: bool) -> None:
    """Show the progress of one batch or all, and the live workers.

    \b
    Example:
      pns status --json
    """
    with clustering.connect(clustering.required(broker)) as connection:
        ledger = connection.ledger
        batches = _all_batches(ledger) if batch is None else [ledger.status(batch)]
        workers = ledger.workers()
    if as_json:
        click.echo(msgspec.json.encode({"batches": batches, "workers": workers}))
        return
    lines = [_line(status) for status in batches] or ["No batches."]
    if not workers:
        lines.append("No workers are live; start one with `pns worker`.")
    lines += [f"Worker {worker.name}: {worker.busy} of {worker.slots} slots busy" for worker in workers]
    click.echo("\n".join(map(printable, lines)))


def _all_batches(ledger: "Ledger") -> list["BatchStatus"]:
    batches = []
    for batch in ledger.versions():
        try:
            batches.append(ledger.status(batch))
        except UsageError as error:  # of a newer format, or deleted meanwhile
            logging.getLogger("pns").warning("%s", error)
    return sorted(batches, key=lambda status: status.submitted)


def _line(status: "BatchStatus") -> str:
    progress = describe(status.done, status.total, status.rate, status.seconds_left)
    counts = ", ".join(f"{count:,} {word}" for word, count in status.statuses.items())
    return f"{status.id}  {status.state:<10}  {progress}" + (f"  ({counts})" if counts else "")
