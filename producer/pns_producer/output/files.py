"""Writing to the output folder so that a crash or a full disk spoils nothing."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import msgspec

from pns.errors import PnsError, UsageError


def cannot_write(path: Path, error: OSError) -> PnsError:
    return PnsError(
        f"cannot write {path}: {error.strerror or error}. "
        "The records written so far are kept; make room and run the same command again."
    )


@contextmanager
def replacing(path: Path, *, durable: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. A durable one is on the disk by then."""
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb", buffering=1 << 18) as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: object) -> None:
    with replacing(path, durable=True) as file:
        file.write(msgspec.json.format(msgspec.json.encode(value)) + b"\n")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the folder's only writer. The system lifts the lock when the process ends, however it ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / ".lock").open("ab")
    except FileExistsError:
        raise UsageError(f"{folder} is a file; name a folder for the output") from None
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}; name another folder") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(
                f"another pns command is writing to {folder}; wait until it ends, or name another folder"
            ) from None
        yield
