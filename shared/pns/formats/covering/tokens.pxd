cimport cython

cdef class Tokens:
    cdef readonly str text
    cdef readonly Py_ssize_t count
    cdef int[::1] codes
    cdef readonly list others

    @cython.locals(codes="int[::1]", letter=Py_UCS4, count=Py_ssize_t, position=Py_ssize_t, length=int, value=int)
    cdef _scan(self, str text)

    cdef int _code_of(self, str text, Py_ssize_t start, Py_ssize_t end) except? -1

    @cython.locals(code=int)
    cpdef number(self, Py_ssize_t at)

    @cython.locals(codes="int[::1]", starts=list, ends=list, number=int, size=int)
    cpdef tuple lists(self, Py_ssize_t at, int count, int lead, str kind, int most)

    @cython.locals(codes="int[::1]", at=Py_ssize_t)
    cpdef require_indices(self, Py_ssize_t start, Py_ssize_t end, str kind, int number, int least, int most)

    @cython.locals(codes="int[::1]", flat=tuple, members=list, number=int, start=int, end=int, at=int)
    cpdef list named(self, list starts, list ends, list names)

    @cython.locals(codes="int[::1]", borders="int[::1]", holders=list, flat=tuple,
                   number=int, start=int, end=int, at=int)
    cpdef list transposed(self, list starts, list ends, list names, int most)

@cython.locals(number=int)
cpdef list numbered(str letter, int count)

@cython.locals(letter=Py_UCS4, count=Py_ssize_t, was_space=bint, is_space=bint)
cpdef Py_ssize_t count_words(str text)
