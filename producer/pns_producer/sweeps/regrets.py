"""The leading structures' regrets: split into tasks for the workers, and summed."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

import msgspec

from pns.formats.files.sources import Instance
from pns.study.messages import Regret, RegretTask, Solved, Study, Units, Values
from pns.study.regret import combined
from pns_producer.output import OutputFolder
from pns_producer.output.journal import decode_result
from pns_producer.sweeps.stored import Checksum, read_regrets, write_regrets
from pns_producer.sweeps.winners import Winners

PARTS_FILE = ".regrets.part"  # the records of the tasks so far, from which an interrupted pass resumes
FEWEST_TASKS = 50
MOST_COSTS = 10_000  # in one task

# Takes the tasks, with None for each that was done before, a keeper of their records, and their number.
Solve = Callable[[Iterable[Instance | None], Callable[[list[bytes]], None], int], None]


class Verdict(msgspec.Struct, gc=False):
    status: str
    units: Units = ()
    digest: str | None = None


class Optimum(msgspec.Struct, gc=False):
    status: str
    objective: int | float | None = None
    scenario: Values | None = None
    required: Units | None = None
    forbidden: Units | None = None


def compute_regrets(folder: OutputFolder, study: Study, solve: Solve) -> str:
    """Writes them to the folder, unless it has them. Returns the cause if a task failed."""
    winners, judged = Winners(), Checksum()
    for verdict in map(msgspec.json.Decoder(Verdict).decode, folder.lines()):
        if verdict.status == "cancelled":
            return ""
        if verdict.status == "optimal":
            winners.add(verdict.units)
        if verdict.status in ("optimal", "infeasible"):
            judged.add(verdict.digest)
    known = read_regrets(folder.path, judged)
    structures = [units for units, _ in winners.ranked()[: study.leading] if units not in known]
    if not structures:
        return ""
    optimal = sum(winners.wins)
    size = max(1, min(optimal // FEWEST_TASKS, MOST_COSTS // len(structures)))
    del winners
    with _Parts(folder) as parts:
        solve(parts.missing(_tasks(folder, study, structures, size)), parts.keep, -(-optimal // size))
        if parts.fault:
            return parts.fault
        # No structure can run where the whole network cannot.
        nowhere = Regret(infeasible_in=judged.count - optimal)
        for place, units in enumerate(structures):
            known[units] = combined([nowhere, *(part[place] for part in parts.wanted())])
        write_regrets(folder.path, judged, known)
    (folder.path / PARTS_FILE).unlink()
    return ""


def _tasks(folder: OutputFolder, study: Study, structures: list[Units], size: int) -> Iterator[Instance]:
    names, fingerprint = [parameter.name for parameter in study.parameters], study.fingerprint()
    solved = (
        Solved(
            [(record.scenario or {})[name] for name in names],
            record.objective or 0,
            record.required or (),
            record.forbidden or (),
        )
        for record in map(msgspec.json.Decoder(Optimum).decode, folder.lines())
        if record.status == "optimal"
    )
    for number, scenarios in enumerate(iter(lambda: list(islice(solved, size)), []), 1):
        yield RegretTask(fingerprint, structures, scenarios).instance(f"regret {number}")


class _Parts:
    """The answers to the tasks, by the tasks' digests."""

    def __init__(self, folder: OutputFolder) -> None:
        self.fault = ""
        self._file = (folder.path / PARTS_FILE).open("a+b")
        self._answers: dict[str | None, list[Regret]] = {}
        self._wanted: list[str] = []
        self._file.seek(0)
        for line in self._file:
            with suppress(ValueError):  # torn by a kill
                self._enter(line)

    def __enter__(self) -> "_Parts":
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def _enter(self, line: bytes) -> str:
        """Returns the fault, if the task has one."""
        record = decode_result(line)
        if record.status != "optimal":
            return record.message
        self._answers[record.digest] = msgspec.json.decode(record.message, type=list[Regret])
        return ""

    def missing(self, tasks: Iterable[Instance]) -> Iterator[Instance | None]:
        for task in tasks:
            self._wanted.append(digest := task.digest)
            yield None if digest in self._answers else task

    def keep(self, lines: list[bytes]) -> None:
        for line in lines:
            self.fault = self._enter(line) or self.fault
        self._file.write(b"\n".join([b"", *lines]))
        self._file.flush()

    def wanted(self) -> Iterator[list[Regret]]:
        return map(self._answers.__getitem__, self._wanted)
