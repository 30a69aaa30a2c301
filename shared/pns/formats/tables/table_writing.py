"""A problem as the rows of a table."""

from pns.formats.common.keys import key_of
from pns.formats.common.pgraph import arcs_of
from pns.formats.tables.cells import Cell, cell_of, in_quotes
from pns.formats.tables.headers import DEFAULTS, HEADERS, KEYWORDS, LISTS, NEEDED, NUMERIC
from pns.problem import Material, Problem


def rows_of(problem: Problem) -> list[list[Cell]]:
    """The header and the rows, without the columns that nothing fills."""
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
    header = [*NEEDED, *(word for word in NUMERIC if any(row.get(word) is not None for row in rows))]
    return [list(header), *([("" if (c := row.get(word)) is None else c) for word in header] for row in rows)]
