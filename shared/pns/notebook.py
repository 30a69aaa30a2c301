"""Results, problems and batches as the short HTML tables that a notebook shows."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

from pns.breakdown import material_lines, unit_lines
from pns.text import abridged, counted, figure, figures, gap, printable

if TYPE_CHECKING:
    from pns.problem import Problem
    from pns.queue.messages import BatchStatus
    from pns.result import Flows, Result

MOST_ROWS, MOST_NAMES, MOST_PARAMETERS, LONGEST_CELL = 15, 20, 5, 600
Cell = str | float | None


def _table(caption: str, rows: Sequence[Sequence[Cell]], header: Sequence[str] = ()) -> str:
    """The first rows. Without a `header`, each row's first cell is its heading."""
    lines = [f'<caption style="caption-side:top;text-align:left"><b>{_escaped(caption)}</b></caption>']
    shown = rows[:MOST_ROWS]
    is_number = [any(not isinstance(cell, str) for cell in column) for column in zip(*shown, strict=True)]
    for number, row in enumerate([header, *shown] if header and shown else shown):
        cells = []
        for column, cell in enumerate(row):
            tag = "td" if (number if header else column) else "th"
            side = "right" if is_number[column] else "left"
            text = _escaped(cell) if isinstance(cell, str) else figure(cell) if cell else ""
            cells.append(f'<{tag} style="text-align:{side}">{text}</{tag}>')
        lines.append(f"<tr>{''.join(cells)}</tr>")
    if len(rows) > len(shown):
        lines.append(f'<tr><td colspan="{len(is_number)}">and {len(rows) - len(shown):,} more</td></tr>')
    # The classes keep MathJax from reading what stands between two dollar signs as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'


def result_html(result: "Result") -> str:
    is_cost = result.minimised == "cost" or result.flows is not None
    measure = "annual cost" if is_cost else "weight"
    ranked = [alternative.objective for alternative in result.alternatives]
    numbers = [number for number in (result.objective, result.bound, *ranked) if number is not None]
    text_of = dict(zip(numbers, figures(numbers, exact=not is_cost), strict=True))
    facts: list[tuple[str, str]] = [("status", result.status)]
    if result.objective is not None:
        facts.append((measure, text_of[result.objective]))
    if result.bound is not None and result.status != "optimal":
        facts += [("lower bound", text_of[result.bound]), ("gap", gap(result.objective, result.bound))]
    values = list((result.scenario or {}).items())[:MOST_PARAMETERS]
    facts += [(name, "no bound" if value is None else figure(value)) for name, value in values]
    facts += [
        ("units", "" if result.flows else _names(result.units)),
        ("start order", _names(result.start_order or ())),
        ("message", result.message),
        *(("warning", warning) for warning in result.warnings),
    ]
    html = _table(result.name or result.id or "Result", [fact for fact in facts if fact[1]])
    if result.flows and result.units:
        html += _flows_html(result.flows)
    if len(ranked) > 1:
        proved = result.proved_ranks or 0
        rows = [
            (
                f"{rank}{'' if rank <= proved else ' (not proved)'}",
                text_of[other.objective],
                _names(other.units),
            )
            for rank, other in enumerate(result.alternatives, 1)
        ]
        html += _table("Alternatives", rows, ("rank", measure, "units"))
    return html


def _flows_html(flows: "Flows") -> str:
    units = _table("Units", unit_lines(flows), ("unit", "size", "fixed cost", "proportional cost"))
    header = ("material", "made", "consumed", "net flow", "cost")
    return units + _table("Materials", material_lines(flows), header)


def batch_html(id: str, status: "BatchStatus", first_results: Sequence["Result"]) -> str:
    facts = [
        ("state", status.state),
        ("done", f"{status.done:,} of {status.total:,}"),
        *((name, f"{count:,}") for name, count in status.statuses.items()),
    ]
    rows = [
        (result.id, result.status, _objective(result), _names(result.units) or result.message)
        for result in first_results[:MOST_ROWS]
    ]
    caption = "Results" if len(rows) >= status.done else f"The first {counted(len(rows), 'result')}"
    results = _table(caption, rows, ("id", "status", "objective", "units or message")) if rows else ""
    return _table(f"Batch {id}", facts) + results


def _objective(result: "Result") -> str:
    return "" if result.objective is None else figure(result.objective, exact=result.flows is None)


def problem_html(problem: "Problem") -> str:
    facts = [
        ("products", _names(problem.products)),
        ("optional products", _names(problem.optional_products)),
        ("raw materials", _names(problem.raw_materials)),
        ("mutual exclusions", f"{len(problem.mutual_exclusions):,}" if problem.mutual_exclusions else ""),
    ]
    html = _table(problem.name or "Problem", [fact for fact in facts if fact[1]])
    units: list[Sequence[Cell]] = [
        (
            unit.name,
            _arcs(unit.inputs, unit.input_rates),
            _arcs(unit.outputs, unit.output_rates),
            unit.weight,
            unit.proportional_cost,
            unit.capacity_lower_bound,
            _upper(unit.capacity_upper_bound),
        )
        for unit in problem.units[:MOST_ROWS]
    ]
    header = ("unit", "inputs", "outputs", "weight", "proportional cost", "min", "max")
    html += _without_empty_columns(counted(len(problem.units), "unit"), units, header, len(problem.units))
    materials: list[Sequence[Cell]] = [
        (m.name, m.price, m.flow_rate_lower_bound, _upper(m.flow_rate_upper_bound))
        for m in problem.materials[:MOST_ROWS]
    ]
    header_of_materials = ("material", "price", "min", "max")
    return html + _without_empty_columns(
        "Prices and bounds", materials, header_of_materials, len(problem.materials)
    )


def _without_empty_columns(caption: str, rows: list[Sequence[Cell]], header: Sequence[str], of: int) -> str:
    if not rows:
        return ""
    kept = [column for column in range(len(header)) if any(row[column] for row in rows)]
    caption += f" (the first {len(rows)})" if of > len(rows) else ""
    return _table(caption, [[row[c] for c in kept] for row in rows], [header[c] for c in kept])


def _upper(bound: float | None) -> Cell:
    """An empty cell means no bound, so a bound of 0 must show."""
    return "0" if bound == 0 else bound


def _arcs(names: Sequence[str], rates: Mapping[str, float] | None) -> str:
    given = rates or {}
    return _names(f"{figure(given[name], exact=True)} {name}" if name in given else name for name in names)


def _names(names: Iterable[str]) -> str:
    return abridged(list(names), MOST_NAMES)


def _escaped(text: str) -> str:
    return escape(printable(text[:LONGEST_CELL]) + "..." * (len(text) > LONGEST_CELL))
