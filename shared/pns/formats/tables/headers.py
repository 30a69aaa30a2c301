"""The words of a table: the headers of its columns, and the keywords that start its special rows."""

import difflib
import re
from collections.abc import Sequence

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.keys import key_of, unknown
from pns.formats.tables.cells import Cell, text_of
from pns.problem import Note
from pns.text import listed


def _spellings(words: dict[str, str]) -> dict[str, str]:
    """From each spelling's key, singular or plural, to the word that it stands for."""
    return {
        key_of(spelling).removesuffix("s") + plural: word
        for word, others in words.items()
        for spelling in (word, *others.split())
        for plural in ("", "s")
    }


LISTS = {"products": "", "raw materials": "raw", "optional products": ""}
NUMERIC = {
    "weight": "cost fix_cost fixed_cost",
    "proportional cost": "",
    "price": "",
    "min": "minimum lower_bound capacity_lower_bound",
    "max": "maximum upper_bound capacity_upper_bound",
}
NEEDED = {"unit": "operating_unit unit_name name", "inputs": "input_materials", "outputs": "output_materials"}
HEADERS = _spellings(NEEDED | NUMERIC | LISTS)
DEFAULTS = ("default flow", "default capacity")
KEYWORDS = _spellings(
    LISTS | dict.fromkeys(("problem", "intermediates", *DEFAULTS), "") | {"exclusion": "mutual_exclusion"}
)
REMARKS = _spellings({"notes": "comment description remark source"})
HEADER_SEARCH = 1000  # rows
NO_HEADER = "no header row; name the columns unit, inputs, outputs and weight"


def _header_key(cell: Cell) -> str:
    return key_of(re.split(r"[(\[]", text_of(cell)[:100])[0])  # "Weight (EUR)" is the weight


def header_score(cells: Sequence[Cell]) -> int:
    """How many of the three needed columns a row names. With two, it is meant as the header."""
    return len(NEEDED.keys() & {HEADERS.get(_header_key(cell)) for cell in cells[: limits.COLUMNS] if cell})


def columns_of(header: Sequence[Cell], notes: list[Note]) -> dict[str, int]:
    columns: dict[str, int] = {}
    unread = []
    for index, cell in enumerate(header):
        key = _header_key(cell)
        if (word := HEADERS.get(key)) in columns:
            both = [text_of(header[columns[word]]), text_of(cell)]
            raise InvalidProblemError(f"the columns {listed(both)} both mean '{word}'; keep one")
        if word:
            columns[word] = index
        elif key and key not in REMARKS:
            unread.append(text_of(cell))
    missing = [key for key, word in HEADERS.items() if word not in columns]
    for name in unread:
        if near := difflib.get_close_matches(_header_key(name), missing, n=1, cutoff=0.8):
            raise InvalidProblemError(unknown("column", name, [HEADERS[near[0]]]))
    for word in NEEDED:
        if word not in columns:
            raise InvalidProblemError(f"there is no column '{word}'; add it")
    if unread:
        weights = "" if "weight" in columns else ", and with no column 'weight' every unit weighs 1"
        notes.append(Note(f"the column {listed(unread)} is not read{weights}"))
    return columns
