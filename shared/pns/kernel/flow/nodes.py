"""The nodes that wait, least bound first. While memory is short new ones go on a stack, which stays small."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import Block, give_back, take
from cython.cimports.pns.kernel.flow.cuts import drop_cuts, load_cut, release
from cython.cimports.pns.kernel.flow.model import Cut, Node, Search

from pns.kernel.core.hints import Pointer

MEMORY = cython.declare(cython.size_t, 70_000_000)  # bytes


def is_crowded(search: Search) -> bool:
    """Whether a new node would go on the stack, and so be the next to come back."""
    return search.stack != cython.NULL or search.pool.in_use > MEMORY


def postpone(search: Search, u: int, choice: int, distance: float, bound: float) -> int:
    """Keep the node in hand for later, with this decision added."""
    lp, pool, pointer = (
        cython.address(search.relaxation),
        cython.address(search.pool),
        cython.sizeof(cython.p_void),
    )
    count = 0
    for i in range(search.base_rows, lp.m):
        count += lp.basis.side[lp.n + i] != 0
    blocks = cython.declare(cython.pointer[Block], cython.NULL)
    size = cython.sizeof(Node) + count * (pointer + 1) + search.n + lp.n + search.base_rows
    node = cython.cast(cython.pointer[Node], take(pool, cython.address(blocks), size))
    node.blocks, node.bound, node.order, node.depth = (
        blocks,
        max(bound, search.bound),
        search.made_nodes,
        search.depth + 1,
    )
    node.unit, node.choice, node.distance, node.cut_count = u, choice, distance, 0
    node.cuts = cython.cast(cython.pointer[cython.pointer[Cut]], node + 1)
    node.state = cython.cast(cython.p_char, node.cuts + count)
    node.side = node.state + search.n
    memcpy(node.state, search.state, search.n)
    for j in range(lp.n + search.base_rows):
        node.side[j] = cython.cast(cython.int, lp.basis.side[j]) + 1
    for i in range(search.base_rows, lp.m):
        if lp.basis.side[lp.n + i] != 0:
            node.cuts[node.cut_count] = search.cuts[i]
            search.cuts[i].users += 1
            node.cut_count += 1
    search.made_nodes += 1
    if is_crowded(search):
        node.least = min(node.bound, search.stack.least) if search.stack else node.bound
        node.below, search.stack = search.stack, node
        return 0
    if search.heap_size == search.heap_room:
        blocks, search.heap_blocks, search.heap_room = (
            search.heap_blocks,
            cython.NULL,
            2 * search.heap_room + 32,
        )
        memory = take(pool, cython.address(search.heap_blocks), search.heap_room * pointer)
        if search.heap_size:
            memcpy(memory, search.heap, search.heap_size * pointer)
        search.heap = cython.cast(cython.pointer[cython.pointer[Node]], memory)
        give_back(pool, cython.address(blocks))
    place = search.heap_size
    while place and _is_before(node, search.heap[(place - 1) // 2]):
        search.heap[place] = search.heap[(place - 1) // 2]
        place = (place - 1) // 2
    search.heap[place] = node
    search.heap_size += 1
    return 0


def _is_before(a: Node, b: Node) -> bool:
    return a.bound < b.bound or (a.bound == b.bound and a.order > b.order)


def least_waiting(search: Search) -> float:
    least = search.heap[0].bound if search.heap_size else INFINITY
    return min(least, search.stack.least) if search.stack else least


def take_next(search: Search) -> Pointer:
    """NULL if none is left."""
    heap, node = search.heap, search.stack
    if node:
        search.stack = node.below
    elif search.heap_size:
        size = search.heap_size = search.heap_size - 1
        node, last, place = heap[0], heap[size], 0
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and _is_before(heap[child + 1], heap[child])
            if not _is_before(heap[child], last):
                break
            heap[place], place = heap[child], child
        heap[place] = last
    return node


def resume(search: Search, node: Node) -> int:
    """Bring back its parent's state, cuts and basis."""
    lp = cython.address(search.relaxation)
    drop_cuts(search, -1)
    memcpy(search.state, node.state, search.n)
    for k in range(node.cut_count):
        load_cut(search, node.cuts[k])
    for j in range(lp.n + lp.m):
        lp.basis.side[j], lp.basis.weight[j] = node.side[j] - 1 if j < lp.n + search.base_rows else -1, 1
    lp.factorised = lp.priced = False
    search.depth = node.depth
    return 0


def discard(search: Search, node: Node) -> None:
    for k in range(node.cut_count):
        release(search, node.cuts[k])
    blocks = node.blocks
    give_back(cython.address(search.pool), cython.address(blocks))
