"""Celery as producer, worker and Flower all use it."""

import base64
import logging
from collections.abc import Callable
from contextlib import suppress
from queue import Empty
from typing import Any

import kombu
import msgspec
import redis
from celery import Celery
from celery.loaders.app import AppLoader
from kombu.transport import redis as kombu_redis
from kombu.utils.json import dumps

from pns.queue.address import Address
from pns.queue.defaults import FIRST, QUEUE, QUEUES, TASK
from pns.queue.link import CONNECT_SECONDS

# The removal makes a full server accept the message, without which it could never drain.
PUSH = "redis.call('DEL', 'pns:nothing') return redis.call(ARGV[1], KEYS[1], ARGV[2])"
HEALTH_SECONDS = 2  # between looks at a waiting connection, whose server answers every second

SETTINGS = {
    "accept_content": ["msgpack"],
    "task_serializer": "msgpack",
    "result_serializer": "msgpack",
    "event_serializer": "msgpack",
    "task_default_queue": QUEUE,
    "task_queues": {name: {"exchange": name, "routing_key": name} for name in QUEUES.values()},
    "task_ignore_result": True,
    # Apart from other users of Celery on the same server, whose messages we could not read.
    "control_exchange": "pns",
    "event_exchange": "pns.events",
    "event_queue_prefix": "pns.events",
    # The ledger redelivers. Late acknowledgement would repeat long tasks, and stalls a worker that is busy
    # when the server restarts.
    "task_acks_late": False,
    "worker_disable_prefetch": True,
    "worker_prefetch_multiplier": 0,  # free slots are the only limit: a refused message must not use one up
    "worker_enable_prefetch_count_reduction": False,
    "worker_cancel_long_running_tasks_on_connection_loss": True,  # touches late acknowledgement only
    "worker_detect_quorum_queues": False,
    "worker_pool_start_method": "fork",
    "worker_lost_wait": 0.05,
    "worker_proc_alive_timeout": 60.0,
    "broker_connection_max_retries": None,
    "broker_connection_retry_on_startup": True,
    "broker_channel_error_retry": True,
    "broker_transport_options": {
        "ack_emulation": False,
        "socket_connect_timeout": CONNECT_SECONDS,
        "socket_timeout": CONNECT_SECONDS,  # its requests are all short
        "health_check_interval": HEALTH_SECONDS,
        "socket_keepalive": True,
    },
}

_decode_call = msgspec.msgpack.Decoder(tuple[tuple[str, str], dict[str, Any], Any]).decode
log = logging.getLogger("pns")


class Client(redis.Redis):
    def pipeline(self, transaction: bool = False, shard_hint: Any = None) -> Any:
        """kombu needs no transaction, and a full server refuses even one that only reads."""
        return super().pipeline(transaction, shard_hint)


class Channel(kombu_redis.Channel):  # type: ignore[misc]
    do_restore = False  # the ledger sends a lost message again; kombu would try too, and dump it to a file
    on_reply: Callable[[], None] = staticmethod(lambda: None)  # to a request for work, be it empty

    def _get_client(self) -> type[Client]:
        return Client

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        priority = self._get_message_priority(message, reverse=False)
        end = "RPUSH" if priority == FIRST else "LPUSH"
        with self.conn_or_acquire() as client:
            client.eval(PUSH, 1, self._q_for_pri(queue, priority), end, dumps(message))

    def _queue_bind(self, exchange: str, routing_key: str, pattern: str, queue: str) -> None:
        # Only Flower's questions need the bindings that are stored. A worker must start on a full server.
        with suppress(redis.ResponseError):
            super()._queue_bind(exchange, routing_key, pattern, queue)

    def maybe_refresh_binding_expiry(self) -> None:
        with suppress(redis.ResponseError):  # kombu would log a traceback every second
            super().maybe_refresh_binding_expiry()

    def _brpop_read(self, **options: Any) -> Any:
        try:
            super()._brpop_read(**options)
        except Empty:
            self.on_reply()
            raise
        except redis.ResponseError as error:
            # Such as UNBLOCKED, from a primary that has become a replica. All connections must be made anew.
            self.client.connection.disconnect()
            raise redis.ConnectionError(str(error)) from None
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            # kombu and Celery trust the envelope, and would end the worker.
            log.error("refused a message that is not a msgpack task (%.120r)", error)
        self.on_reply()
        return True


class Transport(kombu_redis.Transport):  # type: ignore[misc]
    Channel = Channel

    def _deliver(self, message: dict[str, Any], queue: str) -> None:
        if queue in QUEUES.values():
            if message["content-type"] != "application/x-msgpack" or message["headers"]["task"] != TASK:
                raise ValueError(f"content type {message['content-type']!r:.80}")
            _decode_call(base64.b64decode(message["body"]))
        super()._deliver(message, queue)


class Connection(kombu.Connection):  # type: ignore[misc]
    def get_transport_cls(self) -> type[Transport]:
        return Transport

    def ensure_connection(self, *arguments: Any, **options: Any) -> Any:
        # kombu's pauses grow to 30 s, which a worker would idle after its broker is back.
        return super().ensure_connection(*arguments, **{"interval_start": 1, "interval_step": 0} | options)


class Loader(AppLoader):  # type: ignore[misc]
    def read_configuration(self, env: str = "") -> None:
        """CELERY_CONFIG_MODULE is meant for another application."""


class App(Celery):  # type: ignore[misc]
    """The URL is no setting, for a setting would yield to CELERY_BROKER_URL, and be shown by Flower."""

    def __init__(self, address: Address) -> None:
        super().__init__("pns", set_as_current=False, fixups=[])
        self._url = address.celery_url
        self.conf.update(SETTINGS, broker_use_ssl=address.tls)
        self.amqp.Connection = Connection

    def _get_default_loader(self) -> type[Loader]:
        return Loader

    def connection_for_read(self, url: str | None = None, **options: Any) -> Any:
        return super().connection_for_read(self._url, **options)

    def connection_for_write(self, url: str | None = None, **options: Any) -> Any:
        return super().connection_for_write(self._url, **options)
