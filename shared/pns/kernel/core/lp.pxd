# A sparse linear program: minimise cost * x, with A x + s = 0 and bounds on all of x and s.
# Variable j < n is a column, and n + i is the slack s of row i. Read `simplex` first.

from pns.kernel.core.clock cimport Clock
from pns.kernel.core.memory cimport Block, Pool

cdef enum:
    OPTIMAL, INFEASIBLE, UNBOUNDED
    CUT_OFF  # the bound has reached the cutoff
    STOPPED  # by the clock, or by the budget of pivots
    FAILED  # nothing could be proved

cdef enum:
    MOST_UPDATES = 200  # between two factorisations

cdef struct Sparse:  # vector k is index[start[k]:start[k + 1]], with its values
    int count, room
    int* start
    int* index
    double* value
    Block* blocks

cdef struct Etas:  # eta k divides entry row[k] by pivot[k], and subtracts that many times its vector
    Sparse vectors
    int* row
    double* pivot

cdef struct Basis:
    int* head  # by row: the basic variable that is solved for in it
    double* side  # by variable: 1 at its lower bound, -1 at its upper, 0 in the basis
    double* x
    double* reduced
    double* weight  # the squared norm of a basic variable's row of the inverse

cdef struct Lp:
    Pool* pool
    Block** owner
    Clock* clock
    int n, m, most_rows
    Sparse rows, columns
    double* cost
    double* turnover  # a cost is only known to a share of this
    double* lower
    double* upper
    Basis basis, kept  # `kept` is a copy to go back to
    int kept_etas, kept_updates

    Etas inverse, pending
    int updates
    double burden, factor_work  # the work that updates have added, and that of factorising anew

    bint transposed, factorised, priced  # what is up to date
    bint fresh  # x was solved for and refined since the last pivot
    bint exact  # only ties are tolerated, and no other violation however small
    bint patient  # the deadline does not hold
    bint probing  # the factors must stay, so that the kept basis can come back
    long long pivots
    double least_pivot, magnitude, objective
    double bound, doubt  # from `price`: what is proved, and how much further pivots could add
    double* scale  # by variable: the sum of the terms of its reduced cost
    double* ray

    double* rho  # the rest is scratch: by row,
    double* column
    double* tau
    double* pairs  # two for each row
    double* score
    int* row_count
    int* row_list
    int* row_mark
    double* alpha  # and by variable
    double* terms
    double* true_lower
    double* true_upper
    int* touched
    int* mark
    int* spread  # those whose alpha may not be 0
    int spread_count


# Numbers that differ by a smaller share of their terms are taken to be meant as equal.
cdef inline double tie() noexcept nogil:
    return 2e-15

cdef extern from "sparse.h" nogil:
    # a - b, or 0 where only a share `tiny` of b is left: rounding noise is stopped where it arises
    double minus "pns_minus"(double a, double b, double tiny) noexcept
    # value if test > threshold else 0
    double above "pns_above"(double value, double test, double threshold) noexcept
    # Apply etas to two vectors at once, whose entries alternate in `pairs`
    void forward_pairs "pns_forward_pairs"(long count, int* start, int* index, double* value, int* row, double* pivot, double* pairs, double tiny) noexcept

cdef inline void set_row_bounds(Lp* lp, int i, double low, double high) noexcept nogil:
    lp.lower[lp.n + i] = -high
    lp.upper[lp.n + i] = -low
