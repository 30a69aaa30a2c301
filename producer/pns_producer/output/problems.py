"""A copy of a batch's first problems, from which the report draws. A folder is whole without it."""

import os
from pathlib import Path

import msgspec

from pns.errors import UsageError
from pns.formats.files.sources import Instance, Library
from pns_producer.output.files import replacing

PROBLEMS_FILE = ".problems"
VERSION = 1
# More would not fit on the report's page as drawings, and a larger problem is slow to read again.
MOST_PROBLEMS, MOST_BYTES, MOST_BYTES_EACH = 1000, 20_000_000, 1_000_000


class Stored(msgspec.Struct):
    version: int
    instances: list[Instance]


class ProblemKeeper:
    """Notes the instances of one run as they pass."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._kept: dict[str, Instance] = {}
        self._room = MOST_BYTES

    def keep(self, instance: Instance) -> None:
        if len(self._kept) < MOST_PROBLEMS and 0 < len(instance.data) <= min(self._room, MOST_BYTES_EACH):
            self._kept[instance.id] = msgspec.structs.replace(instance, start=b"")
            self._room -= len(instance.data)

    def save(self) -> None:
        """Earlier runs' problems stay, as far as there is room."""
        if not self._kept:
            return
        for id, earlier in kept_problems(self._folder).items():
            if id not in self._kept:
                self.keep(earlier)
        with replacing(self._folder / PROBLEMS_FILE) as file:
            file.write(msgspec.msgpack.encode(Stored(VERSION, list(self._kept.values()))))


def instance_at(path: str, digest: str | None, format: str | None) -> Instance | None:
    """The problem in a plain, small file, if it is the one with this digest."""
    try:
        if os.path.isfile(path) and os.path.getsize(path) <= MOST_BYTES_EACH:
            instance = next(iter(Library([path], format)), None)
            return instance if instance and instance.digest == digest else None
    except (OSError, UsageError):  # the file has just gone
        pass
    return None


def kept_problems(folder: Path) -> dict[str, Instance]:
    """By id. An instance is a record's problem only if their digests are equal."""
    try:
        stored = msgspec.msgpack.decode((folder / PROBLEMS_FILE).read_bytes(), type=Stored)
    except (OSError, ValueError):
        return {}
    return {instance.id: instance for instance in stored.instances} if stored.version == VERSION else {}
