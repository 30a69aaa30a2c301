"""`pns broker`"""

from contextlib import suppress
from pathlib import Path

import click

from pns.errors import BrokerError
from pns_producer.batches.interrupts import interrupt_on_signals
from pns_producer.cli import clustering


@click.command("broker")
@click.option(
    "--port",
    type=clustering.PORT,
    default=6379,
    show_default=True,
    metavar="P",
    help="The port to listen on.",
)
@click.option(
    "--dir",
    "folder",
    type=click.Path(path_type=Path),
    default="pns-broker",
    show_default=True,
    metavar="D",
    help="The folder for its data and password.",
)
@clustering.host_option
def command(port: int, folder: Path, host: str) -> None:
    """Run a cluster's broker, and print its URL.

    Batches outlast a restart with the same folder. For workers on other machines, give --host 0.0.0.0.

    \b
    Example:
      pns broker --port 6380 --dir broker
    """
    from pns_producer.services.broker import standing_broker

    interrupt_on_signals()
    with suppress(KeyboardInterrupt), standing_broker(folder, host, port) as (url, server):
        click.echo(url)
        if server.process.wait():
            raise BrokerError(f"the server ended ({server.last_words}); start it again with the same --dir")
