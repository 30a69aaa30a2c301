"""What the cluster's commands share."""

import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pns.errors import UsageError
from pns.queue.defaults import BROKER_VARIABLE
from pns.text import printable
from pns_producer.batches.interrupts import interrupt_on_signals, outlive_terminal

if TYPE_CHECKING:
    from pns_producer.connection import Connection

PORT = click.IntRange(1, 65535)
UNITS = {"K": 2**10, "M": 2**20, "": 2**20, "G": 2**30, "T": 2**40}


def _as_bytes(context: click.Context, parameter: click.Parameter, size: str | None) -> int | None:
    if size is None:
        return None
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(?:([KMGT])(?:I?B)?)?", size.upper())
    if not match or (count := int(float(match[1]) * UNITS[match[2] or ""])) < UNITS["M"]:
        raise click.BadParameter("give a size of 1 MB or more, such as 500 (MB) or 4G")
    return min(count, 2**62)


broker_option = click.option(
    "--broker", metavar="URL", envvar=BROKER_VARIABLE, help=f"The broker's URL. Default: ${BROKER_VARIABLE}."
)
memory_option = click.option(
    "--memory-limit",
    metavar="SIZE",
    callback=_as_bytes,
    help="The memory that each instance may take: 500 (MB), or 4G.",
)
out_option = click.option(
    "--out", required=True, type=click.Path(path_type=Path), metavar="DIR", help="The output folder."
)
reference_option = click.option(
    "--reference", metavar="FILE.solu", help="A file of known answers to check against."
)
host_option = click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"Warning: {printable(record.getMessage())}", err=True)


def connect(broker: str | None, workers: int | None = None, wait: float = 0.0) -> "Connection":
    """To the broker, or without one to a private server."""
    from pns_producer.connection import Connection

    interrupt_on_signals()
    outlive_terminal()
    log = logging.getLogger("pns")
    log.handlers, log.propagate = [_Warnings()], False
    return Connection(broker, workers, wait)


def required(broker: str | None) -> str:
    if not broker:
        raise UsageError(
            f"no broker is named; give --broker URL or set {BROKER_VARIABLE}. `pns broker` starts one"
        )
    return broker
