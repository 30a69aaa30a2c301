"""`pns run`"""

import gc
from pathlib import Path

import click

from pns.options import Options
from pns_producer.cli import clustering
from pns_producer.cli.ending import break_off, conclude, tell_of_earlier_records
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import Command, solving_options, with_flags

RUNNING = (
    clustering.out_option,
    click.option(
        "--workers",
        type=click.IntRange(min=0),
        metavar="N",
        help="How many instances this machine solves at a time. "
        "Default: one for each usable core, or none with --broker.",
    ),
    clustering.broker_option,
    clustering.reference_option,
    clustering.memory_option,
    click.option(
        "--retry",
        is_flag=True,
        help="Solve again what ran out of time, with another --time-limit, --method or --solver.",
    ),
)


def running_options(command: Command) -> Command:
    return with_flags(command, RUNNING)


@click.command("run")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@running_options
@solving_options
def command(
    paths: tuple[str, ...],
    out: Path,
    workers: int | None,
    broker: str | None,
    reference: str | None,
    memory_limit: int | None,
    retry: bool,
    options: Options,
) -> Exit:
    """Solve files, folders and globs into an output folder.

    Without a broker it starts its own server and workers, and stops them at the end. If you run it again,
    it solves only what is missing, changed or failed.

    \b
    Examples:
      pns run examples --out results --time-limit 60
      pns run examples --out results --time-limit 3600 --retry
    """
    # The server and the worker come first, so that they start while we load the rest.
    with clustering.connect(broker, workers) as connection:
        from pns.formats.files.sources import Library
        from pns.queue.messages import Terms
        from pns_producer.batches.run import Run
        from pns_producer.output import OutputFolder

        def count() -> int:
            return sum(1 for _ in Library(paths, options.format, exclude=out))

        library = Library(paths, options.format, exclude=out)
        connection.vet(options)
        gc.freeze()
        with OutputFolder(out, options, reference, retry=retry) as folder:
            if broker:
                click.echo(f"Using the broker at {connection.ledger.link.address}", err=True)
            run = Run(connection, library, folder, None if library.is_stream else count)
            try:
                run.complete(Terms(options, memory_limit))
            except KeyboardInterrupt:
                connection.close()
                return break_off(folder)
            connection.close()
            tell_of_earlier_records(run.reused, folder.retried if retry else None)
            return conclude(folder.finish(skipped=library.skipped), out)
