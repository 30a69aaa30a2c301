"""Where the files behind a folder's ids lie, so that a file keeps its id from one run to the next.

A place is a folder on the disk, with the prefix that the ids of its files have. The first run's inputs have
the place whose prefix is empty. Inputs outside it get a place whose prefix leads there, such as "../2025/".
Folders and prefixes end with a slash, and a file belongs to the deepest place that holds it.
"""

import os
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import chain, count

from pns.formats.files.sources import is_standard_input, real_folder


def folder_of(id: str) -> str:
    return id[: id.rfind("/") + 1]


def is_below(id: str, prefix: str) -> bool:
    return id.startswith(prefix) and not id.startswith("../", len(prefix))


class Places:
    """`folders` are by prefix. They lack the empty one if it is not known where the records came from."""

    def __init__(self, folders: dict[str, str], ids: Collection[str]) -> None:
        self.folders = dict(folders)
        self._ids = ids
        self._real = cache(real_folder)

    def path_of(self, id: str) -> str | None:
        prefix = self._place_of(id)
        return self.folders[prefix] + id.removeprefix(prefix) if prefix in self.folders else None

    def has_file(self, id: str) -> bool:
        path = self.path_of(id)
        if path is None:
            return False
        file, _, line = path.rpartition(":")
        try:
            os.stat(file if line.isdigit() and not os.path.exists(path) else path)
        except NotADirectoryError:  # a member of an archive that is there
            return True
        except (OSError, ValueError):
            return False
        return True

    def prefix_of(self, base: str, below: str = "") -> str | None:
        """That of the files in the folder `base + below`, if a place holds it."""
        spellings = list(self._spellings(base, below))
        for prefix, folder in sorted(self.folders.items(), key=lambda place: -len(place[1])):
            for spelling in spellings:
                if spelling.startswith(folder):
                    return prefix + spelling.removeprefix(folder)
        return None

    def move(self, prefix: str, folder: str) -> None:
        """Places inside it move along."""
        others = {p: f for p, f in self.folders.items() if f != folder and not is_below(p, prefix)}
        self.folders = others | {prefix: folder}

    def follow_output(self, then: str, now: str, base: str) -> None:
        """If a whole project was moved or copied, its inputs lie as they did beside the output folder."""
        shifted = {
            prefix: real_folder(os.path.join(now, os.path.relpath(folder, then)))
            for prefix, folder in self.folders.items()
        }
        there = Places(shifted, self._ids)
        is_only_there = self.prefix_of(base) is None and there.prefix_of(base) is not None
        if is_only_there and any(map(there.has_file, self._ids)):
            self.folders = shifted

    def admit(self, base: str) -> Callable[[str], str]:
        """Find a place for all below `base`. Returns the function from an id below it to the folder's id."""
        real = self._real(base)
        if self.prefix_of(base) is None:
            first = self.folders.get("")
            self._add(real, "" if first is None else f"{os.path.relpath(real, first)}/")
        self._part_twins()
        if self.folders == {"": real}:
            return str
        prefixes = cache(lambda below: self.prefix_of(base, below) or "")

        def stable(id: str) -> str:
            below = folder_of(id)
            return id if is_standard_input(id) else prefixes(below) + id.removeprefix(below)

        return stable

    def _place_of(self, id: str) -> str:
        return max(filter(id.startswith, self.folders), key=len, default="")

    def _spellings(self, base: str, below: str) -> Iterator[str]:
        """With symbolic links followed up to the base, and then up to each folder on the way."""
        yield self._real(base) + below
        path, end = base + below, 0
        while (end := path.find("/", end) + 1) and os.path.isdir(path[:end]):
            yield self._real(path[:end]) + path[end:]

    def _add(self, folder: str, wanted: str) -> None:
        """Under a prefix that captures no id of another place."""
        for prefix in chain([wanted], (f"{wanted[:-1]}#{number}/" for number in count(2))):
            inside = (id for id in self._ids if is_below(id, prefix))
            if prefix not in self.folders and all(len(self._place_of(id)) >= len(prefix) for id in inside):
                self.folders[prefix] = folder
                return

    def _part_twins(self) -> None:
        """A new folder may stand where a place was before it moved. It must not get the same ids."""
        for inner, outer in [(i, o) for i in self.folders for o in self.folders if is_below(i, o)]:
            twin = self.folders[outer] + inner.removeprefix(outer)
            is_other = os.path.isdir(twin) and self._real(twin) != self.folders[inner]
            if is_other and self.prefix_of(twin) == inner:
                self._add(twin, inner)
