"""The numbers of a problem that can be changed by name, such as `gas.price` or `boiler.input_rates.gas`."""

import numbers
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

import msgspec
from msgspec.structs import replace

from pns.errors import MismatchError
from pns.spelling import nearest, no_such
from pns.text import listed, quoted
from pns.validation import LARGEST

if TYPE_CHECKING:
    from pns.problem import Problem

Kind = Literal["unit", "material"]

_LEAST = ("min", "minimum", "lower bound")
_MOST = ("max", "maximum", "upper bound")
_OF_RAW = ("supply", "availability")
# Each field, with the words that tables use for it.
FIELDS: dict[Kind, dict[str, tuple[str, ...]]] = {
    "unit": {
        "weight": ("fixed cost", "fix cost", "cost"),
        "proportional_cost": ("variable cost",),
        "capacity_lower_bound": (*_LEAST, "min capacity"),
        "capacity_upper_bound": (*_MOST, "max capacity", "capacity"),
    },
    "material": {
        "price": (),
        "flow_rate_lower_bound": (*_LEAST, "demand"),
        "flow_rate_upper_bound": (*_MOST, *_OF_RAW),
    },
}
RATES = {
    "input_rates": ("input rate", "inputs", "input"),
    "output_rates": ("output rate", "outputs", "output"),
}
FORMS = "write MATERIAL.price, UNIT.weight, UNIT.input_rates.MATERIAL or the like"

NO_BOUND = 1e30  # where a bound must be a number, since none would mean the default
_UNLIMITED = re.compile(r"\+?(?:inf|infinity|infinite|∞)|unlimited|unbounded|any|no[ _-]?(?:limit|bound)")
_VALUE = re.compile(r"([-+]?)\s*((?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(%?)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class Parameter(msgspec.Struct, frozen=True):
    """A field of a unit or of a material. A rate has the `material` that it is the rate of."""

    kind: Kind
    owner: str
    field: str
    material: str | None = None

    @property
    def name(self) -> str:
        return f"{self.owner}.{self.field}" + ("" if self.material is None else f".{self.material}")

    def of(self, problem: "Problem") -> int | float | None:
        """The problem's own value. None is an upper bound that it does not have."""
        owners = problem.units if self.kind == "unit" else problem.materials
        owner = next((owner for owner in owners if owner.name == self.owner), None)
        value: Any = getattr(owner, self.field, None)
        if self.material is not None:
            value = (value or {}).get(self.material, 1)
        elif value is None:
            value = getattr(problem, f"default_{self.field}", 0)
        return value  # type: ignore[no-any-return]

    def is_lifted_by(self, given: object) -> bool:
        """Whether this is an upper bound, and `given` says that there is none."""
        return self.field.endswith("upper_bound") and bool(_UNLIMITED.fullmatch(str(given).strip().lower()))

    def lifted(self, problem: "Problem") -> float | None:
        """The value of this upper bound that limits nothing."""
        return None if getattr(problem, f"default_{self.field}") is None else NO_BOUND

    def value(self, problem: "Problem", given: object) -> int | float:
        """The number that `given` means: itself, a number in text, or a change such as "+10%"."""
        number = self._parsed(problem, given) if isinstance(given, str) else given
        if isinstance(number, bool) or not isinstance(number, (numbers.Real, Decimal)):
            raise self._refusal(given, "give a number such as 12.5, or a change such as +10%")
        if (isinstance(number, int) and abs(number) > LARGEST) or not abs(float(number)) <= LARGEST:
            raise self._refusal(given, f"give a finite number between -{LARGEST:g} and {LARGEST:g}")
        if self.material is not None and float(number) < 0:
            raise self._refusal(given, "give a rate of zero or more")
        return int(number) if isinstance(number, numbers.Integral) else float(number)

    def _parsed(self, problem: "Problem", text: str) -> Decimal | int | None:
        match = _VALUE.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip()[:200])
        if not match:
            return None
        sign, digits, per_cent = match.groups()
        if _THOUSANDS.fullmatch(digits):
            raise self._refusal(text, "write thousands without a comma, and decimals with a point")
        number = Decimal(sign + digits.replace(",", "."))
        if not per_cent:
            return int(number) if digits.isdigit() else number
        if not sign:
            raise self._refusal(text, "a change in per cent needs its sign, as in +10% or -10%")
        if (own := self.of(problem)) is None:
            raise self._refusal(text, "the model has no such bound to change, so give a number")
        # In decimals, 10% more than 100 is 110 exactly, and may tie with another 110.
        changed = Decimal(str(own)) * (100 + number) / 100
        return int(changed) if isinstance(own, int) and changed == int(changed) else changed

    def _refusal(self, given: object, remedy: str) -> MismatchError:
        return MismatchError(f"the value of {quoted(self.name)} is {quoted(str(given), 40)}; {remedy}")


def parameter_of(problem: "Problem", text: object) -> Parameter:
    """Raises MismatchError, with the nearest name, unless the text means exactly one parameter."""
    if not isinstance(text, str):
        raise MismatchError(f"{text!r:.80} is no parameter; {FORMS}")
    owners = _Owners(problem)
    meant = list(dict.fromkeys(owners.readings(text)))
    exact = [parameter for parameter in meant if parameter.name == text]
    if len(exact or meant) == 1:
        return (exact or meant)[0]
    if meant:
        raise MismatchError(
            f"{quoted(text)} can mean {listed([p.name for p in meant])}; write the one you mean"
        )
    raise MismatchError(f"{quoted(text)} is no parameter of this problem: {owners.mistake(text)}")


def changed(problem: "Problem", changes: Iterable[tuple[object, object]]) -> "Problem":
    """The problem with each named parameter at its value, both as a user typed them."""
    values: dict[Parameter, int | float | None] = {}
    for text, given in changes:
        parameter = parameter_of(problem, text)
        if parameter in values:
            raise MismatchError(f"{quoted(parameter.name)} is set twice; keep one value")
        is_lifted = parameter.is_lifted_by(given)
        values[parameter] = parameter.lifted(problem) if is_lifted else parameter.value(problem, given)
    return with_values(problem, values)


def with_values(problem: "Problem", values: Mapping[Parameter, int | float | None]) -> "Problem":
    units = {unit.name: unit for unit in problem.units}
    materials: dict[str, Any] = {material.name: material for material in problem.materials}
    for parameter, value in values.items():
        name, field = parameter.owner, parameter.field
        if parameter.kind == "unit":
            new: Any = value
            if parameter.material is not None:
                new = {**(getattr(units[name], field) or {}), parameter.material: value}
            units[name] = replace(units[name], **{field: new})
        elif isinstance(material := materials.get(name, {"name": name}), dict):
            materials[name] = material | {field: value}  # a Problem takes a dictionary for a Material
        else:
            materials[name] = replace(material, **{field: value})
    fields: dict[str, Any] = msgspec.structs.asdict(problem)
    fields |= {"units": units.values(), "materials": materials.values()}
    return type(problem)(**fields)


def _field(word: str, fields: Mapping[str, tuple[str, ...]]) -> str | None:
    key = re.sub(r"[\s_-]", "", word).casefold()
    for field, words in fields.items():
        if any(key == re.sub(r"[ _]", "", spelling) for spelling in (field, *words)):
            return field
    return None


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Names may hold dots, so any dot may be the one that ends a name."""
    for dot in list(re.finditer(r"\.", text))[-50:]:
        yield text[: dot.start()], text[dot.end() :]


def _among(name: str, names: Iterable[str]) -> str | None:
    """Spaces around a name, and the way its accents are encoded, cannot be seen."""
    forms = (unicodedata.normalize(form, name.strip()) for form in ("NFC", "NFD"))
    return next((form for form in (name, *forms) if form in names), None)


class _Owners:
    """The names that a parameter can begin with."""

    def __init__(self, problem: "Problem") -> None:
        self._units = {unit.name: unit for unit in problem.units}
        self._raw = problem.raw_materials
        materials = dict.fromkeys((*problem.products, *problem.raw_materials, *problem.optional_products))
        for unit in problem.units:
            materials.update(dict.fromkeys((*unit.inputs, *unit.outputs)))
        self._names: dict[Kind, Mapping[str, object]] = {"unit": self._units, "material": materials}

    def readings(self, text: str) -> Iterator[Parameter]:
        for start, rest in _splits(text):
            for kind, names in self._names.items():
                owner, field = _among(start, names), _field(rest, FIELDS[kind])
                # The demand of a raw material could be its least use or its most, as could another's supply.
                unclear = ("demand",) if owner in self._raw else _OF_RAW
                if owner and field and rest.strip().casefold() not in unclear:
                    yield Parameter(kind, owner, field)
            word, _, material = rest.partition(".")
            if (unit := _among(start, self._units)) and (field := _field(word, RATES)):
                rated = _among(material, self._rated(unit, field))
                yield from [Parameter("unit", unit, field, rated)] if rated else []

    def _rated(self, unit: str, field: str) -> Iterable[str]:
        return self._units[unit].inputs if field == "input_rates" else self._units[unit].outputs

    def mistake(self, text: str) -> str:
        for start, rest in _splits(text):
            word, _, material = rest.partition(".")
            if field := _field(word, RATES):
                if unit := _among(start, self._units):
                    side = field.removesuffix("_rates")
                    return no_such(f"{side} of {quoted(unit)} called", material, self._rated(unit, field))
                return no_such("unit", start, self._units)
        start, dot, word = text.rpartition(".")
        if not dot or any(text in names for names in self._names.values()):
            return FORMS
        for kind, names in self._names.items():
            if owner := _among(start, names):
                fields = {
                    spelling: field for field, words in FIELDS[kind].items() for spelling in (field, *words)
                }
                if (near := nearest(word, fields)) and near != word.strip().casefold():
                    return f"did you mean {quoted(f'{owner}.{fields[near]}')}?"
                rates = [f"{field}.MATERIAL" for field in RATES if kind == "unit"]
                return f"{quoted(owner)} is a {kind}, which has {', '.join([*FIELDS[kind], *rates])}"
        kinds = [kind for kind in FIELDS if _field(word, FIELDS[kind])] or list(FIELDS)
        known = [name for kind in kinds for name in self._names[kind]]
        if near := nearest(start, known):
            return (
                f"there is no {' or '.join(kinds)} {quoted(start)}; did you mean {quoted(f'{near}.{word}')}?"
            )
        return no_such(" or ".join(kinds), start, known)
