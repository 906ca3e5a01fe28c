# A result is at most the greatest of some sides. With their opposites, that is a minimum or an absolute value.
# That it is at least each of them takes only precedences.

cdef class GreatestItem(Propagator):
    cdef int result, count
    cdef int* items

    def __init__(self, int result, items):
        self.result, self.items, self.count = result, self.copied(items), len(items)
        self.sides = [result, *[item ^ 1 for item in items]]

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at, able = 0, last_able = 0
        cdef int64_t greatest = bounds.high(self.items[0]), least = bounds.low[self.result]
        bounds.ticks += 2 * self.count
        for at in range(self.count):
            if bounds.low[self.items[at]] >= bounds.high(self.result):
                return self.retire(bounds)
            greatest = max(greatest, bounds.high(self.items[at]))
            if bounds.high(self.items[at]) >= least:
                able, last_able = able + 1, at
        if greatest < bounds.high(self.result):
            return self.infer_lazily(bounds, self.result ^ 1, -max(greatest, least - 1))
        if able == 1 and bounds.low[self.items[last_able]] < least:
            for at in range(self.count):
                if at != last_able:
                    bounds.cite(self.items[at] ^ 1, 1 - least)
            bounds.cite(self.result, least)
            return self.infer(bounds, self.items[last_able], least)
        return 1

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        cdef int at
        for at in range(self.count):
            bounds.cite(self.items[at] ^ 1, bound)
        return 0
