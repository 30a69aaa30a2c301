from pns.kernel.covering.model cimport Node, Search

cdef struct Walk:
    int* values
    int* chosen  # the units with value 1
    int chosen_count
    double weight
    int* cover  # of each row: how many chosen units cover it
    int* coverers  # the exclusive or of their numbers, which names the unit if there is just one
    int* open_rows
    int* open_place
    int open_count
    double* urgency  # of each row
    double* score  # of each unit: the urgency that taking it would cover, or dropping it uncover
    double* per_cost
    int* changed  # of each unit: the step at which it was last taken or dropped
    int* may_return  # one of its rows has changed since it was dropped
    int step

cdef int walk_covers(Search* search, Node* node, int* start, long long effort) except -1 nogil
cdef int _best_to_take(Search* search, Node* node, Walk* walk, int i) noexcept nogil
cdef int _best_to_drop(Search* search, Walk* walk, int spared) noexcept nogil
cdef void _take(Search* search, Node* node, Walk* walk, int j) noexcept nogil
cdef void _drop(Search* search, Node* node, Walk* walk, int place) noexcept nogil
cdef void _add_to_scores(Search* search, Node* node, Walk* walk, int i, double by) noexcept nogil
