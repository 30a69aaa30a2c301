"""Flags that several subcommands share."""

import functools
from collections.abc import Callable
from typing import Any, get_args

import click

from pns.options import Method, Objective, Options, Products

Command = Callable[..., Any]
Flags = dict[str, Callable[[Command], Command]]

READING: Flags = {
    "format": click.option("--format", metavar="NAME", help="The input's format. Default: found from it."),
    "products": click.option(
        "--products",
        type=click.Choice(get_args(Products)),
        default="required",
        help="Which products of a P-graph file must be made: those with a required flow, or all.",
    ),
}
SOLVING: Flags = READING | {
    "time_limit": click.option("--time-limit", type=float, metavar="SECONDS", help="For each instance."),
    "method": click.option(
        "--method",
        type=click.Choice(get_args(Method)),
        default="auto",
        help="search: the kernel. mip, partition, cover: programs through PuLP. auto: search, then mip.",
    ),
    "solver": click.option("--solver", metavar="NAME", help="A PuLP back end. Default: HiGHS."),
    "objective": click.option(
        "--objective",
        type=click.Choice(get_args(Objective)),
        default="weight",
        help="Minimise the weight of the units (default), or the annual cost with flows.",
    ),
    "best": click.option("--best", type=click.IntRange(min=1), metavar="K", help="Rank the K best."),
}


def as_options(flags: Flags) -> Callable[[Command], Command]:
    """A decorator that adds the flags to a command, which gets them as one `options` argument."""

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def command(**arguments: Any) -> Any:
            options = Options(**{name: arguments.pop(name) for name in flags})
            return function(options=options, **arguments)

        decorated: Command = command
        for flag in reversed(flags.values()):
            decorated = flag(decorated)
        return decorated

    return decorate


reading_options = as_options(READING)
solving_options = as_options(SOLVING)
