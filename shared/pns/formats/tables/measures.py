"""Currencies and measurement units beside numbers. They are recognised and compared, and never converted."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from pns.problem import Note
from pns.text import abridged, listed, quoted


def _by_alias(groups: str) -> dict[str, str]:
    """'t=tonne kg' gives {'t': 't', 'tonne': 't', 'kg': 'kg'}."""
    return {alias.casefold(): group.split("=")[0] for group in groups.split() for alias in group.split("=")}


CURRENCIES = _by_alias(
    "EUR=€=euro=euros USD=US$ $=dollar=dollars GBP=£ ¥ JPY=円=yen CNY=RMB=元=yuan INR=₹=Rs=Rs. CHF=Fr.=SFr "
    "HUF=Ft PLN=zł CZK=Kč BRL=R$ CAD=C$=CA$ AUD=A$=AU$ NZD=NZ$ HKD=HK$ SGD=S$ MYR=RM PHP=₱ KRW=₩ RUB=₽ TRY=₺ "
    "UAH=₴ THB=฿ VND=₫ ILS=₪ NGN=₦ IDR=Rp RON=lei kr=kr. SEK NOK DKK ISK MXN ARS CLP COP PEN TWD ZAR AED SAR "
    "QAR KWD OMR BHD EGP MAD DZD TND KES GHS PKR BDT LKR KZT BGN RSD HRK IRR"
)
# Signs that several currencies share.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN", "ARS", "CLP", "COP", "TWD"),
    "¥": ("JPY", "CNY"),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
}
SCALES = {
    **dict.fromkeys(("k", "thousand", "thousands", "tsd", "1000", "1,000", "000", "'000", "000s"), 3),
    **dict.fromkeys(("m", "million", "millions", "mio", "mio.", "mn", "mln"), 6),
    **dict.fromkeys(("bn", "billion"), 9),
    **dict.fromkeys(("ct", "cent", "cents", "¢"), -2),
}
TIMES = _by_alias("year=y=a=yr=years=annum month=mo=months week=wk day=d=days hour=h=hr=hours min s=sec")
QUANTITIES = {
    "mass": _by_alias("t=ton=tons=tonne=tonnes kg=kgs=kilogram=kilograms g=gram=grams mg kt Mt lb=lbs"),
    "energy": _by_alias("Wh kWh MWh GWh TWh kJ MJ GJ TJ PJ kcal Gcal Btu MMBtu therm=therms toe kW MW GW"),
    "volume": _by_alias("m3=m^3=cbm Nm3 Sm3 l=litre=litres=liter=liters ml hl gal=gallon=gallons bbl scf"),
    "amount": _by_alias("mol=mole=moles kmol mmol"),
    "area": _by_alias("m2 ha km2"),
    "count": _by_alias("pieces=piece=pcs=pc=unit=units"),
}
UNITS = {alias: name for aliases in QUANTITIES.values() for alias, name in aliases.items()}
KIND_OF_ENERGY = re.compile(r"(?:(?<=w)|(?<=wh))[ _]?(?:th|el|e)$")  # MWh_th
# What an Excel number format prints beside the digits: [$€-407], "CHF", \F\t, or a bare sign.
LITERAL = re.compile(r'\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|((?:\\[^ ()-])+)|\[[^\]]*\]|[_*\\].|([^\s#0?.,;()@-])')
PER = re.compile(r"\s*(?:/|\bper\b)\s*")


class Measure(NamedTuple):
    """What stands beside a number. 'kEUR/t/y' has the power 3 of ten, a currency, the unit t and a year."""

    power: int = 0
    currency: str = ""
    unit: str = ""
    time: str = ""


@lru_cache(maxsize=1000)
def measure_of(text: str) -> Measure | None:
    """None if the text is no measure."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("p.a.", "/y").strip()
    first, *divisors = PER.split(plain) if len(plain) < 40 else ["?"]
    unit, time = UNITS.get(KIND_OF_ENERGY.sub("", first), ""), ""
    money = (0, "") if unit else _money(first)
    for divisor in divisors:
        if divisor in TIMES:
            time = TIMES[divisor]
        elif divisor[:1].isalpha():
            unit = unit or UNITS.get(KIND_OF_ENERGY.sub("", divisor), divisor)
        else:
            return None
    return None if money is None else Measure(*money, unit, time)


@lru_cache(maxsize=1000)
def currency_of_format(number_format: str) -> str:
    """The currency in which Excel shows a number, or '' if it shows none."""
    literals = LITERAL.findall(number_format[:255])  # Excel's own limit
    measures = (measure_of("".join(parts).replace("\\", "")) for parts in literals)
    return next((measure.currency for measure in measures if measure and measure.currency), "")


def _money(text: str) -> tuple[int, str] | None:
    if not text or text in CURRENCIES:
        return 0, CURRENCIES.get(text, "")
    if text in SCALES and text != "m":  # metres, thousands or millions
        return SCALES[text], ""
    for cut in range(1, len(text)):
        left, right = text[:cut].strip(), text[cut:].strip()
        for scale, currency in ((left, right), (right, left)):
            if scale in SCALES and currency in CURRENCIES:
                return SCALES[scale], CURRENCIES[currency]
    return None


def is_money(word: str) -> bool:
    """Whether a column of numbers, known by its word, holds money."""
    return word.endswith(("weight", "price", "cost"))


class Measures:
    """The measures that one table uses. Each is kept with the first text that shows it, for the messages."""

    def __init__(self) -> None:
        self._currencies: dict[str, str] = {}
        self._of_weights: dict[str, str] = {}
        self._formats: dict[bool, dict[str, str]] = {False: {}, True: {}}  # by whether it is a weight's
        self._in_headers: dict[str, dict[object, str]] = defaultdict(dict)  # by what must be alike
        self._of_material: dict[str, dict[str, str]] = defaultdict(dict)
        self._dropped: dict[bool, dict[Measure, str]] = {False: {}, True: {}}  # by whether it is a weight's

    def add_header(self, measure: Measure, title: str, word: str) -> None:
        self._add_currency(measure, title, word)
        if is_money(word) or measure.power:
            self._in_headers["scales"].setdefault(measure.power, title)
        if measure.time:
            self._in_headers["periods"].setdefault(measure.time, title)
        for quantity, aliases in QUANTITIES.items():
            if measure.unit.casefold() in aliases:
                self._in_headers[f"units of {quantity}"].setdefault(measure.unit, title)

    def add_cell(self, measure: Measure, text: str, word: str, material: str = "") -> None:
        self._add_currency(measure, text, word)
        if measure.unit or measure.time not in ("", "year"):
            self._dropped[word == "weight"].setdefault(measure, text)
        if material and measure.unit:
            self._of_material[material].setdefault(measure.unit, text)

    def add_format(self, currency: str, place: str, word: str) -> None:
        self._formats[word == "weight"].setdefault(currency, f"{place} in {currency}")

    def _add_currency(self, measure: Measure, text: str, word: str) -> None:
        if measure.currency:
            self._currencies.setdefault(measure.currency, text)
            if word == "weight":
                self._of_weights.setdefault(measure.currency, text)

    def notes(self) -> Iterator[Note]:
        if mixed := _clashing(self._of_weights) or _clashing(self._currencies):
            text = f"{listed(mixed)} are in different currencies, which are not converted; use one"
            yield Note(text, None if _clashing(self._of_weights) else "cost", fatal=True)
        elif mixed := _clashing(_quoted(self._of_weights) | self._formats[True]):
            yield Note(_mixed_formats(mixed))
        elif mixed := _clashing(_quoted(self._currencies) | self._formats[False] | self._formats[True]):
            yield Note(_mixed_formats(mixed), "cost")
        for material, texts in self._of_material.items():
            if len(texts) > 1:
                text = f"{quoted(material)} has different measurement units in {listed([*texts.values()])}"
                yield Note(f"{text}, which are not converted; use one", "cost", fatal=True)
                break
        for what, titles in self._in_headers.items():
            if len(titles) > 1:
                text = f"the columns {listed([*titles.values()])} have different {what}"
                yield Note(f"{text}; nothing is converted, so check that their numbers fit together", "cost")
        for is_weight, dropped in self._dropped.items():
            if dropped:
                text = f"the measurement unit in {listed([*dropped.values()], 3)} is not converted"
                rule = "the fixed costs of all units" if is_weight else "a material's rates, price and bounds"
                yield Note(f"{text}; {rule} must be in one unit", None if is_weight else "cost")


def _quoted(currencies: dict[str, str]) -> dict[str, str]:
    return {currency: quoted(text) for currency, text in currencies.items()}


def _mixed_formats(texts: list[str]) -> str:
    """Only a warning: a format is often pasted along with a number that is in the right currency."""
    shown = abridged(texts, 3)
    return f"the cells' formats show different currencies ({shown}), which are not converted; use one"


def _clashing(currencies: dict[str, str]) -> list[str]:
    """A text for each currency, if there are several."""
    texts = [
        text
        for currency, text in currencies.items()
        if not any(code in currencies for code in SHARED_SIGNS.get(currency, ()))
    ]
    return texts if len(texts) > 1 else []
