"""results.jsonl: the records as they arrive, with an index that holds no structures."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from pns.result import Result
from pns_producer.output.files import cannot_write, replacing

JOURNAL_FILE = "results.jsonl"
NUMBER = re.compile(r"([0-9]{1,18})")


class Head(msgspec.Struct, gc=False):
    """The fields of a record that resuming needs."""

    id: str
    status: str
    digest: str | None = None


class Entry(msgspec.Struct, gc=False):
    offset: int
    length: int  # with the line's end
    status: str
    digest: str | None


decode_head = msgspec.json.Decoder(Head).decode
decode_result = msgspec.json.Decoder(Result).decode


def natural_key(text: str) -> list[str | int]:
    """A sort key that puts line 9 before line 10."""
    parts = NUMBER.split(text)
    parts[1::2] = map(int, parts[1::2])
    return parts


class Journal:
    """The last whole record of an id counts. Torn and damaged lines count for nothing."""

    def __init__(self, folder: Path, *, writing: bool) -> None:
        self.path = folder / JOURNAL_FILE
        self.entries: dict[str, Entry] = {}
        self.size = 0  # up to the end of the last whole line
        self.damaged = 0
        self._file = self.path.open("a+b" if writing else "rb", buffering=0)
        self._scan()
        if writing:
            self._file.truncate(self.size)

    def close(self) -> None:
        self._file.close()

    def _scan(self) -> None:
        with open(self._file.fileno(), "rb", closefd=False) as lines:
            lines.seek(0)
            for line in lines:
                if not line.endswith(b"\n"):
                    break
                try:
                    self._enter(decode_result(line), len(line))
                except ValueError:
                    self.damaged += not line.isspace()
                    self.size += len(line)

    def _enter(self, record: Head | Result, length: int) -> None:
        self.entries[record.id] = Entry(self.size, length, sys.intern(record.status), record.digest)
        self.size += length

    def append(self, lines: list[bytes]) -> list[str]:
        """Write all of the records or none, and return their ids."""
        heads = list(map(decode_head, lines))
        data = memoryview(b"\n".join([*lines, b""]))
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            self._file.truncate(self.size)
            raise cannot_write(self.path, error) from None
        for head, line in zip(heads, lines, strict=True):
            self._enter(head, len(line) + 1)
        return [head.id for head in heads]

    def results(self) -> Iterator[Result]:
        """The records in the order of their ids, which unlike that of arrival is the same in every run."""
        return map(
            decode_result, self._lines(self.entries[id] for id in sorted(self.entries, key=natural_key))
        )

    def _lines(self, entries: Iterable[Entry]) -> Iterator[bytes]:
        descriptor = self._file.fileno()
        return (os.pread(descriptor, entry.length, entry.offset) for entry in entries)

    def compact(self) -> None:
        """Leave one line for each entry on the disk."""
        if sum(entry.length for entry in self.entries.values()) == self.size:
            try:
                os.fsync(self._file.fileno())
            except OSError as error:
                raise cannot_write(self.path, error) from None
            return
        entries = sorted(self.entries.values(), key=lambda entry: entry.offset)
        with replacing(self.path, durable=True) as file:
            file.writelines(self._lines(entries))
        self._file.close()
        self._file = self.path.open("a+b", buffering=0)
        self.size = 0
        for entry in entries:
            entry.offset = self.size
            self.size += entry.length
