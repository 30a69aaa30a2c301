"""Results as a person reads them in a terminal."""

import json
from collections.abc import Iterable, Iterator

import click

from pns import text
from pns.breakdown import material_lines, unit_lines
from pns.problem import Problem, Unit
from pns.result import Flows, Result
from pns.text import printable, table


def shown(name: str) -> str:
    """A name as it is, or in quotes where it could be taken for several."""
    if "," in name or '"' in name or "->" in name or name != name.strip():
        name = json.dumps(name, ensure_ascii=False)
    return printable(name)


def joined(names: Iterable[str]) -> str:
    return ", ".join(map(shown, names))


def plain_figure(number: float) -> str:
    """With all its digits and no separators, for lines that a program may read."""
    return str(number) if isinstance(number, int) else f"{number + 0.0:.15g}"


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def arcs(unit: Unit) -> str:
    return f"{joined(unit.inputs) or '(nothing)'} -> {joined(unit.outputs) or '(nothing)'}"


def described(problem: Problem, result: Result, measure: str) -> Iterator[str]:
    """The lines of an answer. `measure` is the word for its objective."""
    ranked = [alternative.objective for alternative in result.alternatives]
    numbers = [number for number in (result.objective, result.bound, *ranked) if number is not None]
    # A weight need not be money, and scripts read it from this line.
    spelled = map(plain_figure, numbers) if measure == "weight" else text.figures(numbers)
    text_of = dict(zip(numbers, spelled, strict=True))
    heading = f"{printable(result.name)}: {result.status}"
    if result.objective is not None:
        heading += f", {measure} {text_of[result.objective]}"
    if result.bound is not None and result.status != "optimal":
        heading += f", lower bound {text_of[result.bound]}"
        if result.objective is not None:
            heading += f", gap {text.gap(result.objective, result.bound)}"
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
    if result.start_order:
        yield f"Start order: {joined(result.start_order)}"
    if result.alternatives:
        rows = [("rank", measure, "units")]
        values = _on_the_point([text_of[value] for value in ranked])
        for rank, (alternative, value) in enumerate(zip(result.alternatives, values, strict=True), 1):
            doubt = "?" if result.proved_ranks is not None and rank > result.proved_ranks else ""
            rows.append((f"{doubt}{rank}", value, joined(alternative.units) or "(none)"))
        yield ""
        yield from table(rows, ">><")
        if rows[-1][0].startswith("?"):
            yield "  A rank with a question mark is not proved."


def _structure(problem: Problem, units: list[Unit]) -> Iterator[str]:
    weights = _on_the_point([plain_figure(unit.weight) for unit in units])
    rows = [(shown(unit.name), weight, arcs(unit)) for unit, weight in zip(units, weights, strict=True)]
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
    arcs_of = {unit.name: arcs(unit) for unit in units}
    by_unit = unit_lines(flows)
    yield from _columns(
        {"unit": [shown(line.name) for line in by_unit]},
        {
            "size": [text.figure(line.size) for line in by_unit],
            "fixed cost": _unless_zero(line.fixed_cost for line in by_unit),
            "proportional cost": _unless_zero(line.proportional_cost for line in by_unit),
        },
        {"inputs -> outputs": [arcs_of[line.name] for line in by_unit]},
    )
    yield ""
    roles = dict.fromkeys((*problem.products, *problem.optional_products), "product")
    roles |= dict.fromkeys(problem.raw_materials, "raw material")
    by_material = material_lines(flows)
    for line in by_material:
        roles.setdefault(line.name, "by-product" if line.net_flow and not line.consumed else "intermediate")
    yield from _columns(
        {"material": [shown(line.name) for line in by_material]},
        {
            "made": _unless_zero(line.made for line in by_material),
            "consumed": _unless_zero(line.consumed for line in by_material),
            "net flow": [text.figure(line.net_flow) for line in by_material],
            "cost": _unless_zero(line.cost for line in by_material),
        },
        {"role": [roles[line.name] for line in by_material]},
    )
    yield ""
    cost = flows.cost
    parts = ("fixed costs", "proportional costs", "raw materials", "less revenue")
    amounts = map(text.figure, (cost.fixed, cost.proportional, cost.raw_materials, cost.revenue))
    yield from table(list(zip(parts, _on_the_point(list(amounts)), strict=True)), "<>")


def _columns(
    first: dict[str, list[str]], numbers: dict[str, list[str]], last: dict[str, list[str]]
) -> Iterator[str]:
    """A table from its columns, by their headings. A column of numbers that is empty is left out."""
    filled = {title: _on_the_point(cells) for title, cells in numbers.items() if any(cells)}
    columns = [(title, *cells) for title, cells in (first | filled | last).items()]
    return table(list(zip(*columns, strict=True)), f"<{'>' * len(filled)}<")


def _unless_zero(numbers: Iterable[float | None]) -> list[str]:
    return [text.figure(number) if number else "" for number in numbers]


def _on_the_point(figures: list[str]) -> list[str]:
    """Padded so that, aligned to the right, their decimal points are in line."""
    tails = [len(cell) - cell.index(".") if "." in cell else 0 for cell in figures]
    longest = max(tails, default=0)
    return [cell + " " * (longest - tail) for cell, tail in zip(figures, tails, strict=True)]
