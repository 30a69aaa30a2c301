"""`pns monitor`"""

import os
import signal

import click

from pns_producer.batches.interrupts import heeded_interrupts
from pns_producer.cli import clustering


@click.command("monitor")
@click.option(
    "--port",
    type=clustering.PORT,
    default=5555,
    show_default=True,
    metavar="P",
    help="The port to listen on.",
)
@clustering.host_option
@clustering.broker_option
def command(port: int, host: str, broker: str | None) -> None:
    """Serve Flower, which shows workers and tasks in a browser.

    With PNS_MONITOR_PASSWORD set, it asks for that password and the user `pns`. You must set it
    if --host lets other machines connect.

    \b
    Example:
      pns monitor --port 5555
    """
    from pns_producer.services.monitor import listening_flower
    from pns_producer.services.network import in_url

    with clustering.connect(clustering.required(broker)) as connection:
        connection.require_rights(for_celery=True)
        flower = listening_flower(connection.ledger.link.address, host, port)
    click.echo(f"http://{in_url(host)}:{port}")
    for number in heeded_interrupts():
        # Flower has nothing to save, and an orderly exit would wait for its threads, and they for the broker.
        signal.signal(number, lambda *_: os._exit(0))
    flower.start()
