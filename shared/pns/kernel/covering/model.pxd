# The kernel's data, and its notation.
#
# Variables are 0-1: first the units, then one for each much-used material, which says that it is needed.
# A row is "sum of its plain variables - sum of its negated ones >= rhs"; clauses and exclusions are rows.
# Row i has its plain variables at items[start[2i]:start[2i+1]] and its negated ones from there to
# start[2i+2]. Columns are stored the same way. j is a variable and i a row, in the numbering of one node;
# p and q are their places in the basis.

from pns.kernel.core.clock cimport Clock, is_late
from pns.kernel.core.memory cimport Block, Pool

cdef enum:
    FREE = -1
    UNDECIDED = 2  # in `point`: the variable belongs to another component

cdef enum:  # what a look at a node may end in
    CLOSED = -1  # nothing of interest is left in it
    NARROWED = -2  # variables were fixed, and it needs its bound again

cdef enum:  # as in pns.structure.network
    RAW, INTERMEDIATE, PRODUCT, OPTIONAL

cdef enum:  # why a search ends early
    RUNNING, OUT_OF_TIME, STALLED, OUT_OF_NODES


cdef struct Lists:
    int* start
    int* items

cdef struct Graph:
    int units, materials, exclusions
    int* kinds
    int* variable  # of each material; -1 if it has none
    Lists inputs, outputs, makers, consumers
    Lists groups, members  # the exclusions of each unit, and the units of each exclusion


# The way back from a reduced network to the whole one.
cdef struct Trail:
    int* kept  # of each unit, its number in the whole network; NULL if that was not reduced
    int* steps  # three numbers for each: see reductions/draft.pxd
    int size, room
    double offset  # the weight that the reductions have settled


# Rows that wait to join a node, in the root's numbering.
cdef struct NewRows:
    Block* blocks
    int count, size, count_room, size_room
    int* start
    int* items
    int* rhs


# k rows are tight and k variables basic. Only the inverse of that k by k part is kept, densely:
# inverse[q * stride + p] is how basic variable p moves with the slack of tight row q.
cdef struct Basis:
    Block* blocks
    int k, stride
    int* basic
    int* tight
    double* dual
    double* norm  # steepest-edge weight of each basic variable
    double* inverse


# A subproblem that stands alone, so that it can shrink, take cuts, or fall into components.
cdef struct Node:
    # The matrix, which a child borrows from its parent until it compacts.
    Block* matrix_blocks
    int n, m
    int first_cut  # rows from here on follow from the others, and may be dropped
    int* variable  # the root's number for each variable
    double* cost
    double offset  # the weight of the variables that were compacted away
    Lists rows, columns
    int* rhs

    # What is fixed.
    Block* state_blocks
    int free
    int* fixed  # FREE, 0 or 1
    int* room  # how many more of a row's literals may fail
    int* need  # how many more must hold
    int* uses  # [2j], [2j+1]: the unsatisfied rows, cuts aside, in which j is plain, and negated

    # The linear relaxation.
    Basis basis
    int* column_place  # -1 if not basic
    int* row_place  # -1 if not tight
    double* x
    double* slack
    double* reduced  # of the nudged costs
    double* side  # 1 if nonbasic at 0, -1 if nonbasic at 1, 0 if basic or fixed
    double* row_norm
    double density  # a running mean of the entries of the inverse that a pivot touches
    double nudge  # how far the costs are perturbed against degeneracy
    bint moved  # a fixing has cut off x
    double* multiplier  # of each row, from the simplex or from subgradient steps
    bint lagrangian  # there is no basis: subgradient steps bound this node
    double bound


# The best assignment of some variables: all of them, or those of one component.
cdef struct Incumbent:
    double limit  # only structures that weigh at most this are of interest
    double weight
    bint found
    int count
    int* scope
    int* values


# The state of one tree: the main one, a component's, or a neighbourhood's.
cdef struct Tree:
    int depth
    double explored  # the share of it that is closed
    double open_bound  # of the nodes that are left open
    double floor  # a bound from outside the tree
    long long began, improved  # the work at its start, and at its last better structure
    long long node_limit  # of a neighbourhood; 0 in other trees
    bint guessed  # a component was fixed at values that are not proved best
    bint tried_deep_cuts
    bint has_root
    Node root  # a copy from before the first branching
    long long next_improvement
    int improvements
    long long next_turn  # of its rivals
    void* rivals  # the Python object that holds them, once one has begun
    double region  # the share of the best structure that a neighbourhood sets free


cdef struct Scratch:
    int m
    Block* blocks
    double* alpha  # all zero between uses
    double* row_change  # all zero between uses
    double* rho
    double* column
    double* tau
    double* ones
    int* touched  # the places where rho is not zero
    int touched_count
    double* gain  # the true reduced costs of the last bound
    int* queue
    int queued
    int* candidates
    int* column_map
    int* row_map
    int* row_list


cdef struct Search:
    Pool* pool
    Clock clock
    Block* blocks
    Graph graph  # what is searched
    Graph whole  # the same before the reductions
    Trail trail
    NewRows new_rows
    Scratch scratch

    int variables
    double* weights
    double* point  # for each variable, its value on the way to the current node
    int* local  # all -1 between uses
    double* pseudo_sum  # [2v], [2v+1]: the bound's gain per unit of change, down and up
    int* pseudo_count
    double pseudo_total[2]
    int pseudo_seen[2]

    bint exact  # the weights are whole numbers
    double step
    int* required  # of each unit; NULL if none is
    int* hint  # of each unit of the whole network: whether it is in the starting structure; or NULL
    bint has_negative
    bint covering  # no row has a negated variable
    bint has_cliques  # clique cuts were found at a root, so other nodes look for them too
    bint keeps_basis  # only the largest basis ends the simplex, however dense its inverse
    bint one_optimum  # reductions may drop structures, as long as a lightest one stays
    bint checks_paths  # S3 is not implied, and is enforced by cuts
    Incumbent best  # of the tree that is being searched
    Incumbent answer  # of the main tree, at any time
    double bound  # likewise
    double floor  # a bound that was known beforehand
    void* ranking  # the Python object that keeps the K best, if more than one is asked for

    void* rivals  # a Python list that keeps each tree's rivals alive; NULL if the trees search alone

    Tree tree
    # The tree's own functions, for the modules that it calls and that start trees in turn.
    int (*solve_root)(Search*, Node*) except -1 nogil
    int (*explore)(Search*, Node*) except -1 nogil

    long long nodes
    unsigned long long random
    double patience  # the work that a tree gets before it may count as stalled
    size_t most_memory
    int stop


cdef inline int must_stop(Search* search) except -1 nogil:
    if is_late(&search.clock):
        search.stop = OUT_OF_TIME
    return search.stop != RUNNING


cdef inline unsigned int draw(Search* search, unsigned int below) noexcept nogil:
    search.random = search.random * 6364136223846793005ULL + 1442695040888963407ULL
    return <unsigned int>(((search.random >> 32) * below) >> 32)
