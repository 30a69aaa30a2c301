"""`pns run`"""

import gc
import os
from pathlib import Path

import click

from pns.options import Options
from pns_producer.cli import clustering
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import solving_options


@click.command("run")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@clustering.out_option
@click.option(
    "--workers",
    type=click.IntRange(min=0),
    metavar="N",
    help="Slots on this machine. Default: the usable cores, or none with a broker.",
)
@clustering.broker_option
@clustering.reference_option
@solving_options
@clustering.memory_option
def command(
    paths: tuple[str, ...],
    out: Path,
    workers: int | None,
    broker: str | None,
    reference: str | None,
    memory_limit: int | None,
    options: Options,
) -> Exit:
    """Solve files, folders and globs into an output folder.

    Without a broker it starts its own server and workers, and stops them after. Run again, it solves only
    what is missing, changed or failed.

    \b
    Example:
      pns run examples --out results --time-limit 60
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
        with OutputFolder(out, options, reference) as folder:
            if broker:
                click.echo(f"Using the broker at {connection.ledger.link.address}", err=True)
            run = Run(connection, library, folder, None if any(map(_is_stream, paths)) else count)
            try:
                run.complete(Terms(options, memory_limit))
            except KeyboardInterrupt:
                connection.close()
                kept = folder.finish(quick=True).instances
                click.echo(f"Interrupted; records kept: {kept:,}. The same command resumes.", err=True)
                return Exit.INTERRUPTED
            connection.close()
            if run.reused:
                click.echo(f"Answered before, and not solved again: {run.reused:,}", err=True)
            return clustering.conclude(folder.finish(skipped=library.skipped), out)


def _is_stream(path: str) -> bool:
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return path == "-" or is_special or path.startswith("/dev/")
