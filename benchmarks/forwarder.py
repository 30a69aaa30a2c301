"""A link on loopback that can be slowed, cut, or led to another server."""

import socket
import threading
import time
from contextlib import suppress

SLICE_SECONDS = 0.05


class Forwarder:
    """A new connection leads to `target`, a port, and carries `rate` bytes a second each way."""

    def __init__(self, target: int) -> None:
        self.target = target
        self.rate: float | None = None
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port: int = self._listener.getsockname()[1]
        self._sockets: list[socket.socket] = []
        self._era = 0  # connections of an earlier one are dead
        self._is_cut = False
        threading.Thread(target=self._accept, daemon=True).start()

    def url(self, direct: str) -> str:
        """The same broker, reached through this link."""
        start, _, end = direct.rpartition(":")
        return f"{start}:{self.port}/{end.partition('/')[2]}"

    def cut(self) -> None:
        """Nothing arrives any more, and neither end is told, as when a router forgets a connection."""
        self._is_cut = True
        self._era += 1

    def mend(self) -> None:
        """New connections work again. The old ones stay dead."""
        self._is_cut = False

    def close(self) -> None:
        for end in (self._listener, *self._sockets):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self) -> None:
        while self._listener.fileno() >= 0:
            with suppress(OSError):
                near, _ = self._listener.accept()
                self._sockets = [near, *(end for end in self._sockets if end.fileno() >= 0)]
                if not self._is_cut:
                    self._connect(near)

    def _connect(self, near: socket.socket) -> None:
        try:
            far = socket.create_connection(("127.0.0.1", self.target))
        except OSError:
            near.close()
            return
        self._sockets.append(far)
        for end in (near, far):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for source, sink in ((near, far), (far, near)):
            threading.Thread(target=self._carry, args=(source, sink, self._era), daemon=True).start()

    def _carry(self, source: socket.socket, sink: socket.socket, era: int) -> None:
        with suppress(OSError):
            while data := source.recv(int(self.rate * SLICE_SECONDS) if self.rate else 1 << 16):
                if era == self._era:
                    sink.sendall(data)
                if self.rate:
                    time.sleep(len(data) / self.rate)
        if era == self._era:
            with suppress(OSError):
                sink.shutdown(socket.SHUT_RDWR)
        source.close()
