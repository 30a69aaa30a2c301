# The little that needs C itself.

cdef extern from *:
    """
    #if defined(__SANITIZE_ADDRESS__)
    #define PNS_CHECKED 1
    #else
    #define PNS_CHECKED 0
    #endif

    /* Wide vectors where the processor has them. No loop here reorders a sum, so all give the same bits. */
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && !PNS_CHECKED
    #define PNS_WIDE __attribute__((target_clones("avx512f", "avx2", "default"), unused))
    #else
    #define PNS_WIDE __attribute__((unused))
    #endif

    PNS_WIDE static void pns_add_scaled(double* restrict to, const double* restrict x, double by, int n) {
        for (int i = 0; i < n; i++) to[i] += by * x[i];
    }
    PNS_WIDE static void pns_drain_scaled(double* restrict to, double* restrict x, double by, int n) {
        for (int i = 0; i < n; i++) { to[i] += by * x[i]; x[i] = 0; }
    }
    PNS_WIDE static void pns_eliminate(double* restrict row, const double* restrict column, double by,
                                       double* restrict sum, double share, int n) {
        for (int i = 0; i < n; i++) { sum[i] += share * row[i]; row[i] += by * column[i]; }
    }
    PNS_WIDE static void pns_move_rows(double* restrict slack, double* restrict norms, double* restrict pairs,
                                       double change, double scale, double norm, int n) {
        for (long i = 0; i < n; i++) {
            double moves = pairs[2 * i], ratio = moves * scale;
            double next = norms[i] + ratio * (ratio * norm - 2 * pairs[2 * i + 1]);
            slack[i] += change * moves;
            norms[i] = next > 1 ? next : 1;
            pairs[2 * i] = pairs[2 * i + 1] = 0;
        }
    }
    """
    const bint CHECKED "PNS_CHECKED"
    # to += by * x
    void add_scaled "pns_add_scaled"(double* to, double* x, double by, int n) noexcept nogil
    # The same, and x = 0
    void drain_scaled "pns_drain_scaled"(double* to, double* x, double by, int n) noexcept nogil
    # sum += share * row, then row += by * column
    void eliminate "pns_eliminate"(double* row, double* column, double by, double* sum, double share, int n) noexcept nogil
    # One pivot's effect on the rows' slacks and steepest-edge norms; pairs = 0
    void move_rows "pns_move_rows"(double* slack, double* norms, double* pairs, double change, double scale, double norm, int n) noexcept nogil
