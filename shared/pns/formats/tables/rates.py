"""Rates as people spell them: '2 x gas', 'gas (2)', '2 MWh gas' and more.

Each spelling could be a name too, as '25 kg bags' and 'stream 2' are. So a spelling counts as a rate only
if some term of the table shows it: as a name that term would join nothing, and as a rate it joins the rest.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from pns.errors import InvalidProblemError
from pns.formats.tables.cells import (
    DASHES,
    DIGITS,
    EITHER,
    NEVER_NAMES,
    Numbers,
    Term,
    is_blank,
    term_of,
    unquoted,
)
from pns.formats.tables.measures import Measures, measure_of
from pns.problem import Note
from pns.text import listed, quoted

_RATE = rf"(?P<rate>[-+]?{DIGITS}(?: ?/ ?{DIGITS})?|[¼-¾⅐-⅞])"
_SHARE = rf"(?P<rate>{DIGITS} ?%)"
_MEASURE = r"(?P<measure>[^\W\d][\w^]*+(?:/\w++)*+)"
_TIMES = r"(?:\s*+[*×·⋅✕∗]\s*+|\s*+[xX]\s++)"
_NAME, _FIRST_NAME = r"(?P<name>.+)", r"(?P<name>.*?\S)"
FORMS = [
    (form, re.compile(pattern))
    for form, pattern in (
        ("times", rf"{_RATE}{_TIMES}{_NAME}"),
        ("times", rf"{_SHARE}{_TIMES}{_NAME}"),
        ("times", rf"{_RATE}\s*+{_MEASURE}{_TIMES}{_NAME}"),
        ("times", rf"{_FIRST_NAME}(?:\s*+[*×·⋅]|\s++[xX])\s*+{_RATE}"),
        ("measure", rf"{_RATE}\s*+{_MEASURE}\s++(?:of\s++)?{_NAME}"),
        ("label", rf"{_FIRST_NAME}\s*+[:=@]\s*+{_RATE}(?:\s*+{_MEASURE})?"),
        ("brackets", rf"{_FIRST_NAME}\s*+[(\[]\s*+[x×]?{_RATE}(?:x|\s*+{_MEASURE})?\s*+[)\]]"),
        ("brackets", rf"[(\[]{_RATE}[)\]]\s*+\*?\s*+{_NAME}"),
        ("share", rf"{_SHARE}\s*+{_NAME}"),
        ("share", rf"{_FIRST_NAME}\s*+\({_SHARE}\)"),
        ("before", rf"{_RATE}\s++{_NAME}"),
        ("after", rf"{_FIRST_NAME}\s++(?:[-–]\s++)?{_RATE}(?:\s*+{_MEASURE})?"),
        ("glued", rf"{_RATE}(?P<name>[^\W\d].*)"),
    )
]
SURE_FORMS = (
    "times",
    "measure",
    "label",
    "brackets",
)  # in a table that uses one, it is never a part of a name
LEADING = FORMS[-3][1]
MAY_HOLD_RATE = re.compile(r"[-+.,(\[]?[0-9¼-¾⅐-⅞]|.*[\s*×·⋅:=@(\[][-x×.]?[0-9¼-¾⅐-⅞]")
JOINED = re.compile(r"\s(?:and|&)\s|(?<![0-9.][eE])\+")
LONGEST = 300  # characters; a longer term is a name


class Spelling(NamedTuple):
    form: str
    name: str
    rate: str
    measure: str

    @property
    def is_sure(self) -> bool:
        """Names hold whole numbers and percentages far more often than fractions."""
        return not (self.rate.isdecimal() or self.form == "share") or bool(self.measure)


def spelling_of(text: str, known: Collection[str] = ()) -> Spelling | None:
    if len(text) > LONGEST or not MAY_HOLD_RATE.match(text):
        return None
    if (match := LEADING.fullmatch(text)) and match["name"] in known:
        return Spelling("before", match["name"], match["rate"], "")
    for form, pattern in FORMS:
        if match := pattern.fullmatch(text):
            measure = match.groupdict().get("measure") or ""
            if not measure or ((found := measure_of(measure)) and found.unit and not found.currency):
                return Spelling(form, unquoted(match["name"]), match["rate"], measure)
    return None


class Rates:
    """Takes in the terms of all units, and then tells each one's material and rate."""

    def __init__(
        self, notes: list[Note], measures: Measures, sides: list[tuple[list[Term], list[Term]]]
    ) -> None:
        """`sides` holds each unit's inputs and outputs."""
        self.notes, self.measures = notes, measures
        self.used = {term.name for inputs, _ in sides for term in inputs}
        self.made = {term.name for _, outputs in sides for term in outputs}
        certain = [term for both in sides for terms in both for term in terms if term.rate or term.is_quoted]
        self._pinned = {term.name for term in certain}  # certainly names
        self._typed = {term.rate for term in certain if term.rate}
        self._placeholders = self._blanks(sides)
        self._spellings: dict[str, Spelling] = {}
        self._unclear: dict[str, list[str]] = {}  # each with its fellows

    def _blanks(self, sides: list[tuple[list[Term], list[Term]]]) -> set[str]:
        """'none' alone in a cell is no material. 'NA' is one, if some unit makes it and some unit uses it."""
        blanks = set(filter(is_blank, self.used | self.made)) - self._pinned
        if blanks:
            blanks -= {term.name for both in sides for terms in both if len(terms) > 1 for term in terms}
        return {text for text in blanks if text.lower() in NEVER_NAMES or not self._is_joined(text)}

    def may_part(self) -> bool:
        return bool(self._placeholders) or any(map(JOINED.search, self.used | self.made))

    def parted(self, terms: list[Term], listed_names: Collection[str]) -> list[Term]:
        """Without placeholders, and with 'a and b' or 'a+b' as two terms where both are materials."""

        def is_known(name: str) -> bool:
            return name in listed_names or name in self.used or name in self.made

        found = []
        for term in terms:
            parts = [term]
            if term.is_quoted or term.name in listed_names:
                pass
            elif len(terms) == 1 and term.name in self._placeholders:
                parts = []
                if self._is_joined(term.name) and term.name not in DASHES:
                    self._tell_of_placeholder(term.name)
            elif JOINED.search(term.name) and not self._is_joined(term.name):
                texts = [text.strip() for text in JOINED.split(term.name)]
                pieces = [Term(texts[0], term.rate), *map(term_of, filter(None, texts[1:]))]
                names = [(p.name, getattr(spelling_of(p.name), "name", "")) for p in pieces]
                if all(texts) and all(is_known(name) or is_known(base) for name, base in names):
                    parts = pieces
            found += parts
        return found

    def _tell_of_placeholder(self, text: str) -> None:
        """One unit makes it and another uses it, so it might have been a name."""
        note = Note(f"{quoted(text)} is read as nothing; if it is a material, put it in double quotes")
        if note not in self.notes:
            self.notes.append(note)

    def _is_joined(self, text: str) -> bool:
        return text in self.made and text in self.used

    def settle(self, listed_names: set[str], raw: Collection[str], numbers: Numbers, usual_mark: str) -> None:
        known = listed_names | self.used | self.made
        spelled = {
            text: spelling
            for text in sorted(filter(MAY_HOLD_RATE.match, known - listed_names))
            if (spelling := spelling_of(text, known))
            and (text not in self._pinned or spelling.form == "before")
        }
        groups: dict[str, list[str]] = defaultdict(list)
        for text, spelling in spelled.items():
            groups[spelling.name].append(text)
        sides = [{s.name for text, s in spelled.items() if text in side} for side in (self.used, self.made)]
        shown: dict[str, dict[bool, str]] = defaultdict(dict)  # for each form, a term that shows it
        for text, spelling in spelled.items():
            if self._shows_rate(text, spelling, listed_names, raw, sides):
                shown[spelling.form].setdefault(spelling.is_sure, text)
        known |= {
            s.name for s in spelled.values() if s.form in shown and s.form in ("times", "measure", "label")
        }
        for name, texts in groups.items():
            is_material = name in known or (len(texts) > 1 and self._are_one(texts, spelled, shown, sides))
            for text in texts:
                form = spelled[text].form
                if is_material if form == "before" else form in shown and (is_material or form in SURE_FORMS):
                    self._spellings[text] = spelled[text]
            rest = [text for text in texts if spelled[text].form in (*shown, "before")]
            if not is_material and len(rest) > 1 and not all(spelled[text].form == "glued" for text in rest):
                self._unclear.update(dict.fromkeys(rest, rest))
        self._tell(spelled, shown, known)
        marks = [f"0{mark}5" for mark in numbers.shown]
        self._numbers = Numbers(
            [*marks, *self._typed, *(s.rate for s in self._spellings.values())], usual_mark
        )
        self._values: dict[str, float] = {}

    def _shows_rate(
        self,
        text: str,
        spelling: Spelling,
        listed_names: set[str],
        raw: Collection[str],
        sides: list[set[str]],
    ) -> bool:
        name, form = spelling.name, spelling.form
        if form == "times" and self._is_joined(text) and name in raw:
            return False  # no unit makes a raw material, so 'gas x 2' is the name of what this one makes
        if form in ("times", "before") and (name in listed_names or name in self.used or name in self.made):
            return True
        if self._is_joined(text):
            return name in listed_names and name not in self.used and name not in self.made
        is_input = text in self.used
        this_side, other_side = (self.used, self.made) if is_input else (self.made, self.used)
        if (name in other_side and (is_input or name not in raw)) or (
            name in listed_names and (name in raw) == is_input
        ):
            is_needed = name not in this_side or (is_input and form != "after")
            return spelling.is_sure or is_needed or (form == "label" and f":{spelling.rate}" not in text)
        return name in sides[is_input] and (form == "times" or (spelling.is_sure and form != "after"))

    def _are_one(
        self, texts: list[str], spelled: dict[str, Spelling], shown: Collection[str], sides: list[set[str]]
    ) -> bool:
        """Whether terms such as '2 steam' and '3 steam' are one material, which is never named alone."""
        spellings = [spelled[text] for text in texts]
        if any(spelling.form == "times" and "times" in shown for spelling in spellings):
            return True
        if all(map(self._is_joined, texts)):
            return False
        if any(s.is_sure and s.form in (*shown, "before") for s in spellings):
            return True
        forms = {spelling.form for spelling in spellings}
        if not forms.issubset(shown) or ("after" in forms and any(map(self._is_joined, texts))):
            return False
        return "before" not in forms or all(spellings[0].name in side for side in sides)

    def _tell(self, spelled: dict[str, Spelling], shown: dict[str, dict[bool, str]], known: set[str]) -> None:
        for form, examples in shown.items():
            if form not in ("times", "before", "label") and True not in examples:
                _, name, rate, _ = spelled[examples[False]]
                text = f"{quoted(examples[False])} is read as {rate} * {quoted(name)}"
                self.notes.append(Note(f"{text}; if it is one name, put it in double quotes"))
        kept = [
            text
            for text, spelling in spelled.items()
            if text not in self._spellings
            and spelling.name in known
            and self._is_joined(text)
            and (spelling.is_sure or spelling.form != "after")
        ]
        if kept:
            self.notes.append(Note(f"{listed(kept, 3)} is read as one name; write a rate as in '2 * gas'"))
        if blanks := sorted(
            text for text in self.made & self.used if is_blank(text) and text not in self._pinned
        ):
            self.notes.append(
                Note(f"{listed(blanks)} is read as a material; for nothing, leave the cell empty")
            )
        lone = [
            text for text in self.made - self.used - self._pinned if re.fullmatch(r"[0-9]*[.,][0-9]+", text)
        ]
        if lone:
            text = f"the output {listed(sorted(lone), 3)} is read as a name; write a rate as in '2 * gas'"
            self.notes.append(Note(text))

    def arc(self, term: Term) -> tuple[str, float]:
        """Once all terms are settled."""
        name, rate, is_quoted = term
        if rate:
            return name, self._value(rate)
        if is_quoted:
            return name, 1
        if name in self._unclear:
            raise InvalidProblemError(
                f"{listed(self._unclear[name])} may be one material or two; "
                "put * after a rate, or a name in double quotes"
            )
        if not (spelling := self._spellings.get(name)):
            return name, 1
        if spelling.measure and (measure := measure_of(spelling.measure)):
            self.measures.add_cell(measure, name, "rates", spelling.name)
        return spelling.name, self._value(spelling.rate)

    def _value(self, text: str) -> float:
        if text not in self._values:
            if text.endswith("%"):
                self._values[text] = float(Decimal(repr(self._number(text[:-1]))) / 100)
            elif not text[-1].isascii() and len(text) == 1:
                self._values[text] = unicodedata.numeric(text, 0) or self._number(text)
            else:
                above, *below = map(self._number, text.split("/"))
                if len(below) > 1 or below == [0]:
                    raise InvalidProblemError(f"a rate is {quoted(text)}; give a finite number, such as 12.5")
                self._values[text] = above / below[0] if below else above
        return self._values[text]

    def _number(self, text: str) -> float:
        if (either := EITHER.fullmatch(text := text.strip())) and either[1] == ".":
            if self._numbers.shown == {","}:
                told = f"the rate {text} is read with a decimal point; write thousands without a point"
                self.notes += (
                    [Note(told, "cost")] if not any("decimal point" in n.text for n in self.notes) else []
                )
            return float(text)
        return self._numbers.read(text, "a rate")
