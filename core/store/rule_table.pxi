# The rules of a model. A copy shares the store, so that it can have more rules than the original.

cdef class Rules:
    def __init__(self, Store store):
        self.store = store

    def __dealloc__(self):
        free(self.items)

    def __len__(self):
        return self.size

    def __reduce__(self):
        return type(self), (self.store,), self.__getstate__()

    def __getstate__(self):
        return (<char*>self.items)[: self.size * sizeof(Rule)] if self.size else b""

    def __setstate__(self, bytes items):
        cdef size_t at
        for at in range(len(items) // sizeof(Rule)):
            self.add((<const Rule*><const char*>items)[at])

    cdef int add(self, Rule rule) except -1:
        if self.size == self.room:
            self.items = <Rule*>grown(self.items, &self.room, sizeof(Rule))
        self.items[self.size] = rule
        self.size += 1
        self.changes += 1
        return self.size - 1

    def set_weight(self, int number, weight):
        if not 0 <= number < self.size:
            raise IndexError(number)
        self.items[number].weight = to_number(self.store, weight)
        self.changes += 1
