"""Results as a person reads them in a terminal."""

import json
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

import click

from pns.problem import Problem, Unit
from pns.result import Flows, Result
from pns.text import printable

WIDEST = 40  # a longer cell pushes its own row along, and does not widen the column


def shown(name: str) -> str:
    """A name as it is, or in quotes where it could be taken for several."""
    if "," in name or '"' in name or "->" in name or name != name.strip():
        name = json.dumps(name, ensure_ascii=False)
    return printable(name)


def joined(names: Iterable[str]) -> str:
    return ", ".join(map(shown, names))


def figure(number: float) -> str:
    return str(number) if isinstance(number, int) else f"{number + 0.0:.15g}"


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def table(rows: Sequence[Sequence[str]], alignment: str) -> Iterator[str]:
    """Indented columns; `alignment` has a < or a > for each."""
    widths = [min(WIDEST, max(map(_width, column))) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell + " " * (width - _width(cell)) if side == "<" else " " * (width - _width(cell)) + cell
            for cell, width, side in zip(row, widths, alignment, strict=True)
        ]
        yield "  " + "  ".join(cells).rstrip()


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def arcs(unit: Unit) -> str:
    return f"{joined(unit.inputs) or '(nothing)'} -> {joined(unit.outputs) or '(nothing)'}"


def described(problem: Problem, result: Result, measure: str) -> Iterator[str]:
    """The lines of an answer. `measure` is the word for its objective."""
    heading = f"{printable(result.name)}: {result.status}"
    value = figure if measure == "weight" else _rounded
    if result.objective is not None:
        heading += f", {measure} {value(result.objective)}"
    if result.bound is not None and result.status != "optimal":
        heading += f", lower bound {value(result.bound)}"
    yield heading
    if result.message:
        yield f"  {printable(result.message)}"
    if result.objective is None:
        return
    chosen = set(result.units)
    units = [unit for unit in problem.units if unit.name in chosen]
    yield ""
    yield from (
        _structure(problem, units) if result.flows is None else _operation(problem, units, result.flows)
    )
    if result.alternatives:
        rows = [("rank", measure, "units")]
        for rank, alternative in enumerate(result.alternatives, 1):
            doubt = "?" if result.proved_ranks is not None and rank > result.proved_ranks else ""
            rows.append((f"{doubt}{rank}", value(alternative.objective), joined(alternative.units)))
        yield ""
        yield from table(rows, ">><")
        if rows[-1][0].startswith("?"):
            yield "  A rank with a question mark is not proved."


def _structure(problem: Problem, units: list[Unit]) -> Iterator[str]:
    rows = [(shown(unit.name), figure(unit.weight), arcs(unit)) for unit in units]
    yield from table([("unit", "weight", "inputs -> outputs"), *rows], "<><")
    yield ""
    used = {material for unit in units for material in unit.inputs}
    made = dict.fromkeys(material for unit in units for material in unit.outputs)
    products = [name for name in (*problem.products, *problem.optional_products) if name in made]
    accounted = used.union(products)
    for title, names in (
        ("Products", products),
        ("Raw materials used", [name for name in problem.raw_materials if name in used]),
        ("By-products", [name for name in made if name not in accounted]),
    ):
        yield f"{title}: {joined(names) or 'none'}"


def _operation(problem: Problem, units: list[Unit], flows: Flows) -> Iterator[str]:
    if not units:
        yield "  No unit needs to run."
        return
    rows = [(shown(unit.name), _rounded(flows.sizes[unit.name]), arcs(unit)) for unit in units]
    yield from table([("unit", "size", "inputs -> outputs"), *rows], "<><")
    yield ""
    roles = dict.fromkeys((*problem.products, *problem.optional_products), "product")
    roles |= dict.fromkeys(problem.raw_materials, "raw material")
    rows = [
        (shown(name), _rounded(flow), roles.get(name, "by-product"))
        for name, flow in flows.net_flows.items()
        if flow
    ]
    rows.sort(key=lambda row: row[2], reverse=True)
    yield from table([("material", "net flow", "role"), *rows], "<><")
    yield ""
    cost = flows.cost
    parts = {
        "fixed costs": cost.fixed,
        "proportional costs": cost.proportional,
        "raw materials": cost.raw_materials,
        "less revenue": cost.revenue,
    }
    yield from table([(part, _rounded(amount)) for part, amount in parts.items()], "<>")


def _rounded(number: float) -> str:
    """Flows come from a linear program, whose last digits are noise."""
    return figure(float(f"{number:.9g}"))
