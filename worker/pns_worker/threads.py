"""Threads in a process that forks."""

import os
import threading


def fork_safe_lock() -> threading.Lock:
    """No slot is forked while it is held, so none inherits a held lock of Celery's or of the importer's."""
    lock = threading.Lock()
    os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)
    return lock
