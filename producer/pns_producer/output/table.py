"""results.csv: one line for each record, safe to open in a spreadsheet."""

import msgspec

from pns.result import Result
from pns.text import printable
from pns_producer.output.reference import Verdict

HEADER = (
    b"id,name,status,objective,bound,reference,class,weight_sign,method,"
    b"units_before,materials_before,units_after,materials_after,units_chosen,seconds,nodes,worker,attempts,"
    b"fixed_cost,proportional_cost,raw_material_cost,revenue,message,warnings,units,alternatives\r\n"
)
encode = msgspec.json.Encoder().encode


def cell(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    if not text:
        return ""
    text = printable(text).replace('"', '""')
    return f'"\'{text}"' if text.lstrip()[:1] in "=+-@" else f'"{text}"'


def csv_line(result: Result, verdict: Verdict | None) -> bytes:
    """Put together by hand for speed. Lists are JSON, which keeps any two names apart."""
    before, after, cost = result.size, result.reduced_size, result.flows.cost if result.flows else None
    cells = (
        cell(result.id),
        cell(result.name),
        result.status,
        "" if result.objective is None else str(result.objective),
        "" if result.bound is None else str(result.bound),
        verdict or "",
        result.problem_class or "",
        result.weight_sign or "",
        result.method or "",
        f"{before.units},{before.materials}" if before else ",",
        f"{after.units},{after.materials}" if after else ",",
        f"{len(result.units)},{result.seconds.total:.6f},{result.nodes}",
        cell(result.worker or ""),
        str(result.attempts),
        f"{cost.fixed},{cost.proportional},{cost.raw_materials},{cost.revenue}" if cost else ",,,",
        cell(result.message),
        cell(encode(result.warnings).decode()) if result.warnings else "",
        cell(encode(result.units).decode()) if result.units else "",
        cell(encode([other.objective for other in result.alternatives]).decode())
        if result.alternatives
        else "",
    )
    return (",".join(cells) + "\r\n").encode()
