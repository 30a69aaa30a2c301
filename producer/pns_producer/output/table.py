"""results.csv: one line for each record, safe to open in a spreadsheet."""

import json
from collections.abc import Sequence

import msgspec
from msgspec.structs import astuple

from pns.result import Result
from pns.text import printable, relative_gap
from pns_producer.output.reference import Verdict

# Programs may count on the order of the columns, so new ones go last.
COLUMNS = (
    b"id,name,status,objective,bound,reference,class,weight_sign,method,"
    b"units_before,materials_before,units_after,materials_after,units_chosen,seconds,nodes,worker,attempts,"
    b"fixed_cost,proportional_cost,raw_material_cost,revenue,message,warnings,units,alternatives,"
    b"minimised,time_limit,gap,start_order"
)
encode = msgspec.json.Encoder().encode


def cell(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    if text[:1].isalnum() and text.isprintable() and '"' not in text:
        return f'"{text}"'
    text = printable(text).replace('"', '""')
    return f'"\'{text}"' if text.lstrip().startswith(("=", "+", "-", "@")) else f'"{text}"'


def list_cell(values: Sequence[object]) -> str:
    """As JSON, which keeps any two names apart and never starts like a formula."""
    if not values:
        return ""
    text = encode(values).decode()
    if not text.isprintable():
        text = json.dumps(values, separators=(",", ":"))  # escapes all but ASCII
    return '"' + text.replace('"', '""') + '"'


def csv_header(more_columns: Sequence[str] = ()) -> bytes:
    return b",".join([COLUMNS, *(cell(name).encode() for name in more_columns)]) + b"\r\n"


def csv_line(result: Result, verdict: Verdict | None, more_cells: str = "") -> bytes:
    """One format string, for a line must cost much less than solving a small instance."""
    gap = 0 if result.status == "optimal" else relative_gap(result.objective, result.bound)
    before, after, flows = result.size, result.reduced_size, result.flows
    sizes = f"{before.units},{before.materials}" if before else ","
    reduced_sizes = f"{after.units},{after.materials}" if after else ","
    costs = encode(astuple(flows.cost))[1:-1].decode() if flows else ",,,"  # far quicker than str(float)
    objective = "" if result.objective is None else str(result.objective)
    bound = objective if result.bound == result.objective else "" if result.bound is None else result.bound
    ranks = list_cell([other.objective for other in result.alternatives]) if result.alternatives else ""
    return (
        f"{cell(result.id)},{cell(result.name)},{result.status},"
        f"{objective},{bound},{verdict or ''},"
        f"{result.problem_class or ''},{result.weight_sign or ''},{result.method or ''},"
        f"{sizes},{reduced_sizes},{len(result.units)},{result.seconds.total:.6f},{result.nodes},"
        f"{cell(result.worker or '')},{result.attempts},{costs},{result.message and cell(result.message)},"
        f"{list_cell(result.warnings) if result.warnings else ''},{list_cell(result.units)},{ranks},"
        f"{result.minimised or ''},{result.time_limit or ''},{'' if gap is None else gap},"
        f"{list_cell(result.start_order) if result.start_order else ''}{more_cells}\r\n"
    ).encode()
