from ....core.store.store cimport Modelled, Store


cdef class Array(Modelled):
    cdef readonly str name
    cdef readonly int arity, size
    cdef dict listed, slices
    cdef tuple firsts
    # An array over a product of lists keeps no cells. Its variables are neighbours in the store.
    cdef Store store
    cdef int first
    cdef readonly tuple axes
    cdef tuple places  # for each axis: the place of each index, or the start of a range
    cdef Py_ssize_t place(self, int axis, index) except -2
    cdef object find(self, tuple key)
    cpdef tuple members(self)
