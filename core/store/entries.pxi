# Entries with their addends, and a hash table that finds an equal one.

cdef enum:
    FIRST_SLOTS = 256


cdef class Table:
    """Entry 0 is never looked up, so that an empty slot can be 0."""

    def __cinit__(self):
        self.rehash(FIRST_SLOTS)
        self.append(TRUTH, 0, NULL, 0)

    def __dealloc__(self):
        free(self.entries)
        free(self.addends.items)
        free(self.slots)

    cdef int append(self, int kind, Number constant, const Addend* items, int count) except -1:
        cdef int at
        if self.size == self.room:
            self.entries = <Entry*>grown(self.entries, &self.room, sizeof(Entry))
        self.entries[self.size] = Entry(constant, 0, 0, self.addends.size, count, 0, 0, 0, kind)
        for at in range(count):
            push(&self.addends, items[at].handle, items[at].factor)
        self.size += 1
        return self.size - 1

    cdef int find_or_append(self, int kind, Number constant, const Addend* items, int count) except -1:
        cdef unsigned int hash = hash_of(kind, constant, items, count), slot = hash & self.mask
        cdef const Entry* entry
        while self.slots[slot]:
            entry = self.entries + self.slots[slot]
            if entry.hash == hash and entry.kind == kind and entry.constant == constant and entry.count == count:
                if not count or not memcmp(self.addends.items + entry.first, items, count * sizeof(Addend)):
                    return self.slots[slot]
            slot = (slot + 1) & self.mask
        cdef int made = self.append(kind, constant, items, count)
        self.slots[slot], self.entries[made].hash = made, hash
        self.hashed += 1
        if self.hashed > self.mask // 5 * 3:
            self.rehash(2 * (self.mask + 1))
        return made

    cdef int rehash(self, unsigned int size) except -1:
        cdef int* slots = <int*>calloc(size, sizeof(int)) if size else NULL
        cdef unsigned int slot
        cdef int at
        if slots is NULL:
            raise MemoryError
        free(self.slots)
        self.slots, self.mask, self.hashed = slots, size - 1, 0
        for at in range(self.size):
            if self.entries[at].hash:
                slot = self.entries[at].hash & self.mask
                while slots[slot]:
                    slot = (slot + 1) & self.mask
                slots[slot] = at
                self.hashed += 1
        return 0


cdef inline unsigned int hash_of(int kind, Number constant, const Addend* items, int count) noexcept:
    """It is never 0, which marks an entry that is not in the table."""
    cdef uint64_t mixed = (<uint64_t>constant * 16 + kind) * 0x9E3779B97F4A7C15ULL
    cdef int at
    for at in range(count):
        mixed = ((mixed >> 32) ^ mixed ^ <uint64_t>items[at].handle ^ (<uint64_t>items[at].factor << 31)) * 0x9E3779B97F4A7C15ULL
    return <unsigned int>(mixed >> 32) | 0x80000000U


cdef void* grown(void* items, int* room, size_t size) except NULL:
    cdef int wanted = room[0] + room[0] // 2 + 64
    cdef void* moved = realloc(items, wanted * size) if wanted < 1 << 30 else NULL
    if moved is NULL:
        raise MemoryError
    room[0] = wanted
    return moved


cdef bytes as_bytes(const Addends* addends):
    return (<char*>addends.items)[: addends.size * sizeof(Addend)] if addends.size else b""


cdef int restore(Table table, bytes entries, bytes addends) except -1:
    cdef const Addend* items = <const Addend*><const char*>addends
    cdef size_t at
    table.size = len(entries) // sizeof(Entry)
    while table.room < table.size:
        table.entries = <Entry*>grown(table.entries, &table.room, sizeof(Entry))
    memcpy(table.entries, <const char*>entries, len(entries))
    for at in range(len(addends) // sizeof(Addend)):
        push(&table.addends, items[at].handle, items[at].factor)
    return table.rehash(FIRST_SLOTS << (<object>(table.size // (FIRST_SLOTS // 2))).bit_length())
