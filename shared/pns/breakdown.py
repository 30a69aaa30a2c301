"""A cost result by unit and by material: the lines that the terminal, notebooks and the workbook show.

A record of release 1.0 has only sizes and net flows. What it lacks is None here.
"""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pns.result import Flows


class UnitLine(NamedTuple):
    name: str
    size: float
    fixed_cost: float | None
    proportional_cost: float | None


class MaterialLine(NamedTuple):
    name: str
    made: float | None
    consumed: float | None
    net_flow: float
    cost: float | None  # revenue is negative


def unit_lines(flows: "Flows") -> list[UnitLine]:
    fixed, proportional = flows.fixed_costs, flows.proportional_costs
    return [
        UnitLine(name, size, _entry(fixed, name), _entry(proportional, name))
        for name, size in flows.sizes.items()
    ]


def material_lines(flows: "Flows") -> list[MaterialLine]:
    """What comes in, then what stays inside, then what goes out."""
    lines = []
    for name, net in flows.net_flows.items():
        consumed = None if flows.consumed is None else flows.consumed.get(name, max(0.0, -net))
        made = None if consumed is None else consumed + net
        lines.append(MaterialLine(name, made, consumed, net, _entry(flows.material_costs, name)))
    return sorted(lines, key=lambda line: (line.net_flow > 0) - (line.net_flow < 0))


def _entry(amounts: dict[str, float] | None, name: str) -> float | None:
    return None if amounts is None else amounts.get(name, 0.0)
