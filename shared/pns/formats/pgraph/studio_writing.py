"""Writes .pgsx, with the network laid out in rows from the products upward."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Mapping
from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pns.formats.common.numerals import spelled
from pns.formats.common.pgraph import TYPES, arcs_of, typed_materials, with_demands
from pns.formats.common.renaming import for_xml, renamed
from pns.formats.pgraph.studio import MATERIAL_PARAMETERS, UNIT_PARAMETERS, UNSET
from pns.parameters import NO_BOUND
from pns.problem import Problem, Unit
from pns.text import quoted

SPACING = 900
MEASURES = {"quantitytype": "Mass", "measurementunit": "ton (t)"}


def write(problem: Problem, losses: list[str]) -> bytes:
    problem = renamed(with_demands(problem, losses), for_xml, losses)
    root = Element("PGraph", Type="PNS", Visible="true", PeriodExtension="false")
    _add_defaults(SubElement(root, "Default"), problem)
    materials, edges, units, exclusions = (
        SubElement(root, tag) for tag in ("Materials", "Edges", "OperatingUnits", "MutualExclusions")
    )
    ids, material_ids = map(str, count(1)), {}
    depths, filled = _depths(problem), Counter[int]()
    top = 2 * max(depths.values()) + 2

    def add_node(parent: Element, name: str, row: int, values: Mapping[str, float | str | None]) -> Element:
        node = SubElement(parent, parent.tag.removesuffix("s"), ID=next(ids), Name=name)
        parameters = SubElement(node, "ParameterList")
        for key, value in values.items():
            if value == UNSET:
                value = math.nextafter(UNSET, 0)
                losses.append(f"-1 means 'default' in Studio, so the {key} of {quoted(name)} became {value}")
            text = value if isinstance(value, str) else spelled(UNSET if value is None else value)
            SubElement(parameters, "Parameter", Name=key, Prefix=f"{key}: ", Value=text, Visible="false")
        filled[row] += 1
        _add_texts(node, "Coords", {"X": filled[row] * SPACING, "Y": (top + 1 - row) * SPACING})
        SubElement(node, "Label", Text=name)
        return node

    for material, type in typed_materials(problem):
        values = {
            "price": material.price or None,
            "reqflow": material.flow_rate_lower_bound or None,
            "maxflow": material.flow_rate_upper_bound,
        }
        row = 2 * depths.get(material.name, top // 2)
        node = add_node(materials, material.name, row, {**values, **MEASURES})
        node.set("Type", str(TYPES.index(type)))
        material_ids[material.name] = node.attrib["ID"]
    for unit in problem.units:
        row = min((2 * depths[name] + 1 for name in unit.outputs if name in depths), default=top - 1)
        id = add_node(units, unit.name, row, _unit_values(unit)).attrib["ID"]
        arcs = [(material_ids[name], id, rate) for name, rate in arcs_of(unit.inputs, unit.input_rates)]
        arcs += [(id, material_ids[name], rate) for name, rate in arcs_of(unit.outputs, unit.output_rates)]
        for begin, end, rate in arcs:
            text = spelled(rate)
            edge = SubElement(edges, "Edge", ID=next(ids), BeginID=begin, EndID=end, Rate=text, Title=text)
            edge.attrib.update(ArrowOnCenter="true", ArrowPosition="50")
            SubElement(edge, "Label", Text=text)
    for number, group in enumerate(filter(None, problem.mutual_exclusions)):
        exclusion = SubElement(exclusions, "MutualExclusion", ID=next(ids), Name=f"ME{number}")
        members = SubElement(exclusion, "OperatingUnits")
        for name in group:
            SubElement(members, "OperatingUnit").text = name
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'.encode()


def _unit_values(unit: Unit) -> dict[str, float | None]:
    values: dict[str, float | None] = dict.fromkeys(UNIT_PARAMETERS)
    values.update(caplower=unit.capacity_lower_bound or None, capupper=unit.capacity_upper_bound)
    for kind, cost in (("fix", unit.weight), ("prop", unit.proportional_cost)):
        values[f"opercost{kind}"] = cost
        if cost == UNSET:  # the same cost in two parts
            values.update({f"opercost{kind}": -2, f"investcost{kind}": 1, "payoutperiod": 1})
    return values


def _add_texts(parent: Element, tag: str, texts: Mapping[str, object]) -> None:
    element = SubElement(parent, tag)
    for name, text in texts.items():
        SubElement(element, name).text = str(text)


def _add_defaults(default: Element, problem: Problem) -> None:
    flow, capacity = (
        spelled(NO_BOUND if bound is None else bound)
        for bound in (problem.default_flow_rate_upper_bound, problem.default_capacity_upper_bound)
    )
    of_material = {"FlowRateUpperBound": flow, "Type": 1}
    of_unit = {"CapacityUpperBound": capacity, "PayoutPeriod": 10, "WorkingHoursPerYear": 8000}
    _add_texts(default, "Material", dict.fromkeys(MATERIAL_PARAMETERS.values(), 0) | of_material)
    _add_texts(default, "OperatingUnit", dict.fromkeys(UNIT_PARAMETERS.values(), 0) | of_unit)
    _add_texts(default, "Edge", {"FlowRate": 1})
    _add_texts(
        default,
        "Quantity",
        {"default_mes": "ton (t)", "time_mu": "y", "quant_type": "Mass", "money_mu": "EUR"},
    )


def _depths(problem: Problem) -> dict[str, int]:
    """The fewest units between each material and a product."""
    makers = defaultdict(list)
    for unit in problem.units:
        for name in unit.outputs:
            makers[name].append(unit)
    depths = dict.fromkeys((*problem.products, *problem.optional_products), 0)
    waiting = deque(depths)
    while waiting:
        made = waiting.popleft()
        for name in (name for unit in makers[made] for name in unit.inputs if name not in depths):
            depths[name] = depths[made] + 1
            waiting.append(name)
    return depths
