"""`pns cancel`"""

import click

from pns_producer.cli import clustering


@click.command("cancel")
@click.argument("batch")
@clustering.broker_option
def command(batch: str, broker: str | None) -> None:
    """Stop a batch, and keep its results.

    Instances that have no record yet get a `cancelled` one.

    \b
    Example:
      pns cancel 20260314-9f2c41d7
    """
    with clustering.connect(clustering.required(broker)) as connection:
        connection.ledger.cancel(batch)
        status = connection.ledger.status(batch)
    click.echo(f"Instances cancelled: {status.statuses.get('cancelled', 0):,} of {status.total:,}", err=True)
