"""The worker's side of a sweep: prepares the model once, and turns each task into its record."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

import msgspec

from pns.errors import InvalidProblemError, MismatchError
from pns.formats.files.sources import Instance
from pns.options import Options
from pns.result import Result
from pns.study.messages import REGRET, Study, decode_regret_task, decode_scenario
from pns.verdict import failure
from pns.watch import Watch

if TYPE_CHECKING:
    from pns.study.models import Model

Listener = Callable[[Result], None]


def answerer(study: bytes, options: Options) -> Callable[[Instance, Listener | None], Result]:
    """Stands in for `pns.answer.answer`. Whatever goes wrong ends in the record."""
    return _Answerer(study, options).answer


class _Answerer:
    def __init__(self, study: bytes, options: Options) -> None:
        self._study, self._options = study, options
        self._model: Model | None = None

    def _prepared(self) -> "Model":
        from pns.study.models import Model  # the ledger imports this package, and needs no solver

        self._model = Model(Study.decoded(self._study), self._options)
        return self._model

    def answer(self, instance: Instance, listener: Listener | None = None) -> Result:
        started, began = time.time(), time.monotonic()
        scenario = None

        def completed(result: Result) -> Result:
            result.id, result.started, result.digest = instance.id, started, instance.digest
            result.name = self._model.problem.name if self._model else ""
            if scenario:
                result.scenario = scenario.values
                result.required, result.forbidden = [*scenario.require] or None, [*scenario.forbid] or None
            result.seconds.total = time.monotonic() - began
            return result

        try:
            scenario = None if instance.format == REGRET else decode_scenario(instance.data)
            model = self._model or self._prepared()
            if scenario is None:
                regrets = model.regrets(decode_regret_task(instance.data))
                result = Result(status="optimal", message=msgspec.json.encode(regrets).decode())
            else:
                start = msgspec.json.decode(instance.start, type=Result) if instance.start else None
                watch = Watch(listener, start)
                watch.complete_with(completed)
                result = model.solve(scenario, watch)
        except (InvalidProblemError, MismatchError) as error:
            result = Result(status="invalid", message=str(error))
        except Exception as error:
            result = failure(error)
        return completed(result)
