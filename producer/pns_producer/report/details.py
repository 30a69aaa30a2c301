"""What an instance opens to in the report. It waits in a temporary file, since structures can be large."""

import shutil
import tempfile
from collections import Counter
from pathlib import Path
from typing import BinaryIO, Self

import msgspec

from pns.result import Result
from pns_producer.output.problems import MOST_PROBLEMS
from pns_producer.output.rows import UNANSWERED

MOST_BYTES = 40_000_000  # of details and drawings on a page; more would make it slow to open
MOST_BYTES_EACH = 1_000_000
MOST_BYTES_TO_DRAW = 20_000  # a record with more has too large a structure
MOST_SCENARIOS = 5000  # in a sweep's table; its charts cover them all
MOST_TEXTS = 1000  # messages that are stored once, however many records have them
MOST_CAUSES = 5  # warnings that are shown beside an error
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
        self._texts: dict[str, int] = {}
        self.room = MOST_BYTES
        self.left_out = 0
        self.times_chosen: Counter[str] = Counter()
        self.drawable: dict[int, Result] = {}  # by row
        self.fault_warnings: dict[str, list[str]] = {}  # by id; they may explain an error
        self.scenarios: dict[int, dict[str, float | None]] = {}  # by row

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile(buffering=1 << 18, dir=self._folder)
        self._file.write(b'<script type="application/json" class="details">[')
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def add(self, result: Result) -> None:
        if self.scenarios and self._count >= MOST_SCENARIOS:
            return
        seconds = result.seconds
        # details.js takes these apart in the same order.
        data = script_json(
            (
                result.units,
                result.alternatives,
                result.proved_ranks,
                result.flows,
                result.start_order,
                result.message and self._shared(result.message),
                list(map(self._shared, result.warnings)) if result.warnings else (),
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
        if result.warnings and result.status in UNANSWERED and len(self.fault_warnings) < MOST_TEXTS:
            self.fault_warnings[result.id] = result.warnings[:MOST_CAUSES]
        if result.scenario is not None:
            self.scenarios[self._count] = result.scenario
        elif self._count < MOST_PROBLEMS and len(data) <= MOST_BYTES_TO_DRAW:
            self.drawable[self._count] = result
        if len(data) > self.room or len(data) > MOST_BYTES_EACH:
            data = b"null"
            self.left_out += 1
        self.room -= len(data)
        if self._count % BLOCK:
            data = b"," + data
        elif self._count:
            data = b']</script>\n<script type="application/json" class="details">[' + data
        self._file.write(data)
        self._count += 1

        chosen = self.times_chosen
        chosen.update(result.units if len(chosen) < MOST_UNIT_NAMES else chosen.keys() & result.units)

    def _shared(self, text: str) -> int | str:
        """Its place among the page's texts, or itself if there is no room."""
        texts = self._texts
        if len(texts) < MOST_TEXTS and len(text) < 1000:
            return texts.setdefault(text, len(texts))
        return texts.get(text, text)

    def copy_to(self, page: BinaryIO) -> None:
        self._file.seek(0)
        shutil.copyfileobj(self._file, page)
        page.write(b"]</script>\n")
        page.write(
            b'<script type="application/json" id="texts">%b</script>\n' % script_json(list(self._texts))
        )
