"""Which structures are optimal, and how often."""

import sys
from collections.abc import Sequence

from pns.study.messages import Units


class Winners:
    def __init__(self) -> None:
        self.wins: list[int] = []  # by number
        self._numbers: dict[Units, int] = {}

    def add(self, units: Sequence[str]) -> int:
        """Returns the structure's number, which counts in the order of first wins."""
        number = self._numbers.get(tuple(units))
        if number is None:
            number = self._numbers[tuple(map(sys.intern, units))] = len(self.wins)
            self.wins.append(0)
        self.wins[number] += 1
        return number

    def ranked(self) -> list[tuple[Units, int]]:
        """Each structure and its number, most wins first. Of equals, the first to win comes first."""
        return sorted(self._numbers.items(), key=lambda numbered: -self.wins[numbered[1]])
