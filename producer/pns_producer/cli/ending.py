"""How a command that has written an output folder ends."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from pns.text import printable
from pns_producer.cli.exits import Exit

if TYPE_CHECKING:
    from pns_producer.output import OutputFolder, Summary


def tell_of_earlier_records(reused: int, retried: int | None) -> None:
    """`retried` is None without --retry."""
    if reused:
        click.echo(f"Answered before, and not solved again: {reused:,}", err=True)
    if retried is not None:
        click.echo(f"Out of time before, and solved again: {retried:,}", err=True)


def conclude(summary: "Summary", out: Path) -> Exit:
    click.echo(summary.text)
    click.echo(f"Results    {printable(str(out))}")
    return Exit.UNANSWERED if summary.has_faults else Exit.OK


def break_off(folder: "OutputFolder") -> Exit:
    """After Ctrl-C."""
    kept = folder.finish(quick=True).instances
    for remark in folder.remarks():
        click.echo(f"Note       {remark}", err=True)
    click.echo(f"Interrupted; records kept: {kept:,}. The same command resumes.", err=True)
    return Exit.INTERRUPTED
