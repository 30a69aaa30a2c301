"""Celery as producer, worker and Flower all use it."""

import logging
from typing import Any

import kombu
from celery import Celery
from kombu.transport import redis as kombu_redis
from kombu.utils.json import dumps

from pns.queue.address import Address
from pns.queue.defaults import QUEUE
from pns.queue.link import CONNECT_SECONDS

# The removal makes a full server accept the message, without which it could never drain.
PUSH = "redis.call('DEL', 'pns:nothing') return redis.call('LPUSH', KEYS[1], ARGV[1])"

SETTINGS = {
    "accept_content": ["msgpack"],
    "task_serializer": "msgpack",
    "result_serializer": "msgpack",
    "event_serializer": "msgpack",
    "task_default_queue": QUEUE,
    "task_ignore_result": True,
    # Apart from other users of Celery on the same server, whose messages we could not read.
    "control_exchange": "pns",
    "event_exchange": "pns.events",
    # The ledger redelivers. Late acknowledgement would repeat long tasks, and stalls a worker that is busy
    # when the server restarts.
    "task_acks_late": False,
    "worker_disable_prefetch": True,
    "worker_prefetch_multiplier": 1,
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
        "socket_timeout": 10.0,
        "socket_keepalive": True,
    },
}

log = logging.getLogger("pns")


class Channel(kombu_redis.Channel):  # type: ignore[misc]
    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        key = self._q_for_pri(queue, self._get_message_priority(message, reverse=False))
        with self.conn_or_acquire() as client:
            client.eval(PUSH, 1, key, dumps(message))

    def _brpop_read(self, **options: Any) -> Any:
        try:
            return super()._brpop_read(**options)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            # kombu and Celery trust the envelope, and would end the worker.
            log.error("refused a message that is not a msgpack task (%s)", type(error).__name__)
            return False


class Transport(kombu_redis.Transport):  # type: ignore[misc]
    Channel = Channel


class Connection(kombu.Connection):  # type: ignore[misc]
    def get_transport_cls(self) -> type[Transport]:
        return Transport

    def ensure_connection(self, *arguments: Any, **options: Any) -> Any:
        # kombu's pauses grow to 30 s, which a worker would idle after its broker is back.
        return super().ensure_connection(*arguments, **{"interval_start": 1, "interval_step": 0} | options)


def make_app(address: Address) -> Any:
    app = Celery("pns", set_as_current=False, fixups=[])
    # Unlike broker_url, the two for reading and writing do not yield to a CELERY_BROKER_URL that is set.
    url = address.celery_url
    app.conf.update(SETTINGS, broker_read_url=url, broker_write_url=url, broker_use_ssl=address.tls)
    app.amqp.Connection = Connection
    return app
