/* The sparse simplex's inner loops, without the branches that a compiler would give them. */

#include <stdint.h>

typedef double pns_two __attribute__((vector_size(16), may_alias, aligned(8)));
typedef int64_t pns_two_bits __attribute__((vector_size(16)));

static inline pns_two pns_minus_two(pns_two a, pns_two b, double tiny) {
    const pns_two_bits unsigned_bits = {INT64_MAX, INT64_MAX};
    pns_two rest = a - b, share = {tiny, tiny};
    pns_two size = (pns_two)((pns_two_bits)rest & unsigned_bits);
    pns_two noise = share * (pns_two)((pns_two_bits)b & unsigned_bits);
    return (pns_two)((pns_two_bits)rest & (pns_two_bits)(size > noise));
}

static inline double pns_minus(double a, double b, double tiny) {
    return pns_minus_two((pns_two){a, 0}, (pns_two){b, 0}, tiny)[0];
}

static inline double pns_above(double value, double test, double threshold) {
    pns_two values = {value, 0}, tests = {test, 0}, thresholds = {threshold, 0};
    return ((pns_two)((pns_two_bits)values & (pns_two_bits)(tests > thresholds)))[0];
}

static inline void pns_forward_pairs(long count, const int* start, const int* index, const double* value,
                                     const int* row, const double* pivot, double* pairs, double tiny) {
    pns_two* v = (pns_two*)pairs;
    for (long k = 0; k < count; k++) {
        pns_two_bits is_set = (pns_two_bits)(v[row[k]] != (pns_two){0, 0});
        if (!(is_set[0] | is_set[1])) continue;
        pns_two times = v[row[k]] = v[row[k]] / (pns_two){pivot[k], pivot[k]};
        for (long at = start[k], end = start[k + 1]; at < end; at++)
            v[index[at]] = pns_minus_two(v[index[at]], times * (pns_two){value[at], value[at]}, tiny);
    }
}
