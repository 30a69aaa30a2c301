"""What a Redis user must be allowed, checked at the start: Celery would retry a refusal in silence."""

from collections.abc import Iterator

import redis

from pns.errors import BrokerError
from pns.queue.link import Link, is_refusal

KEY = "pns:rights"

# Each command with arguments that make a valid call. Those of the ledger's script count too.
LEDGER_COMMANDS = (
    *("ping", "time", "script load 0", "eval 0 0", "evalsha 0 0", "get K", "set K 0", "del K", "unlink K"),
    *("exists K", "expire K 0", "hget K 0", "hmget K 0", "hgetall K", "hkeys K", "hexists K 0", "hset K 0 0"),
    *("hsetnx K 0 0", "hdel K 0", "hincrby K 0 0", "hincrbyfloat K 0 0", "hrandfield K", "sadd K 0"),
    *("srem K 0", "scard K", "smembers K", "zadd K 0 0", "zrem K 0", "zcard K", "zcount K 0 0"),
    *("zrange K 0 0", "zrangebyscore K 0 0", "lpush K 0", "rpush K 0", "lrange K 0 0", "xadd K * 0 0"),
    *("xdel K 0", "xread streams K 0", "xtrim K minid 0"),
)
CELERY_COMMANDS = ("brpop K 0", "llen K", "punsubscribe")
# Each pattern with keys of the kinds that it stands for.
LEDGER_KEYS = {"~pns*": ("pns:batches", "pns:1:workers", "pns:2:open", "pns.v1", "pns.v2")}
CELERY_KEYS = {
    "~_kombu.binding*": ("_kombu.binding.reply.pns.pidbox", "_kombu.binding_deadlines"),
    "~*.pns.pidbox*": ("0.reply.pns.pidbox",),
}

Probe = tuple[str, list[str]]  # a rule of an ACL, and a request that needs it


def require_rights(link: Link, for_celery: bool = False) -> None:
    """`for_celery` adds what a worker and Flower need."""
    if missing := link.call(lambda: _missing(link, list(_probes(link, for_celery)), for_celery)):
        user = link.address.settings.get("username") or "default"
        raise BrokerError(
            f"the user {user} of the broker at {link.address} lacks rights to {_kinds(missing)}; "
            f"have its administrator run: ACL SETUSER {user} {' '.join(missing)}"
        )


def _probes(link: Link, for_celery: bool) -> Iterator[Probe]:
    for call in LEDGER_COMMANDS + (CELERY_COMMANDS if for_celery else ()):
        words = call.replace("K", KEY).split()
        yield "+script|load" if words[0] == "script" else f"+{words[0]}", words
    for pattern, keys in (LEDGER_KEYS | (CELERY_KEYS if for_celery else {})).items():
        for key in keys:
            yield pattern, ["hget", key, "0"]
            yield pattern, ["hdel", key, "0"]
    if for_celery:
        # Redis lets a user subscribe to a pattern only if the ACL has that very pattern.
        database = link.address.settings.get("db", 0)
        for channel in (f"/{database}.pns.pidbox", f"/{database}.pns.events/*"):
            yield f"&{channel}", ["psubscribe", channel]
            yield f"&{channel}", ["publish", channel.replace("*", "worker.online"), "0"]


def _missing(link: Link, probes: list[Probe], is_needed: bool) -> list[str]:
    """Redis checks a request as it joins a transaction. Ours is never run, so nothing is changed.

    Unless the check `is_needed`, a user who may not start a transaction goes unchecked.
    """
    pool = link.client.connection_pool
    connection = pool.get_connection()
    try:
        connection.send_command("multi")
        if _refusal(connection):
            return ["+multi"] if is_needed else []
        connection.send_packed_command(connection.pack_commands(request for _, request in probes))
        missing = []
        for rule, request in probes:
            if refusal := _refusal(connection):
                if "command" in refusal:
                    missing.append(rule if rule[0] == "+" else f"+{request[0]}")
                elif rule[0] != "+":
                    missing.append(rule)
        return list(dict.fromkeys(missing))
    finally:
        connection.disconnect()
        pool.release(connection)


def _refusal(connection: redis.Connection) -> str:
    try:
        connection.read_response()
    except redis.ResponseError as error:
        return str(error) if is_refusal(error) else ""
    return ""


def _kinds(rules: list[str]) -> str:
    names = {"+": "commands", "~": "keys", "&": "channels"}
    return " and ".join(name for sign, name in names.items() if any(rule[0] == sign for rule in rules))
