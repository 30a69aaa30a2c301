"""A sweep's own files in the output folder. With the records, they are all that its report needs."""

from pathlib import Path

import msgspec

from pns.errors import UsageError
from pns.study.messages import FORMAT_VERSION, Regret, Study, Units
from pns_producer.output.files import replacing

STUDY_FILE, REGRETS_FILE = "sweep.json", "regrets.json"
JUDGED = ("optimal", "infeasible")  # the statuses of the scenarios that regret is taken over


class Regrets(msgspec.Struct, kw_only=True):
    format_version: int = FORMAT_VERSION
    scenarios: str  # the `Checksum` of those that they were computed over
    structures: list[tuple[Units, Regret]]


class Checksum:
    """Of a set of records, in any order."""

    def __init__(self) -> None:
        self.count = self._sum = 0

    def add(self, digest: str | None) -> None:
        self.count += 1
        self._sum += int(digest or "0", 16)

    def __str__(self) -> str:
        return f"{self.count}:{self._sum:x}"


def read_study(folder: Path) -> Study | None:
    path = folder / STUDY_FILE
    try:
        return Study.decoded(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise UsageError(f"{path} is damaged ({error}); restore it, or name another folder") from None


def write_study(folder: Path, study: Study) -> None:
    with replacing(folder / STUDY_FILE, durable=True) as file:
        file.write(study.encoded() + b"\n")


def read_regrets(folder: Path, scenarios: Checksum) -> dict[Units, Regret]:
    """None are given unless they were computed over these very scenarios."""
    try:
        stored = msgspec.json.decode((folder / REGRETS_FILE).read_bytes(), type=Regrets)
    except (FileNotFoundError, ValueError):
        return {}
    is_current = stored.format_version == FORMAT_VERSION and stored.scenarios == str(scenarios)
    return dict(stored.structures) if is_current else {}


def write_regrets(folder: Path, scenarios: Checksum, regrets: dict[Units, Regret]) -> None:
    stored = Regrets(scenarios=str(scenarios), structures=list(regrets.items()))
    with replacing(folder / REGRETS_FILE, durable=True) as file:
        file.write(msgspec.json.encode(stored) + b"\n")
