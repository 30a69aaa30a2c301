from pns.kernel.core.memory cimport Block
cimport cython

from pns.kernel.covering.model cimport Node, Search

cdef int keep_root(Search* search, Node* node) except -1 nogil
@cython.locals(hopeless=bint, walks=bint, outdone=bint, share=double)
cdef int improve(Search* search) except -1 nogil
cdef int* _best_values(Search* search, Node* node, Block** owner) except NULL nogil
@cython.locals(at=int)
cdef int _walk_core(Search* search, long long effort, bint swaps) except -1 nogil
@cython.locals(finished=int)
cdef int _search_neighbourhood(Search* search) except -1 nogil
@cython.locals(at=int)
cdef int _free_region(Search* search, Node* node, int* values) except -1 nogil
