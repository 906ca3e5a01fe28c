# cython: boundscheck=False, wraparound=False, cdivision=True
# Growing arrays, and an owner that frees them all.

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free, realloc


cdef struct Ints:
    int* items
    int size
    int room


cdef inline int grow(Ints* vector) except -1:
    if vector.room > 1 << 29:
        raise MemoryError
    cdef int room = 2 * vector.room + 4
    cdef int* items = <int*>realloc(vector.items, room * sizeof(int))
    if items is NULL:
        raise MemoryError
    vector.items, vector.room = items, room
    return 0


cdef inline int push(Ints* vector, int item) except -1:
    if vector.size == vector.room:
        grow(vector)
    vector.items[vector.size] = item
    vector.size += 1
    return 0


cdef struct Block:
    Block* previous
    Py_ssize_t vectors  # how many `Ints` follow this header, if it holds those


cdef class Owner:
    cdef Block* blocks
    cdef uint64_t seed

    cdef void* zeroed(self, Py_ssize_t count, Py_ssize_t size) except NULL
    cdef Ints* vectors(self, Py_ssize_t count) except NULL
    cdef int* ints(self, Py_ssize_t count) except NULL
    cdef int64_t* longs(self, Py_ssize_t count) except NULL

    cdef inline unsigned int random(self) noexcept:
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return self.seed >> 32

    cdef inline int below(self, int count) noexcept:
        return (<uint64_t>self.random() * <uint64_t>count) >> 32
