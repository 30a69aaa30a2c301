"""`pns worker`"""

import math
import os

import click

from pns_producer.cli import clustering


def _as_seconds(context: click.Context, parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and (math.isnan(seconds) or seconds < 0):
        raise click.BadParameter("give a number of seconds, 0 or more")
    return seconds


@click.command("worker")
@click.option(
    "--concurrency",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many instances to solve at a time. Default: one for each usable core.",
)
@clustering.broker_option
@clustering.memory_option
@click.option(
    "--exit-when-idle",
    type=float,
    callback=_as_seconds,
    metavar="SECONDS",
    help="End with status 0 after this long without work, or without a broker.",
)
@click.option(
    "--wait-for-broker",
    type=float,
    callback=_as_seconds,
    metavar="SECONDS",
    help="Wait this long for a broker that is not up yet.",
)
def command(
    concurrency: int | None,
    broker: str | None,
    memory_limit: int | None,
    exit_when_idle: float | None,
    wait_for_broker: float | None,
) -> None:
    """Solve a cluster's batches on this machine.

    On Ctrl-C, SIGTERM, SIGHUP, SIGUSR1 or SIGUSR2 it gives its work back, with the best structures so far,
    and ends.

    \b
    Example:
      PNS_BROKER=redis://:PASSWORD@HOST:6379/0 pns worker --concurrency 4
    """
    from pns_producer.services.cores import usable_cores
    from pns_producer.services.workers import worker_command, worker_environment

    url = clustering.required(broker)
    try:
        with clustering.connect(url, wait=wait_for_broker or 0.0) as connection:
            connection.require_rights(for_celery=True)
    except KeyboardInterrupt:
        return  # told to stop, which is no more a failure now than later
    flags = [f"--memory-limit={memory_limit}"] if memory_limit else []
    if exit_when_idle is not None:
        flags.append(f"--exit-when-idle={exit_when_idle}")
    arguments = worker_command(concurrency or usable_cores(), *flags)
    os.execve(arguments[0], arguments, worker_environment(url))
