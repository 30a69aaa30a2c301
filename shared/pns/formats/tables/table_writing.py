"""A problem as the rows of a table."""

import json
import re
from collections.abc import Collection, Iterable
from functools import partial

from pns.formats.common.keys import key_of
from pns.formats.common.numerals import spelled
from pns.formats.common.pgraph import arcs_of, typed_materials
from pns.formats.tables.cells import Cell, is_blank
from pns.formats.tables.headers import DEFAULTS, HEADERS, KEYWORDS, LISTS, NEEDED, NUMERIC
from pns.formats.tables.rates import spelling_of
from pns.problem import Material, Problem

NEEDS_QUOTES = re.compile(
    r"""[,;|+*×"\\]|^[\W\d]|\s$|^(?:true|false)$|\s(?:and|&)\s|_x[0-9a-f]{4}_""", re.IGNORECASE
)


def in_quotes(name: str) -> str:
    """Excel would take _x0041_ for an escape."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", r"\\u005f", json.dumps(name, ensure_ascii=not name.isprintable()))


def _is_plain(name: str, materials: Collection[str]) -> bool:
    """Quotes keep a name whole, and keep a spreadsheet from taking it for a formula, a number or a date."""
    if NEEDS_QUOTES.search(name) or not name.isprintable() or is_blank(name):
        return False
    spelling = spelling_of(name)
    return not spelling or (
        spelling.form == "after" and not spelling.is_sure and spelling.name not in materials
    )


def _cell_of(arcs: Iterable[tuple[str, float]], materials: Collection[str]) -> str:
    terms = []
    for name, rate in arcs:
        text = name if _is_plain(name, materials) else in_quotes(name)
        terms.append(text if rate == 1 else f"{spelled(abs(rate))} * {text}")
    return " + ".join(terms)


def rows_of(problem: Problem) -> list[list[Cell]]:
    """The header and the rows, without the columns that nothing fills."""
    cell_of = partial(_cell_of, materials={material.name for material, _ in typed_materials(problem)})
    rows: list[dict[str, Cell | None]] = []
    for unit in problem.units:
        name = cell_of([(unit.name, 1)])
        is_special = key_of(name) in KEYWORDS or key_of(name) in HEADERS or not (unit.inputs or unit.outputs)
        rows.append(
            {
                "unit": in_quotes(unit.name) if is_special else name,
                "inputs": cell_of(arcs_of(unit.inputs, unit.input_rates)),
                "outputs": cell_of(arcs_of(unit.outputs, unit.output_rates)),
                "weight": unit.weight,
                "proportional cost": unit.proportional_cost or None,
                "min": unit.capacity_lower_bound or None,
                "max": unit.capacity_upper_bound,
            }
        )
    given = {material.name: material for material in problem.materials}
    lists = problem.products, problem.raw_materials, problem.optional_products, given
    for keyword, names in zip((*LISTS, "intermediates"), lists, strict=True):
        for name in list(names):
            material = given.pop(name, Material(name))
            rows.append(
                {
                    "unit": keyword,
                    "outputs" if "products" in keyword else "inputs": cell_of([(name, 1)]),
                    "price": material.price or None,
                    "min": material.flow_rate_lower_bound or None,
                    "max": material.flow_rate_upper_bound,
                    "only if used": "yes" if material.only_if_used else None,
                }
            )
    if not problem.raw_materials:
        rows.append({"unit": "raw materials"})
    for group in filter(None, problem.mutual_exclusions):
        rows.append({"unit": "exclusion", "inputs": cell_of((name, 1) for name in group)})
    bounds = problem.default_flow_rate_upper_bound, problem.default_capacity_upper_bound
    rows += [
        {"unit": key, "max": bound} for key, bound in zip(DEFAULTS, bounds, strict=True) if bound is not None
    ]
    if problem.name:
        rows.append({"unit": "problem", "inputs": cell_of([(problem.name, 1)])})
    optional = *NUMERIC, "only if used"
    header = [*NEEDED, *(word for word in optional if any(row.get(word) is not None for row in rows))]
    return [list(header), *([("" if (c := row.get(word)) is None else c) for word in header] for row in rows)]
