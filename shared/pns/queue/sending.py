"""Sends the Celery messages that the ledger finds due."""

import logging
import threading
from collections import deque
from typing import Any

import redis

from pns.queue.address import Address
from pns.queue.defaults import NORMAL, PRIORITIES, QUEUES, TASK
from pns.queue.link import may_pass
from pns.queue.messages import Ticket

# kombu keeps a list for each step of priority. The urgent one comes first, and the newest version.
QUEUE_KEYS = tuple(key for queue in QUEUES.values() for key in (queue, f"{queue}\x06\x16{NORMAL}"))

log = logging.getLogger("pns")


class Sender:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._app: Any = None
        self._producer: Any = None
        self._complaint = ""
        self._lock = threading.Lock()

    def send(self, tickets: list[Ticket], reconnect: bool) -> None:
        """Try again only if an old connection fails. What does not arrive is found by a sweep."""
        unsent = deque(tickets)
        with self._lock:
            if reconnect:
                self.close()
            for _ in range(2 if self._producer else 1):
                try:
                    while unsent:
                        self._publish(unsent[0])
                        unsent.popleft()
                except Exception as error:  # kombu, redis-py and the socket each have their own
                    self._complain(error)
                    self.close()

    def _complain(self, error: BaseException) -> None:
        error = error.__cause__ or error
        is_passing = may_pass(error) if isinstance(error, redis.RedisError) else isinstance(error, OSError)
        if not is_passing and (complaint := self._address.reason(error)) != self._complaint:
            self._complaint = complaint
            log.warning("work cannot be queued on the broker at %s (%s)", self._address, complaint)

    def close(self) -> None:
        if self._producer:
            producer, self._producer = self._producer, None
            producer.connection.collect()

    def _publish(self, ticket: Ticket) -> None:
        if self._app is None:
            # Reading a batch needs no Celery, which takes a tenth of a second to load.
            from pns.queue.celery_app import App

            self._app = App(self._address)
        if self._producer is None:
            connection = self._app.connection_for_write(transport_options={"max_retries": 0})
            self._producer = self._app.amqp.Producer(connection, auto_declare=False)
        message = self._app.amqp.create_task_message(
            ticket.task_id,
            TASK,
            (ticket.batch, ticket.chunk),
            argsrepr=f"batch {ticket.batch}: {ticket.label}",
            ignore_result=True,
        )
        queue, priority = QUEUES[ticket.version], PRIORITIES[ticket.place]
        self._app.amqp.send_task_message(
            self._producer, TASK, message, queue=queue, priority=priority, declare=[], retry=False
        )
