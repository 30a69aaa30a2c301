"""`pns worker`"""

import os

import click

from pns_producer.cli import clustering


@click.command("worker")
@click.option(
    "--concurrency", type=click.IntRange(min=1), metavar="N", help="Slots. Default: the usable cores."
)
@clustering.broker_option
@clustering.memory_option
def command(concurrency: int | None, broker: str | None, memory_limit: int | None) -> None:
    """Solve a cluster's batches on this machine.

    On Ctrl-C or SIGTERM it gives its work back at once.

    \b
    Example:
      PNS_BROKER=redis://:PASSWORD@HOST:6379/0 pns worker --concurrency 4
    """
    from pns_producer.services.workers import usable_cores, worker_command, worker_environment

    url = clustering.required(broker)
    clustering.connect(url).close()
    flags = [f"--memory-limit={memory_limit}"] if memory_limit else []
    arguments = worker_command(concurrency or usable_cores(), *flags)
    os.execve(arguments[0], arguments, worker_environment(url))
