# Some literal is true whose item a result reaches. So the result is at least the least item that is still open.
# That a true literal's item is reached takes only a precedence.

cdef class Element(Propagator):
    cdef int result, count
    cdef int* literals
    cdef int* items

    def __init__(self, int result, literals, items):
        self.result, self.count = result, len(items)
        self.literals, self.items = self.copied(literals), self.copied(items)
        self.sides = [*[literal ^ 1 for literal in literals], *items]

    cdef int propagate(self, Trail trail) except -1:
        cdef int at
        cdef int64_t least = trail.high(self.result) + 1
        trail.ticks += 2 * self.count
        for at in range(self.count):
            if trail.value[self.literals[at]] >= 0:
                least = min(least, trail.low[self.items[at]])
        if least <= trail.low[self.result]:
            return 1
        for at in range(self.count):
            if trail.low[self.items[at]] >= least:
                trail.note(self.items[at], least)
            else:
                trail.note_true(self.literals[at] ^ 1)
        return self.infer(trail, self.result, least)
