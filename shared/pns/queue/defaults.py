"""The cluster's constants, each with its reason."""

import math
import os
import signal

from pns.errors import UsageError

FORMAT_VERSION = 2  # of the ledger and the messages; script/layout.lua says how older batches are finished
# A worker cannot take, and so cannot lose, a message of a version that it does not know.
QUEUES = {version: f"pns.v{version}" for version in range(FORMAT_VERSION, 0, -1)}
QUEUE = QUEUES[FORMAT_VERSION]
# kombu's priorities. The first two share a list, and join it at opposite ends.
FIRST, URGENT, NORMAL = 1, 0, 3
PRIORITIES = {"first": FIRST, "urgent": URGENT, "normal": NORMAL}
TASK = "pns.solve"
BROKER_VARIABLE = "PNS_BROKER"
LEASE_VARIABLE = "PNS_LEASE"
# A worker gives its work back on each. Schedulers warn with the last two before they end a job.
STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2)

LEASE_SECONDS = 15.0  # rides out a swapping machine, yet a dead worker's instances start again within 30 s
TRIES = 3  # one death may be chance; three are the instance's fault
HAND_BACK_SECONDS = 1.0  # the longest that a result, or an unstarted instance, waits behind a hard one


def lease_seconds() -> float:
    given = os.environ.get(LEASE_VARIABLE) or LEASE_SECONDS
    try:
        if 1 <= float(given) < math.inf:
            return float(given)
    except ValueError:
        pass
    raise UsageError(f"{LEASE_VARIABLE} is {given!r}; give a number of seconds, 1 or more")


def tick_seconds() -> float:
    """The time between two renewals of a lease, and between two sweeps for lost work."""
    return min(1.0, lease_seconds() / 8)


def grace_seconds() -> float:
    """How long a live process may need to be heard from, after an outage or after taking a message."""
    return lease_seconds() / 3
