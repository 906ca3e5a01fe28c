# Different numbers, by their bounds: a range that as many items lie within as it has values is closed to the others
# (Puget 1998). It needs no literals, so the width of the ranges does not matter.

cdef class HallIntervals(Propagator):
    cdef int count
    cdef int* items
    cdef int* orders  # for each direction, the items by their upper bounds
    cdef int64_t* lows
    cdef int64_t* highs

    def __init__(self, items):
        self.count, self.items, self.orders = len(items), self.copied(items), self.copied([*range(len(items))] * 2)
        self.lows, self.highs = self.longs(self.count), self.longs(self.count)
        self.sides, self.priority = [item ^ flip for item in items for flip in (0, 1)], COSTLY

    cdef int propagate(self, Bounds bounds) except -1:
        return self.raise_lows(bounds, 0) and self.raise_lows(bounds, 1)

    cdef int raise_lows(self, Bounds bounds, int flip) except -1:
        cdef int at, first, item, within
        cdef int* order = self.orders + flip * self.count
        cdef int64_t start, end
        cdef bint is_full
        for at in range(self.count):
            self.lows[at], self.highs[at] = bounds.low[self.items[at] ^ flip], bounds.high(self.items[at] ^ flip)
        sort_by(order, self.highs, self.count)
        bounds.ticks += 6 * self.count
        for first in range(self.count):
            start, within, is_full = self.lows[first], 0, False
            if self.highs[first] - start >= self.count:  # No range that it lies within can be full.
                continue
            bounds.ticks += 2 * self.count
            for item in order[: self.count]:
                if self.lows[item] < start:
                    continue
                if is_full and self.lows[item] <= end and bounds.low[self.items[item] ^ flip] <= end:
                    self.cite_within(bounds, flip, start, end, item)
                    bounds.cite(self.items[item] ^ flip, start)
                    if not self.infer(bounds, self.items[item] ^ flip, end + 1):
                        return 0
                within += 1
                if within == self.highs[item] - start + 1:
                    is_full, end = True, self.highs[item]
        return 1

    cdef int cite_within(self, Bounds bounds, int flip, int64_t start, int64_t end, int other) except -1:
        cdef int item
        for item in range(self.count):
            if item != other and self.lows[item] >= start and self.highs[item] <= end:
                bounds.cite(self.items[item] ^ flip, start)
                bounds.cite(self.items[item] ^ flip ^ 1, -end)
        bounds.ticks += self.count
        return 0
