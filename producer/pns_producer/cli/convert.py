"""`pns convert`: one problem to another format, or to a program for another solver."""

import warnings
from pathlib import Path

import click

from pns.errors import UsageError
from pns.options import Method, Options
from pns.problem import Problem
from pns.text import printable
from pns_producer.cli.flags import reading_options

PROGRAMS = (".lp", ".mps")
COVERING = ".scp"
LEFT_BEHIND = {
    "in": "the names of measurement units and of exclusions",
    "pgsx": "the drawing, comments, solutions, measurement units and the parts of each annual cost",
    "pns": "the descriptions, measurement units and the parts of each annual cost",
    "pgip": "the stored runs and their results",
    **dict.fromkeys(("csv", "tsv", "xlsx"), "any titles, notes, comments and measurement units"),
}


@click.command()
@click.argument("file")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--method",
    type=click.Choice(["mip", "partition", "cover"]),
    help="The integer program to write to an .lp or .mps file. Default: mip.",
)
@reading_options
def command(file: str, out: Path, method: Method | None, options: Options) -> None:
    """Write FILE's problem in the format that OUT's extension names.

    \b
    .json .jsonl .msgpack .in .pgsx .csv .tsv .xlsx .graphml   the problem
    .lp .mps   the integer program of a method
    .scp       the pure set covering problem, in OR-Library form

    A warning names whatever the format cannot hold.

    \b
    Example:
      pns convert plant.pgsx plant.csv
    """
    from pns.formats.files.detection import stem_and_extension
    from pns.formats.reading import read
    from pns.formats.writing import EXTENSIONS

    suffix = out.suffix.lower()
    if suffix not in (*PROGRAMS, COVERING) and stem_and_extension(out.name)[1] not in EXTENSIONS:
        known = " ".join([*(f".{extension}" for extension in EXTENSIONS), *PROGRAMS, COVERING])
        raise UsageError(f"{out}: unknown extension; use one of {known}")
    if method and suffix not in PROGRAMS:
        raise UsageError("--method chooses a program; leave it out, or write an .lp or .mps file")
    if out.exists() and Path(file).exists() and out.samefile(file):
        raise UsageError(f"{out} is the input itself; give another name")
    problem = read(file, options.format, options.products, options.sheet)
    out.parent.mkdir(parents=True, exist_ok=True)
    for note in problem.notes:
        if not note.fatal:
            _tell("Warning", f"{file}: {note.text}")
    if suffix in (*PROGRAMS, COVERING):
        _export(problem, out, method or "mip")
        return
    _write(problem, out)
    if left := LEFT_BEHIND.get(stem_and_extension(file)[1]):
        _tell("Note", f"{left} are not carried over")


def _write(problem: Problem, out: Path) -> None:
    from pns.formats.writing import write

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as losses:
        write(problem, out)
    for loss in losses:
        _tell("Warning", str(loss.message))


def _export(problem: Problem, out: Path, method: Method) -> None:
    from pns.export import write_covering, write_program

    is_covering = out.suffix.lower() == COVERING
    for note in write_covering(problem, out) if is_covering else write_program(problem, out, method):
        _tell("Note", note)
    if problem.materials or any(
        u.proportional_cost or u.input_rates or u.output_rates for u in problem.units
    ):
        _tell("Warning", f"{out} minimises the weight; rates, prices and bounds are not in it")


def _tell(kind: str, text: str) -> None:
    click.echo(f"{kind}: {printable(text)}", err=True)
