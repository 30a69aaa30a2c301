"""Our hold on a cluster: the ledger, and the server and worker that we started for it, if any."""

import logging
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from pns.errors import BrokerError, UsageError
from pns.options import Options
from pns.queue.defaults import lease_seconds
from pns_producer.services.cores import usable_cores
from pns_producer.services.server import PrivateServer
from pns_producer.services.workers import LocalWorker

# They load Redis, which is put off until the server and the worker are on their way.
if TYPE_CHECKING:
    from pns.queue.ledger import Ledger
    from pns_producer.batches.reader import Reader

OUTAGE_SECONDS = 600.0  # that a broker may be away once we have reached it: a reboot
SERVER_STOP_SECONDS = 0.5
SERVER_END_SECONDS = 5.0  # its socket closes before the shell that guards it has tidied up

log = logging.getLogger("pns")


class Connection:
    def __init__(self, broker: str | None, workers: int | None = None, wait: float = 0.0) -> None:
        """A broker that is not up yet is given `wait` seconds."""
        least = 0 if broker else 1
        if workers is not None and not (isinstance(workers, int) and workers >= least):
            raise UsageError(f"workers is {workers!r}; give a whole number of {least} or more")
        if broker is not None and not (broker and isinstance(broker, str)):
            raise UsageError("the broker must be a URL; leave it out for a cluster on this machine")
        lease_seconds()
        self._server: PrivateServer | None = None
        self._worker: LocalWorker | None = None
        self._is_closed = False
        self._stack = ExitStack()
        with self._stack:
            if broker is None:
                self._server = PrivateServer()
                self._stack.callback(self._server.stop, SERVER_STOP_SECONDS)
                self._start_worker(self._server.url, workers or usable_cores())
            self._connect(self._server.url if self._server else str(broker), wait)
            if broker:
                self.require_rights(for_celery=bool(workers))
            if broker and workers:
                self._start_worker(broker, workers)
            self._stack = self._stack.pop_all()

    def _start_worker(self, url: str, slots: int) -> None:
        self._worker = LocalWorker(url, slots, is_private=self._server is not None)
        self._stack.callback(self._worker.stop)

    def _connect(self, url: str, wait: float) -> None:
        from pns.queue.ledger import Ledger
        from pns.queue.link import Link

        # The link to our own server cannot die in silence, and a timeout would mistake a freeze for that.
        link = Link(url, timeout=None) if self._server else Link(url, patience=OUTAGE_SECONDS)
        self._ledger = Ledger(link)
        self._stack.callback(self._disconnect)
        try:
            link.greet(wait)
        except BrokerError:
            self._require_server()
            raise

    def require_rights(self, for_celery: bool) -> None:
        from pns.queue.rights import require_rights

        require_rights(self._ledger.link, for_celery)

    def _disconnect(self) -> None:
        self._is_closed = True
        self._ledger.close()

    def require_open(self) -> None:
        if self._is_closed:
            raise UsageError("the cluster is closed; submit and read batches inside its `with` block")

    @property
    def ledger(self) -> "Ledger":
        self.require_open()
        return self._ledger

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._stack:
            if isinstance(error, BrokerError):
                self._require_server()

    def close(self) -> None:
        self._stack.close()

    def vet(self, options: Options) -> None:
        """Refuse options that cannot work. Of a remote worker's kernel we know nothing."""
        from pns import kernel, solver

        solver.require_method(options if self._worker else Options(solver=options.solver))
        if self._worker and solver.kernel_is_missed(options):
            log.warning(kernel.NOT_COMPILED)

    def reader(self, batch: str) -> "Reader":
        from pns_producer.batches.reader import Reader

        return Reader(self.ledger, batch, self._worker.keep_alive if self._worker else None)

    def _require_server(self) -> None:
        if self._server and self._server.ends_within(SERVER_END_SECONDS):
            raise BrokerError(
                f"the embedded server ended ({self._server.last_words}); run the same command again to resume"
            ) from None
