"""The rules that every Problem obeys, whichever reader or program made it."""

import numbers
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec
from msgspec.structs import force_setattr, replace

from pns.errors import InvalidProblemError
from pns.text import listed, quoted

LARGEST = 1e100  # sums and products of such numbers are still finite


def settle(problem: Any, unit_type: type, material_type: type) -> None:
    """Freeze the problem's lists as tuples, and raise InvalidProblemError at the first rule it breaks."""
    if not isinstance(problem.name, str):
        raise InvalidProblemError(f"the problem's name is {problem.name!r}; give text")
    for field in ("products", "raw_materials", "optional_products"):
        force_setattr(problem, field, tuple(dict.fromkeys(_names(getattr(problem, field), field))))
    exclusions = [_names(group, "a mutual exclusion") for group in problem.mutual_exclusions]
    force_setattr(problem, "mutual_exclusions", tuple(exclusions))
    force_setattr(problem, "notes", tuple(problem.notes))
    force_setattr(problem, "units", tuple([_unit(unit, unit_type) for unit in problem.units]))
    force_setattr(problem, "materials", tuple([_material(m, material_type) for m in problem.materials]))
    _require_distinct(problem.units, "unit")
    _require_distinct(problem.materials, "material")
    for field in ("default_flow_rate_upper_bound", "default_capacity_upper_bound"):
        if getattr(problem, field) is not None:
            _require_bounds("the problem", field, 0, getattr(problem, field))
    _require_roles(problem)


def _require_roles(problem: Any) -> None:
    if not problem.products:
        raise InvalidProblemError("there is no product; name at least one material that must be made")
    raw = set(problem.raw_materials)
    both = [name for name in problem.products + problem.optional_products if name in raw]
    if both:
        raise InvalidProblemError(
            f"{listed(both)} is both a product and a raw material; make it one of the two"
        )
    if problem.optional_products:
        required = set(problem.products)
        both = [name for name in problem.optional_products if name in required]
        if both:
            raise InvalidProblemError(
                f"{listed(both)} is both a product and an optional product; make it one of the two"
            )


def _are_names(names: Any) -> bool:
    if type(names) is not tuple:
        return False
    for name in names:  # noqa: SIM110 - the plain loop compiles to C
        if not (isinstance(name, str) and name):
            return False
    return True


def _names(names: Any, place: str) -> tuple[str, ...]:
    if type(names) is not tuple:
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise InvalidProblemError(f"{place}: {names!r:.80} is no list; give a list of names")
        # A set's order changes from one process to the next, and the structure must not.
        names = tuple(sorted(names, key=str) if isinstance(names, (set, frozenset)) else names)
    if not _are_names(names):
        raise InvalidProblemError(f"{place}: a name is empty or is not text; give each a name in text")
    return names  # type: ignore[no-any-return]


def _from_mapping(fields: Any, struct_type: type) -> Any:
    """Programs may give a unit or a material as the dictionary that the JSON file would hold."""
    try:
        return msgspec.convert(fields, struct_type)
    except msgspec.ValidationError as error:
        raise InvalidProblemError(f"{fields!r:.80} is no {struct_type.__name__}: {error}") from None


def _unit(unit: Any, unit_type: type) -> Any:
    if not isinstance(unit, unit_type):
        return _unit(_from_mapping(unit, unit_type), unit_type)
    given: Any = unit
    name, weight = given.name, given.weight
    if not (isinstance(name, str) and name):
        raise InvalidProblemError(f"a unit has the name {name!r:.80}; give each unit a name in text")
    if not (_is_plain(weight) and _are_names(given.inputs) and _are_names(given.outputs)):
        place = f"unit {quoted(name)}"
        given = replace(
            given,
            inputs=_names(given.inputs, f"the inputs of {place}"),
            outputs=_names(given.outputs, f"the outputs of {place}"),
            weight=_number(place, "weight", weight),
        )
    if (
        given.input_rates is not None
        or given.output_rates is not None
        or given.proportional_cost
        or given.capacity_lower_bound
        or given.capacity_upper_bound is not None
    ):
        _require_flow_data(given)
    return given


def _require_flow_data(unit: Any) -> None:
    place = f"unit {quoted(unit.name)}"
    _number(place, "proportional cost", unit.proportional_cost)
    _require_bounds(place, "capacity", unit.capacity_lower_bound, unit.capacity_upper_bound)
    for side, materials, rates in (
        ("input", unit.inputs, unit.input_rates),
        ("output", unit.outputs, unit.output_rates),
    ):
        if rates is None:
            continue
        if not isinstance(rates, Mapping):
            raise InvalidProblemError(f"{place}: give its {side} rates as a mapping from material to rate")
        known = set(materials)
        for material, rate in rates.items():
            if material not in known:
                raise InvalidProblemError(
                    f"{place} has an {side} rate for {quoted(str(material))}, which is not among its "
                    f"{side}s; add the material or remove the rate"
                )
            if (rate if _is_plain(rate) else _number(place, f"rate of {quoted(material)}", rate)) < 0:
                raise InvalidProblemError(
                    f"{place}: the rate of {quoted(material)} is {rate}; give a rate of zero or more"
                )


def _material(material: Any, material_type: type) -> Any:
    given: Any = material if isinstance(material, material_type) else _from_mapping(material, material_type)
    _names((given.name,), "materials")
    place = f"material {quoted(given.name)}"
    _number(place, "price", given.price)
    if type(given.only_if_used) is not bool:
        raise InvalidProblemError(f"{place}: only_if_used is {given.only_if_used!r:.40}; give true or false")
    _require_bounds(place, "flow rate", given.flow_rate_lower_bound, given.flow_rate_upper_bound)
    return given


def _is_plain(value: Any) -> bool:
    """Whether it is a number that needs no second look, as nearly all are."""
    if type(value) is not float and not (type(value) is int and value.bit_length() < 64):
        return False
    number, largest = value, LARGEST
    return bool(-largest <= number <= largest)


def _number(place: str, what: str, value: Any) -> Any:
    if _is_plain(value):
        return value
    if isinstance(value, numbers.Number) and not isinstance(value, (bool, complex)):
        number: Any = value
        number = int(number) if isinstance(value, numbers.Integral) else float(number)
        if -LARGEST <= number <= LARGEST:
            return number
    raise InvalidProblemError(
        f"{place}: the {what} is {value!r:.40}; give a finite number between -{LARGEST:g} and {LARGEST:g}"
    )


def _require_bounds(place: str, what: str, lower: Any, upper: Any) -> None:
    """Bounds that cross are valid input: they make the flows infeasible, and leave the structure alone."""
    _number(place, f"lower bound of the {what}", lower)
    if upper is not None:
        _number(place, f"upper bound of the {what}", upper)


def _require_distinct(items: Any, kind: str) -> None:
    names = [item.name for item in items]
    if len(set(names)) < len(names):
        twice = [name for name, count in Counter(names).items() if count > 1]
        raise InvalidProblemError(f"{kind} {listed(twice)} is named twice; give each {kind} its own name")
