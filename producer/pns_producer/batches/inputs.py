"""What a Python user submits, as instances with ids of their own."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.files.sources import Instance, Library, PathName, instance_of
from pns.problem import Problem

Input = Problem | str | os.PathLike[str]


class Inputs:
    """Problems are taken as they come, so that a generator of any length will do; paths follow them.

    `root` is the folder that the ids are relative to, if all inputs are paths.
    """

    def __init__(self, inputs: Input | Iterable[Input], format: str | None) -> None:
        is_one = isinstance(inputs, Problem | str | os.PathLike) or not isinstance(inputs, Iterable)
        self._inputs: Iterator[object] = iter([inputs] if is_one else inputs)  # type: ignore[arg-type]
        self._format = format
        self._paths: list[PathName] = []
        problems = self._problems()
        first = list(islice(problems, 1))
        self._named = chain(first, problems)
        self._library = Library([] if first else self._paths, format)
        self.root = self._library.root
        self._copies: dict[str, int] = {}  # of each id that a problem has

    def skipped(self) -> int:
        return self._library.skipped

    def _problems(self) -> Iterator[tuple[Problem, str]]:
        """The problems among the inputs, each with the id that it asks for. Paths are kept for later."""
        for number, given in enumerate(self._inputs, 1):
            if isinstance(given, Problem):
                yield given, given.name or f"problem-{number}"
            elif isinstance(given, str | os.PathLike):
                self._paths.append(given)
            else:
                raise UsageError(f"submit takes problems and paths, not a {type(given).__name__}")

    def __iter__(self) -> Iterator[Instance]:
        for problem, id in self._named:
            yield instance_of(problem, self._unique(id))
        if self._copies:
            self._library = Library(self._paths, self._format)
        for instance in self._library:
            yield replace(instance, id=self._unique(instance.id)) if self._copies else instance

    def _unique(self, wanted: str) -> str:
        id = wanted
        while id in self._copies:
            self._copies[wanted] += 1
            id = f"{wanted}#{self._copies[wanted]}"
        self._copies[id] = 1
        return id
