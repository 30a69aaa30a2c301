"""What a Python user submits, as instances with ids of their own."""

import os
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.files.sources import Instance, Library, instance_of
from pns.problem import Problem

Input = Problem | str | os.PathLike[str]


class Inputs:
    """Problems are taken as they come, so that a generator of any length will do; paths follow them."""

    def __init__(self, inputs: Input | Iterable[Input], format: str | None) -> None:
        is_one = isinstance(inputs, Problem | str | os.PathLike) or not isinstance(inputs, Iterable)
        self._inputs: Iterable[object] = [inputs] if is_one else inputs  # type: ignore[assignment]
        self._format = format
        self._library = Library([], format)
        self._copies: dict[str, int] = {}  # of each id that a problem has

    def skipped(self) -> int:
        return self._library.skipped

    def __iter__(self) -> Iterator[Instance]:
        paths = []
        for number, given in enumerate(self._inputs, 1):
            if isinstance(given, Problem):
                yield instance_of(given, self._unique(given.name or f"problem-{number}"))
            elif isinstance(given, str | os.PathLike):
                paths.append(given)
            else:
                raise UsageError(f"submit takes problems and paths, not a {type(given).__name__}")
        self._library = Library(paths, self._format)
        for instance in self._library:
            yield replace(instance, id=self._unique(instance.id)) if self._copies else instance

    def _unique(self, wanted: str) -> str:
        id = wanted
        while id in self._copies:
            self._copies[wanted] += 1
            id = f"{wanted}#{self._copies[wanted]}"
        self._copies[id] = 1
        return id
