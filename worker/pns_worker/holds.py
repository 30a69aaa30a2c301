"""What a slot, which is one process of the pool, tells the worker's supervisor about its work."""

import os
from collections.abc import Iterator

import msgspec


class Hold(msgspec.Struct, frozen=True, array_like=True):
    """The chunks that a task has leased: the one it claimed, and the part it kept when it handed back."""

    task_id: str
    holder: str
    batch: str
    chunks: list[str]
    is_solving: bool = False  # limits do not apply while it waits for the broker
    time_limit: float | None = None
    memory_limit: int | None = None
    since: float = 0.0  # on time.monotonic, which the processes of a machine share
    memory: int = 0  # bytes that the slot had before


class Holds:
    """A line from the slots to the supervisor. Made before the pool forks."""

    def __init__(self) -> None:
        self._receiver, self._sender = os.pipe()
        self._unread = b""
        os.set_blocking(self._receiver, False)

    def tell(self, hold: Hold | None) -> None:
        # A write of up to 512 bytes is atomic on every POSIX system, so slots need no lock.
        os.write(self._sender, msgspec.json.encode((os.getpid(), hold)) + b"\n")

    def news(self) -> Iterator[tuple[int, Hold | None]]:
        while True:
            try:
                self._unread += os.read(self._receiver, 1 << 16)
            except BlockingIOError:
                break
        *lines, self._unread = self._unread.split(b"\n")
        for line in lines:
            yield msgspec.json.decode(line, type=tuple[int, Hold | None])
