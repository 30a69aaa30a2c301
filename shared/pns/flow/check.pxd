cimport cython

cdef double TOLERANCE, ROUNDING

@cython.locals(made=dict, used=dict, touched=dict, ordered=dict, fixed=dict, proportional=dict, given=dict,
               raw=set, bought=list, sold=list, is_raw=bint, is_touched=bint, turnover=double, size=double,
               lower=double, upper=double, weight=double, running=double, output=double, intake=double,
               net=double, gross=double, price=double)
cpdef checked_flows(problem, sizes, double cost, require=*, forbid=*)

cdef _check_choice(problem, list units, sizes, require, forbid)
@cython.locals(total=double, rate=double)
cdef _add_flows(dict totals, dict touched, names, rates, double size)
cdef double _first(own, default) except? -1
cdef _require_within(what, name, double value, double lower, double upper, double scale)
