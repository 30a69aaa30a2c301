"""Redis users with fewer rights than all."""

import re
from pathlib import Path

import pytest
import redis

from pns.queue.link import Link
from pns.queue.rights import require_rights
from pns_producer import BrokerError
from tests.rig import free_port, until

MANUAL = (Path(__file__).parents[2] / "docs" / "cluster.md").read_text()


def user(rig, rules):
    """The URL of the user `pns`, who now has these rights."""
    redis.Redis.from_url(rig.url).execute_command(
        "ACL", "SETUSER", "pns", "reset", "on", ">pw", *rules.split()
    )
    return f"redis://pns:pw@127.0.0.1:{rig.port}/0"


def least_rules():
    return re.search(r"ACL SETUSER pns on >PASSWORD(.*?)```", MANUAL, re.DOTALL)[1]


def test_what_is_missing_is_named_and_granting_it_is_enough(rig):
    rig.system_redis()
    lacking = {
        "~* +@all": "channels",
        "~pns* &* +@all": "keys",
        "~* &* +@all -@stream -eval": "commands",
        "%R~* &* +@all": "keys",
        "+ping +multi +exec": "commands",
    }
    for rules, kind in lacking.items():
        with pytest.raises(BrokerError, match=f"lacks rights to {kind}") as refusal:
            require_rights(Link(user(rig, rules)), for_celery=True)
        granted = str(refusal.value).partition("ACL SETUSER pns")[2]
        if "+ping" not in rules:  # Redis looks at keys only once it allows the command
            require_rights(Link(user(rig, rules + granted)), for_celery=True)
    assert not redis.Redis.from_url(rig.url).keys()

    url = user(rig, "~* +@all")
    refused = rig.run(
        "run", rig.write_library(1), "--out", rig.out, "--workers", 1, "--broker", url, status=3
    )
    assert "&/0.pns.pidbox" in refused.stderr_text()
    require_rights(Link(url))  # submitting and collecting need no channels


def test_the_least_acl_of_the_manual_is_enough_and_a_worker_that_loses_a_right_is_not_live(rig):
    rig.write_library(long_gate=20)
    rig.system_redis()
    administrator = redis.Redis.from_url(rig.url)
    rig.url = user(rig, least_rules())
    monitor = rig.start("monitor", "--port", free_port(), environment={"CELERY_CONFIG_MODULE": "no.such"})
    until(monitor.stdout_text)
    worker, batch = rig.worker(), rig.submit()
    until(lambda: batch.status().solving)
    rig.open_gate()
    rig.assert_complete(batch)
    batch.delete()
    refused = {entry["object"] for entry in administrator.acl_log()}
    assert refused <= {"client|setinfo", "client|maint_notifications"}  # which redis-py does without

    administrator.execute_command("ACL", "SETUSER", "pns", "-brpop")
    batch = until(lambda: "Cannot connect" in worker.stderr_text()) and rig.submit()
    until(lambda: "cannot take work" in batch.status().hindrance)
    printed = rig.run("status").stdout_text()
    assert "No workers are live" in printed and "'brpop'" in printed
    assert worker.stderr_text().count("Cannot connect") == 1
    administrator.execute_command("ACL", "SETUSER", "pns", "+brpop")
    rig.assert_complete(batch)
    assert "Traceback" not in monitor.stderr_text() + worker.stderr_text()
