"""`pns generate`: a seeded library of random problems."""

import re
from pathlib import Path

import click

from pns.generate import CLASSES, FEWEST_UNITS, MIXED, WEIGHTS, Recipe, generate

MOST = 1_000_000


class Span(click.ParamType[tuple[int, int]]):
    """A whole number, or two with a hyphen between them."""

    name = "N[-M]"

    def __init__(self, least: int) -> None:
        self.least = least

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, int]:
        match = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", value)
        if match and self.least <= (low := int(match[1])) <= (high := int(match[2] or low)) <= MOST:
            return low, high
        self.fail(f"give a number from {self.least} to {MOST:,}, or a range such as 10-60", param, ctx)


@click.command("generate", context_settings={"show_default": True})
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The folder to write to."
)
@click.option("--count", type=click.IntRange(min=1), default=100, metavar="N", help="How many problems.")
@click.option(
    "--class",
    "problem_class",
    type=click.Choice([*CLASSES, MIXED]),
    default=MIXED,
    help="The class of the maximal structures.",
)
@click.option("--units", type=Span(FEWEST_UNITS), default="10-60", help="Units in each problem.")
@click.option(
    "--weights",
    type=click.Choice([*WEIGHTS, MIXED]),
    default="whole",
    help="whole: 1 to 100. decimal: with two decimals. credit: whole, and one in twenty is negative.",
)
@click.option("--exclusions", type=Span(0), default="0", help="Mutual exclusions in each problem.")
@click.option("--seed", type=int, default=1, help="The same seed and flags give the same problems.")
@click.option("--jsonl", is_flag=True, help="Write one .jsonl file, and not a .json file for each problem.")
def command(
    out: Path,
    count: int,
    problem_class: str,
    units: tuple[int, int],
    weights: str,
    exclusions: tuple[int, int],
    seed: int,
    jsonl: bool,
) -> None:
    """Write a seeded library of random problems.

    \b
    Examples:
      pns generate --out library --count 1000 --jsonl
      pns generate --out large --count 5 --class cyclic --units 900 --weights credit
    """
    from pns.formats.native import encode

    recipe = Recipe(problem_class, weights, units, exclusions, seed)
    problems = (generate(recipe, number) for number in range(1, count + 1))
    out.mkdir(parents=True, exist_ok=True)
    if jsonl:
        out /= f"{recipe.name}.jsonl"
        with out.open("wb") as file:
            file.writelines(encode(problem) + b"\n" for problem in problems)
    else:
        for problem in problems:
            (out / f"{problem.name}.json").write_bytes(encode(problem) + b"\n")
    click.echo(f"Wrote {count:,} problem{'s' * (count > 1)} to {click.format_filename(out)}", err=True)
