"""Files, folders, globs, archives and standard input as one stream of unparsed instances."""

import glob
import hashlib
import os
import stat
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from pns.errors import InvalidProblemError, UsageError
from pns.formats import native
from pns.formats.common.streams import Allowance, Stream
from pns.formats.files import archives
from pns.formats.files.detection import format_of, require_known, stem_and_extension
from pns.formats.files.relevance import is_meant_as_problem, is_passed_over
from pns.problem import Note, Problem

STANDARD_INPUT = "-"
OUTPUT_MARKS = ("batch.json", "results.jsonl")
OUTPUT_FILES = (*OUTPUT_MARKS, "results.csv", "summary.json", "replaced.jsonl", "sweep.json", "regrets.json")
# A table whose headers are all unknown looks like any other data, but may well be meant as a problem.
TABLES, MOST_REFUSED = ("csv", "tsv", "xlsx"), 3

PathName = str | os.PathLike[str]


class Instance(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """One problem's bytes, or the `error` that kept them from being read."""

    id: str
    data: bytes
    error: str = ""
    format: str = ""  # empty: to be found from the data
    notes: tuple[Note, ...] = ()  # of a problem that was read before, which its bytes do not hold
    start: bytes = b""  # an earlier record of it, as JSON, from which the solve goes on

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:32]

    @property
    def name(self) -> str:
        """The name of a problem that has none: its file's without extensions, and its line if it has one."""
        path, _, line = self.id.rpartition(":")
        if path and line.isdigit():
            return f"{stem_and_extension(path)[0]}:{line}"
        return stem_and_extension(self.id)[0]


def instance_of(problem: Problem, id: str) -> Instance:
    return Instance(id, native.encode(problem), format="json", notes=tuple(problem.notes))


class Library:
    """The instances under some paths, in a fixed order. An id is a path below the folder that holds them all.

    A file that is named is always an instance. One that is found, in a folder, by a glob or in an archive,
    is counted in `skipped` unless it is meant as a problem.
    """

    def __init__(
        self, paths: Iterable[PathName], format: str | None = None, exclude: PathName | None = None
    ) -> None:
        require_known(format)
        self.skipped = 0
        self.refused: list[str] = []  # the first of the skipped files that are tables
        self._format = format
        self._excluded = exclude and os.path.realpath(exclude)
        self._is_named: dict[str, bool] = {}
        folders = [folder for path in paths for folder in self._add(os.fspath(path))]
        self.base = os.path.join(os.path.commonpath(folders), "") if folders else ""

    @property
    def root(self) -> str:
        """`base`, the folder that the ids are relative to, as every process names it. Empty if none is."""
        return self.base and real_folder(self.base)

    @property
    def is_stream(self) -> bool:
        """Whether a part of it can be read only once."""
        return any(_is_stream(path) for path, is_named in self._is_named.items() if is_named)

    def _add(self, given: str) -> Iterator[str]:
        """Takes in one argument, and yields the folder that its ids must tell apart from others."""
        if given == STANDARD_INPUT:
            self._is_named[given] = True
        elif os.path.exists(given):
            path = os.path.abspath(given)
            self._is_named[path] = True
            yield path if os.path.isdir(path) else os.path.dirname(path)
        elif matches := sorted(glob.glob(os.path.expanduser(given), recursive=True)):
            for match in matches:
                self._is_named.setdefault(os.path.abspath(match), False)
            folder = Path(os.path.expanduser(given))
            while glob.has_magic(str(folder)) or not folder.is_dir():
                folder = folder.parent
            yield os.path.commonpath([os.path.abspath(path) for path in (str(folder), *matches)])
        else:
            raise UsageError(f"{given}: no such file or folder; check the path")

    def __iter__(self) -> Iterator[Instance]:
        self.skipped, self.refused = 0, []
        for path, is_named in self._is_named.items():
            if path == STANDARD_INPUT:
                yield from self._from_file(path, "stdin", is_named)
            elif is_named or not self._is_output(path):
                yield from self._from_path(path, is_named, ())

    def _is_output(self, path: str) -> bool:
        folder, name = os.path.split(path)
        if name in OUTPUT_FILES:
            return all(os.path.exists(os.path.join(folder, mark)) for mark in OUTPUT_MARKS)
        return bool(self._excluded) and os.path.isdir(path) and os.path.realpath(path) == self._excluded

    def _from_path(self, path: str, is_named: bool, ancestors: tuple[str, ...]) -> Iterator[Instance]:
        id = _as_text(path.removeprefix(self.base))
        if not os.path.isdir(path):
            is_special = not is_named and not os.path.isfile(path) and os.path.exists(path)
            if is_special or (not is_named and is_passed_over(id)):
                self.skipped += 1
            else:
                yield from self._from_file(path, id, is_named)
            return
        real = os.path.realpath(path)
        if real in ancestors or (not is_named and os.path.basename(path).startswith(".")):
            return
        try:
            names = sorted(os.listdir(path))
        except OSError as error:
            yield _unreadable(id, error)
            return
        for name in names:
            child = os.path.join(path, name)
            if child not in self._is_named and not self._is_output(child):
                yield from self._from_path(child, False, (*ancestors, real))

    def _from_file(self, path: str, id: str, is_named: bool) -> Iterator[Instance]:
        is_input = path == STANDARD_INPUT
        try:
            with open(sys.stdin.fileno() if is_input else path, "rb", closefd=not is_input) as file:
                status = os.fstat(file.fileno())
                size = status.st_size if stat.S_ISREG(status.st_mode) else 0
                stream = Stream(file, Allowance(size), size=size, pipe=not size).unpacked()
                if archives.is_archive(stream.head):
                    yield from self._from_archive(stream, id, is_named)
                else:
                    yield from self._from_stream(stream, id, is_named)
        except OSError as error:
            yield _unreadable(id, error)
        except InvalidProblemError as error:
            yield Instance(id, b"", str(error))

    def _from_archive(self, stream: Stream, archive_id: str, is_named: bool) -> Iterator[Instance]:
        seen: Counter[str] = Counter()  # an archive may hold one path twice
        is_empty = True
        for path, opened in archives.members(stream):
            id = f"{archive_id}/{_as_text(path).removeprefix('./').lstrip('/')}"
            if is_passed_over(id):
                self.skipped += 1
                continue
            seen[id] += 1
            if seen[id] > 1:
                id = f"{archive_id}({seen[id]}){id.removeprefix(archive_id)}"
            try:
                member = opened().unpacked()
                if archives.is_archive(member.head):
                    raise InvalidProblemError("an archive inside an archive; unpack the outer one")
                for instance in self._from_stream(member, id, False):
                    is_empty = False
                    yield instance
            except InvalidProblemError as error:
                if stream.allowance.left < 0:
                    raise
                is_empty = False
                yield Instance(id, b"", str(error))
        if is_empty and is_named:
            raise InvalidProblemError("the archive holds no problem; check its contents")

    def _from_stream(self, stream: Stream, id: str, is_named: bool) -> Iterator[Instance]:
        found = format_of(stream.head, id)
        format = found if self._format == "json" and found == "jsonl" else self._format or found
        if format == "jsonl":
            yield from self._from_lines(stream, id, is_named)
            return
        if is_named:
            yield Instance(id, stream.everything(), format=format or "")
        elif found and is_meant_as_problem(data := stream.everything(), found, id):
            yield Instance(id, data, format=format or "")
        else:
            self.skipped += 1
            if found in TABLES and len(self.refused) < MOST_REFUSED:
                self.refused.append(id)

    def _from_lines(self, stream: Stream, id: str, is_named: bool) -> Iterator[Instance]:
        sample = stream.head if stream.is_whole else stream.head.rpartition(b"\n")[0] or stream.head
        first_lines = [line for line in sample.split(b"\n", 20)[:20] if line.strip()]
        if not is_named and not any(is_meant_as_problem(line, "jsonl", id) for line in first_lines):
            self.skipped += 1
            return
        number = 0
        for number, line in stream.lines():
            if not line.startswith((b"#", b"//")):
                yield Instance(f"{id}:{number}", line, "", "json")
        if not number:
            raise InvalidProblemError("the file is empty; put one problem on each line")


def is_standard_input(id: str) -> bool:
    return id == "stdin" or id.startswith("stdin:")


def real_folder(path: PathName) -> str:
    """With a slash at its end. Links are followed, but for /dev/fd, which leads elsewhere in each process."""
    folder = os.path.join(path, "")
    return _as_text(folder if folder == "/dev/fd/" else os.path.join(os.path.realpath(folder), ""))


def _is_stream(path: str) -> bool:
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return path == STANDARD_INPUT or is_special or path.startswith(("/dev/fd/", "/dev/stdin"))


def _as_text(path: str) -> str:
    """A file name may hold bytes that are no UTF-8, which no message could carry."""
    return path if path.isascii() else path.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _unreadable(id: str, error: OSError) -> Instance:
    return Instance(id, b"", f"cannot be read ({error.strerror}); check the file and its permissions")
