"""The cluster's constants, each with its reason."""

import math
import os

from pns.errors import UsageError

FORMAT_VERSION = 1  # of the ledger and the messages
QUEUE = f"pns.v{FORMAT_VERSION}"  # a worker cannot take, and so cannot lose, a message of another version
TASK = "pns.solve"
BROKER_VARIABLE = "PNS_BROKER"
LEASE_VARIABLE = "PNS_LEASE"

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
