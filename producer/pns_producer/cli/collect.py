"""`pns collect`"""

from pathlib import Path

import click

from pns_producer.cli import clustering
from pns_producer.cli.ending import conclude
from pns_producer.cli.exits import Exit


@click.command("collect")
@click.argument("batch")
@clustering.out_option
@clustering.broker_option
@clustering.reference_option
def command(batch: str, out: Path, broker: str | None, reference: str | None) -> Exit:
    """Wait for a batch and write its output folder.

    If you run it again, it fetches what the folder lacks, and has failed instances solved again.

    \b
    Example:
      pns collect 20260314-9f2c41d7 --out results
    """
    from pns_producer.batches.collection import collect
    from pns_producer.batches.progress import Progress

    with clustering.connect(clustering.required(broker)) as connection:
        try:
            return conclude(collect(connection, batch, out, reference, Progress()), out)
        except KeyboardInterrupt:
            click.echo("Interrupted. The batch goes on, and the same command resumes.", err=True)
            return Exit.INTERRUPTED
