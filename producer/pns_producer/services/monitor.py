"""Flower, set up to show batches."""

import logging
import os

from flower.app import Flower
from flower.options import options
from flower.urls import settings

from pns.errors import UsageError
from pns.queue.address import Address
from pns.queue.celery_app import App
from pns_producer.services.network import is_loopback, require_free

PASSWORD_VARIABLE = "PNS_MONITOR_PASSWORD"
USER = "pns"
MOST_TASKS = 10_000  # Flower keeps each in memory


def listening_flower(broker: Address, host: str, port: int) -> Flower:
    password = os.environ.get(PASSWORD_VARIABLE)
    address = require_free(host, port)
    if not password and not is_loopback(address):
        raise UsageError(f"on {host} others can reach Flower; put a password in {PASSWORD_VARIABLE}")
    if password and not password.isascii():
        raise UsageError(f"Flower takes only ASCII characters in a password; change {PASSWORD_VARIABLE}")
    logging.getLogger("flower.inspector").setLevel(logging.ERROR)  # it calls a lack of workers a failure
    options.address, options.port = address, port
    options.basic_auth = [f"{USER}:{password}"] if password else []
    options.max_tasks = MOST_TASKS
    options.tasks_columns = "uuid,state,args,result,received,runtime,worker"
    options.read_only = True  # the ledger would undo a revoked task; `pns cancel` is the way
    flower = Flower(capp=App(broker), options=options, **settings)
    flower.start_http_server()
    return flower
