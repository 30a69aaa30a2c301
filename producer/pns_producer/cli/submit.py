"""`pns submit`"""

import click

from pns.options import Options
from pns_producer.cli import clustering
from pns_producer.cli.flags import solving_options


@click.command("submit")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@clustering.broker_option
@solving_options
@clustering.memory_option
def command(paths: tuple[str, ...], broker: str | None, memory_limit: int | None, options: Options) -> None:
    """Queue a batch on a cluster, print its id, and leave.

    \b
    Example:
      batch=$(pns submit examples --time-limit 600)
    """
    from pns.formats.files.sources import Library
    from pns.queue.messages import Terms
    from pns_producer.batches.submission import submit

    library = Library(paths, options.format)
    with clustering.connect(clustering.required(broker)) as connection:
        connection.vet(options)
        ledger = connection.ledger
        batch = submit(ledger, Terms(options, memory_limit), library, lambda: library.skipped)
        click.echo(batch)
        skipped = f"; files skipped: {library.skipped:,}" if library.skipped else ""
        click.echo(f"Instances queued: {ledger.status(batch).total:,}{skipped}", err=True)
        if not ledger.workers():
            click.echo("No worker is live; start one with `pns worker`.", err=True)
