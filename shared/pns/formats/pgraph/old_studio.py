"""The older PNS Studio's .pns, in which every number has a measurement unit that the file itself defines."""

import math
from xml.etree.ElementTree import Element

from pns.errors import InvalidProblemError
from pns.formats.common.markup import name_of, root_of
from pns.formats.common.numerals import number_of
from pns.formats.common.pgraph import INTERMEDIATE, PRODUCT, RAW, Model, annual
from pns.formats.common.places import at
from pns.options import Products
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

TYPES = {"rawmaterial": RAW, "intermediatematerial": INTERMEDIATE, "productmaterial": PRODUCT}
PARTS = (
    "defaultmeasurementunits",
    "maxsolutions",
    "mu_database",
    "materials",
    "operatingunits",
    "description",
)


def read(data: bytes, products: Products, notes: list[Note]) -> Problem:
    problem = root_of(data, "pns", notes).find("problem")
    if problem is None:
        raise InvalidProblemError("there is no 'problem' element; save the model again")
    model, measures = Model(), Measures(problem)
    if unread := [part.tag for part in problem if part.tag not in PARTS and len(part)]:
        model.notes.append(Note(f"{listed(unread)} is not read; export the model as .in to keep it"))
    model.flow_bound = model.capacity_bound = _number(problem, "solverupperlimit")
    for position, element in enumerate(problem.iterfind("materials/*"), 1):
        name = name_of(element, "material", position)
        with at(f"material {quoted(name)}"):
            if element.tag not in TYPES:
                raise InvalidProblemError(
                    f"{quoted(element.tag)} is no type of material; save the model again"
                )
            material = _material(element, problem, measures)
        model.add_material(material, TYPES[element.tag])
    for position, element in enumerate(problem.iterfind("operatingunits/operatingunit"), 1):
        with at(f"unit {quoted(name_of(element, 'unit', position))}"):
            _add_unit(model, element, problem, measures)
    if measures.unconverted:
        text = f"cannot convert {listed(sorted(measures.unconverted))}; use the default measurement units"
        model.notes.append(Note(text, "cost", fatal=True))
    return model.problem(products)


def _number(element: Element, key: str) -> float | None:
    text = element.get(key, "")
    return number_of(text, f"'{key}'") if text.strip() else None


def _first(*numbers: float | None) -> float:
    return next((number for number in numbers if number is not None), 0)


def _material(element: Element, defaults: Element, measures: "Measures") -> Material:
    name = element.attrib["name"]
    measures.choose(name, element.get("category", defaults.get("materialquantitytypeid", "")))
    return Material(
        name,
        _first(measures.price(name, element), _number(defaults, "price")),
        _first(measures.flow(name, element, "min", "requiredflowmu"), _number(defaults, "minimumflow")),
        measures.flow(name, element, "max", "maximumflowmu"),
    )


def _add_unit(model: Model, element: Element, defaults: Element, measures: "Measures") -> None:
    def cost(total: str, operating: str, investment: str) -> float:
        if (given := _number(element, total)) is not None:
            return given
        period = number_of(
            element.findtext("payoutperiod") or defaults.get("payoutperiod", "0"), "the period"
        )
        return annual(_first(_number(defaults, operating)), _first(_number(defaults, investment)), period)

    def arcs(tag: str) -> list[tuple[str, float]]:
        found = []
        for position, arc in enumerate(element.iterfind(tag), 1):
            name = name_of(arc, "its material", position)
            if name not in model.types:
                raise InvalidProblemError(f"{quoted(name)} is not among the materials; add it there")
            rate = measures.flow(name, arc, "rate", "flowratemu")
            found.append((name, _first(rate, _number(defaults, "flowrate"), 1)))
        return found

    unit = Unit(
        element.attrib["name"],
        (),
        (),
        cost("totalfix", "fixedcharge", "ifixedcharge"),
        proportional_cost=cost("totalprop", "propconstant", "ipropconstant"),
        capacity_lower_bound=_first(_number(element, "lowerbound"), _number(defaults, "lowerbound")),
        capacity_upper_bound=_number(element, "upperbound"),
    )
    model.add_unit(unit, arcs("inputmaterial"), arcs("outputmaterial"))


class Measures:
    """Brings the numbers of each material into one measurement unit: its quantity's default, if there is one.

    Time and money are not converted: a year may be the working hours only, and exchange rates age.
    """

    def __init__(self, problem: Element) -> None:
        self.unconverted: set[str] = set()
        self._chosen: dict[str, str] = {}  # by material
        self._definitions: dict[tuple[str, str], Element] = {}  # by group and id
        self._quantities: dict[str, str] = {}  # by symbol
        self._sizes: dict[str, float] = {}  # by symbol, in base units
        for group in (*problem.iter("base_quantities"), *problem.iter("derived_quantity")):
            for unit in (*group.iterfind("base_quantity"), *group.iterfind("units/unit")):
                self._definitions[group.get("group_id", ""), unit.get("id", "")] = unit
                self._quantities[unit.get("symbol", "")] = unit.get("quantity", group.get("quantity", ""))
        for unit in self._definitions.values():
            self._size(unit, 0)
        self._defaults = {  # by group
            choice.get("group_id"): default.get("symbol", "")
            for choice in problem.iterfind("defaultmeasurementunits/unit")
            if (default := self._named(choice, "item_id")) is not None
        }
        by_quantity = {self._quantities[symbol]: symbol for symbol in self._defaults.values()}
        self._fixed = {"time": by_quantity.get("time", ""), "money": by_quantity.get("currency", "")}

    def _named(self, element: Element, key: str) -> Element | None:
        return self._definitions.get((element.get("group_id", ""), element.get(key, "")))

    def _size(self, unit: Element | None, depth: int) -> float:
        """Not a number where a definition is missing, circular or out of range."""
        if unit is None or depth > 20:
            return math.nan
        symbol = unit.get("symbol", "")
        if symbol not in self._sizes:
            self._sizes[symbol], size = math.nan, 1.0
            for item in unit.iterfind("derivation/item"):
                base = _first(_number(item, "factor"), 1) * self._size(self._named(item, "id"), depth + 1)
                try:
                    size *= math.pow(base, _first(_number(item, "exponent"), 1))
                except (OverflowError, ValueError):
                    size = math.nan
            self._sizes[symbol] = size if 1e-50 < size < 1e50 else math.nan
        return self._sizes[symbol]

    def choose(self, material: str, group: str) -> None:
        if group in self._defaults and group != "1":  # group 1 holds the base units of all quantities
            self._chosen[material] = self._defaults[group]

    def flow(self, material: str, element: Element, key: str, measure_key: str) -> float | None:
        value, measure = _number(element, key), element.get(measure_key, "")
        if not (value and measure):
            return value
        symbol, _, time = measure.rpartition("/")
        return value * self._factor(material, symbol, "time", time, measure)

    def price(self, material: str, element: Element) -> float | None:
        value, measure = _number(element, "price"), element.get("pricemu", "")
        if not (value and measure):
            return value
        money, _, symbol = measure.partition("/")
        return value / self._factor(material, symbol, "money", money, measure)

    def _factor(self, material: str, symbol: str, kind: str, other: str, measure: str) -> float:
        chosen = self._chosen.setdefault(material, symbol)
        self._fixed[kind] = self._fixed[kind] or other
        factor: float = 1
        if symbol != chosen:
            is_alike = self._quantities.get(symbol, symbol) == self._quantities.get(chosen, chosen)
            factor = (
                self._sizes.get(symbol, math.nan) / self._sizes.get(chosen, math.nan)
                if is_alike
                else math.nan
            )
        if math.isnan(factor) or other != self._fixed[kind]:
            self.unconverted.add(measure)
            return 1
        return factor
