"""Flags that several subcommands share."""

import functools
from collections.abc import Callable, Iterable
from typing import Any, get_args

import click

from pns.errors import UsageError
from pns.options import Method, Objective, Options, Products
from pns.text import quoted

Command = Callable[..., Any]
Flags = dict[str, Callable[[Command], Command]]


def assignment(flag: str, text: str) -> tuple[str, str]:
    """A name may hold an equals sign, and a value does not."""
    parameter, _, value = text.rpartition("=")
    if not (parameter.strip() and value.strip()):
        raise UsageError(f"{flag} {quoted(text)} is no PARAMETER=VALUE; write it as in gas.price=35")
    return parameter.strip(), value.strip()


def _objective_flag(default: Objective) -> Callable[[Command], Command]:
    return click.option(
        "--objective",
        type=click.Choice(get_args(Objective)),
        default=default,
        help="What to minimise. weight: the units' weights (fixed costs) alone. cost: the annual cost. "
        "auto: the cost if the problem has prices, rates, bounds or proportional costs, else the weight. "
        f"Default: {default}.",
    )


READING: Flags = {
    "format": click.option(
        "--format", metavar="NAME", help="The input's format. Default: found from its content."
    ),
    "products": click.option(
        "--products",
        type=click.Choice(get_args(Products)),
        default="required",
        help="Which products of a P-graph file must be made: those that have a demand, or all.",
    ),
    "sheet": click.option("--sheet", metavar="NAME", help="The sheet of a workbook that holds the units."),
}
STARTING: Flags = READING | {
    "startable": click.option(
        "--startable", is_flag=True, help="Accept only structures that can start from raw materials."
    ),
}
SOLVING: Flags = STARTING | {
    "time_limit": click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="The time that each instance may take. At the limit you get the best structure found so far.",
    ),
    "method": click.option(
        "--method",
        type=click.Choice(get_args(Method)),
        default="auto",
        help="auto (the default): the compiled search, helped by other methods. search: that search alone. "
        "mip: an integer program, for --solver. partition, cover: the paper's two integer programs.",
    ),
    "solver": click.option(
        "--solver",
        metavar="NAME",
        help="The solver of integer programs, such as cbc or gurobi. Default: HiGHS.",
    ),
    "objective": _objective_flag("weight"),
    "best": click.option(
        "--best", type=click.IntRange(min=1), metavar="K", help="List the K best structures."
    ),
    "require": click.option(
        "--require", multiple=True, metavar="UNIT", help="The structure must hold this unit. Repeatable."
    ),
    "forbid": click.option(
        "--forbid", multiple=True, metavar="UNIT", help="The structure must not hold this unit. Repeatable."
    ),
    "changes": click.option(
        "--set",
        "changes",
        multiple=True,
        metavar="PARAMETER=VALUE",
        callback=lambda context, flag, given: tuple(assignment("--set", text) for text in given),
        help="Change a number of the model, as in gas.price=35 or boiler.weight=+10%. Repeatable.",
    ),
}


def with_flags(command: Command, flags: Iterable[Callable[[Command], Command]]) -> Command:
    """`--help` lists them in the given order."""
    for flag in reversed(list(flags)):
        command = flag(command)
    return command


def as_options(flags: Flags) -> Callable[[Command], Command]:
    """A decorator that adds the flags to a command, which gets them as one `options` argument."""

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def command(**arguments: Any) -> Any:
            options = Options(**{name: arguments.pop(name) for name in flags})
            return function(options=options, **arguments)

        return with_flags(command, flags.values())

    return decorate


reading_options = as_options(READING)
starting_options = as_options(STARTING)
solving_options = as_options(SOLVING)
sweeping_options = as_options(SOLVING | {"objective": _objective_flag("auto")})
