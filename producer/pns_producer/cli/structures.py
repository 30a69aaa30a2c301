"""`pns structures`: every solution structure."""

import sys
from itertools import islice

import click

from pns.listing import structures
from pns.options import Options
from pns.structure.classes import class_of
from pns.structure.enumeration import solution_structures
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.reasons import why_unmade
from pns.structure.slips import input_warnings
from pns_producer.cli.display import joined, plain_figure, warn
from pns_producer.cli.flags import starting_options
from pns_producer.cli.single import print_json


@click.command("structures")
@click.argument("file")
@click.option("--count", is_flag=True, help="Print only their number.")
@click.option("--limit", type=click.IntRange(min=0), metavar="N", help="Stop after N structures.")
@click.option("--json", "as_json", is_flag=True, help="Print each as an object with its objective and units.")
@starting_options
def command(file: str, count: bool, limit: int | None, as_json: bool, options: Options) -> None:
    """List every solution structure, with its weight.

    They are printed as they are found, one on each line. For the lightest ones in order, use
    `pns solve --best`. With --startable, the units of each are in an order in which they can start.

    \b
    Examples:
      pns structures examples/ethanol.json --limit 5
      pns structures examples/ethanol.json --count
    """
    from pns.formats.reading import read

    problem = read(file, options.format, options.products, options.sheet)
    whole = network_of(problem)
    warn(input_warnings(whole, "weight"))
    reduction = maximal_structure(whole, startable=options.startable)
    if limit is not None:
        limit = min(limit, sys.maxsize)
    found = 0
    if not count:
        for structure in islice(structures(problem, startable=options.startable), limit):
            found += 1
            if as_json:
                print_json(structure)
                sys.stdout.flush()
            else:
                click.echo(
                    f"{plain_figure(structure.objective)}\t{joined(structure.start_order or structure.units)}"
                )
    else:
        if not reduction.unmade:
            may_wait = options.startable and class_of(reduction.network) == "cyclic"
            found = sum(1 for _ in islice(solution_structures(reduction.network, may_wait), limit))
        click.echo(found)
    if found == limit:
        click.echo(f"Stopped at the limit of {limit:,}; there may be more.", err=True)
    elif not found:
        cause = why_unmade(reduction, whole) or "the mutual exclusions conflict; `pns solve` names them"
        kind = "solution structure that can start" if options.startable else "solution structure"
        click.echo(f"There is no {kind}: {cause}", err=True)
