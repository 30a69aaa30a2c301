"""`pns solve`: one file, in this process."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pns.options import Options
from pns.result import Result
from pns.text import printable
from pns_producer.cli.display import described, warn
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import solving_options
from pns_producer.cli.single import draw_option, instances_in, print_json, save_drawing
from pns_producer.cli.ticker import Ticker

if TYPE_CHECKING:
    from pns.formats.files.sources import Instance

UNANSWERED = ("invalid", "failed")


@click.command("solve")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print one record for each problem, and nothing else.")
@draw_option
@solving_options
def command(file: str, as_json: bool, draw: Path | None, options: Options) -> Exit:
    """Solve the problems in FILE, in this process. FILE may be - for standard input.

    A long solve shows its progress, and Ctrl-C prints the best structure found so far.

    \b
    Examples:
      pns solve examples/ethanol.json --best 3 --draw ethanol.svg
      pns solve examples/district-heating.json --objective auto --json
    """
    from pns import kernel
    from pns.answer import answer
    from pns.solver import kernel_is_missed, require_method

    require_method(options)
    instances = instances_in(file, options, draw)
    if kernel_is_missed(options):
        warn([kernel.NOT_COMPILED])
    status, printer = Exit.OK, _Printer(options, as_json, draw)
    for instance in instances:
        ticker = Ticker()
        try:
            with ticker:
                result = answer(instance, options, ticker.hear)
        except KeyboardInterrupt:
            if kept := ticker.interrupted():
                printer.print(instance, kept)
            return Exit.INTERRUPTED
        printer.print(instance, result)
        if result.status in UNANSWERED:
            status = Exit.UNANSWERED
    return status


class _Printer:
    def __init__(self, options: Options, as_json: bool, draw: Path | None) -> None:
        self._options, self._as_json, self._draw = options, as_json, draw
        self._separator = ""

    def print(self, instance: "Instance", result: Result) -> None:
        from pns.answer import problem_of

        if self._as_json:
            print_json(result)
            sys.stdout.flush()
        if result.status in UNANSWERED:
            if not self._as_json:
                place = f"{result.id}: " if result.status == "failed" else ""
                click.echo(f"Error: {printable(place + result.message)}", err=True)
                warn(result.warnings)
        elif self._draw or not self._as_json:
            problem = problem_of(instance, self._options)
            if not self._as_json:
                measure = "annual cost" if result.minimised == "cost" else "weight"
                click.echo(self._separator + "\n".join(described(problem, result, measure)))
                warn(result.warnings)
                self._separator = "\n"
            if self._draw:
                save_drawing(self._draw, problem, result)
