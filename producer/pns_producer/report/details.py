"""What an instance opens to in the report. It waits in a temporary file, since structures can be large."""

import shutil
import tempfile
from collections import Counter
from pathlib import Path
from typing import BinaryIO, Self

import msgspec

from pns.result import Result

MOST_BYTES = 40_000_000  # of details on a page; more would make it slow to open
MOST_BYTES_EACH = 1_000_000
MOST_UNIT_NAMES = 100_000  # that are counted; a library with more shares few
BLOCK = 500  # details in one element, which the browser parses only when one of them is opened

encode = msgspec.json.Encoder().encode


def script_json(value: object) -> bytes:
    """JSON for a script element. Without a "<" no text can end the element or start a comment in it."""
    return encode(value).replace(b"<", b"\\u003c")


class Details:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._count = 0
        self._room = MOST_BYTES
        self.left_out = 0
        self.times_chosen: Counter[str] = Counter()

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile(buffering=1 << 18, dir=self._folder)
        self._file.write(b'<script type="application/json" class="details">[')
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def add(self, result: Result) -> None:
        seconds = result.seconds
        # details.js takes these apart in the same order.
        data = script_json(
            (
                result.units,
                result.alternatives,
                result.proved_ranks,
                result.flows,
                result.message,
                result.warnings,
                (
                    int(seconds.read * 1e6),
                    int(seconds.reduce * 1e6),
                    int(seconds.solve * 1e6),
                    int(seconds.check * 1e6),
                ),
                result.nodes,
                result.attempts,
            )
        )
        if len(data) > self._room or len(data) > MOST_BYTES_EACH:
            data = b"null"
            self.left_out += 1
        self._room -= len(data)
        if self._count % BLOCK:
            data = b"," + data
        elif self._count:
            data = b']</script>\n<script type="application/json" class="details">[' + data
        self._file.write(data)
        self._count += 1

        chosen = self.times_chosen
        chosen.update(result.units if len(chosen) < MOST_UNIT_NAMES else chosen.keys() & result.units)

    def copy_to(self, page: BinaryIO) -> None:
        self._file.seek(0)
        shutil.copyfileobj(self._file, page)
        page.write(b"]</script>\n")
