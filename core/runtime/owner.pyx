# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Memory that lives as long as its owner."""


cdef class Owner:
    cdef void* zeroed(self, Py_ssize_t count, Py_ssize_t size) except NULL:
        cdef Block* block = <Block*>calloc(1, sizeof(Block) + count * size + 1)
        if block is NULL:
            raise MemoryError
        block.previous, self.blocks = self.blocks, block
        return block + 1

    cdef Ints* vectors(self, Py_ssize_t count) except NULL:
        cdef Ints* made = <Ints*>self.zeroed(count, sizeof(Ints))
        self.blocks.vectors = count
        return made

    cdef int* ints(self, Py_ssize_t count) except NULL:
        return <int*>self.zeroed(count, sizeof(int))

    cdef int64_t* longs(self, Py_ssize_t count) except NULL:
        return <int64_t*>self.zeroed(count, sizeof(int64_t))

    def __dealloc__(self):
        cdef Block* block
        cdef Py_ssize_t at
        while self.blocks:
            block, self.blocks = self.blocks, self.blocks.previous
            for at in range(block.vectors):
                free((<Ints*>(block + 1))[at].items)
            free(block)
