"""Clique cuts (Padberg): if no two of some literals can both fail, then at most one of them can.

Exclusions and clauses of two literals give such pairs. Literal 2j is variable j, and 2j + 1 its negation.
"""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import FREE, Node, Search, draw
from cython.cimports.pns.kernel.covering.rows import open_row, push

from pns.kernel.core.hints import Ints

VIOLATION = cython.declare(cython.double, 0.1)  # the least that makes a cut worth a row
MOST_WORK = cython.declare(cython.longlong, 20)  # for each entry of the matrix


def write_cliques(search: Search, node: Node) -> int:
    """Grow a clique from each literal that partly fails and is in no cut of this round. Returns the cuts."""
    start, pairs = node.rows.start, 0
    for i in range(node.first_cut):
        is_mixed = start[2 * i] < start[2 * i + 1] < start[2 * i + 2]  # implications alone make no clique
        pairs += node.room[i] == 1 and node.need[i] > 0 and not is_mixed
    if pairs < 3:
        return 0
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, literals = cython.address(blocks), 2 * node.n
    seen, is_cut = ints(search.pool, owner, literals, 0), ints(search.pool, owner, literals, 0)
    members, candidates = ints(search.pool, owner, literals, 0), ints(search.pool, owner, literals, 0)
    stamp, written, end = 0, 0, search.clock.work + MOST_WORK * start[2 * node.m]
    shift = draw(search, literals)  # so that later rounds try other cliques
    for turn in range(literals):
        literal = (turn + shift) % literals
        total = _failure(node, literal)
        if node.fixed[literal >> 1] != FREE or is_cut[literal] or not 0.1 < total < 0.99:
            continue
        if search.clock.work > end:
            break
        stamp += 1
        members[0], size = literal, 1
        count = _list_conflicts(search, node, literal, seen, stamp, candidates)
        while count:
            best, best_score = 0, -1.0
            for at in range(count):
                score = _failure(node, candidates[at]) + 0.01 * (not is_cut[candidates[at]])
                if score > best_score:
                    best, best_score = candidates[at], score
            members[size], total = best, total + _failure(node, best)
            size, stamp, kept = size + 1, stamp + 1, 0
            _list_conflicts(search, node, best, seen, stamp, cython.NULL)
            for at in range(count):
                candidates[kept] = candidates[at]
                kept += seen[candidates[at]] == stamp
            count = kept
        if total > 1 + VIOLATION:
            written += _write_clique(search, node, members, size)
            for at in range(size):
                is_cut[members[at]] = True
    give_back(search.pool, owner)
    return written


def _failure(node: Node, literal: int) -> float:
    return node.x[literal >> 1] if literal & 1 else 1 - node.x[literal >> 1]


def _list_conflicts(search: Search, node: Node, literal: int, seen: Ints, stamp: int, found: Ints) -> int:
    """Stamp and count the free literals that cannot fail with this one. `found` lists them, unless NULL."""
    count, start, items = 0, node.rows.start, node.rows.items
    for entry in range(node.columns.start[literal], node.columns.start[literal + 1]):
        i = node.columns.items[entry]
        if i >= node.first_cut or node.room[i] != 1:
            continue
        for at in range(start[2 * i], start[2 * i + 2]):
            other = 2 * items[at] + (at >= start[2 * i + 1])
            if items[at] != literal >> 1 and node.fixed[items[at]] == FREE and seen[other] != stamp:
                seen[other] = stamp
                if found:
                    found[count] = other
                count += 1
        search.clock.work += start[2 * i + 2] - start[2 * i]
    search.clock.work += node.columns.start[literal + 1] - node.columns.start[literal]
    return count


def _write_clique(search: Search, node: Node, members: Ints, size: int) -> int:
    rows = cython.address(search.new_rows)
    open_row(search, size)
    for negated in range(2):
        for at in range(size):
            if members[at] & 1 == negated:
                push(search, node.variable[members[at] >> 1])
        rows.start[2 * rows.count + negated + 1] = rows.size
    rows.rhs[rows.count] = size - 1 - (rows.size - rows.start[2 * rows.count + 1])
    rows.count += 1
    return 1
