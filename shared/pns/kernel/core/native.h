/* The simplex's dense loops, written without branches so that the compiler turns them into vector code.
   None reorders a floating-point sum, so every processor and vector width gives the same bits. */

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__SANITIZE_ADDRESS__)
#define PNS_CHECKED 1
#else
#define PNS_CHECKED 0
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !PNS_CHECKED
#define PNS_WIDE __attribute__((target_clones("avx512f", "avx2", "default"), unused)) static
#else
#define PNS_WIDE __attribute__((unused)) static
#endif

/* Doubles of zero or more are ordered like their bits, and a maximum of integers may be taken in any order. */
static inline int64_t pns_bits(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* A score with an index in its low half, so that the greatest key tells where it was found. */
static inline int64_t pns_key(double score, int64_t index) {
    return (pns_bits(score) & ~(int64_t)0xFFFFFFFF) | index;
}

PNS_WIDE void pns_add_scaled(double* restrict to, const double* restrict x, double by, long n) {
    for (long i = 0; i < n; i++) to[i] += by * x[i];
}

PNS_WIDE void pns_drain_scaled(double* restrict to, double* restrict x, double by, long n) {
    for (long i = 0; i < n; i++) {
        to[i] += by * x[i];
        x[i] = 0;
    }
}

static inline void pns_eliminate_four(double* restrict a, double* restrict b, double* restrict c,
                                      double* restrict d, const double* restrict column, double* restrict tau,
                                      double ra, double rb, double rc, double rd, long width) {
    for (long p = 0; p < width; p++) {
        tau[p] += (ra * a[p] + rb * b[p]) + (rc * c[p] + rd * d[p]);
        a[p] += ra * column[p];
        b[p] += rb * column[p];
        c[p] += rc * column[p];
        d[p] += rd * column[p];
    }
}

PNS_WIDE void pns_eliminate(double* inverse, long stride, const int* rows, long count, const double* rho,
                            const double* restrict column, double* restrict tau, long k) {
    long width = (k + 7) & ~7L, at = 0;
    for (; at + 4 <= count; at += 4) {
        const int* q = rows + at;
        pns_eliminate_four(inverse + q[0] * stride, inverse + q[1] * stride, inverse + q[2] * stride,
                           inverse + q[3] * stride, column, tau, rho[q[0]], rho[q[1]], rho[q[2]], rho[q[3]], width);
    }
    for (; at < count; at++) {
        double* restrict row = inverse + rows[at] * stride;
        double share = rho[rows[at]];
        for (long p = 0; p < width; p++) {
            tau[p] += share * row[p];
            row[p] += share * column[p];
        }
    }
}

typedef double pns_pair __attribute__((vector_size(16), may_alias));

/* One loop for both signs: in a short column, the end of a loop costs more than its entries. */
static inline int pns_scatter_pair(const int* start, const int* items, double a, double b, double* pairs) {
    int first = start[0], negated = start[1], end = start[2];
    pns_pair signed_pairs[2] = {{a, b}, {-a, -b}};
    for (int at = first; at < end; at++) ((pns_pair*)pairs)[items[at]] += signed_pairs[at >= negated];
    return end - first;
}

PNS_WIDE void pns_move_rows(double* restrict slack, double* restrict norms, double* restrict pairs,
                            double shortfall, double norm, long m) {
    for (long i = 0; i < m; i++) {
        double moves = pairs[2 * i], next = norms[i] + moves * (moves * norm + 2 * pairs[2 * i + 1]);
        slack[i] -= shortfall * moves;
        norms[i] = next > 1 ? next : 1;
        pairs[2 * i] = pairs[2 * i + 1] = 0;
    }
}

PNS_WIDE int64_t pns_most_negative(const double* values, const double* norms, double tolerance, long n) {
    int64_t best = -1;
    for (long i = 0; i < n; i++) {
        int64_t key = pns_key(values[i] * values[i] / norms[i], i) | -(int64_t)!(values[i] < -tolerance);
        best = key > best ? key : best;
    }
    return best;
}

PNS_WIDE double pns_least_ratio(const double* alpha, const double* reduced, const double* side, double sign,
                                double smallest, double tolerance, long n) {
    int64_t least = pns_bits(INFINITY);
    for (long j = 0; j < n; j++) {
        double pivot = sign * side[j] * alpha[j], room = side[j] * reduced[j];
        double ratio = ((room > 0 ? room : 0) + tolerance) / pivot;
        int64_t bits = pns_bits(ratio), usable = -(int64_t)(pivot > smallest);
        bits = (bits & usable) | (INT64_MAX & ~usable);
        least = bits < least ? bits : least;
    }
    double ratio;
    memcpy(&ratio, &least, sizeof ratio);
    return ratio;
}

PNS_WIDE int64_t pns_largest_pivot(const double* alpha, const double* reduced, const double* side, double sign,
                                   double smallest, double reach, long n) {
    int64_t best = -1;
    for (long j = 0; j < n; j++) {
        double pivot = sign * side[j] * alpha[j];
        int64_t usable = (int64_t)(pivot > smallest) & (int64_t)(side[j] * reduced[j] <= reach * pivot);
        int64_t key = pns_key(pivot, j) | (usable - 1);
        best = key > best ? key : best;
    }
    return best;
}

/* Eight partial sums, added in a fixed order. */
PNS_WIDE double pns_deflect(double* restrict direction, const double* restrict lack,
                            const double* restrict multiplier, double share, long m) {
    for (long i = 0; i < m; i++) {
        double next = direction[i] + share * (lack[i] - direction[i]);
        direction[i] = (multiplier[i] > 0) | (next > 0) ? next : 0;
    }
    double sums[8] = {0};
    long i = 0;
    for (; i + 8 <= m; i += 8)
        for (int lane = 0; lane < 8; lane++) sums[lane] += direction[i + lane] * direction[i + lane];
    for (; i < m; i++) sums[0] += direction[i] * direction[i];
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

PNS_WIDE void pns_step_multipliers(double* restrict multiplier, const double* restrict direction, double by, long m) {
    for (long i = 0; i < m; i++) {
        double next = multiplier[i] + by * direction[i];
        multiplier[i] = next > 0 ? next : 0;
    }
}
