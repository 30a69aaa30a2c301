from pns.kernel.core.clock cimport Clock
from pns.kernel.core.lp cimport Lp, Sparse
from pns.kernel.core.memory cimport Block, Pool

cdef enum:  # a unit's state in a node
    OPEN, ON, OFF

cdef enum:  # what a choice of a unit may return instead
    NONE = -2  # no unit is a candidate
    FIXED = -3  # units were decided, so the relaxation must be solved again
    CLOSED = -4  # nothing of interest is left in the node

cdef struct Unit:
    double fixed, variable, turnover, lower, upper
    double most  # no solution has a larger size
    double scale  # the problem's size at size 1
    int switch  # the column of its y, or -1
    int gate  # a unit with a switch that runs whenever this one does: itself, another, or -1
    bint required, forbidden, kept
    bint may_idle  # it is better left out than kept at size 0
    bint stays_idle  # it may belong in a structure even at size 0
    bint only_serves  # it is of no use unless one of its outputs is

cdef struct Material:
    double low, high  # of its net flow
    double used_low, used_high  # the same, once a unit in use has triggered its minimum
    double scale
    int row  # in both linear programs, or -1 if no sizes can break its limits

cdef struct Cut:  # value * the columns of `index` >= low. It holds in the node that made it, and below.
    Block* blocks
    int users, count
    double low
    int* index
    double* value

cdef struct Node:
    Block* blocks
    Node* below  # on the stack
    double bound
    double least  # the least bound from here down the stack
    long long order
    int unit, choice  # the decision that is still to be made in `state`
    double distance  # how far it moves the parent's y; 0 if it teaches nothing
    int depth, cut_count
    Cut** cuts
    char* state
    char* side  # the parent's basis

cdef struct Structure:
    double cost, turnover
    double running  # the variable cost
    unsigned long long key
    char* holds  # by unit
    double* sizes

cdef struct Row:  # one that is being written
    int count
    int* index
    double* value
    int* place  # by column: 1 more than where it stands in `index`

cdef struct Support:  # the units that run in the relaxation
    Sparse flows  # by material
    double* paid  # by unit: the y of its gate
    int* main  # by unit: the output that it is run for
    int* order  # materials, each after those that it is made from
    int* stack
    int* mark
    int* inside  # the materials with a potential
    int* crossing  # the units that touch them
    int* is_crossing
    int count, inside_count, crossing_count
    unsigned long long* serves  # by material: a bit for each demand that it leads to
    double* made
    double* net
    double* demand
    double* potential
    double* gain  # by unit: the potential that it makes at size 1

cdef struct Walk:  # of `improvement`, from one good structure to the next
    double* sizes
    double cost
    long long work, turns, seed
    double* charge  # by unit: the part of its fixed cost that counts in this turn
    double* outlay  # by material: the fixed costs of its best route,
    double* price  # and the cost of one more of it by that route
    double* amount  # how much of it is likely to be needed
    bint has_slopes  # some unit has a fixed cost
    long long guide  # the relaxation's pivots when it was last followed

cdef struct Search:
    Pool pool
    Block* blocks
    Clock clock
    int n, materials, products, switches
    Unit* unit
    Material* material
    Sparse arcs, flows  # net rates by unit, and by material
    Sparse triggers, touchers  # likewise, for minimums
    Sparse groups, groups_of  # exclusions
    double spread
    int widest

    Lp operation, relaxation
    int base_rows  # those of the relaxation that are no cuts
    Cut** cuts  # by row
    int* age  # by row: for how many solves it has been slack
    Row row
    Support support
    Walk walk

    char* state
    int* queue  # materials to examine
    int* queued
    int queue_size
    double* gains  # pseudocosts: at 2 * u + choice - ON, and at the end those of all units
    int* samples
    double* unit_scratch
    int* unit_list
    int* material_list

    Node** heap
    Block* heap_blocks
    int heap_size, heap_room
    Node* stack  # takes the new nodes while memory is short
    double bound  # of the node in hand
    double unsettled  # the least bound of a node in which nothing could be proved
    bint is_fractional  # its relaxation is
    int depth
    long long nodes, made_nodes, next_news
    void* tell  # a Python callable

    Structure** found  # cheapest first
    int wanted, found_count, found_room
    double cutoff
    Structure* trial
    Structure* rest
    char* chosen
    char* droppable
    char* stray
    unsigned long long* tried
    bint unbounded  # `operation` holds the ray


cdef inline double sum_margin(double cost, double turnover) noexcept nogil:
    return max(1e-9 * abs(cost), 1e-13 * turnover)  # PRECISION and NOISE of structure.findings
