"""`pns delete`"""

import click

from pns_producer.cli import clustering


@click.command("delete")
@click.argument("batch")
@clustering.broker_option
def command(batch: str, broker: str | None) -> None:
    """Remove a batch and its results from the broker.

    \b
    Example:
      pns delete 20260314-9f2c41d7
    """
    with clustering.connect(clustering.required(broker)) as connection:
        connection.ledger.status(batch)  # refuses an id that is unknown
        connection.ledger.delete(batch)
    click.echo(f"Deleted batch {batch}", err=True)
