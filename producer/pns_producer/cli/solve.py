"""`pns solve`: one file, in this process."""

import sys
from pathlib import Path

import click

from pns.options import Options
from pns.text import printable
from pns_producer.cli.display import described, warn
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import solving_options
from pns_producer.cli.single import draw_option, instances_in, print_json, save_drawing


@click.command("solve")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print one record for each problem, and nothing else.")
@draw_option
@solving_options
def command(file: str, as_json: bool, draw: Path | None, options: Options) -> Exit:
    """Solve the problems in FILE, in this process. FILE may be - for standard input.

    \b
    Examples:
      pns solve examples/ethanol.json --best 3 --draw ethanol.svg
      pns solve examples/district-heating.json --objective cost --json
    """
    from pns import kernel
    from pns.answer import answer, problem_of
    from pns.solver import kernel_is_missed, require_method

    require_method(options)
    instances = instances_in(file, options, draw)
    if kernel_is_missed(options):
        warn([kernel.NOT_COMPILED])
    status, gap = Exit.OK, ""
    for instance in instances:
        result = answer(instance, options)
        if as_json:
            print_json(result)
            sys.stdout.flush()
        if result.status in ("invalid", "failed"):
            status = Exit.UNANSWERED
            if not as_json:
                place = f"{result.id}: " if result.status == "failed" else ""
                click.echo(f"Error: {printable(place + result.message)}", err=True)
        elif draw or not as_json:
            problem = problem_of(instance, options)
            if not as_json:
                measure = "annual cost" if result.minimised == "cost" else "weight"
                click.echo(gap + "\n".join(described(problem, result, measure)))
                warn(result.warnings)
                gap = "\n"
            if draw:
                save_drawing(draw, problem, result)
    return status
