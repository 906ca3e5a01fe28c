# A result is at most the greatest of some sides. With their opposites, that is a minimum or an absolute value.
# That it is at least each of them takes only precedences.

cdef class Maximum(Propagator):
    cdef int result, count
    cdef int* items

    def __init__(self, int result, items):
        self.result, self.items, self.count = result, self.copied(items), len(items)
        self.sides = [result, *[item ^ 1 for item in items]]

    cdef int propagate(self, Trail trail) except -1:
        cdef int at, able = 0, last_able = 0
        cdef int64_t greatest = trail.high(self.items[0]), least = trail.low[self.result]
        trail.ticks += 2 * self.count
        for at in range(self.count):
            greatest = max(greatest, trail.high(self.items[at]))
            if trail.high(self.items[at]) >= least:
                able, last_able = able + 1, at
        if greatest < trail.high(self.result):
            greatest = max(greatest, least - 1)
            for at in range(self.count):
                trail.note(self.items[at] ^ 1, -greatest)
            return self.infer(trail, self.result ^ 1, -greatest)
        if able == 1 and trail.low[self.items[last_able]] < least:
            for at in range(self.count):
                if at != last_able:
                    trail.note(self.items[at] ^ 1, 1 - least)
            trail.note(self.result, least)
            return self.infer(trail, self.items[last_able], least)
        return 1
