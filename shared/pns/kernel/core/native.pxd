# A key packs a score and an index: keys compare as their scores do, and -1 is no key.

from libc.stdint cimport int64_t

cdef extern from "native.h" nogil:
    const bint CHECKED "PNS_CHECKED"  # built with the address sanitizer

    # to += by * x
    void add_scaled "pns_add_scaled"(double* to, double* x, double by, long n) noexcept
    # The same, and then x = 0
    void drain_scaled "pns_drain_scaled"(double* to, double* x, double by, long n) noexcept
    # For each q of `rows`: tau += rho[q] * inverse[q], then inverse[q] += rho[q] * column. Runs on to a multiple of 8.
    void eliminate "pns_eliminate"(double* inverse, long stride, int* rows, long count, double* rho, double* column, double* tau, long k) noexcept
    # pairs[item] += (a, b) for the plain items of the column at `start`, and -= for the negated ones
    int scatter_pair "pns_scatter_pair"(int* start, int* items, double a, double b, double* pairs) noexcept
    # One pivot's effect on the rows' slacks and steepest-edge norms, and then pairs = 0
    void move_rows "pns_move_rows"(double* slack, double* norms, double* pairs, double shortfall, double norm, long m) noexcept
    # The key of the value below -tolerance with the largest square for its norm
    int64_t most_negative "pns_most_negative"(double* values, double* norms, double tolerance, long n) noexcept
    # The first pass of the ratio test: how far the duals can go, within the tolerance
    double least_ratio "pns_least_ratio"(double* alpha, double* reduced, double* side, double sign, double smallest, double tolerance, long n) noexcept
    # The second pass: the key of the largest pivot within that reach
    int64_t largest_pivot "pns_largest_pivot"(double* alpha, double* reduced, double* side, double sign, double smallest, double reach, long n) noexcept

    # Turn the direction toward `lack` by `share`, but not below a multiplier of zero. Returns its squared norm.
    double deflect "pns_deflect"(double* direction, double* lack, double* multiplier, double share, long m) noexcept
    # multiplier = max(0, multiplier + by * direction)
    void step_multipliers "pns_step_multipliers"(double* multiplier, double* direction, double by, long m) noexcept


cdef inline int index_of(int64_t key) noexcept nogil:
    return <int>(key & 0x7FFFFFFF)
