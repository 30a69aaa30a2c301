"""What the commands share that work on one file, in this process."""

import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import msgspec

from pns.errors import UsageError
from pns.options import Options
from pns.problem import Problem
from pns.result import Result

if TYPE_CHECKING:
    from pns.formats.files.sources import Instance

draw_option = click.option(
    "--draw",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT",
    help="Draw the P-graph to this .svg, .png or .dot file.",
)


def instances_in(file: str, options: Options, draw: Path | None) -> Iterator["Instance"]:
    """The file's instances. A drawing that could not be made is refused before any time is spent."""
    from pns.formats.files.sources import Library

    instances = iter(Library([file], options.format))
    first = list(itertools.islice(instances, 2 if draw else 1))
    if not first:
        raise UsageError(f"{file} holds no problem")
    if draw:
        from pns.drawing import require_drawable

        require_drawable(draw)
        if len(first) > 1:
            raise UsageError(f"{file} holds several problems, and --draw takes one; give a file with one")
    return itertools.chain(first, instances)


def save_drawing(path: Path, problem: Problem, result: Result | None = None) -> None:
    from pns.drawing import draw

    draw(problem, result).save(path)


def print_json(record: Any) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(record) + b"\n")
