"""Arrays for one search. They are reused while it runs, and all freed when it ends, however it ends."""

import cython
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.memory import Block, Pool
from cython.cimports.pns.kernel.core.native import CHECKED

from pns.kernel.core.hints import Doubles, Ints, Pointer


def take(pool: Pool, owner: Pointer, size: int) -> Pointer:
    """A block that belongs to `owner`, the head of a list, until that is given back."""
    grade = 0
    room = cython.cast(cython.size_t, 256)
    while room < size:
        grade += 1
        room += room // 2
    block = pool.spare[grade]
    if block:
        pool.spare[grade] = block.next
    else:
        # The address sanitizer sees an overrun only in a block of the exact size.
        memory = malloc(2 * cython.sizeof(Block) + (size if CHECKED else room))
        if not memory:
            with cython.gil:
                raise MemoryError
        # Vector loads are quickest from the start of a cache line.
        block = cython.cast(cython.pointer[Block], (cython.cast(cython.size_t, memory) | 63) + 1)
        block.memory = memory
        block.grade, block.room, block.older = grade, room, pool.newest
        pool.newest = block
    pool.in_use += room
    block.next = owner[0]
    owner[0] = block
    return block + 1


def give_back(pool: Pool, owner: Pointer) -> None:
    while owner[0]:
        block = owner[0]
        owner[0] = block.next
        pool.in_use -= block.room
        if not CHECKED:
            block.next = pool.spare[block.grade]
            pool.spare[block.grade] = block


def empty(pool: Pool) -> None:
    while pool.newest:
        block = pool.newest
        pool.newest = block.older
        free(block.memory)


def ints(pool: Pool, owner: Pointer, count: int, value: int) -> Ints:
    """Filled with `value`, which is 0 or -1."""
    size = count * cython.sizeof(cython.int)
    return cython.cast(cython.p_int, memset(take(pool, owner, size), value, size))


def doubles(pool: Pool, owner: Pointer, count: int) -> Doubles:
    size = count * cython.sizeof(cython.double)
    return cython.cast(cython.p_double, memset(take(pool, owner, size), 0, size))


def copy_ints(pool: Pool, owner: Pointer, source: Ints, count: int, room: int) -> Ints:
    """With room for `room` numbers, of which only the first `count` are set."""
    target = take(pool, owner, room * cython.sizeof(cython.int))
    if count:
        memcpy(target, source, count * cython.sizeof(cython.int))
    return cython.cast(cython.p_int, target)


def copy_doubles(pool: Pool, owner: Pointer, source: Doubles, count: int, room: int) -> Doubles:
    target = take(pool, owner, room * cython.sizeof(cython.double))
    if count:
        memcpy(target, source, count * cython.sizeof(cython.double))
    return cython.cast(cython.p_double, target)
