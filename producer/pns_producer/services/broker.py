"""`pns broker`: the embedded server with an append-only file, and a password kept in its folder."""

import fcntl
import json
import os
import secrets
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pns.errors import BrokerError, UsageError
from pns.queue.link import Link
from pns_producer.services.attached import Attached
from pns_producer.services.network import ANY_ADDRESS, in_url, require_free
from pns_producer.services.server import guarded

STOP_SECONDS = 30.0
PREDECESSOR_SECONDS = 3.0  # a broker that was just killed may still be closing its files

SETTINGS = """\
bind {host}
port {port}
requirepass {password}
dir {folder}
appendonly yes
appendfsync always
save ""
maxmemory-policy noeviction
loglevel warning
"""


@contextmanager
def standing_broker(folder: Path, host: str, port: int) -> Iterator[tuple[str, Attached]]:
    """Yields the URL and the server, once it answers."""
    with _locked(folder) as lock:
        address = require_free(host, port)
        password = _password(folder / "password")
        place = json.dumps(str(folder.resolve()), ensure_ascii=False)
        settings = folder / "server.conf"
        _write_secret(settings, SETTINGS.format(host=address, port=port, password=password, folder=place))
        server = Attached(guarded([str(settings.resolve())], "TERM"), output=sys.stderr, inherited=(lock,))
        try:
            nearby = ANY_ADDRESS.get(address, address)
            _await_answer(server, f"redis://:{password}@{in_url(nearby)}:{port}/0")
            name = socket.gethostname() if address in ANY_ADDRESS else host
            yield f"redis://:{password}@{in_url(name)}:{port}/0", server
        finally:
            server.stop(STOP_SECONDS)


@contextmanager
def _locked(folder: Path) -> Iterator[int]:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (folder / "lock").open("ab")
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}; name another folder") from None
    with lock:
        deadline = time.monotonic() + PREDECESSOR_SECONDS
        while True:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > deadline:
                    raise UsageError(
                        f"another broker uses {folder}; stop it, or name another --dir"
                    ) from None
                time.sleep(0.05)
        yield lock.fileno()


def _password(path: Path) -> str:
    if not path.exists():
        _write_secret(path, secrets.token_hex(24) + "\n")
    password = path.read_text(errors="replace").strip()
    if not (password.isascii() and password.replace("-", "").replace("_", "").isalnum()):
        raise UsageError(f"{path} must hold letters, digits, - and _ only; delete it to get a new password")
    return password


def _write_secret(path: Path, text: str) -> None:
    draft = path.with_suffix(".part")
    with open(draft, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def _await_answer(server: Attached, url: str) -> None:
    link = Link(url)
    while not server.has_ended:
        try:
            link.call(link.client.ping)
            link.close()
            return
        except BrokerError:  # not listening yet, or reading its file
            time.sleep(0.02)
    raise BrokerError(f"the server did not start ({server.last_words}); see its messages above")
