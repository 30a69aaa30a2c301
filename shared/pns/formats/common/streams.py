"""Reading bytes that may be compressed, without ever holding more of them than the limits allow."""

import codecs
import importlib
import re
from collections.abc import Iterator
from typing import IO

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.decoding import wide_encoding

BLOCK = 1 << 16
COMPRESSED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9]1AY&SY)|(?P<lzma>\xfd7zXZ\x00)")


class Allowance:
    """How many more bytes one file may unpack to, over all its layers and members."""

    def __init__(self, packed: int) -> None:
        self.left = limits.PROBLEM_BYTES + limits.UNPACKING_RATIO * packed

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise InvalidProblemError(
                f"unpacks to more than {limits.UNPACKING_RATIO} times its size, which is the limit; "
                "unpack it yourself if you trust it"
            )


class Stream:
    """Bytes whose `head` can be looked at before they are read. A pipe adds to its allowance as it flows."""

    def __init__(self, file: IO[bytes], allowance: Allowance, *, size: int = 0, pipe: bool = False) -> None:
        self.file, self.allowance, self.size = file, allowance, size
        self._cost = -limits.UNPACKING_RATIO if pipe else 1
        self.head = self._take(BLOCK)
        self.is_whole = len(self.head) < BLOCK
        self._unread = self.head

    def _take(self, size: int) -> bytes:
        try:
            block = self.file.read(size)
        except (InvalidProblemError, MemoryError):
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise damaged(error) from None
        self.allowance.spend(len(block) * self._cost)
        return block

    def read(self, size: int = BLOCK) -> bytes:
        if self._unread or self.is_whole:
            block, self._unread = self._unread[:size], self._unread[size:]
            return block if self.is_whole else block + self._take(size - len(block))
        return self._take(size)

    def unpacked(self) -> "Stream":
        match = COMPRESSED.match(self.head)
        if not match:
            return self
        return Stream(importlib.import_module(str(match.lastgroup)).open(self), self.allowance)

    def everything(self) -> bytes:
        if self.is_whole:
            return self.head
        limits.require_size(self.size)
        blocks, size = [], 0
        while block := self.read(limits.MEBIBYTE):
            size += len(block)
            limits.require_size(size)
            blocks.append(block)
        return b"".join(blocks)

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """The lines that are not blank, with their numbers. UTF-16 comes out as UTF-8."""
        blocks: Iterator[bytes] = iter(self.read, b"")
        if encoding := wide_encoding(self.head):
            blocks = (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))
        end = b"\r" if b"\r" in self.head[:-2] and b"\n" not in self.head else b"\n"
        number, begun = 1, bytearray()
        for block in blocks:
            whole, found, rest = block.rpartition(end)
            if found:
                whole, begun = bytes(begun) + whole, bytearray()
                if not whole.isspace():
                    for at, line in enumerate(whole.split(end), number):
                        if line := line.strip():
                            yield at, line
                number += whole.count(end) + 1
            begun += rest
            limits.require_size(len(begun))
        if line := bytes(begun).strip().rstrip(b"\x1a"):
            yield number, line


def damaged(error: Exception) -> InvalidProblemError:
    return InvalidProblemError(f"damaged or cut short ({error!s:.120}); copy or pack the file again")
