"""A cluster, as Python users hold it."""

from collections.abc import Iterable
from typing import Self

from pns.errors import UsageError
from pns.options import Method, Objective, Options, Products
from pns.queue.messages import Terms
from pns_producer.batches.batch import Batch
from pns_producer.batches.inputs import Input, Inputs
from pns_producer.batches.submission import submit
from pns_producer.connection import Connection


class Cluster:
    """With no `broker`, a private server and `workers` slots (default: the usable cores) on this machine.

    With a broker's URL, that cluster; `workers` then adds slots on this machine. What is started here ends
    with `close`, with the `with` block, or with this process.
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
        )
        if memory_limit is not None and not memory_limit >= 1:
            raise UsageError(f"the memory limit is {memory_limit}; give a number of MB, 1 or more")
        self._connection.vet(options)
        terms = Terms(options, memory_limit and int(memory_limit * 2**20))
        given = Inputs(inputs, format)
        return self.batch(submit(self._connection.ledger, terms, given, given.skipped))

    def batch(self, id: str) -> Batch:
        """A batch that was submitted earlier, by anyone."""
        self._connection.ledger.status(id)
        return Batch(id, self._connection)
