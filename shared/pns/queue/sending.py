"""Sends the Celery messages that the ledger finds due."""

import logging
import threading
from typing import Any

from pns.queue.address import Address
from pns.queue.defaults import QUEUE, TASK
from pns.queue.messages import Ticket

URGENT, NORMAL = 0, 3  # two of kombu's priority steps, each a list of its own
QUEUE_KEYS = (QUEUE, f"{QUEUE}\x06\x16{NORMAL}")

log = logging.getLogger("pns")


class Sender:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._app: Any = None
        self._producer: Any = None
        self._lock = threading.Lock()

    def send(self, tickets: list[Ticket]) -> None:
        """Try once. What does not arrive is found by a sweep."""
        with self._lock:
            try:
                for ticket in tickets:
                    self._publish(ticket)
            except Exception as error:  # kombu, redis-py and the socket each have their own
                log.debug("a message was not sent: %r", error)
                self.close()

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
        priority = URGENT if ticket.is_urgent else NORMAL
        self._app.amqp.send_task_message(
            self._producer, TASK, message, queue=QUEUE, priority=priority, declare=[], retry=False
        )
