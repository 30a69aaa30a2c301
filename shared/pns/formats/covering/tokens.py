# cython: boundscheck=True
"""The numbers of a covering file in a flat array, and the counted lists among them."""

import re
from array import array
from itertools import islice

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.numerals import number_of

_ZERO = array("i", [0])
_WORD = re.compile(r"\S+")


class Misfit(Exception):
    """The tokens do not follow a layout, from the token `at` on."""

    def __init__(self, at: int, cause: str) -> None:
        self.at, self.cause = at, cause


class Tokens:
    """A code is the number itself, if that has up to nine digits and nothing else, or ~i for `others[i]`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.count = count_words(text)
        limits.require_within(self.count, limits.ENTRIES, "entries")
        self.codes = _ZERO * self.count
        self.others: list[int | float] = []
        self._scan(text + " ")

    def _scan(self, text: str) -> None:
        codes = self.codes
        count = length = value = 0
        for position, letter in enumerate(text):
            if letter >= "0" and letter <= "9":
                value = 10 * value + ord(letter) - 48 if value >= 0 and length < 9 else -1
                length += 1
            elif not letter.isspace():
                value = -1
                length += 1
            elif length:
                codes[count] = value if value >= 0 else self._code_of(text, position - length, position)
                count += 1
                length = value = 0

    def _code_of(self, text: str, start: int, end: int) -> int:
        try:
            number = number_of(text[start:end], "an entry")
            if isinstance(number, int) and 0 <= number < 10**9:
                return number
            self.others.append(number)
            limits.require_within(len(self.others), limits.UNITS, "numbers that can only be costs")
        except InvalidProblemError as error:
            line = text.count("\n", 0, start) + 1
            raise InvalidProblemError(f"line {line}: {error}") from None
        return -len(self.others)

    def number(self, at: int) -> int | float:
        code = self.codes[at]
        return code if code >= 0 else self.others[~code]

    def line_of(self, at: int) -> int:
        word = next(islice(_WORD.finditer(self.text), at, None), None)
        return self.text.count("\n", 0, word.start() if word else len(self.text.rstrip())) + 1

    def lists(self, at: int, count: int, lead: int, kind: str, most: int) -> tuple[list[int], list[int]]:
        """The starts and ends of the counted lists that fill the rest. `lead` tokens come before each."""
        codes, starts, ends = self.codes, [], []
        for number in range(1, count + 1):
            at += lead
            size = codes[at] if at < self.count else 0
            if size < 0:
                raise Misfit(at, f"{kind} {number} has {self.number(at)} entries")
            if at + size >= self.count:
                raise Misfit(min(at, self.count), f"the file ends within {kind} {number} of {count}")
            starts.append(at + 1)
            at += 1 + size
            ends.append(at)
            self.require_indices(at - size, at, kind, number, 1, most)
        if at < self.count:
            raise Misfit(at, f"more numbers follow the last of the {count} {kind}s")
        return starts, ends

    def require_indices(self, start: int, end: int, kind: str, number: int, least: int, most: int) -> None:
        codes = self.codes
        for at in range(start, end):
            if not least <= codes[at] <= most:
                raise Misfit(
                    at, f"{kind} {number} lists {self.number(at)}, which is no index from {least} to {most}"
                )

    def named(self, starts: list[int], ends: list[int], names: list[str]) -> list[tuple[str, ...]]:
        """Each list with `names[i]` for its index i."""
        codes, members = self.codes, [""] * self.count
        for number in range(len(starts)):
            start, end = starts[number], ends[number]
            for at in range(start, end):
                members[at] = names[codes[at]]
        flat = tuple(members)
        return [flat[starts[number] : ends[number]] for number in range(len(starts))]

    def transposed(
        self, starts: list[int], ends: list[int], names: list[str], most: int
    ) -> list[tuple[str, ...]]:
        """For each index from 1 to `most`, the names of the lists that hold it. A counting sort."""
        codes, borders, holders = self.codes, _ZERO * (most + 2), [""] * self.count
        for number in range(len(starts)):
            start, end = starts[number], ends[number]
            for at in range(start, end):
                borders[codes[at] + 1] += 1
        for at in range(1, most + 1):
            borders[at + 1] += borders[at]
        for number in range(len(starts)):
            start, end, name = starts[number], ends[number], names[number]
            for at in range(start, end):
                holders[borders[codes[at]]] = name
                borders[codes[at]] += 1
        flat = tuple(holders)
        return [flat[borders[at] : borders[at + 1]] for at in range(most)]


def numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def count_words(text: str) -> int:
    count, was_space = 0, True
    for letter in text:
        is_space = letter.isspace()
        count += was_space and not is_space
        was_space = is_space
    return count
