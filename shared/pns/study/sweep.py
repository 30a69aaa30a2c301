"""What the user asked for, checked and turned into a study and its scenarios."""

import itertools
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import msgspec

from pns.errors import UsageError
from pns.formats import native
from pns.formats.files.sources import Instance, instance_of
from pns.formats.reading import parse
from pns.options import Options
from pns.parameters import parameter_of
from pns.problem import Problem
from pns.solver import minimised_in, require_units, resolved
from pns.structure.network import network_of
from pns.structure.slips import input_warnings
from pns.study.messages import FORMAT_VERSION, LEADING, MOST_SCENARIOS, Row, Scenario, Study, Values, Varied
from pns.study.variations import Distribution, Listed, Range, Steps, variation_of
from pns.text import quoted


class Sweep:
    """The scenarios are all combinations of a sample, a row of the table and a point of the grid.

    They are numbered in that order, so more samples come after the earlier ones. A range has its two ends
    as scenarios, and `breakpoints.next_values` finds the others. Raises UsageError.
    """

    def __init__(
        self,
        problem: Problem,
        options: Options,
        *,
        scenarios: object = None,
        vary: Iterable[tuple[object, object]] = (),
        samples: int | None = None,
        seed: int | None = None,
        regrets: int | None = None,
    ) -> None:
        problem = parse(instance_of(problem, "model"), Options())  # as the workers will see it
        require_units(problem, options)
        varied = tuple(_varied(problem, name, given) for name, given in vary)
        _require_fitting(varied, scenarios is not None, samples)
        counts = [_whole("samples", samples, 1)] if samples is not None else []
        counts += [v.variation.count for v in varied if isinstance(v.variation, Listed | Steps)]
        _require_few(counts)
        self._table = None
        if scenarios is not None:
            from pns.study.table import Table  # the readers of tables are slow to import

            self._table = Table(problem, options, scenarios)
            _require_few(counts := [self._table.count, *counts])
        parameters = (*(self._table.parameters if self._table else ()), *(v.parameter for v in varied))
        if twice := [p for place, p in enumerate(parameters) if p in parameters[:place]]:
            raise UsageError(f"{quoted(twice[0].name)} is varied twice; give it one set of values")
        minimised = minimised_in(problem, options.objective)
        if options.objective == "auto" and any(parameter.field != "weight" for parameter in parameters):
            minimised = "cost"
        resolved(options, minimised)
        input_warnings(network_of(problem), minimised)  # raises what would make every scenario invalid
        self.study = Study(
            format_version=FORMAT_VERSION,
            model=msgspec.Raw(native.encode(problem)),
            notes=tuple(problem.notes),
            minimised=minimised,
            parameters=parameters,
            table=self._table.name if self._table else None,
            table_digest=self._table.digest if self._table else "",
            has_rules=bool(self._table and self._table.has_rules),
            warnings=tuple(self._table.warnings if self._table else ()),
            varied=varied,
            samples=() if samples is None else (int(samples),),
            seed=_whole("seed", seed or 0, 0),
            leading=LEADING if regrets is None else _whole("regrets", regrets, 0),
        )
        self.count = 2 if self.study.range else math.prod(counts)

    def instances(self) -> Iterator[Instance]:
        study, fingerprint = self.study, self.study.fingerprint()
        if study.range:
            yield from range_instances(study, [study.range.low, study.range.high], 1)
            return
        axes = {
            v.parameter.name: v.variation.values
            for v in study.varied
            if isinstance(v.variation, Listed | Steps)
        }
        points = math.prod(map(len, axes.values()))
        numbering = itertools.count(1)
        for turn, sample in enumerate(self._samples()):
            for row in self._table or [Row("", {})]:
                for copy, point in enumerate(itertools.product(*axes.values()), turn * points + 1):
                    values = {**row.values, **dict(zip(axes, point, strict=True)), **sample}
                    scenario = Scenario(fingerprint, values, row.kept, row.require, row.forbid, row.error)
                    number = str(next(numbering))
                    name = f"{row.name}/{copy}" if row.name and study.varied else row.name
                    yield scenario.instance(name or number)

    def _samples(self) -> Iterator[Values]:
        study = self.study
        if not study.samples:
            return iter([{}])
        from pns.study.sampling import samples

        columns = {
            v.parameter.name: samples(v.parameter.name, v.variation, study.seed, study.samples)
            for v in study.varied
            if isinstance(v.variation, Distribution)
        }
        return (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))


def range_instances(study: Study, values: Iterable[float], first: int) -> list[Instance]:
    """The scenarios of a range at these values, numbered from `first`."""
    fingerprint, name = study.fingerprint(), study.parameters[0].name
    return [Scenario(fingerprint, {name: v}).instance(str(number)) for number, v in enumerate(values, first)]


def pairs_of(vary: Any) -> list[tuple[object, object]]:
    """Python's `vary`: a dictionary, or text as it is typed after --vary, or a list of such texts."""
    if isinstance(vary, Mapping):
        return list(vary.items())
    texts = [] if vary is None else vary if isinstance(vary, list | tuple) else [vary]
    if not all(isinstance(text, str) and "=" in text for text in texts):
        raise UsageError(f"vary is {vary!r:.80}; give a dictionary such as {{'gas.price': [10, 20, 35]}}")
    return [(name.strip(), values) for name, _, values in (text.rpartition("=") for text in texts)]


def _varied(problem: Problem, name: object, given: object) -> Varied:
    parameter = parameter_of(problem, name)
    variation = variation_of(problem, parameter, given)
    if isinstance(variation, Listed) and not isinstance(given, str):
        typed = ",".join(map(str, variation.values))
    elif isinstance(variation, Steps) and not isinstance(given, str):
        typed = f"{variation.first}:{variation.last}:{variation.count}"
    else:
        typed = str(given).strip()
    return Varied(parameter, variation, typed)


def _require_fitting(varied: tuple[Varied, ...], has_table: bool, samples: int | None) -> None:
    if not varied and not has_table:
        raise UsageError("there is nothing to sweep; give --vary PARAMETER=VALUES or --scenarios TABLE")
    for one in varied:
        if isinstance(one.variation, Range) and (len(varied) > 1 or has_table or samples is not None):
            raise UsageError(
                f"the range {quoted(f'{one.parameter.name}={one.typed}')} means every value between, and "
                f"must stand alone; for a grid write {one.typed}:21, and for samples "
                f"uniform({one.variation.low},{one.variation.high})"
            )
    drawn = [one for one in varied if isinstance(one.variation, Distribution)]
    if drawn and samples is None:
        raise UsageError(f"{quoted(drawn[0].typed)} is a distribution; say how many to draw with --samples")
    if samples is not None and not drawn:
        raise UsageError("--samples needs a distribution, such as --vary 'gas.price=uniform(10,50)'")


def _require_few(counts: list[int]) -> None:
    if (total := math.prod(counts)) > MOST_SCENARIOS:
        factors = [f"{count:,}" for count in counts if count > 1]
        product = f"{' x '.join(factors)} = " if len(factors) > 1 else ""
        raise UsageError(
            f"this sweep has {product}{total:,} scenarios, and the limit is {MOST_SCENARIOS:,}; "
            "give fewer values, or draw fewer --samples from distributions such as uniform(10,50)"
        )


def _whole(what: str, number: object, least: int) -> int:
    if isinstance(number, bool) or not isinstance(number, numbers.Integral) or int(number) < least:
        raise UsageError(f"{what} is {number!r:.40}; give a whole number of {least} or more")
    if what == "seed" and int(number) >> 63:
        raise UsageError("the seed is too large; give one of at most 18 digits")
    return int(number)
