"""The folder that `pns run`, `pns sweep` and `pns collect` write, and resume from."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.files.sources import Instance, Library, real_folder
from pns.options import Options
from pns.result import Result
from pns.text import counted, listed, printable
from pns_producer.output.batch import (
    BATCH_FILE,
    SWEEP_FILE,
    Retry,
    new_batch,
    read_batch,
    require_same_options,
    write_batch,
)
from pns_producer.output.derived import DERIVED_FILES, write_derived
from pns_producer.output.files import locked, replacing
from pns_producer.output.journal import JOURNAL_FILE, Journal, decode_head, decode_result, encode_result
from pns_producer.output.moves import follow_moves
from pns_producer.output.places import Places
from pns_producer.output.problems import ProblemKeeper
from pns_producer.output.reference import Reference
from pns_producer.output.rows import OUT_OF_TIME, TRIED_AGAIN, UNANSWERED
from pns_producer.output.run import REFERENCE_COPY, Run
from pns_producer.output.succession import Succession
from pns_producer.output.summary import Summary, count_statuses

CHECKPOINTS_FILE = ".checkpoints"
INTERRUPTED = "the run was interrupted; the same command goes on from this record"
QUICK_BYTES = 2_000_000  # of records, from which the derived files come in a few tenths of a second


class OutputFolder:
    """A context manager that is the folder's only writer. Entering raises UsageError if it cannot resume.

    With `retry`, the records that ran out of time count as unanswered.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        options: Options,
        reference: str | os.PathLike[str] | None = None,
        *,
        retry: bool = False,
        sweep: bool = False,
    ) -> None:
        self.path = Path(path)
        self.asked = 0  # instances that this command is about
        self.retried = 0  # records that were handed out to be improved
        self._options, self._is_retry, self._is_sweep = options, retry, sweep
        self._reference = None if reference is None else Reference(Path(reference))
        self._reference_name = None if reference is None else printable(Path(reference).name)
        self._problems = ProblemKeeper(self.path)
        self._rechecked: set[str] = set()  # ids whose record of release 1.0 awaits a second opinion
        self._remarks: list[str] = []

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(locked(self.path))
            self._open_batch()
            self._journal = Journal(self.path, writing=True)
            stack.callback(self._journal.close)
            self._places = Places(self._batch.places, self._journal.ids)
            self._succession = Succession(self.path, self._journal, self._batch, self._options)
            self._leftover_faults: set[str] = set()
            self._record_checkpoints()
            self._leftover_faults = self._journal.ids_with(UNANSWERED)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def _open_batch(self) -> None:
        files = self.path / JOURNAL_FILE, self.path / CHECKPOINTS_FILE
        has_records = any(file.exists() and file.stat().st_size for file in files)
        batch = read_batch(self.path) if has_records or (self.path / BATCH_FILE).exists() else None
        if batch and has_records:
            if self._is_sweep != (self.path / SWEEP_FILE).exists():
                held = "files, not of a sweep" if self._is_sweep else "a sweep"
                raise UsageError(f"{self.path} holds the results of {held}; name another folder")
            require_same_options(self.path, batch, self._options, self._is_retry)
            last = batch.retries[-1] if batch.retries else None
            if self._is_retry and not (last and last.options == self._options and not last.has_ended):
                batch = replace(batch, retries=(*batch.retries, Retry(self._options, time.time())))
        else:
            if batch:
                (self.path / SWEEP_FILE).unlink(missing_ok=True)
            if self._is_retry:
                self._remarks.append("the folder had no records to retry, so everything was solved")
            batch, self._is_retry = new_batch(self._options), False
        if self._reference:
            with replacing(self.path / REFERENCE_COPY) as copy:
                copy.write(self._reference.data)
        self._batch = batch
        self._update(reference=self._reference_name)

    def _update(self, **fields: Any) -> None:
        self._batch = write_batch(self.path, replace(self._batch, **fields), self._is_sweep)

    def has_records(self) -> bool:
        return bool(self._journal.ids)

    def lines(self) -> Iterator[bytes]:
        """The records as JSON, in the order of their ids."""
        return self._journal.lines()

    def results(self) -> Iterator[Result]:
        return self._journal.results()

    def result(self, id: str) -> Result | None:
        return self._journal.result(id) if id in self._journal.ids else None

    def knows_its_files(self) -> bool:
        """Whether it can tell a changed file from another of the same name."""
        return bool(self._places.folders) or not self._journal.ids

    def stable_ids(self, base: str, library: Library | None = None) -> Callable[[str], str]:
        """From a file's path below `base` to its id here. With the library, files that moved are found."""
        here = real_folder(self.path)
        if self._batch.location not in (None, here):
            self._places.follow_output(self._batch.location or here, here, base)
        if library and not library.is_stream:
            moves = follow_moves(self._places, self._journal, library)
            self._remarks += [
                printable(f"the files of {before} are now in {after}, and keep their ids")
                for before, after in moves[:3]
            ]
        stable = self._places.admit(base)
        self._update(places=dict(self._places.folders), location=here)
        return stable

    def unanswered(
        self, instances: Iterable[Instance], fitted: Callable[[Instance], Instance]
    ) -> Iterator[Instance | None]:
        """The instances as they are to be submitted, and None for each that is answered already."""
        library = instances if isinstance(instances, Library) else None
        if library and library.base:
            stable = self.stable_ids(library.base, library)
            if stable is not str:
                instances = (replace(instance, id=stable(instance.id)) for instance in instances)
        ids = self._journal.ids
        for instance in map(fitted, instances):
            self.asked += 1
            if not self._is_sweep:
                self._problems.keep(instance)
            # Of an instance that could not be read, the digest says nothing.
            yield self._resumed(instance) if instance.id in ids and not instance.error else instance
        if library and library.refused:
            self._remarks.append(
                f"among the skipped files are tables, such as {listed(library.refused)}; "
                "if one is meant as a problem, `pns solve` on it says what it lacks"
            )

    def keep_problem(self, instance: Instance) -> None:
        """Of a record that was collected, for the report to draw."""
        self._problems.keep(instance)

    def _resumed(self, instance: Instance) -> Instance | None:
        id, head = instance.id, self._journal.head(instance.id)
        self._leftover_faults.discard(id)
        if head.digest != instance.digest:
            return instance
        is_in_doubt = self._succession.doubts(id, instance.format)
        if head.status not in (*OUT_OF_TIME, *TRIED_AGAIN) and not is_in_doubt:
            return None
        start = self._journal.result(id)
        if head.status in OUT_OF_TIME:
            if not self._is_retry or self._was_retried(start):
                return None
            self.retried += 1
        if is_in_doubt and head.status not in TRIED_AGAIN:
            self._rechecked.add(id)
            start.bound = start.proved_ranks = None  # unlike a structure, a bound cannot be checked
        if start.objective is None and start.bound is None:
            return instance
        start.status = "unknown" if start.objective is None else "feasible"
        return replace(instance, start=encode_result(start))

    def _was_retried(self, record: Result) -> bool:
        """By this very retry, before it was interrupted."""
        retry = self._batch.retries[-1]
        return record.time_limit == retry.options.time_limit and (record.started or 0) >= retry.began

    def is_answered(self, id: str, digest: str | None) -> bool:
        """Whether the folder has a record of this very input, other than a failed or cancelled one."""
        self._leftover_faults.discard(id)
        if id not in self._journal.ids:
            return False
        head = self._journal.head(id)
        return head.digest == digest and head.status not in TRIED_AGAIN

    def answers_another(self, id: str, digest: str | None) -> bool:
        """Whether the id has an answer, and that is for another input."""
        if id not in self._journal.ids:
            return False
        head = self._journal.head(id)
        return head.digest != digest and head.status not in UNANSWERED

    def append(self, lines: list[bytes]) -> None:
        """Add records, each a line of JSON without its end. Of two records of one id, `Succession` picks."""
        ids, records = self._journal.ids, []
        for line in lines:
            head = decode_head(line)
            self._leftover_faults.discard(head.id)
            if head.id not in ids:
                records.append((head, line))
            elif later := self._succession.successor(line, head.id in self._rechecked):
                records.append((decode_head(later), later))
        self._journal.append(records)

    def drop(self, is_stale: Callable[[str], bool]) -> int:
        """Remove the records whose id is stale, and count them."""
        stale = list(filter(is_stale, self._journal.ids))
        for id in stale:
            self._journal.drop(id)
            self._leftover_faults.discard(id)
        return len(stale)

    def keep_checkpoints(self, lines: list[bytes]) -> None:
        """Store the records so far of the solves that are running. They count if the run is cut short."""
        with replacing(self.path / CHECKPOINTS_FILE) as file:
            file.writelines(line + b"\n" for line in lines if decode_head(line).id not in self._rechecked)

    def _record_checkpoints(self) -> None:
        path = self.path / CHECKPOINTS_FILE
        if path.exists():
            for line in path.read_bytes().splitlines():
                with suppress(ValueError):
                    stopped = replace(decode_result(line), status="cancelled", message=INTERRUPTED)
                    self.append([encode_result(stopped)])
            path.unlink()

    def _drop_leftover_faults(self) -> None:
        """A structure whose file is still there is worth going on from, in a later run."""
        journal, has_file = self._journal, self._places.has_file
        gone = {
            id for id in self._leftover_faults if journal.result(id).objective is None or not has_file(id)
        }
        if gone:
            self.drop(gone.__contains__)
            names = listed(sorted(gone), 3)
            self._remarks.append(f"records removed, as they had no answer and are no longer inputs: {names}")

    def remarks(self) -> list[str]:
        """What this command has done to the folder that its user may not expect."""
        return [*self._remarks, *self._succession.remarks()]

    def finish(self, *, skipped: int = 0, quick: bool = False) -> Summary:
        """Leave one record for each instance, and write the derived files.

        An invalid, failed or cancelled record is dropped if its id was not asked about or appended: the user
        has taken the instance out of the library. `quick` is for a run that was cut short. It drops nothing,
        and since writing the derived files of a large batch takes seconds, it removes the outdated ones.
        """
        journal, retries = self._journal, self._batch.retries
        checked = tuple(sorted(self._succession.checked))
        if quick:
            self._record_checkpoints()
            self._update(checked=checked)
        else:
            (self.path / CHECKPOINTS_FILE).unlink(missing_ok=True)
            self._drop_leftover_faults()
            if self.asked and (others := len(journal.ids) - self.asked) > 0:
                earlier = counted(others, "record")
                self._remarks.append(
                    f"the folder and its summary also hold {earlier} of other, earlier inputs"
                )
            if self._is_retry:
                retries = (*retries[:-1], replace(retries[-1], has_ended=True))
            self._update(checked=checked, skipped=skipped, retries=retries)
        if quick and journal.size > QUICK_BYTES:
            for name in DERIVED_FILES:
                (self.path / name).unlink(missing_ok=True)
            return Summary(instances=len(journal.ids), statuses=count_statuses(journal.statuses()))
        journal.compact()
        self._problems.save()
        run = Run(self.path, self._batch, journal, self._reference)
        return write_derived(run, self.remarks(), drawing_seconds=0 if quick else None)
