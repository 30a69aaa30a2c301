"""What a sweep sends to the workers: the study once, and then small tasks. sweep.json holds the study too."""

import hashlib
from typing import Self

import msgspec

from pns.errors import UsageError
from pns.formats.files.sources import Instance
from pns.formats.reading import parse
from pns.options import Minimised, Options
from pns.parameters import Parameter
from pns.problem import Note, Problem
from pns.study.variations import Number, Range, Variation

FORMAT_VERSION = 1
SCENARIO, REGRET = "scenario", "regret"  # the formats of the instances
LEADING = 20  # structures that get a regret, unless more are asked for
MOST_SCENARIOS = 2_000_000  # their records fill a few GB of disk

Units = tuple[str, ...]
Values = dict[str, Number | None]  # by parameter; None is an upper bound that the model does not have


class Varied(msgspec.Struct, frozen=True):
    parameter: Parameter
    variation: Variation
    typed: str


class Versioned(msgspec.Struct, frozen=True):
    format_version: int


class Study(Versioned, frozen=True, kw_only=True):
    """What all scenarios of a sweep share."""

    model: msgspec.Raw  # as a problem file, with --set applied
    notes: tuple[Note, ...]
    minimised: Minimised  # the same in all scenarios, or they could not be compared
    parameters: tuple[Parameter, ...]  # the table's, and then the varied ones
    table: str | None  # its name
    table_digest: str
    has_rules: bool  # whether the table has a column require or forbid
    warnings: tuple[str, ...]  # about the table
    varied: tuple[Varied, ...]
    samples: tuple[int, ...]  # how many were asked for: at first, and each time that they were added to
    seed: int
    leading: int

    @classmethod
    def decoded(cls, data: bytes) -> Self:
        """Raises UsageError if it is of a newer release, and ValueError if it is damaged."""
        if (found := msgspec.json.decode(data, type=Versioned).format_version) > FORMAT_VERSION:
            raise UsageError(
                f"the sweep has format version {found}, and this release reads {FORMAT_VERSION}; "
                "upgrade pnsbatch"
            )
        return msgspec.json.decode(data, type=cls)

    def encoded(self) -> bytes:
        return msgspec.json.encode(self)

    def problem(self) -> Problem:
        return parse(Instance("model", bytes(self.model), format="json", notes=self.notes), Options())

    def fingerprint(self) -> bytes:
        """Of all that an answer depends on, besides its scenario and the options."""
        return hashlib.sha256(msgspec.json.encode((self.model, self.notes, self.minimised))).digest()[:8]

    @property
    def range(self) -> Range | None:
        variation = self.varied[0].variation if self.varied else None
        return variation if isinstance(variation, Range) else None

    @property
    def flags(self) -> str:
        """Where the scenarios come from, as it is typed."""
        flags = [] if self.table is None else [f"--scenarios {self.table}"]
        flags += [f"--vary {varied.parameter.name}={varied.typed}" for varied in self.varied]
        return " ".join(
            [*flags, f"--samples {self.samples[-1]} --seed {self.seed}"] if self.samples else flags
        )


class Row(msgspec.Struct, array_like=True, omit_defaults=True, gc=False):
    """Of a table of scenarios."""

    name: str  # empty if it has none
    values: Values
    kept: tuple[str, ...] = ()
    require: Units = ()
    forbid: Units = ()
    error: str = ""


class Scenario(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    fingerprint: bytes  # the study's, so that a change of the model changes the record's digest
    values: Values
    kept: tuple[str, ...] = ()  # parameters whose cell is empty, and whose value is the model's own
    require: Units = ()
    forbid: Units = ()
    error: str = ""  # why it cannot be solved

    def instance(self, id: str) -> Instance:
        return Instance(id, _encode(self), format=SCENARIO)


class Solved(msgspec.Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """A scenario and its optimum."""

    values: list[Number | None]  # of the study's parameters
    optimum: Number
    require: Units = ()
    forbid: Units = ()


class RegretTask(msgspec.Struct, frozen=True, array_like=True):
    """Asks for the regret of each structure over some scenarios."""

    fingerprint: bytes
    structures: list[Units]
    scenarios: list[Solved]

    def instance(self, id: str) -> Instance:
        return Instance(id, _encode(self), format=REGRET)


class Regret(msgspec.Struct, array_like=True, gc=False):
    """One structure's regrets over some scenarios. A task's record has a list of them as its message."""

    total: float = 0.0
    worst: Number | None = None
    runs_in: int = 0
    infeasible_in: int = 0
    unproved_in: int = 0


_encode = msgspec.msgpack.Encoder(enc_hook=float).encode
decode_scenario = msgspec.msgpack.Decoder(Scenario).decode
decode_regret_task = msgspec.msgpack.Decoder(RegretTask).decode


def scenario_of(instance: Instance) -> Values | None:
    """The values for the record of an instance that is not solved."""
    return decode_scenario(instance.data).values if instance.format == SCENARIO else None
