"""The connection to the broker: how long we try, and what the user is told when we give up."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from pns.errors import BrokerError
from pns.queue.address import Address

OLDEST_SERVER = (6, 2)
FIRST_CONTACT_SECONDS = 3.0  # enough for a broker that was started a moment ago
CONNECT_SECONDS = 3.0
NOTICE_SECONDS = 1.0  # a shorter outage is not worth a message

T = TypeVar("T")
log = logging.getLogger("pns")


class BrokerFullError(BrokerError):
    def __init__(self, address: Address) -> None:
        super().__init__(
            f"the broker at {address} is full; collect and delete finished batches, or raise its maxmemory"
        )


class Link:
    """Calls Redis, trying again for `patience` seconds. Every call must be safe to repeat."""

    def __init__(self, url: str, patience: float = 0.0, timeout: float = 60.0) -> None:
        self.address = Address(url)
        self.patience = patience
        pool = redis.ConnectionPool(
            **self.address.settings,
            protocol=2,
            retry=Retry(NoBackoff(), 0),
            socket_timeout=timeout,
            socket_connect_timeout=min(timeout, CONNECT_SECONDS),
        )
        self.client: Any = redis.Redis(connection_pool=pool)

    def close(self) -> None:
        self.client.connection_pool.disconnect()

    def call(self, request: Callable[[], T]) -> T:
        began, is_announced = time.monotonic(), False
        while True:
            try:
                reply = request()
            except redis.RedisError as error:
                waited = time.monotonic() - began
                if waited >= self.patience or not (_may_pass(error) or self.patience == math.inf):
                    raise self._explained(error) from None
                if waited > NOTICE_SECONDS and not is_announced:
                    log.warning("%s; trying again", self._cause(error))
                    is_announced = True
                time.sleep(min(0.01 + waited / 4, 0.5))
            else:
                if is_announced:
                    log.warning("the broker at %s is back", self.address)
                return reply

    def greet(self) -> None:
        """Raise BrokerError within seconds if the broker cannot serve us, and warn if it may lose work."""
        info = self._first_contact()
        version = str(info.get("redis_version", ""))
        if version and tuple(map(int, version.split(".")[:2])) < OLDEST_SERVER:
            raise BrokerError(f"the broker at {self.address} is Redis {version}; use 6.2 or later")
        if info.get("cluster_enabled"):
            raise BrokerError(f"the broker at {self.address} is a Redis Cluster; use a single server")
        if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
            log.warning(
                "the broker at %s may evict keys (maxmemory-policy %s) and so lose work; set noeviction",
                *(self.address, policy),
            )

    def info(self, *sections: str) -> dict[str, Any]:
        """What the server says of itself; nothing where an ACL forbids the question."""
        try:
            return dict(self.client.info(*sections))
        except redis.ResponseError:
            return {}

    def _first_contact(self) -> dict[str, Any]:
        outcome: list[dict[str, Any] | redis.RedisError] = []

        def ask() -> None:
            deadline = time.monotonic() + FIRST_CONTACT_SECONDS
            while not outcome:
                try:
                    self.client.ping()
                    outcome.append(self.info())
                except redis.BusyLoadingError:
                    outcome.append(self.info())
                except redis.RedisError as error:
                    if not _may_pass(error) or time.monotonic() > deadline:
                        outcome.append(error)
                    time.sleep(0.02)

        # In a thread, because no socket timeout bounds the look-up of a host's name.
        thread = threading.Thread(target=ask, daemon=True)
        thread.start()
        thread.join(FIRST_CONTACT_SECONDS + CONNECT_SECONDS)
        outcome.append(redis.TimeoutError("no answer"))
        if isinstance(outcome[0], redis.RedisError):
            raise self._explained(outcome[0])
        return outcome[0]

    def _explained(self, error: redis.RedisError) -> BrokerError:
        if _is_full(error):
            return BrokerFullError(self.address)
        if isinstance(error, redis.AuthenticationError):
            return BrokerError(f"the broker at {self.address} refuses the password; check the URL")
        remedy = (
            "see its log" if isinstance(error, redis.ResponseError) else "check the URL, and that it runs"
        )
        return BrokerError(f"{self._cause(error)}; {remedy}")

    def _cause(self, error: redis.RedisError) -> str:
        detail = str(error).rstrip(".")
        if password := self.address.settings.get("password"):
            detail = detail.replace(password, "***")
        trouble = "refuses a request" if isinstance(error, redis.ResponseError) else "cannot be reached"
        return f"the broker at {self.address} {trouble} ({detail})"


def _is_full(error: redis.RedisError) -> bool:
    return isinstance(error, redis.OutOfMemoryError) or "OOM command not allowed" in str(error)


def _may_pass(error: redis.RedisError) -> bool:
    if isinstance(error, redis.AuthenticationError):
        return False
    is_transient = isinstance(error, redis.ConnectionError | redis.TimeoutError | redis.ReadOnlyError)
    return is_transient or str(error).startswith("BUSY ")
