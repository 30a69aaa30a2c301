from pns.kernel.covering.model cimport Lists, Node, Search


# target += by * (row or column `index` of the matrix)
cdef inline int scatter(Lists lists, int index, double by, double* target) noexcept nogil:
    cdef int at, first = lists.start[2 * index], middle = lists.start[2 * index + 1], end = lists.start[2 * index + 2]
    for at in range(first, middle):
        target[lists.items[at]] += by
    for at in range(middle, end):
        target[lists.items[at]] -= by
    return end - first


# The same for counters.
cdef inline int count_in(Lists lists, int index, int by, int* target) noexcept nogil:
    cdef int at, first = lists.start[2 * index], middle = lists.start[2 * index + 1], end = lists.start[2 * index + 2]
    for at in range(first, middle):
        target[lists.items[at]] += by
    for at in range(middle, end):
        target[lists.items[at]] -= by
    return end - first


# Move a nonbasic variable. Tight rows come loose until the simplex restores them.
cdef inline void shift(Node* node, int j, double value) noexcept nogil:
    if node.x[j] != value:
        scatter(node.columns, j, value - node.x[j], node.slack)
        node.x[j] = value
        node.moved = True


# The cost that the simplex works with: a little more than the true one, by a share that is fixed for
# each variable, so that ties do not stall it.
cdef inline double nudged(Node* node, int j) noexcept nogil:
    cdef unsigned int mixed = <unsigned int>node.variable[j] * 2654435761U
    return node.cost[j] + node.nudge * (1.0 + abs(node.cost[j])) * (1.0 + mixed / 4294967296.0)


cdef inline bint is_fractional(double value) noexcept nogil:
    return 1e-6 < value < 1 - 1e-6


# A covering problem with many units for each row. One with few rows is quick in any case.
cdef inline bint is_wide(Search* search, Node* node) noexcept nogil:
    return search.covering and node.m > 120 and node.free // 10 > node.m
