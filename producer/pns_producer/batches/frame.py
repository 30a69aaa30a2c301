"""Records as a pandas data frame. pandas is optional, and only this module asks for it."""

from collections.abc import Iterable
from typing import Any

from pns.errors import UsageError
from pns.result import Result
from pns_producer.output.journal import natural_key

COSTS = ("fixed_cost", "proportional_cost", "raw_material_cost", "revenue")
COLUMNS = (
    *("id", "name", "status", "minimised", "objective", "bound", "units"),
    *(*COSTS, "seconds", "message", "warnings"),
)


def frame_of(results: Iterable[Result], parameters: list[str], has_rules: bool) -> Any:
    try:
        import pandas
    except ImportError:
        raise UsageError("a data frame needs pandas; install it with `pip install pandas`") from None
    rows = []
    for result in results:
        cost, scenario = result.flows and result.flows.cost, result.scenario or {}
        rows.append(
            (
                *(result.id, result.name, result.status, result.minimised, result.objective, result.bound),
                result.units,
                *((cost.fixed, cost.proportional, cost.raw_materials, cost.revenue) if cost else [None] * 4),
                *(result.seconds.total, result.message, result.warnings),
                *map(scenario.get, parameters),
                *((result.required or [], result.forbidden or []) if has_rules else ()),
            )
        )
    rows.sort(key=lambda row: natural_key(str(row[0])))
    frame = pandas.DataFrame(rows, columns=[*COLUMNS, *parameters, *(("require", "forbid") * has_rules)])
    for column in ("objective", "bound", *COSTS, *parameters):
        frame[column] = pandas.to_numeric(frame[column])  # a column of None alone would not be one of numbers
    return frame
