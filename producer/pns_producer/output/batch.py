"""batch.json: what a folder's records were made with."""

import os
import platform
import shlex
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

import msgspec
from msgspec.structs import replace

from pns.errors import UsageError
from pns.options import Options
from pns.text import printable
from pns_producer.output.files import write_json

FORMAT_VERSION = 2
BATCH_FILE, SWEEP_FILE = "batch.json", "sweep.json"
OPTIONS_OF_VERSION_1 = ("time_limit", "method", "solver", "objective", "best", "format", "products")
RETRY_MAY_CHANGE = ("time_limit", "method", "solver")  # they do not change the question


class Machine(msgspec.Struct, frozen=True):
    host: str
    system: str
    cores: int | None


class Versioned(msgspec.Struct, frozen=True):
    format_version: int


class Retry(msgspec.Struct, frozen=True):
    options: Options
    began: float  # Unix time
    has_ended: bool = False


class Batch(Versioned, frozen=True):
    created: datetime
    options: Options  # of the first run
    versions: dict[str, str]
    machine: Machine  # the one that collected
    reference: str | None = None  # the name of the .solu file, of which the folder holds a copy
    skipped: int = 0  # files of the input that were no problems
    retries: tuple[Retry, ...] = ()
    places: dict[str, str] = {}  # for each prefix of ids, the folder of their files
    location: str | None = None  # of the output folder itself, when the places were noted
    checked: tuple[str, ...] = ()  # ids whose record of release 1.0 has been confirmed since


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


def write_batch(folder: Path, batch: Batch, is_sweep: bool) -> Batch:
    """Under the lowest version that is true of it.

    Release 1.0 passes over keys that it does not know, so only the version keeps it from resuming a folder
    as if they were absent. A folder that needs none of them stays open to it.
    """
    options = batch.options
    is_plain = options == Options(**{name: getattr(options, name) for name in OPTIONS_OF_VERSION_1})
    is_first = (
        is_plain and options.objective != "auto" and not (is_sweep or batch.retries or any(batch.places))
    )
    batch = replace(batch, format_version=1 if is_first else FORMAT_VERSION)
    write_json(folder / BATCH_FILE, batch)
    return batch


def flags_of(options: Options, names: Iterable[str] = Options.__struct_fields__) -> str:
    """The options as they are typed, those at their defaults left out."""
    defaults = Options()
    words = []
    for name in names:
        value = getattr(options, name)
        if value is True:
            words.append(_flag(name))
        elif value != getattr(defaults, name):
            for each in value if isinstance(value, tuple) else [value]:
                words += _flag(name), shlex.quote(_typed(each))
    return printable(" ".join(words))


def _flag(name: str) -> str:
    return "--set" if name == "changes" else f"--{name.replace('_', '-')}"


def _typed(value: object) -> str:
    return "=".join(value) if isinstance(value, tuple) else format(value, ".12g" * isinstance(value, float))


def require_same_options(folder: Path, batch: Batch, given: Options, is_retry: bool) -> None:
    """Answers to different questions cannot be counted or compared as one batch."""
    stored = batch.options
    differing = [name for name in Options.__struct_fields__ if getattr(stored, name) != getattr(given, name)]
    fixed = [name for name in differing if name not in RETRY_MAY_CHANGE]
    if not fixed and (is_retry or not differing or any(retry.options == given for retry in batch.retries)):
        return
    named = fixed or differing
    absent = "the default " + " and ".join(name.replace("_", " ") for name in named)
    if not set(named) <= set(OPTIONS_OF_VERSION_1):
        absent = "no " + " or ".join(map(_flag, named))
    if not fixed:
        remedy = "Add --retry to solve again what ran out of time, resume with the same options"
    elif is_retry:
        remedy = "With --retry only --time-limit, --method and --solver may change. Keep the others"
    else:
        remedy = "Resume with the same options (--retry allows another time limit, method or solver)"
    raise UsageError(
        f"{folder} holds results for different options: {flags_of(stored, named) or absent} then, "
        f"{flags_of(given, named) or absent} now. {remedy}, or name another folder."
    )
