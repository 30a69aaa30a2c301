cimport cython

@cython.locals(by_sketch=dict, found=dict, folded=dict, has_words=bint, sketch="long long", sieve="long long")
cpdef dict likely_names(dict suspects, list names, bint is_eager)

@cython.locals(letter=Py_UCS4, code="long long", sketch="long long", before_last="long long", last="long long",
               mask="long long", is_apart=bint)
cdef long long _sketch(str name) except? -1

@cython.locals(bit="long long")
cdef long long _bit(long long sketch) noexcept

@cython.locals(letter=Py_UCS4, run=int)
cdef bint _has_word(str name) except -1

@cython.locals(other=str)
cdef _nearest(str name, dict others, bint is_eager)

@cython.locals(start=Py_ssize_t, end=Py_ssize_t, other_end=Py_ssize_t)
cdef bint _is_typo(str name, str other, bint is_eager) except -1
