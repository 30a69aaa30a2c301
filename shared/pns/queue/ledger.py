"""The ledger in Redis, which says what is done. Celery only carries the work; script/ has the rules."""

from contextlib import closing, suppress
from typing import Any

import msgspec
from msgspec.structs import replace

from pns.errors import BrokerError, UsageError
from pns.queue.defaults import FORMAT_VERSION, grace_seconds, lease_seconds, tick_seconds
from pns.queue.link import BrokerFullError, Link
from pns.queue.messages import (
    BatchStatus,
    Chunk,
    Claim,
    Death,
    Head,
    Records,
    Solving,
    Terms,
    Ticket,
    WorkerStatus,
    cancelled,
)
from pns.queue.requests import Argument, Requests
from pns.queue.sending import QUEUE_KEYS, Sender
from pns.queue.status import status_of
from pns.text import quoted

FULL_SHARE = 0.9  # of the server's memory, so that workers can still join and store results
ENTRIES_A_READ = 8
HASTY_SECONDS = 0.5
FIRST_CURSOR = b"0"
REFUSALS = {
    b"deleted": "batch {} was deleted while it was being submitted",
    b"cancelled": "batch {} was cancelled while it was being submitted",
}


class Ledger:
    def __init__(self, link: Link) -> None:
        self.link = link
        self._requests = Requests(link)
        self._versions: dict[str, int] = {}  # of the batches whose records we read
        self._sender = Sender(link.address)
        self._client = link.client  # at the last sending
        self._lease = lease_seconds()

    def close(self) -> None:
        self._sender.close()
        self.link.close()

    def hasty(self) -> "closing[Ledger]":
        """A second connection, which gives up at once: for tidying up, when the user is waiting."""
        return closing(Ledger(Link(self.link.address.url, timeout=HASTY_SECONDS)))

    def _run(self, operation: str, batch: str = "", *arguments: Argument) -> Any:
        reply, tickets = self._requests.run((operation, batch, *arguments))
        if tickets:
            # If the link needed a new connection, so does the sender.
            client, self._client = self._client, self.link.client
            self._sender.send(msgspec.json.decode(tickets, type=list[Ticket]), client is not self._client)
        return reply

    # Submitting

    def create(self, batch: str, terms: Terms, owner: str = "", study: bytes = b"") -> None:
        """`study` is what the instances of a sweep share. It crosses the broker once."""
        self._run("create", batch, terms.encoded(), owner, self._lease, study)

    def keep_submitting(self, batch: str) -> None:
        self._run("alive", batch, self._lease)

    def add(self, batch: str, chunk: Chunk, hold_back: bool = False) -> None:
        """Store the next chunk. With `hold_back` no message goes out yet, as a larger chunk may follow."""
        arguments = chunk.arguments()
        memory = self.link.call(lambda: self.link.info("memory"))
        if 0 < FULL_SHARE * memory.get("maxmemory", 0) < memory.get("used_memory", 0) + len(arguments[-1]):
            raise BrokerFullError(self.link.address)
        self._store("add", batch, chunk.first, len(chunk.instances), int(hold_back), *arguments)

    def seal(self, batch: str, total: int, skipped: int) -> None:
        self._store("seal", batch, total, skipped)

    def _store(self, operation: str, batch: str, *arguments: Argument) -> None:
        if (refusal := self._run(operation, batch, *arguments)) in REFUSALS:
            raise BatchEndedError(REFUSALS[refusal].format(batch))
        if refusal:
            raise BrokerError(
                f"the broker at {self.link.address} lost part of batch {batch}; submit it again"
            )

    # Solving

    def claim(self, batch: str, chunk: str, holder: str) -> Claim | None:
        """Take the chunk's lease, unless it is done or another holds it."""
        if not (reply := self._run("claim", batch, chunk, holder, self._lease, grace_seconds())):
            return None
        payload, checkpoint, terms, deaths, last_death, is_cancelled, has_study = reply
        return Claim(
            Chunk.stored(chunk, payload, checkpoint),
            msgspec.msgpack.decode(terms, type=Terms),
            deaths,
            msgspec.json.decode(last_death, type=Death),
            bool(is_cancelled),
            bool(has_study),
        )

    def settle(
        self,
        batch: str,
        chunk: Chunk,
        records: Records,
        waiting: list[Chunk] | None = None,
        held: tuple[Chunk, str] | None = None,
    ) -> bool:
        """Replace a chunk by records, by parts for anyone to take, and by a part that its holder keeps."""
        parts: list[Argument] = []
        for position, line in records.failed.items():
            again = chunk.instances[position]
            if _knows_something(line):
                again = replace(again, start=line)
            parts += ("failed", *Chunk(chunk.first + position, [again]).arguments(), line)
        for part in waiting or ():
            parts += ("waiting", *part.arguments())
        if held:
            parts += ("held", *held[0].arguments(), held[1], self._lease)
        lines, statuses = b"\n".join(records.lines), msgspec.json.encode(records.statuses)
        return bool(self._run("settle", batch, chunk.id, lines, statuses, held[1] if held else "", *parts))

    def renew(self, batch: str, chunks: list[str], holder: str, is_solving: bool = False) -> bool:
        """Extend the holder's leases, or take them back if they ran out and nobody else has them.

        False if none of the chunks needs solving any more.
        """
        return bool(self._run("renew", batch, holder, self._lease, int(is_solving), *chunks))

    def checkpoint(self, batch: str, chunk: str, record: bytes) -> bool:
        """Store the best record so far of a chunk's only instance. False if there is no such chunk."""
        solving = msgspec.json.encode(msgspec.json.decode(record, type=Solving))
        return bool(self._run("checkpoint", batch, chunk, solving, record))

    def release(self, holder_prefix: str, death: Death | None = None) -> None:
        """End the leases of these holders at once. Only a death counts as a try."""
        self._run("release", "", holder_prefix, msgspec.json.encode(death) if death else "")

    def sweep(self) -> None:
        """Send again every chunk that has no result, no lease and no queued message."""
        death = msgspec.json.encode(Death("its worker died or lost the broker"))
        self._run("sweep", "", tick_seconds(), grace_seconds(), death, *QUEUE_KEYS)

    def announce(self, worker: WorkerStatus, is_leaving: bool = False) -> None:
        state = "gone" if is_leaving else "hindered" if worker.hindrance else "live"
        self._run("announce", "", worker.name, msgspec.json.encode(worker), self._lease, state)

    # Watching and collecting

    def workers(self) -> list[WorkerStatus]:
        """The live ones."""
        return [worker for worker in self.all_workers() if not worker.hindrance]

    def all_workers(self) -> list[WorkerStatus]:
        workers = [
            replace(msgspec.json.decode(status, type=WorkerStatus), outdated=version < FORMAT_VERSION)
            for status, version in self._run("workers")
        ]
        return sorted(workers, key=lambda worker: worker.name)

    def versions(self) -> dict[str, int]:
        """The format version of every batch on the broker."""
        stored = self.link.call(lambda: self.link.client.hgetall("pns:batches"))
        return {batch.decode(): int(version) for batch, version in stored.items()}

    def status(self, batch: str) -> BatchStatus:
        return status_of(batch, self._head(batch), self.all_workers)

    def terms(self, batch: str) -> Terms:
        return msgspec.msgpack.decode(self._head(batch).fields["terms"], type=Terms)

    def study(self, batch: str) -> bytes:
        """Empty unless the batch is a sweep."""
        return self._run("study", batch) or b""

    def owned_by(self, owner: str) -> list[str]:
        found = []
        for batch in self.versions():
            with suppress(UsageError):  # of another version, or deleted meanwhile
                if self._head(batch).fields["owner"] == owner.encode():
                    found.append(batch)
        return found

    def _head(self, batch: str) -> Head:
        now, version, fields, held, solving = self._run("head", batch)
        if version > FORMAT_VERSION:
            raise UsageError(too_new(batch, version))
        if not fields:
            raise UsageError(
                f"the broker at {self.link.address} has no batch {quoted(batch)}; see `pns status`"
            )
        named = dict(zip(map(bytes.decode, fields[::2]), fields[1::2], strict=True))
        return Head(float(now), version, named, held, [msgspec.json.decode(s, type=Solving) for s in solving])

    def checkpoints(self, batch: str) -> list[bytes]:
        """The best record so far of each long solve, as lines of JSON."""
        return list(self._run("checkpoints", batch))

    def _results_key(self, batch: str) -> str:
        if batch not in self._versions:
            self._versions[batch] = self._run("head", batch)[1]
        return f"pns:{self._versions[batch]}:{batch}:results"

    def read(self, batch: str, cursor: bytes, wait: float = 0.0) -> tuple[list[bytes], bytes]:
        """Some of the records after the cursor, as lines of JSON, and the cursor after them."""
        streams, block = {self._results_key(batch): cursor}, round(wait * 1000) or None
        reply = self.link.call(lambda: self.link.client.xread(streams, ENTRIES_A_READ, block))
        entries = reply[0][1] if reply else []
        lines = [line for _, fields in entries for line in fields[b"lines"].split(b"\n")]
        return lines, entries[-1][0] if entries else cursor

    def forget(self, batch: str, cursor: bytes) -> None:
        """Drop the records before the cursor."""
        key = self._results_key(batch)
        self.link.call(lambda: self.link.client.xtrim(key, minid=cursor, approximate=False))

    def retry_failed(self, batch: str) -> None:
        self._run("retry_failed", batch)

    def cancel(self, batch: str) -> None:
        """Give every instance that has no record a `cancelled` one. This needs no worker."""
        self._head(batch)
        while left := self._run("cancel", batch):
            chunk = Chunk.stored(left[0].decode(), *left[1:])
            self.settle(batch, chunk, cancelled(chunk))

    def delete(self, batch: str) -> None:
        self._run("delete", batch)


class BatchEndedError(UsageError):
    """The batch takes no more instances."""


def too_new(batch: str, version: int) -> str:
    return (
        f"batch {quoted(batch)} has format version {version}, and this pnsbatch knows only {FORMAT_VERSION}; "
        "upgrade pnsbatch"
    )


def _knows_something(record: bytes) -> bool:
    known = msgspec.json.decode(record, type=Solving)
    return known.objective is not None or known.bound is not None
