"""What the ledger stores and returns. A change here is a change of the format version."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, Self

import msgspec
from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.files.sources import Instance
from pns.options import Options
from pns.result import Result, Status
from pns.text import printable

encode_record = msgspec.json.Encoder().encode
decode_instances = msgspec.msgpack.Decoder(list[Instance]).decode


class Terms(msgspec.Struct, frozen=True):
    """What holds for all instances of a batch."""

    options: Options
    memory_limit: int | None = None  # bytes for each instance
    root: str = ""  # the real path of the folder that the ids are relative to, if all instances are files

    def encoded(self) -> bytes:
        """Raises UsageError for terms that no worker could read, since their batch would never end."""
        try:
            data = msgspec.msgpack.encode(self, enc_hook=float)  # such as numpy's numbers
            msgspec.msgpack.decode(data, type=Terms)
        except (TypeError, ValueError, OverflowError) as error:
            raise UsageError(f"an option cannot be stored ({error}); give a plain number or name") from None
        return data


class Chunk(msgspec.Struct, frozen=True):
    """Instances that are neighbours in their batch, numbered from `first`.

    The id is the range of numbers, so an id always means the same instances. The chunks of a batch in the
    ledger never overlap, since one is only ever replaced, in one step, by records and by parts of itself.
    Hence no instance gets two records, however many workers believe that it is theirs.
    """

    first: int
    instances: Sequence[Instance]

    @classmethod
    def stored(cls, id: str, payload: bytes, checkpoint: bytes | None = None) -> Self:
        """Only a chunk of one instance has a checkpoint, which becomes that instance's start."""
        instances = decode_instances(payload)
        if checkpoint:
            instances = [replace(instances[0], start=checkpoint)]
        return cls(int(id.partition("+")[0]), instances)

    @property
    def id(self) -> str:
        return f"{self.first}+{len(self.instances)}"

    @property
    def label(self) -> str:
        """The instances, for a row in Flower."""
        first, last = (printable(self.instances[end].id[-80:]) for end in (0, -1))
        return first if len(self.instances) == 1 else f"{first} to {last} ({len(self.instances)} instances)"

    def part(self, start: int, count: int) -> "Chunk":
        return Chunk(self.first + start, self.instances[start : start + count])

    def parts(self, size: int, start: int = 0) -> list["Chunk"]:
        return [self.part(position, size) for position in range(start, len(self.instances), size)]

    def arguments(self) -> tuple[str, str, int, bytes]:
        """As the ledger's script takes a chunk. The third orders the chunks: largest instances first."""
        payload = msgspec.msgpack.encode(self.instances)
        return self.id, self.label, len(payload) // len(self.instances), payload


class Death(msgspec.Struct, frozen=True):
    """How the last process that held a chunk ended. A `verdict` is the status that needs no further try."""

    cause: str = ""
    verdict: Status | None = None


class Claim(msgspec.Struct, frozen=True):
    chunk: Chunk
    terms: Terms
    deaths: int
    last_death: Death
    is_cancelled: bool
    has_study: bool


class Ticket(msgspec.Struct, frozen=True, array_like=True):
    """A Celery message that is due."""

    batch: str
    version: int
    chunk: str
    task_id: str
    label: str
    place: Literal["first", "urgent", "normal"]


class Records:
    """The results of a chunk's first instances, as the lines that results.jsonl will hold."""

    def __init__(self) -> None:
        self.lines: list[bytes] = []
        self.failed: dict[int, bytes] = {}  # by position; kept apart, with their input, to be tried again
        self.statuses: Counter[str] = Counter()

    def __len__(self) -> int:
        return len(self.lines) + len(self.failed)

    def add(self, result: Result) -> None:
        line = encode_record(result)
        if result.status == "failed":
            self.failed[len(self)] = line
        else:
            self.lines.append(line)
        self.statuses[result.status] += 1


def unsolved(instance: Instance, status: Status, message: str) -> Result:
    """The record of a solve that was cut short. It keeps the structure and the bound that were known."""
    result = msgspec.json.decode(instance.start, type=Result) if instance.start else Result(status=status)
    if status == "unknown" and result.objective is not None:  # out of time, but not without an answer
        status = "optimal" if result.status == "optimal" else "feasible"
    result.id, result.name, result.digest = instance.id, result.name or instance.name, instance.digest
    result.status, result.message = status, message
    if instance.format == "scenario":
        from pns.study import scenario_of

        result.scenario = scenario_of(instance)
    return result


def cancelled(chunk: Chunk) -> Records:
    records = Records()
    for instance in chunk.instances:
        records.add(unsolved(instance, "cancelled", "the batch was cancelled"))
    return records


class Solving(msgspec.Struct, frozen=True):
    """How far a long solve is: the value of its best structure, and its bound."""

    id: str
    objective: int | float | None = None
    bound: int | float | None = None


class Head(msgspec.Struct, frozen=True):
    """What the ledger holds of a batch as a whole."""

    now: float
    version: int
    fields: dict[str, bytes]
    held: int  # chunks that are in a slot
    solving: list[Solving]


class BatchStatus(msgspec.Struct, frozen=True, omit_defaults=True):
    """How far a batch is. It is `incomplete` if its submission died before the last instance was stored."""

    id: str
    state: Literal["submitting", "queued", "running", "finished", "cancelled", "incomplete"]
    submitted: float  # Unix time
    total: int
    done: int
    statuses: dict[str, int]
    skipped: int  # files with no problem inside
    rate: float  # instances a second: lately, or over the whole of a batch that has ended
    seconds_left: float | None
    solving: list[Solving] = []  # the instances that have a checkpoint, and no record yet
    hindrance: str = ""  # why no slot is working on it

    @property
    def has_ended(self) -> bool:
        return self.done >= self.total and self.state != "submitting"


class WorkerStatus(msgspec.Struct, frozen=True, omit_defaults=True):
    name: str
    slots: int
    busy: int
    hindrance: str = ""  # why it cannot take work; it is live only without one
    outdated: bool = False  # of release 1.0, which leaves newer batches alone
