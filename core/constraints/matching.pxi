# Each item has a true literal, for a value of its own. It keeps a matching of items to values, and where there
# is none, names items that have too few values between them. Clauses alone take exponential time to see that.

cdef class Matching(Propagator):
    cdef int count, stamp
    cdef int* starts  # of each item's options
    cdef int* literals  # by option
    cdef int* values  # by option, from 0
    cdef int* chosen  # by item: an option, or -1
    cdef int* holders  # by value: an item, or -1
    cdef int* stamps  # by value
    cdef int* reached_by  # by value: an option
    cdef int* owners  # by option: its item
    cdef int* queue

    def __init__(self, items):
        options = [(number, value, literal) for number, item in enumerate(items) for value, literal in item]
        owners, values, literals = zip(*options)
        self.count, self.queue = len(items), self.ints(len(items))
        self.owners, self.values, self.literals = self.copied(owners), self.copied(values), self.copied(literals)
        self.starts = self.ints(len(items) + 1)
        for number, item in enumerate(items):
            self.starts[number + 1] = self.starts[number] + len(item)
        self.chosen, self.holders = self.copied([-1] * len(items)), self.copied([-1] * (max(values) + 1))
        self.stamps, self.reached_by = self.ints(max(values) + 1), self.ints(max(values) + 1)
        self.sides, self.priority = [literal ^ 1 for literal in literals], COSTLY

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int item, option
        bounds.ticks += 2 * self.count
        for item in range(self.count):
            option = self.chosen[item]
            if option >= 0 and bounds.value[self.literals[option]] < 0:
                self.chosen[item] = self.holders[self.values[option]] = -1
        for item in range(self.count):
            if self.chosen[item] < 0 and not self.match(bounds, item):
                return 0
        return 1

    cdef int match(self, Bounds bounds, int first) except -1:
        """Breadth first, for a chain of items that each make way for the one before."""
        cdef int at, item, option, value, visited = 0, reached = 1
        self.stamp += 1
        self.queue[0] = first
        while visited < reached:
            item, visited = self.queue[visited], visited + 1
            bounds.ticks += self.starts[item + 1] - self.starts[item]
            for option in range(self.starts[item], self.starts[item + 1]):
                value = self.values[option]
                if bounds.value[self.literals[option]] < 0 or self.stamps[value] == self.stamp:
                    continue
                self.stamps[value], self.reached_by[value] = self.stamp, option
                if self.holders[value] < 0:
                    self.shift_along(option)
                    return 1
                self.queue[reached], reached = self.holders[value], reached + 1
        for at in range(reached):
            for option in range(self.starts[self.queue[at]], self.starts[self.queue[at] + 1]):
                if self.stamps[self.values[option]] != self.stamp:
                    bounds.cite_true(self.literals[option] ^ 1)
        return self.refute(bounds)

    cdef void shift_along(self, int option) noexcept:
        cdef int item, given_up
        while True:
            item = self.owners[option]
            given_up, self.chosen[item] = self.chosen[item], option
            self.holders[self.values[option]] = item
            if given_up < 0:
                return
            option = self.reached_by[self.values[given_up]]
