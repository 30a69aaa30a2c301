"""A problem as a program for other solvers: LP, MPS, or the paper's set covering problem in OR-Library form.

OUT.map.json holds the way back: each column's unit, and weight = (optimum - offset) / scale.
"""

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import msgspec

from pns.covering.formulations import Formulation
from pns.covering.solve import why_none
from pns.errors import UsageError
from pns.mip.program import Program
from pns.options import Method, Options
from pns.problem import Problem
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import Network, network_of
from pns.structure.reasons import why_unmade
from pns.structure.weights import LARGEST_SUM, weights_of

MAP_VERSION = 1
LARGEST_WRITTEN = 1e12  # PuLP writes twelve digits
MOST_PAIRS = 2_000_000  # a covering problem needs a row for each pair of units that exclude each other

EARNING_LOOP = (
    "the paper's reformulation does not apply: the network has a cycle and a negative weight, so a loop that "
    "feeds no product may satisfy every clause and lower the optimum; pns solve cuts such loops off"
)
FREE_LOOP = "a solution may hold units of weight zero with no path to a product; drop them (Proposition 6)"
NOT_WHOLE = (
    "the weights cannot be scaled to whole numbers, so solvers that need whole costs may refuse the file"
)


class _Export(NamedTuple):
    network: Network
    formulation: Formulation
    scale: float
    notes: list[str]


def write_program(problem: Problem, path: str | os.PathLike[str], method: Method = "mip") -> list[str]:
    """Write a method's program, as LP or MPS by the extension. Returns what the user should be told.

    `auto` and `search` solve the program of `mip`. Raises UsageError where its optimum is not the problem's.
    """
    from pns.mip.model import pulp_model

    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise UsageError(f"{path}: a program is written as .lp or .mps; use one of these extensions")
    export = _formulate(problem, method if method in ("partition", "cover") else "mip")
    program = export.formulation.program
    if method == "cover" and max(column.cost for column in program.columns) >= LARGEST_WRITTEN:
        raise UsageError(
            "the costs of (12)-(18) need more than the file's twelve digits; use method partition"
        )
    model, _ = pulp_model(program)
    (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(path))
    return _write_map(export, path)


def write_covering(problem: Problem, path: str | os.PathLike[str]) -> list[str]:
    """Write program (12)-(18) in the `scp` layout. Returns what the user should be told.

    Raises UsageError where the reformulation does not apply.
    """
    export = _formulate(problem, "cover")
    if sum(math.comb(len(group), 2) for group in export.network.exclusions) > MOST_PAIRS:
        raise UsageError(f"the exclusions would take over {MOST_PAIRS:,} covering rows; write .lp or .mps")
    program = export.formulation.program
    rows = list(_covering_rows(program))
    with open(path, "w", encoding="ascii") as file:
        file.write(f"{len(rows)} {len(program.columns)}\n")
        file.writelines(_lines([column.cost for column in program.columns]))
        for row in rows:
            file.write(f"{len(row)}\n")
            file.writelines(_lines(sorted(column + 1 for column in row)))
    if any(column.cost % 1 for column in program.columns):
        export.notes.append(NOT_WHOLE)
    return _write_map(export, Path(path))


def _formulate(problem: Problem, method: str) -> _Export:
    whole = network_of(problem)
    reduction = maximal_structure(whole)
    if reduction.unmade:
        raise UsageError(f"there is no program, as there is no solution: {why_unmade(reduction, whole)}")
    network = reduction.network
    weights = [problem.units[unit].weight for unit in network.units]
    cyclic = class_of(network) == "cyclic"
    if cyclic and min(weights) < 0:
        raise UsageError(EARNING_LOOP)
    scale: float = 1
    if method == "cover":
        # A covering problem always has a solution, so it cannot show that the exclusions leave none.
        if network.exclusions and (conflict := why_none(network, Options(), math.inf)):
            raise UsageError(f"the paper's reformulation needs a problem with a solution: {conflict}")
        scale, weights = _whole_weights(network)
    formulation = Formulation(network, weights, method, with_a4=min(weights) <= 0)
    if formulation.offset >= LARGEST_SUM / 2:
        raise UsageError(
            "the paper's reformulation does not apply: its constant L leaves the weights too few digits; "
            "write the program of method mip or partition as .lp or .mps"
        )
    return _Export(network, formulation, scale, [FREE_LOOP] if cyclic and min(weights) == 0 else [])


def _whole_weights(network: Network) -> tuple[float, list[float]]:
    """A scale and the weights on it: whole numbers, if a power of ten makes them so."""
    weights = weights_of(network)
    if not weights.exact:
        return 1 / weights.unscaled(1), list(weights.values)
    step = Decimal(str(weights.unscaled(1))).normalize()
    scale: int = 10 ** max(0, -int(step.as_tuple().exponent))
    return scale, [int(value) * int(step * scale) for value in weights.values]


def _covering_rows(program: Program) -> Iterator[Sequence[int]]:
    for row in program.rows:
        if row.lower == 1:
            yield row.columns
        else:  # an exclusion: all but one of these columns
            yield from itertools.combinations(row.columns, 2)


def _lines(numbers: Sequence[float]) -> Iterable[str]:
    return (" ".join(map(str, numbers[at : at + 12])) + "\n" for at in range(0, len(numbers), 12))


def _write_map(export: _Export, path: Path) -> list[str]:
    names = export.network.unit_names(range(len(export.network.units)))
    offset, columns = export.formulation.offset, export.formulation.program.columns
    content = {
        "version": MAP_VERSION,
        "offset": offset,
        "scale": export.scale,
        "columns": [
            {"column": at + 1, "name": column.name, "unit": names[at % len(names)], "chosen": at < len(names)}
            for at, column in enumerate(columns)
            if column.integer
        ],
    }
    map_path = path.with_name(f"{path.name}.map.json")
    map_path.write_bytes(msgspec.json.format(msgspec.json.encode(content)) + b"\n")
    weight = f"the optimum minus {offset}" if offset else "the optimum"
    if export.scale != 1:
        weight += f", divided by {export.scale}"
    return [f"the weight is {weight}; {map_path} names the unit of each column", *export.notes]
