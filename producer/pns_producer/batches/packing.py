"""Instances into chunks. A Celery task costs as much as twenty small solves, so small instances share one."""

from collections.abc import Iterable, Iterator

from pns.formats.files.sources import Instance
from pns.queue.messages import Chunk

CHUNK_INSTANCES = 1000
CHUNK_BYTES = 2 << 20
SMALL_BYTES = 16 << 10  # some 200 units; past it an instance counts with the square of its size
ALONE_BYTES = 160 << 10  # which makes one of this size most of a chunk
ALONE_FORMATS = ("regret",)  # of a sweep: few bytes that stand for many solves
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
        if len(instance.data) >= ALONE_BYTES or instance.format in ALONE_FORMATS:
            yield Chunk(packed, [instance])
            packed += 1
            continue
        small.append(instance)
        size += max(len(instance.data), len(instance.data) ** 2 // SMALL_BYTES)
        if len(small) > packed // 2 or len(small) == CHUNK_INSTANCES or size >= CHUNK_BYTES:
            yield Chunk(packed, small)
            packed, small, size = packed + len(small), [], 0
    if small:
        yield Chunk(packed, small)
