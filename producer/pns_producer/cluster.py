"""A cluster, as Python users hold it."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.reading import read
from pns.options import Method, Objective, Options, Products, unit_names
from pns.problem import Problem
from pns.queue.messages import Terms
from pns.study.sweep import Sweep, pairs_of
from pns_producer.batches.batch import Batch
from pns_producer.batches.inputs import Input, Inputs
from pns_producer.batches.submission import submit
from pns_producer.connection import Connection

if TYPE_CHECKING:
    import pandas

log = logging.getLogger("pns")


class Cluster:
    """A connection to a broker and its workers, to which you submit batches.

    Without a `broker`, it starts its own server and workers. They solve `workers` instances at a time
    (default: one for each usable core). With a broker's URL it uses that cluster, and `workers` says how many
    instances this machine solves as well. Whatever it started stops at `close`, at the end of the `with`
    block, or when this process ends.
    """

    def __init__(self, broker: str | None = None, *, workers: int | None = None) -> None:
        self._connection = Connection(broker, workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._connection.__exit__(kind, error, traceback)

    def close(self) -> None:
        self._connection.close()

    def submit(
        self,
        inputs: Input | Iterable[Input],
        *,
        time_limit: float | None = None,
        method: Method = "auto",
        solver: str | None = None,
        objective: Objective = "weight",
        best: int | None = None,
        format: str | None = None,
        products: Products = "required",
        memory_limit: int | None = None,
        startable: bool = False,
        require: Iterable[str] = (),
        forbid: Iterable[str] = (),
        sheet: str | None = None,
    ) -> Batch:
        """Queue problems, files, folders and globs as one batch. The options are those of `pns.solve`.

        A problem's id is its name, with "#2" and so on if that is taken. `memory_limit` is in MB.
        """
        options = Options(
            time_limit=time_limit,
            method=method,
            solver=solver,
            objective=objective,
            best=best,
            format=format,
            products=products,
            sheet=sheet,
            startable=startable,
            require=unit_names("require", require),
            forbid=unit_names("forbid", forbid),
        )
        terms = self._terms(options, memory_limit)
        given = Inputs(inputs, format)
        return self.batch(
            submit(self._connection.ledger, replace(terms, root=given.root), given, given.skipped)
        )

    def sweep(
        self,
        problem: Problem | str | os.PathLike[str],
        scenarios: "str | os.PathLike[str] | Iterable[Mapping[str, object]] | pandas.DataFrame | None" = None,
        *,
        vary: Mapping[str, object] | Sequence[str] | None = None,
        samples: int | None = None,
        seed: int | None = None,
        regrets: int | None = None,
        time_limit: float | None = None,
        method: Method = "auto",
        solver: str | None = None,
        objective: Objective = "auto",
        best: int | None = None,
        memory_limit: int | None = None,
        startable: bool = False,
        require: Iterable[str] = (),
        forbid: Iterable[str] = (),
    ) -> Batch:
        """Queue one problem under many scenarios, as `pns sweep` does. `Batch.collect` adds the regrets.

        `scenarios` is a table's path, a data frame, or a dictionary for each scenario. `vary` maps each
        parameter to a list of values, or to text such as "10:50:41" or "uniform(10,50)".
        """
        if isinstance(problem, str | os.PathLike):
            problem = read(problem)
        if not isinstance(problem, Problem):
            raise UsageError(f"sweep takes a Problem or a path, not a {type(problem).__name__}")
        options = Options(
            time_limit=time_limit,
            method=method,
            solver=solver,
            objective=objective,
            best=best,
            startable=startable,
            require=unit_names("require", require),
            forbid=unit_names("forbid", forbid),
        )
        terms = self._terms(options, memory_limit)
        sweep = Sweep(
            problem,
            options,
            scenarios=scenarios,
            vary=pairs_of(vary),
            samples=samples,
            seed=seed,
            regrets=regrets,
        )
        for warning in sweep.study.warnings:
            log.warning(warning)
        ledger = self._connection.ledger
        return self.batch(submit(ledger, terms, sweep.instances(), lambda: 0, sweep.study.encoded()))

    def _terms(self, options: Options, memory_limit: int | None) -> Terms:
        if memory_limit is not None and not memory_limit >= 1:
            raise UsageError(f"the memory limit is {memory_limit}; give a number of MB, 1 or more")
        self._connection.vet(options)
        return Terms(options, memory_limit and int(memory_limit * 2**20))

    def batch(self, id: str) -> Batch:
        """A batch that was submitted earlier, by anyone."""
        self._connection.ledger.status(id)
        return Batch(id, self._connection)
