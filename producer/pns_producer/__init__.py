"""Solves libraries of problems on a local or remote cluster.

with pns_producer.Cluster() as cluster:
    for result in cluster.submit("examples", time_limit=10):
        print(result.id, result.status, result.objective)
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pns.errors import BrokerError
    from pns.queue.messages import BatchStatus
    from pns_producer.batches.batch import Batch
    from pns_producer.cluster import Cluster

__all__ = ["Batch", "BatchStatus", "BrokerError", "Cluster"]

# Loaded on first use, since every `pns` command passes through this package.
_HOMES = {
    "Batch": "pns_producer.batches.batch",
    "BatchStatus": "pns.queue.messages",
    "BrokerError": "pns.errors",
    "Cluster": "pns_producer.cluster",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
