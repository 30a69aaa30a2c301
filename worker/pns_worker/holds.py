"""What a slot, which is one process of the pool, tells the worker's main process about its work."""

import os
import select
import struct
import threading
from collections.abc import Iterator

import msgspec

FRAME = struct.Struct("=IH??")  # the sender, the length, and whether it begins and ends a message
FRAME_BYTES = 512 - FRAME.size  # a write of 512 bytes is atomic on every POSIX system, so slots need no lock


class Hold(msgspec.Struct, frozen=True, array_like=True, tag=True):
    """The chunks that a task has leased: the one it claimed, and the part it kept when it handed back."""

    task_id: str
    holder: str
    batch: str
    chunks: list[str]
    is_solving: bool = False  # limits do not apply while it waits for the broker
    time_limit: float | None = None
    memory_limit: int | None = None
    since: float = 0.0  # on the worker's RunningClock
    memory: int = 0  # bytes that the slot had before

    def covers(self, batch: str, chunk: str) -> bool:
        """Whether that chunk's first instance is among those in hand."""
        first, count = map(int, self.chunks[-1].split("+"))
        return batch == self.batch and 0 <= int(chunk.partition("+")[0]) - first < count


class Checkpoint(msgspec.Struct, frozen=True, array_like=True, tag=True):
    """The best record so far. The main process stores it, so it outlasts the slot and costs it no wait."""

    batch: str
    chunk: str
    record: bytes


News = Hold | Checkpoint | None  # None: the slot is free
_decode = msgspec.msgpack.Decoder(News).decode


class Holds:
    """A line from the slots to the main process. Made before the pool forks."""

    def __init__(self) -> None:
        self._receiver, self._sender = os.pipe()
        self._unread = bytearray()
        self._begun: dict[int, bytearray] = {}  # by sender
        self._telling = threading.Lock()  # between the threads of one slot
        os.set_blocking(self._receiver, False)

    def tell(self, news: News) -> None:
        data, pid = msgspec.msgpack.encode(news), os.getpid()
        with self._telling:
            for start in range(0, len(data), FRAME_BYTES):
                part = data[start : start + FRAME_BYTES]
                is_last = start + len(part) == len(data)
                os.write(self._sender, FRAME.pack(pid, len(part), not start, is_last) + part)

    def wait(self, seconds: float) -> None:
        select.select([self._receiver], [], [], seconds)

    def news(self) -> Iterator[tuple[int, News]]:
        try:
            while True:
                self._unread += os.read(self._receiver, 1 << 16)
        except BlockingIOError:
            pass
        while len(self._unread) >= FRAME.size:
            pid, length, is_first, is_last = FRAME.unpack_from(self._unread)
            end = FRAME.size + length
            if len(self._unread) < end:
                return
            if is_first:
                self._begun[pid] = bytearray()
            self._begun[pid] += self._unread[FRAME.size : end]
            del self._unread[:end]
            if is_last:
                yield pid, _decode(self._begun.pop(pid))
