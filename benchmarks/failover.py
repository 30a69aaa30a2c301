"""Two Redis servers behind one address, as a managed service has them."""

import time
from contextlib import closing

import redis

from benchmarks.forwarder import Forwarder

FAILOVER_SECONDS = 60


def fail_over(address: Forwarder, replica: int, password: str) -> int:
    """Makes the replica the primary, leads new connections to it, and returns the new replica's port.

    Connections that are open stay with the old primary, which now refuses to write.
    """
    deadline = time.monotonic() + FAILOVER_SECONDS

    def wait_for(port: int, **wanted: object) -> None:
        with closing(redis.Redis("127.0.0.1", port, password=password)) as client:
            while not wanted.items() <= client.info().items():
                if time.monotonic() > deadline:
                    raise RuntimeError(f"the server on port {port} never reached {wanted}")
                time.sleep(0.02)

    wait_for(replica, master_link_status="up", aof_rewrite_in_progress=0, aof_rewrite_scheduled=0)
    with closing(redis.Redis("127.0.0.1", address.target, password=password)) as primary:
        while primary.info("replication")["slave0"]["state"] != "online":
            time.sleep(0.02)
        primary.execute_command("FAILOVER")
    wait_for(replica, role="master")
    wait_for(address.target, master_failover_state="no-failover")
    address.target, replica = replica, address.target
    return replica
