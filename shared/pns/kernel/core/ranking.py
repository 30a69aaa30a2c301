"""The K lightest structures seen so far."""

import heapq


class Ranking:
    def __init__(self, size: int) -> None:
        self._size = size
        self._heaviest_first: list[tuple[float, tuple[int, ...]]] = []
        self._members: set[tuple[int, ...]] = set()

    def __contains__(self, units: list[int]) -> bool:
        return tuple(units) in self._members

    def add(self, weight: float, units: list[int]) -> float | None:
        """Returns the weight to beat, once all ranks are filled."""
        structure = tuple(units)
        if structure not in self._members:
            self._members.add(structure)
            heapq.heappush(self._heaviest_first, (-weight, structure))
            if len(self._members) > self._size:
                self._members.remove(heapq.heappop(self._heaviest_first)[1])
        return self.to_beat()

    def to_beat(self) -> float | None:
        return -self._heaviest_first[0][0] if len(self._members) == self._size else None

    def lightest_first(self) -> list[tuple[float, list[int]]]:
        return sorted((-weight, list(structure)) for weight, structure in self._heaviest_first)
