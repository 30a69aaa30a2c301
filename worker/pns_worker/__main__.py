"""The worker's process, as `pns worker` and `pns run` start it. The broker's URL is in the environment."""

import argparse
import logging
import multiprocessing
import os
import signal
import sys
import tempfile
import threading

from pns.queue.defaults import BROKER_VARIABLE

# A slot is one core, and a thread pool for each would only compete.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m pns_worker", description=__doc__)
    parser.add_argument("--concurrency", type=int, required=True)
    parser.add_argument("--memory-limit", type=int, help="bytes for each instance")
    parser.add_argument("--exit-when-idle", type=float, help="seconds")
    parser.add_argument("--attached", action="store_true", help="stop when standard input has a line or ends")
    parser.add_argument("--private", action="store_true", help="the broker has no other users")
    arguments = parser.parse_args()
    if arguments.attached:
        threading.Thread(target=_stop_with, args=(os.dup(0),), daemon=True).start()
    _prepare_environment()
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    log = logging.getLogger("pns")
    log.setLevel(logging.INFO)

    from pns import kernel
    from pns_worker.app import Worker

    url = os.environ.pop(BROKER_VARIABLE)  # solvers that we start have no need of the password
    worker = Worker(url, arguments.concurrency, arguments.memory_limit, is_watched=not arguments.private)
    log.info("worker %s started; slots: %d", worker.name, arguments.concurrency)
    if not kernel.COMPILED:
        log.warning(kernel.NOT_COMPILED)
    worker.run(arguments.exit_when_idle)


def _stop_with(lifeline: int) -> None:
    os.read(lifeline, 1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


def _prepare_environment() -> None:
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]  # meant for another application
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    # The pool's shared memory is a file that it unlinks at once, in a folder that would outlive us.
    multiprocessing.current_process()._config["tempdir"] = tempfile.gettempdir()  # type: ignore[attr-defined]
    if not sys.warnoptions:  # Celery warns of settings that we chose, and of running as root
        logging.captureWarnings(True)
        logging.getLogger("py.warnings").setLevel(logging.ERROR)


if __name__ == "__main__":
    main()
