"""Instances into chunks. A Celery task costs as much as twenty small solves, so small instances share one."""

from collections.abc import Iterable, Iterator

from pns.formats.sources import Instance
from pns.queue.messages import Chunk

CHUNK_INSTANCES = 1000
CHUNK_BYTES = 2 << 20
ALONE_BYTES = 32 << 10  # some 400 units, whose solve outweighs a task
MOST_BYTES = 500 << 20  # Redis takes no value over 512 MB


def fitted(instance: Instance) -> Instance:
    """The instance, or in its place the reason why no broker would take it."""
    if len(instance.data) <= MOST_BYTES:
        return instance
    return Instance(
        instance.id, b"", f"larger than the {MOST_BYTES >> 20} MB of a batch's instance; use pns solve"
    )


def pack(instances: Iterable[Instance]) -> Iterator[Chunk]:
    """Chunks grow with the batch, so that a few instances still spread over all slots."""
    packed, small, size = 0, list[Instance](), 0
    for instance in instances:
        if len(instance.data) >= ALONE_BYTES:
            yield Chunk(packed, [instance])
            packed += 1
            continue
        small.append(instance)
        size += len(instance.data)
        if len(small) > packed // 2 or len(small) == CHUNK_INSTANCES or size >= CHUNK_BYTES:
            yield Chunk(packed, small)
            packed, small, size = packed + len(small), [], 0
    if small:
        yield Chunk(packed, small)
