"""batch.json: what a folder's records were made with."""

import os
import platform
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from pns.errors import UsageError
from pns.options import Options

FORMAT_VERSION = 1
BATCH_FILE = "batch.json"


class Machine(msgspec.Struct, frozen=True):
    host: str
    system: str
    cores: int | None


class Versioned(msgspec.Struct, frozen=True):
    format_version: int


class Batch(Versioned, frozen=True):
    created: datetime
    options: Options
    versions: dict[str, str]
    machine: Machine  # the one that collected
    reference: str | None = None  # the name of the .solu file, of which the folder holds a copy
    skipped: int = 0  # files of the input that were no problems


def new_batch(options: Options) -> Batch:
    from importlib.metadata import version

    system = os.uname()
    return Batch(
        format_version=FORMAT_VERSION,
        created=datetime.now(UTC).replace(microsecond=0),
        options=options,
        versions={"pnsbatch": version("pnsbatch"), "python": platform.python_version()}
        | {name: version(name) for name in ("pulp", "highspy")},
        machine=Machine(system.nodename, f"{system.sysname} {system.machine}", os.cpu_count()),
    )


def read_batch(folder: Path) -> Batch:
    path = folder / BATCH_FILE
    try:
        data = path.read_bytes()
        found = msgspec.json.decode(data, type=Versioned).format_version
        if found <= FORMAT_VERSION:
            return msgspec.json.decode(data, type=Batch)
    except (FileNotFoundError, NotADirectoryError):
        raise UsageError(
            f"{folder} has no {BATCH_FILE}, so it is no output folder of pns; name another folder"
        ) from None
    except ValueError as error:
        raise UsageError(f"{path} is damaged ({error}); restore it, or name another folder") from None
    raise UsageError(
        f"{folder} has format version {found}, and this release reads {FORMAT_VERSION}; upgrade pnsbatch"
    )


def flags_of(options: Options, names: tuple[str, ...] = Options.__struct_fields__) -> str:
    """The options as they are typed, those at their defaults left out."""
    defaults = Options()
    given = [
        (name, getattr(options, name)) for name in names if getattr(options, name) != getattr(defaults, name)
    ]
    return " ".join(
        f"--{name.replace('_', '-')} {format(value, '.12g' if isinstance(value, float) else '')}"
        for name, value in given
    )


def require_same_options(folder: Path, stored: Options, given: Options) -> None:
    """Records that were made with different options cannot be counted or compared as one batch."""
    differing = tuple(
        name for name in Options.__struct_fields__ if getattr(stored, name) != getattr(given, name)
    )
    if differing:
        default = "the default " + " and ".join(name.replace("_", " ") for name in differing)
        raise UsageError(
            f"{folder} holds results for different options: {flags_of(stored, differing) or default} then, "
            f"{flags_of(given, differing) or default} now. Resume with the same, or name another folder."
        )
