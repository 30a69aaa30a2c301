"""Sends a request to the ledger's script, in pieces if the link is too slow to carry it at once.

A socket shows only that bytes have left, not that they arrive. An answer to each piece does, so a link
that moves bytes never times out, and the timeout can be short enough to notice a dead one.
"""

import math
import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import redis

from pns.queue.link import BrokerFullError, Link
from pns.queue.script import SCRIPT

Argument = str | bytes | float

FIRST_PIECE, LEAST_PIECE = 32 << 10, 4 << 10
PIECE_SECONDS = 0.5
MOST_GROWTH = 8
ADDING = ("create", "add")  # a full server must take all other operations, or it could not drain
TOO_LONG = object()


class Requests:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._script = link.client.register_script(SCRIPT)
        self._piece = math.inf if link.address.is_socket else FIRST_PIECE  # bytes

    def run(self, arguments: Sequence[Argument]) -> Any:
        size = sum(len(argument) for argument in arguments if isinstance(argument, bytes))

        def whole() -> Any:
            return self._send(arguments, size) if size <= self._piece else TOO_LONG

        reply = self._link.call(whole)
        # No reply means that the pieces are gone. The operation may have run, but it is safe to repeat.
        while reply is TOO_LONG or reply is None:
            reply = self._upload(_joined(arguments), finishes_work=arguments[0] not in ADDING)
        return reply

    def _upload(self, data: bytes, finishes_work: bool) -> Any:
        token, offset = secrets.token_hex(8), 0

        def next_piece() -> int:
            piece = data[offset : offset + int(self._piece)]
            self._send(("piece", token, offset, piece, int(finishes_work)), len(piece))
            return len(piece)

        def conclude() -> Any:
            return self._link.call(lambda: self._send(("uploaded", token, len(data)), 0))

        try:
            while offset < len(data):
                offset += self._link.call(next_piece)
        except BrokerFullError:
            with suppress(BrokerFullError):
                conclude()  # which only removes the pieces, as some are missing
            raise
        return conclude()

    def _send(self, arguments: Sequence[Argument], size: int) -> Any:
        began = time.monotonic()
        try:
            reply = self._script(args=arguments, client=self._link.client)
        except (redis.TimeoutError, redis.ConnectionError):
            if self._piece < math.inf:
                self._piece = LEAST_PIECE
            raise
        if size > self._piece / MOST_GROWTH:
            fitting = size * PIECE_SECONDS / max(time.monotonic() - began, 1e-6)
            self._piece = max(LEAST_PIECE, min(fitting, MOST_GROWTH * size))
        return reply


def _joined(arguments: Sequence[Argument]) -> bytes:
    encoded = (item if isinstance(item, bytes) else str(item).encode() for item in arguments)
    return b"".join(part for item in encoded for part in (len(item).to_bytes(4), item))
