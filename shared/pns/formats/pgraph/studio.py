"""P-graph Studio's .pgsx. Its writer, which also lays the network out, is in studio_writing."""

import re
from collections import defaultdict
from itertools import islice
from xml.etree.ElementTree import Element

from pns.errors import InvalidProblemError
from pns.formats.common.keys import key_of
from pns.formats.common.markup import name_of, root_of
from pns.formats.common.numerals import number_of
from pns.formats.common.pgraph import TYPES, Model, annual
from pns.formats.common.places import at
from pns.options import Products
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

UNSET = -1
# Each parameter, and the element under Default that stands in for it.
MATERIAL_PARAMETERS = {"price": "Price", "reqflow": "FlowRateLowerBound", "maxflow": "FlowRateUpperBound"}
UNIT_PARAMETERS = {
    "caplower": "CapacityLowerBound",
    "capupper": "CapacityUpperBound",
    "investcostfix": "InvestmentFixCost",
    "investcostprop": "InvestmentPropCost",
    "opercostfix": "OperatingFixCost",
    "opercostprop": "OperatingPropCost",
    "workinghour": "WorkingHoursPerYear",
    "payoutperiod": "PayoutPeriod",
}
NEVER_MIXED = ("time", "currency", "money")  # quantities that every cost and flow is measured in
WRITTEN_BY_PGRAPH = (
    "Pgraph wrote this file, so its investment costs are read as annual costs, as Pgraph means them; "
    "P-graph Studio may divide them by the payout period, and show a lower cost"
)

ArcsById = dict[str, list[tuple[str, float]]]


def read(data: bytes, products: Products, notes: list[Note]) -> Problem:
    root, model = root_of(data, "PGraph", notes), Model()
    if root.find("periods/*") is not None or root.find("storages/*") is not None:
        raise InvalidProblemError("multi-period models are not supported; remove the periods and storages")
    if (kind := root.get("type", "PNS").strip()).upper() != "PNS":
        model.notes.append(Note(f"the model's type is {quoted(kind)}; only its PNS part is read"))
    elements = root.findall("materials/material"), root.findall("operatingunits/operatingunit")
    materials, units = _by_id(elements[0], "material"), _by_id(elements[1], "unit")
    if shared := sorted(materials.keys() & units.keys()):
        raise InvalidProblemError(
            f"a material and a unit share the ID {listed(shared)}; save the model again"
        )
    _add_materials(model, root, materials)
    _add_units(model, root, units, *_arcs(root, materials, units))
    _add_exclusions(model, root)
    return model.problem(products)


def _by_id(elements: list[Element], kind: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for position, element in enumerate(elements, 1):
        name, id = name_of(element, kind, position), element.get("id", "").strip()
        if not id or id in found:
            raise InvalidProblemError(f"{kind} {quoted(name)} has no ID of its own; save the model again")
        found[id] = element
    return found


def _parameters(element: Element) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for parameter in element.iterfind("parameterlist/parameter"):
        key, value = key_of(parameter.get("name", "")), parameter.get("value", "").strip()
        if parameters.setdefault(key, value) != value:
            raise InvalidProblemError(f"the parameter {quoted(key)} is given twice; keep one")
    return parameters


def _set_numbers(texts: dict[str, str], keys: dict[str, str]) -> dict[str, float]:
    numbers = {key: number_of(texts[key], f"'{key}'") for key in keys if texts.get(key)}
    return {key: number for key, number in numbers.items() if number != UNSET}


def _default(root: Element, path: str) -> str:
    return root.findtext(f"default/{path.lower()}", "").strip()


def _defaults(root: Element, owner: str, keys: dict[str, str]) -> dict[str, float]:
    with at(f"Default/{owner}"):
        return _set_numbers({key: _default(root, f"{owner}/{tag}") for key, tag in keys.items()}, keys)


def _add_materials(model: Model, root: Element, materials: dict[str, Element]) -> None:
    defaults = _defaults(root, "Material", MATERIAL_PARAMETERS)
    model.flow_bound = defaults.pop("maxflow", None)
    default_type = _default(root, "Material/Type") or "1"
    usual_quantity, usual_measure = (
        _default(root, f"Quantity/{tag}") for tag in ("quant_type", "default_mes")
    )
    measured: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for element in materials.values():
        name, type = element.attrib["name"], element.get("type", "").strip()
        with at(f"material {quoted(name)}"):
            type = default_type if type in ("", str(UNSET)) else type
            if type not in ("0", "1", "2"):
                raise InvalidProblemError(f"its type is {quoted(type)}; use 0 (raw), 1 or 2 (product)")
            parameters = _parameters(element)
            values = defaults | _set_numbers(parameters, MATERIAL_PARAMETERS)
        material = Material(name, values.get("price", 0), values.get("reqflow", 0), values.get("maxflow"))
        model.add_material(material, TYPES[int(type)])
        quantity = (parameters.get("quantitytype") or usual_quantity).lower()
        usual = usual_measure if quantity == usual_quantity.lower() else ""
        if measure := parameters.get("measurementunit") or usual:
            measured[quantity][measure].append(name)
    model.notes += [_mixed(quantity, names) for quantity, names in measured.items() if len(names) > 1]


def _mixed(quantity: str, names_by_measure: dict[str, list[str]]) -> Note:
    uses = [
        f"{quoted(measure)} for {listed(names, 3)}" for measure, names in islice(names_by_measure.items(), 5)
    ]
    text = f"the quantity {quoted(quantity)} has several measurement units ({'; '.join(uses)})"
    if quantity in NEVER_MIXED:
        return Note(f"{text}, which are not converted; use one", "cost", fatal=True)
    return Note(
        f"{text}. Nothing is converted: a material's price, bounds and rates must all be in its own unit",
        "cost",
    )


def _arcs(
    root: Element, materials: dict[str, Element], units: dict[str, Element]
) -> tuple[ArcsById, ArcsById]:
    default = _defaults(root, "Edge", {"rate": "FlowRate"}).get("rate", 1)
    inputs: ArcsById = defaultdict(list)
    outputs: ArcsById = defaultdict(list)
    for edge in root.iterfind("edges/edge"):
        begin, end = edge.get("beginid", "").strip(), edge.get("endid", "").strip()
        with at(f"edge {quoted(edge.get('id', ''))}"):
            # Pgraph negates the rates of outputs.
            rate = abs(_set_numbers(edge.attrib, {"rate": ""}).get("rate", default))
            if begin in materials and end in units:
                inputs[end].append((materials[begin].attrib["name"], rate))
            elif begin in units and end in materials:
                outputs[begin].append((materials[end].attrib["name"], rate))
            else:
                raise InvalidProblemError(
                    f"it runs from ID {quoted(begin)} to {quoted(end)}; join a material and a unit"
                )
    return inputs, outputs


def _add_units(
    model: Model, root: Element, units: dict[str, Element], inputs: ArcsById, outputs: ArcsById
) -> None:
    defaults = _defaults(root, "OperatingUnit", UNIT_PARAMETERS)
    # Pgraph alone writes PaybackPeriod, and it puts annual costs where Studio has investments.
    is_annual = (
        "payoutperiod" not in defaults and root.find("default/operatingunit/paybackperiod") is not None
    )
    if is_annual:
        defaults["payoutperiod"] = 1
    model.capacity_bound = defaults.pop("capupper", None)
    with_hours, has_investment = [], False
    for id, element in units.items():
        name = element.attrib["name"]
        with at(f"unit {quoted(name)}"):
            values = defaults | _set_numbers(_parameters(element), UNIT_PARAMETERS)
            period = values.get("payoutperiod", 0)
            unit = Unit(
                name,
                (),
                (),
                annual(values.get("opercostfix", 0), values.get("investcostfix", 0), period),
                proportional_cost=annual(
                    values.get("opercostprop", 0), values.get("investcostprop", 0), period
                ),
                capacity_lower_bound=values.get("caplower", 0),
                capacity_upper_bound=values.get("capupper"),
            )
        model.add_unit(unit, inputs[id], outputs[id])
        has_investment |= bool(values.get("investcostfix") or values.get("investcostprop"))
        if values.get("workinghour") != defaults.get("workinghour"):
            with_hours.append(name)
    if with_hours:
        model.notes.append(Note(f"the working hours of {listed(with_hours)} do not enter the costs"))
    if has_investment and is_annual:
        model.notes.append(Note(WRITTEN_BY_PGRAPH))
    time_unit = _default(root, "Quantity/time_mu")
    if has_investment and not is_annual and time_unit[:1].lower() not in ("", "y"):
        text = f"the time unit is {quoted(time_unit)}, but investments count per year; use years throughout"
        model.notes.append(Note(text))


def _add_exclusions(model: Model, root: Element) -> None:
    """Members are often spelled as the solver needs them: Reactor_A for Reactor A."""
    names = {unit.name for unit in model.units}
    spellings: dict[str, set[str]] = defaultdict(set)
    for name in names:
        for text in (name, name.strip()):
            for spelling in (text, text.replace(" ", "_"), re.sub(r"\W", "_", text)):
                spellings[spelling].add(name)

    def unit_of(member: str) -> str:
        for exact in (member, member.strip()):
            if exact in names:
                return exact
        matches = sorted(spellings.get(member.strip(), [member.strip()]))
        if len(matches) > 1:
            raise InvalidProblemError(
                f"the exclusion member {quoted(member)} may be {listed(matches)}; rename one"
            )
        return matches[0]

    for exclusion in root.iterfind("mutualexclusions/mutualexclusion"):
        members = [unit_of(unit.text or "") for unit in exclusion.iterfind("operatingunits/operatingunit")]
        model.exclusions.append([member for member in members if member])
