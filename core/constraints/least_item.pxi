# Some literal is true whose item a result reaches. So the result is at least the least item that is still open.
# That a true literal's item is reached takes only a precedence.

cdef class LeastItem(Propagator):
    cdef int result, count
    cdef int* literals
    cdef int* items

    def __init__(self, int result, literals, items):
        self.result, self.count = result, len(items)
        self.literals, self.items = self.copied(literals), self.copied(items)
        self.sides = [*[literal ^ 1 for literal in literals], *items]

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at
        cdef int64_t least = bounds.high(self.result) + 1
        bounds.ticks += 2 * self.count
        for at in range(self.count):
            if bounds.value[self.literals[at]] > 0:
                return self.retire(bounds)
            if not bounds.value[self.literals[at]]:
                least = min(least, bounds.low[self.items[at]])
        return self.infer_lazily(bounds, self.result, least)

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        cdef int at
        for at in range(self.count):
            if bounds.low_when(self.items[at], event) >= bound:
                bounds.cite(self.items[at], bound)
            else:
                bounds.cite_true(self.literals[at] ^ 1)
        return 0
