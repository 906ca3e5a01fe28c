# A hash table of the words in a text, and arrays that grow.

cdef enum:
    FIRST_SLOTS = 256


@cython.final
cdef class Symbols:
    def __init__(self, bytes content):
        self.text, self.mask, self.slots = content, FIRST_SLOTS - 1, <int*>calloc(FIRST_SLOTS, sizeof(int))
        if self.slots is NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.names)
        free(self.slots)

    cdef int find(self, int64_t start, int length, bint adds) except -2:
        """The number of the word there, or -1. A slot holds 1 more than a number."""
        cdef uint64_t mixed = length
        cdef int at
        for at in range(length):
            mixed = mixed * 31 + self.text[start + at]
        cdef unsigned int hash = (mixed * 0x9E3779B97F4A7C15ULL) >> 32, slot = hash & self.mask
        cdef const Name* name
        while self.slots[slot]:
            name = self.names + self.slots[slot] - 1
            if name.hash == hash and name.length == length and not memcmp(self.text + name.start, self.text + start, length):
                return self.slots[slot] - 1
            slot = (slot + 1) & self.mask
        if not adds:
            return -1
        if self.size == self.room:
            self.names = <Name*>grown(self.names, &self.room, sizeof(Name))
        self.names[self.size] = Name(start, NOTHING, length, hash)
        self.size += 1
        self.slots[slot] = self.size
        if 2 * <unsigned int>self.size > self.mask:
            double_slots(self)
        return self.size - 1


cdef int double_slots(Symbols symbols) except -1:
    cdef unsigned int slot, mask = 2 * symbols.mask + 1
    cdef int at
    cdef int* slots = <int*>calloc(<size_t>mask + 1, sizeof(int))
    if slots is NULL:
        raise MemoryError
    for at in range(symbols.size):
        slot = symbols.names[at].hash & mask
        while slots[slot]:
            slot = (slot + 1) & mask
        slots[slot] = at + 1
    free(symbols.slots)
    symbols.slots, symbols.mask = slots, mask
    return 0


cdef void* grown(void* items, int* room, size_t size) except NULL:
    cdef void* moved = realloc(items, (2 * <size_t>room[0] + 64) * size) if room[0] < 1 << 29 else NULL
    if moved is NULL:
        raise MemoryError
    room[0] = 2 * room[0] + 64
    return moved


cdef inline int append(Values* values, Value value) except -1:
    cdef Value* moved
    if values.size == values.room:
        if (moved := <Value*>realloc(values.items, (2 * values.room + 64) * sizeof(Value))) is NULL:
            raise MemoryError
        values.items, values.room = moved, 2 * values.room + 64
    values.items[values.size] = value
    values.size += 1
    return 0
