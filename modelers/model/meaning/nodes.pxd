from ....core.store.store cimport Addend, Modelled, Number, Store


cdef class Node(Modelled):
    cdef readonly Store store
    cdef int handle  # It is -1 until a record or a sum is put into the store.
    cdef tuple given  # the parts of a record
    cdef Py_hash_t known_hash


cdef class Condition(Node):
    pass


cdef class Term(Node):
    cdef object least, most


cdef class Variable(Term):
    pass


cdef class Linear(Node):
    cdef Addend* items
    cdef Addend only  # Most have one addend, which then needs no memory of its own.
    cdef int count
    cdef Number constant


cpdef object view(Store store, int handle)
cdef int handle_of(Store store, value) except -1
cdef object popped_sum(Store store, int base, Number constant)
cdef int push_number(Store store, value, Number factor) except -1
cdef bint is_number(value) except -1
