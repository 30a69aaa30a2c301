"""The connection to the broker: how long we try, and what the user is told when we give up."""

import logging
import math
import re
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import redis
from redis.backoff import NoBackoff
from redis.exceptions import NoScriptError
from redis.retry import Retry

from pns.errors import BrokerError
from pns.queue.address import Address

OLDEST_SERVER = (6, 2)
FIRST_CONTACT_SECONDS = 3.0  # enough for a broker that was started a moment ago
CONNECT_SECONDS = 3.0
SILENCE_SECONDS = 5.0  # without a byte, after which a connection is taken for dead
LONGEST_SILENCE = 120.0  # for a request that keeps a live server busy
STALE_SECONDS = 3.0  # an idle connection may have died, and a new one costs less than finding out
NOTICE_SECONDS = 1.0  # a shorter outage is not worth a message

# What a server says while it starts, fails over, or cannot write its disk. Redis 6.2 quotes it in the error
# of a script, and redis-py takes the first word off those that it has a class for.
PASSING_REPLY = re.compile(
    r"\b(READONLY|UNBLOCKED|MISCONF|LOADING|BUSY|MASTERDOWN|NOREPLICAS|TRYAGAIN)\b"
    r"|read only (replica|slave)|Link with MASTER is down"
)
PASSING_ERRORS = (redis.ConnectionError, redis.TimeoutError, redis.InvalidResponse, NoScriptError)

T = TypeVar("T")
log = logging.getLogger("pns")


class BrokerFullError(BrokerError):
    def __init__(self, address: Address) -> None:
        super().__init__(
            f"the broker at {address} is full; collect and delete finished batches, or raise its maxmemory"
        )


class Link:
    """Calls Redis, trying again for `patience` seconds. Every call must be safe to repeat.

    Each new try has a new connection, since the address may lead to another server by now.
    """

    def __init__(self, url: str, patience: float = 0.0, timeout: float | None = SILENCE_SECONDS) -> None:
        self.address = Address(url)
        self.patience = patience
        self._timeout = timeout
        self._used = time.monotonic()
        self.client = self._new_client(timeout)

    def _new_client(self, timeout: float | None) -> Any:
        pool = redis.ConnectionPool(
            **self.address.settings,
            protocol=2,
            retry=Retry(NoBackoff(), 0),
            socket_timeout=timeout,
            socket_connect_timeout=timeout and min(timeout, CONNECT_SECONDS),
        )
        return redis.Redis(connection_pool=pool)

    def close(self) -> None:
        self.client.connection_pool.disconnect()

    def _reconnect(self, timeout: float | None) -> None:
        old, self.client = self.client, self._new_client(timeout)
        old.connection_pool.disconnect(inuse_connections=False)  # another thread may be waiting on one

    def call(self, request: Callable[[], T]) -> T:
        waited, timeouts, is_announced = 0.0, 0, False
        if self._timeout and time.monotonic() - self._used > STALE_SECONDS:
            self._reconnect(self._timeout)
        while True:
            began, timeout = time.monotonic(), self._timeout
            try:
                if timeouts and timeout:
                    self.client.ping()
                    # The server answers, so it may be the request that takes long.
                    timeout = min(timeout * timeouts, LONGEST_SILENCE)
                    self._reconnect(timeout)
                try:
                    reply = request()
                except redis.TimeoutError:
                    timeouts += 1
                    raise
            except redis.RedisError as error:
                self._reconnect(self._timeout)
                # A try that took longer than it could have is one in which this process was frozen.
                waited += min(time.monotonic() - began, CONNECT_SECONDS + (timeout or 0))
                if waited >= self.patience or not (may_pass(error) or self.patience == math.inf):
                    raise self.explained(error) from None
                if waited > NOTICE_SECONDS and not is_announced:
                    log.warning("%s; trying again", self._cause(error))
                    is_announced = True
                time.sleep(pause := min(0.01 + waited / 4, 0.5))
                waited += pause
            else:
                self._used = time.monotonic()
                if timeouts > 1:
                    self._reconnect(self._timeout)
                if is_announced:
                    log.warning("the broker at %s is back", self.address)
                return reply

    def greet(self, wait: float = 0.0) -> None:
        """Raise BrokerError within seconds if the broker cannot serve us, and warn if it may lose work.

        A broker that is not up yet is given `wait` seconds.
        """
        info = self._first_contact(max(wait, FIRST_CONTACT_SECONDS))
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

    def _first_contact(self, seconds: float) -> dict[str, Any]:
        outcome: list[dict[str, Any] | redis.RedisError] = []

        def ask() -> None:
            began, is_announced = time.monotonic(), False
            while not outcome:
                try:
                    self.client.ping()
                    outcome.append(self.info())
                except redis.BusyLoadingError:
                    outcome.append({})
                except redis.RedisError as error:
                    waited = time.monotonic() - began
                    if isinstance(error, redis.ResponseError) and (may_pass(error) or is_refusal(error)):
                        outcome.append(self.info())  # it is there, and later requests wait or say more
                    elif not may_pass(error) or waited > seconds:
                        outcome.append(error)
                    elif waited > NOTICE_SECONDS and seconds > FIRST_CONTACT_SECONDS and not is_announced:
                        log.warning("%s; waiting up to %g s for it", self._cause(error), seconds)
                        is_announced = True
                    time.sleep(0 if outcome else min(0.02 + waited / 10, 1.0))

        # In a thread, because no socket timeout bounds the look-up of a host's name.
        thread = threading.Thread(target=ask, daemon=True)
        thread.start()
        thread.join(min(seconds + CONNECT_SECONDS, threading.TIMEOUT_MAX))
        outcome.append(redis.TimeoutError("no answer"))
        if isinstance(outcome[0], redis.RedisError):
            raise self.explained(outcome[0])
        return outcome[0]

    def explained(self, error: redis.RedisError) -> BrokerError:
        if _is_full(error):
            return BrokerFullError(self.address)
        if isinstance(error, redis.AuthenticationError):
            return BrokerError(f"the broker at {self.address} refuses the password; check the URL")
        remedy = (
            "see its log" if isinstance(error, redis.ResponseError) else "check the URL, and that it runs"
        )
        return BrokerError(f"{self._cause(error)}; {remedy}")

    def _cause(self, error: redis.RedisError) -> str:
        trouble = "refuses a request" if isinstance(error, redis.ResponseError) else "cannot be reached"
        return f"the broker at {self.address} {trouble} ({self.address.reason(error)})"


def _is_full(error: redis.RedisError) -> bool:
    return isinstance(error, redis.OutOfMemoryError) or "OOM command not allowed" in str(error)


def is_refusal(error: redis.RedisError) -> bool:
    """Whether an ACL forbids the request."""
    return isinstance(error, redis.exceptions.NoPermissionError)


def may_pass(error: redis.RedisError) -> bool:
    if isinstance(error, redis.AuthenticationError):
        return False
    return isinstance(error, PASSING_ERRORS) or bool(PASSING_REPLY.search(str(error)))
