"""The words of a table: its columns' headers, its special rows' keywords, and its materials' types."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pns.formats.common import limits
from pns.formats.common.keys import key_of
from pns.formats.tables.cells import Cell, text_of
from pns.formats.tables.measures import Measure, measure_of


def _spellings(words: dict[str, str]) -> dict[str, str]:
    """From each spelling's key, singular or plural, to the word that it stands for."""
    return {
        key_of(spelling).removesuffix("s") + plural: word
        for word, others in words.items()
        for spelling in (word, *others.split())
        for plural in ("", "s")
    }


PRODUCTS, RAW, OPTIONAL, INTERMEDIATES = "products", "raw materials", "optional products", "intermediates"
LISTS = {PRODUCTS: "", RAW: "raw", OPTIONAL: ""}
NEEDED = {"unit": "operating_unit unit_name name", "inputs": "input_materials", "outputs": "output_materials"}
NUMERIC = {
    "weight": "cost fix_cost fixed_cost",
    "proportional cost": "",
    "price": "",
    "min": "minimum lower_bound capacity_lower_bound",
    "max": "maximum upper_bound capacity_upper_bound",
}
# A column with one of these headers is certainly meant so. It goes before one with a looser spelling.
HEADERS = _spellings(NEEDED | NUMERIC | LISTS | {"only if used": ""})

DEFAULTS = ("default flow", "default capacity")
KEYWORDS = _spellings(
    LISTS | dict.fromkeys(("problem", INTERMEDIATES, *DEFAULTS), "") | {"exclusion": "mutual_exclusion"}
)
# A unit may be named so too. These count only in a row that has no cost, and names on one side alone.
LOOSE_KEYWORDS = _spellings(
    {
        RAW: "feedstock resource",
        PRODUCTS: "final_product main_product end_product",
        OPTIONAL: "by_product co_product",
        "exclusion": "exclusive mutually_exclusive either_or",
    }
)
ROLES = _spellings(
    {
        RAW: "raw feed feedstock input purchased purchase bought buy resource import",
        PRODUCTS: "final_product main_product end_product required_product output sold sale sell export",
        OPTIONAL: "optional by_product co_product side_product",
        INTERMEDIATES: "intermediate_material intermediate_product internal waste emission",
    }
)

# Looser headers, as sets of words in any order. A slash separates words of which any one may stand there.
_SIZE = "capacity/size/throughput/flow/amount/quantity/load/production"
PHRASES = {
    "unit": "process/technology/equipment/operation/step/plant, process/operation/op/id unit, process step",
    "material": "material/stream/commodity/resource/substance/fuel/chemical/component/item/compound/carrier, "
    "energy carrier",
    "inputs": "input/in/feed/feedstock/inlet/inflow/consume/consumed/reactant/need/require, "
    "input/inlet/feed/in stream/material, input per unit",
    "outputs": "output/out/outlet/outflow/produce/produced/make/byproduct/coproduct, "
    "output/outlet/out stream/material, by/co product, output per unit",
    "input rates": "input/feed/inlet/in rate/amount/quantity/ratio/coefficient",
    "output rates": "output/outlet/out rate/amount/quantity/ratio/coefficient",
    "rates": "rate/ratio/coefficient/amount/quantity",
    "weight": "weight/cost/fixed, fixed cost/charge, unit weight, unit fixed cost",
    "proportional cost": "variable, variable cost/opex/om, variable om/operating cost, marginal cost",
    "unit cost": "unit/specific/purchase/material cost",  # of a unit's size, or of a raw material
    "price": "price/tariff, unit/market/material/cost price",
    "buying price": "purchase/buying/buy price",
    "selling price": "selling/sell/sale price",
    "min": f"min/lb, min bound/limit, min {_SIZE}, min bound/limit {_SIZE}, min flow rate, "
    "min bound flow rate",
    "max": f"max/ub/capacity/limit, max bound/limit, max {_SIZE}, max bound/limit {_SIZE}, max flow rate, "
    f"max bound flow rate, limit {_SIZE}, max demand/sale, rated/installed/nominal capacity",
    "demand": "demand/requirement, min/product demand, required flow/amount/quantity/output/production",
    "supply": "supply/availability/available, max supply/availability/available, supply limit, "
    "available amount/quantity/supply",
    "type": "type/role/kind/category/class, material type/role/kind/category",
    "notes": "note/comment/description/remark/source/reference",
    "measure": "uom/measure, measure/measurement unit",
}
SYNONYMS = {
    **dict.fromkeys(("minimum", "minimal", "lower", "least"), "min"),
    **dict.fromkeys(("maximum", "maximal", "upper"), "max"),
    **dict.fromkeys(("proportional", "prop", "var"), "variable"),
    "fix": "fixed",
    "cap": "capacity",
    "qty": "quantity",
    "capacitie": "capacity",
    "flowrate": "flow",
    "proces": "process",
    "processe": "process",
    "technologie": "technology",
    "clas": "class",
}
FILLERS = ("annual", "annualised", "annualized", "yearly", "of", "the", "name")
QUALIFIERS = ("fixed", "variable", "min", "max")  # as in 'Cost (variable)'
SPREAD_INVESTMENT = re.compile(r"annual(?:i[sz]ed)?(?:capex|capital|investment)(?:costs?)?")
HEADER_SEARCH = 1000  # rows


def _phrases() -> dict[frozenset[str], str]:
    found = {}
    for word, phrases in PHRASES.items():
        for phrase in phrases.split(","):
            sets = [frozenset[str]()]
            for choices in phrase.split():
                sets = [words | {choice} for words in sets for choice in choices.split("/")]
            found.update(dict.fromkeys(sets, word))
    return found


WORDS = _phrases()


class Heading(NamedTuple):
    """What a header's text says. `word` is empty if it is none of ours."""

    word: str = ""
    is_exact: bool = False
    measure: Measure | None = None


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    """'Fixed cost (EUR/y)' and 'Annual fixed costs in EUR' are both the weight."""
    name, _, aside = re.sub(r"[(\[]", "(", unicodedata.normalize("NFKC", title[:100])).partition("(")
    measure = measure_of(aside.strip(" )]").removeprefix("in ")) if aside else None
    qualifiers = _words(re.sub(r"(?:/|\bper\b).*", "", aside)).intersection(QUALIFIERS)
    if qualifiers and (word := WORDS.get(_words(name) | qualifiers)):
        return Heading(word, HEADERS.get(key_of(name)) == word, measure)
    if word := HEADERS.get(key_of(name)):
        return Heading(word, True, measure)
    if word := WORDS.get(_words(name) | qualifiers):
        return Heading("unit cost" if word == "weight" and is_per_amount(measure) else word, False, measure)
    if SPREAD_INVESTMENT.fullmatch(key_of(name)) and not is_per_amount(measure):
        return Heading("weight", False, measure)
    if (numbered := re.fullmatch(r"(\D+?)[ #_.]*[0-9]{1,4}(\D*)", name)) and not qualifiers:
        word = WORDS.get(_words(f"{numbered[1]} {numbered[2]}"), "")  # Input 2, Price 2024
        if "put" in word or word in ("rates", "price"):
            return Heading(word, False, measure)
    for cut in re.finditer(r"[\s,_]+(?:in\s+)?|(?=[/$€£¥])", name):  # a measure that is in no brackets
        words, measure = _words(name[: cut.start()]), measure_of(name[cut.end() :].replace("_", " "))
        is_measure = measure and (measure.currency or measure.time or measure_of(measure.unit))
        if is_measure and (word := WORDS.get(words | qualifiers)) and "put" not in word:
            return Heading(
                "unit cost" if words == {"cost"} and is_per_amount(measure) else word, False, measure
            )
    return Heading()


def is_per_amount(measure: Measure | None) -> bool:
    return bool(measure and measure.unit)


def _words(text: str) -> frozenset[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("o&m", "om"))
    singular = (word.removesuffix("s") for word in words if word not in FILLERS)
    return frozenset(SYNONYMS.get(word, word) for word in singular)


def header_score(cells: Sequence[Cell]) -> int:
    """How many of the three needed columns a row names. With two, it is meant as the header of the units."""
    headings = [heading_of(cell) for cell in cells[: limits.COLUMNS] if cell and isinstance(cell, str)]
    words = {heading.word for heading in headings}
    # 'Unit, Raw materials, Products' names them too.
    if (
        "unit" in words
        and ("inputs" in words or (RAW in words and "outputs" not in words))
        and words & {"outputs", PRODUCTS}
    ):
        return 3
    is_sure = any(heading.is_exact and "put" in heading.word for heading in headings)
    return min(len(NEEDED.keys() & words), 2 if is_sure else 1)


def keyword_of(cell: Cell) -> str | None:
    text = text_of(cell)
    return KEYWORDS.get(key_of(text)) if len(text) < 40 and '"' not in text else None
