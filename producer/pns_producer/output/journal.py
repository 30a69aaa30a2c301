"""results.jsonl: the records as they arrive, with an index of one number for each."""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import get_args

import msgspec

from pns.result import Result, Status
from pns_producer.output.files import cannot_write, replacing

JOURNAL_FILE = "results.jsonl"
NUMBER = re.compile(r"([0-9]{1,18})")

# An entry of the index is one integer, so that a million fit in memory. From its lowest bit: the status
# (3 bits), whether release 1.0 wrote the record (1), the line's length with its end (36), and its offset.
STATUSES: tuple[Status, ...] = get_args(Status)
CODES = {status: code for code, status in enumerate(STATUSES)}
STATUS_MASK, OLD = 7, 8
LENGTH_SHIFT, OFFSET_SHIFT = 4, 40
LENGTH_MASK = (1 << OFFSET_SHIFT - LENGTH_SHIFT) - 1


class Head(msgspec.Struct, gc=False):
    """The fields of a record that resuming needs."""

    id: str
    status: Status
    digest: str | None = None
    minimised: str | msgspec.UnsetType | None = msgspec.UNSET  # release 1.0 did not write it


decode_head = msgspec.json.Decoder(Head).decode
decode_result = msgspec.json.Decoder(Result).decode
encode_result = msgspec.json.Encoder().encode


def natural_key(text: str) -> str:
    """A sort key that puts line 9 before line 10."""
    parts = NUMBER.split(text)
    parts[1::2] = [digits.zfill(18) for digits in parts[1::2]]
    return "\0".join(parts)


class Journal:
    """The last whole record of an id counts. Torn and damaged lines count for nothing."""

    def __init__(self, folder: Path, *, writing: bool) -> None:
        self.path = folder / JOURNAL_FILE
        self.size = 0  # up to the end of the last whole line
        self.damaged = 0
        self._index: dict[str, int] = {}
        self._file = self.path.open("a+b" if writing else "rb", buffering=0)
        self._scan()
        if writing:
            self._file.truncate(self.size)

    def close(self) -> None:
        self._file.close()

    def _scan(self) -> None:
        with open(self._file.fileno(), "rb", buffering=1 << 18, closefd=False) as lines:
            lines.seek(0)
            for line in lines:
                if not line.endswith(b"\n"):
                    break
                try:
                    result = decode_result(line)
                except ValueError:
                    self.damaged += not line.isspace()
                    self.size += len(line)
                else:
                    self._enter(result, len(line), not result.minimised and b'"minimised":' not in line)

    def _enter(self, record: Head | Result, length: int, is_old: bool) -> None:
        flags = CODES[record.status] | OLD * is_old
        self._index[record.id] = self.size << OFFSET_SHIFT | length << LENGTH_SHIFT | flags
        self.size += length

    @property
    def ids(self) -> Collection[str]:
        return self._index.keys()

    def statuses(self) -> Iterator[Status]:
        return (STATUSES[entry & STATUS_MASK] for entry in self._index.values())

    def ids_with(self, statuses: Iterable[str]) -> set[str]:
        codes = {code for status, code in CODES.items() if status in statuses}
        return {id for id, entry in self._index.items() if entry & STATUS_MASK in codes}

    def is_old(self, id: str) -> bool:
        """Whether release 1.0 wrote the record."""
        return bool(self._index[id] & OLD)

    def old_ids(self) -> list[str]:
        return [id for id, entry in self._index.items() if entry & OLD]

    def line(self, id: str) -> bytes:
        """With its end."""
        entry = self._index[id]
        return os.pread(self._file.fileno(), entry >> LENGTH_SHIFT & LENGTH_MASK, entry >> OFFSET_SHIFT)

    def head(self, id: str) -> Head:
        return decode_head(self.line(id))

    def result(self, id: str) -> Result:
        return decode_result(self.line(id))

    def lines(self) -> Iterator[bytes]:
        """In the order of their ids, which unlike that of arrival is the same in every run."""
        are_numbers = all(map(NUMBER.fullmatch, self._index))  # as in a sweep, and then sorting is quicker
        return map(self.line, sorted(self._index, key=int if are_numbers else natural_key))

    def results(self) -> Iterator[Result]:
        return map(decode_result, self.lines())

    def append(self, records: list[tuple[Head, bytes]]) -> None:
        """Write all of the lines, which come without their ends, or none."""
        data = memoryview(b"\n".join([*(line for _, line in records), b""]))
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            self._file.truncate(self.size)
            raise cannot_write(self.path, error) from None
        for head, line in records:
            self._enter(head, len(line) + 1, head.minimised is msgspec.UNSET)

    def drop(self, id: str) -> None:
        """The line leaves the disk with `compact`."""
        del self._index[id]

    def compact(self) -> None:
        """Leave one line for each id on the disk."""
        index = self._index
        if sum(entry >> LENGTH_SHIFT & LENGTH_MASK for entry in index.values()) == self.size:
            try:
                os.fsync(self._file.fileno())
            except OSError as error:
                raise cannot_write(self.path, error) from None
            return
        ids = sorted(index, key=index.__getitem__)
        with replacing(self.path, durable=True) as file:
            file.writelines(map(self.line, ids))
        self._file.close()
        self._file = self.path.open("a+b", buffering=0)
        self.size = 0
        for id in ids:
            rest = index[id] & (1 << OFFSET_SHIFT) - 1
            index[id] = self.size << OFFSET_SHIFT | rest
            self.size += rest >> LENGTH_SHIFT
