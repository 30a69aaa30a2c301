"""`pns reduce`: the maximal structure, and why each other unit went."""

from collections.abc import Iterator
from pathlib import Path

import click
import msgspec

from pns.errors import InvalidProblemError
from pns.options import Options
from pns.problem import Problem
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.structure.reasons import Dropped, why_dropped, why_unmade
from pns.structure.slips import input_warnings
from pns.text import counted, printable, table
from pns_producer.cli.display import arcs, shown, warn
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import starting_options
from pns_producer.cli.single import draw_option, instances_in, print_json, save_drawing


class Reduced(msgspec.Struct, kw_only=True):
    id: str
    name: str
    status: str  # reduced, infeasible or invalid
    units: list[str] = []
    materials: list[str] = []
    dropped: list[Dropped] = []
    problem_class: str | None = msgspec.field(default=None, name="class")
    message: str = ""
    warnings: list[str] = []


@click.command("reduce")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print one object for each problem, and nothing else.")
@draw_option
@starting_options
def command(file: str, as_json: bool, draw: Path | None, options: Options) -> Exit:
    """Show the maximal structure, and why units were dropped.

    \b
    Example:
      pns reduce examples/ethanol.json
    """
    from pns.formats.reading import parse

    status, gap = Exit.OK, ""
    for instance in instances_in(file, options, draw):
        try:
            problem = parse(instance, options)
            reduced = _reduced(instance.id, problem, options.startable)
        except InvalidProblemError as error:
            status = Exit.UNANSWERED
            if as_json:
                print_json(Reduced(id=instance.id, name=instance.name, status="invalid", message=str(error)))
            else:
                click.echo(f"Error: {printable(str(error))}", err=True)
            continue
        if as_json:
            print_json(reduced)
        else:
            click.echo(gap + "\n".join(_lines(problem, reduced)))
            warn(reduced.warnings)
            gap = "\n"
        if draw:
            save_drawing(
                draw, _with_only(problem, reduced.units) if options.startable and reduced.units else problem
            )
    return status


def _reduced(id: str, problem: Problem, startable: bool) -> Reduced:
    whole = network_of(problem)
    reduction = maximal_structure(whole, startable=startable)
    network = reduction.network
    return Reduced(
        id=id,
        name=problem.name,
        status="infeasible" if reduction.unmade else "reduced",
        units=network.unit_names(range(len(network.units))),
        materials=[network.materials[m] for m in sorted({*network.inputs.items, *network.outputs.items})],
        dropped=list(why_dropped(reduction, whole)),
        problem_class=None if reduction.unmade else class_of(network),
        message=why_unmade(reduction, whole),
        warnings=input_warnings(whole, "weight"),
    )


def _with_only(problem: Problem, names: list[str]) -> Problem:
    kept = set(names)
    units = [unit for unit in problem.units if unit.name in kept]
    return Problem(
        name=problem.name,
        products=problem.products,
        optional_products=problem.optional_products,
        raw_materials=problem.raw_materials,
        units=units,
    )


def _lines(problem: Problem, reduced: Reduced) -> Iterator[str]:
    if reduced.status == "infeasible":
        yield f"{printable(reduced.name)}: infeasible, so there is no maximal structure"
        yield f"  {reduced.message}"
    else:
        yield (
            f"{printable(reduced.name)}: the maximal structure has {len(reduced.units):,} of "
            f"{counted(len(problem.units), 'unit')} and {counted(len(reduced.materials), 'material')}; "
            f"its class is {reduced.problem_class}\n"
        )
        kept = set(reduced.units)
        yield from table(
            [(shown(unit.name), arcs(unit)) for unit in problem.units if unit.name in kept], "<<"
        )
    if reduced.dropped:
        yield "\nDropped:"
        yield from table([(shown(dropped.unit), dropped.message) for dropped in reduced.dropped], "<<")
