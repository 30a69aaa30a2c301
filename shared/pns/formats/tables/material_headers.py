"""Which row heads a table of materials, and what its columns mean."""

import re
from collections.abc import Sequence

from pns.formats.common.keys import key_of
from pns.formats.tables.cells import Cell, amount_of, text_of
from pns.formats.tables.headers import ROLES, heading_of, keyword_of
from pns.formats.tables.measures import measure_of
from pns.formats.tables.rows import Row

PRICES = ("price", "buying price", "selling price")
DATA = ("type", *PRICES, "unit cost", "min", "max", "demand", "supply", "only if used")
SIGNS = ("type", "role", "price")  # titles that make a row worth a closer look


def role_in(title: str) -> str:
    """Of a title such as 'Raw material' or 'Product name'."""
    key = key_of(title).removesuffix("name")
    return ROLES.get(key, "") if re.search("^raw|^feedstock|^intermediate|product", key) else ""


def names_materials(title: str) -> bool:
    if len(title) > 30 or title[-1:].isdigit():
        return False
    return bool(role_in(title)) or key_of(title) == "name" or heading_of(title).word == "material"


def word_of(title: str) -> str:
    """What the title means in a table of materials. Empty if nothing, or if it heads the names."""
    word, key = heading_of(title).word, key_of(title)
    if word == "proportional cost" or (word == "weight" and key.startswith("cost")):
        return "unit cost"
    if key in ("unit", "units"):
        return "measure"
    if not word and (measure := measure_of(title.strip("()[]"))) and measure.currency and measure.unit:
        return "price"  # EUR/t
    return word if word in (*DATA, "notes", "measure") else ""


def _titles(cells: Sequence[Cell]) -> list[str]:
    """Empty if the row holds a number."""
    titles = [text_of(cell) for cell in cells if cell != ""]
    return [] if any(map(amount_of, titles)) else titles


def heads_own_sheet(cells: Sequence[Cell], sheet: str, is_first: bool) -> bool:
    """Only a sheet's first table may be a bare list of names."""
    titles = _titles(cells)
    words = set(map(word_of, titles))
    if not any(map(names_materials, titles)):
        return "price" in words and ("type" in words or (is_first and len(titles) > 1))
    is_list = all(map(role_in, titles)) or bool(role_in(sheet))
    return not words.isdisjoint(DATA) or (is_first and is_list)


def heads_beside_units(cells: Sequence[Cell]) -> bool:
    """A unit's row or a keyword's row must not pass for a header."""
    first = text_of(next(cell for cell in cells if cell != ""))
    if not names_materials(first):
        is_likely = any(isinstance(cell, str) and cell.lower() in SIGNS for cell in cells)
        return is_likely and {"type", "price"} <= set(map(word_of, _titles(cells)))
    words = set(map(word_of, _titles(cells)))
    if key_of(first).startswith("material") or not words.isdisjoint(("type", *PRICES)):
        return not words.isdisjoint(DATA)
    # 'products, , demand' names a product, and 'Product, Demand' heads a table.
    return not words.isdisjoint(DATA) and "" not in cells and bool(role_in(first)) and first[-1] != "s"


def has_materials_below(titles: Sequence[Cell], rows: list[Row]) -> bool:
    """'raw materials, tariff' may as well name a raw material."""
    words = [word_of(text_of(title)) for title in titles]
    for _, cells in rows:
        filled = [cell for cell in cells if cell != ""]
        if keyword_of(filled[0]) and len(filled) > 1 and words[0] != "type":
            break
        for word, text in zip(words, map(text_of, cells), strict=False):
            if key_of(text) in ROLES if word == "type" else word in DATA and amount_of(text):
                return True
    return False
