"""`pns submit`"""

import click
from click.core import ParameterSource
from msgspec.structs import replace

from pns.errors import UsageError
from pns.options import Options
from pns_producer.cli import clustering
from pns_producer.cli.flags import solving_options
from pns_producer.cli.sweep import Request, request_options


@click.command("submit")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@clustering.broker_option
@solving_options
@clustering.memory_option
@request_options
def command(
    paths: tuple[str, ...], broker: str | None, memory_limit: int | None, request: Request, options: Options
) -> None:
    """Queue a batch on a cluster, print its id, and leave.

    With --vary or --scenarios the batch is a sweep of one model, as in `pns sweep`, and the default
    objective is auto.

    \b
    Examples:
      batch=$(pns submit examples --time-limit 600)
      batch=$(pns submit examples/biogas.in --vary electricity.price=100:300:41)
    """
    from pns.formats.files.sources import Library
    from pns.queue.messages import Terms
    from pns_producer.batches.submission import submit

    sweep, library = None, Library(() if request.is_made() else paths, options.format)
    if request.is_made():
        if len(paths) > 1:
            raise UsageError(
                f"a sweep has one model, and {len(paths)} paths are given; submit each by itself"
            )
        if click.get_current_context().get_parameter_source("objective") is ParameterSource.DEFAULT:
            options = replace(options, objective="auto")
        sweep = request.sweep_of(paths[0], options)
    with clustering.connect(clustering.required(broker)) as connection:
        connection.vet(options)
        ledger, terms = connection.ledger, Terms(options, memory_limit, root=library.root)
        if sweep:
            batch = submit(ledger, terms, sweep.instances(), lambda: 0, sweep.study.encoded())
            for warning in sweep.study.warnings:
                click.echo(f"Warning: {warning}", err=True)
        else:
            batch = submit(ledger, terms, library, lambda: library.skipped)
        click.echo(batch)
        skipped = f"; files skipped: {library.skipped:,}" if library.skipped else ""
        queued, status = "Scenarios" if sweep else "Instances", ledger.status(batch)
        click.echo(f"{queued} queued: {status.total:,}{skipped}", err=True)
        if not ledger.workers():
            click.echo("No worker is live; start one with `pns worker`.", err=True)
        elif status.hindrance:
            click.echo(f"The batch is waiting: {status.hindrance}", err=True)
