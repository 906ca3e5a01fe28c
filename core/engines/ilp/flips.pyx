# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Every set of flips that a budget pays for and that mends all rows, by Balas's additive algorithm (1965)."""

from ...runtime.owner cimport *

cdef enum:
    STEPS_PER_WORK = 500  # so that a unit of work takes about a microsecond
    SLICE = 1_000_000  # steps between ticks
    MOST_OPEN = 1 << 24  # flips, on all of the path; that also keeps it to some thousand nodes


cdef class Flips(Owner):
    cdef int row_count, flip_count
    cdef int* starts  # of each flip's effects
    cdef int* rows
    cdef int64_t* effects
    cdef int64_t* prices
    cdef int64_t* surplus  # by row: below 0, it is broken
    cdef int64_t* reach  # the most surplus that a node's open flips can give it
    cdef int* helpers  # how many of those add to it
    cdef Ints* open  # those of each node on the path, cheapest first; a negative one has been tried
    cdef Ints* path
    cdef int64_t budget, steps
    cdef object tick, take
    cdef public int64_t nodes

    def __init__(self, list prices, list effects, list surplus, tick, take):
        """Flips come cheapest first, each with (row, effect) pairs. `take` gets each set that is found."""
        cdef int flip, at = 0, size = sum(map(len, effects))
        self.row_count, self.flip_count, self.tick, self.take = len(surplus), len(prices), tick, take
        self.starts, self.rows, self.effects = self.ints(len(prices) + 1), self.ints(size), self.longs(size)
        self.prices, self.open, self.path = self.longs(len(prices)), self.vectors(1), self.vectors(1)
        self.surplus, self.reach = self.longs(len(surplus)), self.longs(len(surplus))
        self.helpers = self.ints(len(surplus))
        for flip in range(self.flip_count):
            self.prices[flip] = prices[flip]
            for row, effect in effects[flip]:
                self.rows[at], self.effects[at] = row, effect
                at += 1
            self.starts[flip + 1] = at
        for at in range(self.row_count):
            self.surplus[at] = surplus[at]

    def limit(self, int64_t budget, int row, int64_t more):
        """Set the budget, and add to a row's surplus. During a run, both may only fall."""
        self.budget = budget
        self.surplus[row] += more

    def run(self):
        cdef int flip
        self.open.size = 0
        for flip in range(self.flip_count):
            push(self.open, flip)
        self.visit(0, 0)
        self.report()

    cdef int report(self) except -1:
        work, self.steps = self.steps // STEPS_PER_WORK, 0
        self.tick(work)
        return 0

    cdef int visit(self, int first, int64_t paid) except -1:
        """Its open flips are those from `first` on."""
        cdef int at, other, flip, row, end
        cdef int64_t effect, reach, left
        self.nodes += 1
        if self.open.size > MOST_OPEN:
            raise OverflowError
        if self.steps > SLICE:
            self.report()
        while (row := self.narrow(first)) == self.row_count:
            self.take([self.path.items[at] for at in range(self.path.size)])  # which must break a row
        if row < 0:
            return 0
        end, reach = self.open.size, self.reach[row]
        for at in range(first, end):
            flip = self.open.items[at]
            left = self.budget - paid - self.prices[flip]
            if left < 0 or reach < 0:
                break
            if (effect := self.effect_on(row, flip)) <= 0:
                continue
            self.open.items[at] = -1
            for other in range(first, end):
                if self.open.items[other] >= 0:
                    if self.prices[self.open.items[other]] > left:
                        break
                    push(self.open, self.open.items[other])
                self.steps += 1
            push(self.path, flip)
            self.apply(flip, 1)
            self.visit(end, paid + self.prices[flip])
            self.apply(flip, -1)
            self.path.size, self.open.size, reach = self.path.size - 1, end, reach - effect
        return 0

    cdef int narrow(self, int first) noexcept:
        """Close the flips that break a row for good. Gives the broken row with the fewest helpers.

        That is -1 if some row cannot be mended, and the number of rows if none is broken.
        """
        cdef int at, flip, row, kept, place, chosen = self.row_count
        for row in range(self.row_count):
            self.reach[row], self.helpers[row] = self.surplus[row], 0
        for at in range(first, self.open.size):
            self.count_help(self.open.items[at], 1)
        kept = first
        for at in range(first, self.open.size):
            flip = self.open.items[at]
            for place in range(self.starts[flip], self.starts[flip + 1]):
                if self.reach[self.rows[place]] + min(self.effects[place], 0) < 0:
                    self.count_help(flip, -1)
                    break
            else:
                self.open.items[kept] = flip
                kept += 1
        self.open.size = kept
        self.steps += 2 * self.row_count
        for row in range(self.row_count):
            if self.reach[row] < 0:
                return -1
            if self.surplus[row] < 0 and (chosen == self.row_count or self.helpers[row] < self.helpers[chosen]):
                chosen = row
        return chosen

    cdef inline void count_help(self, int flip, int sign) noexcept:
        cdef int place
        for place in range(self.starts[flip], self.starts[flip + 1]):
            self.reach[self.rows[place]] += sign * max(self.effects[place], 0)
            self.helpers[self.rows[place]] += sign * (self.effects[place] > 0)
        self.steps += 2 * (self.starts[flip + 1] - self.starts[flip]) + 2

    cdef inline int64_t effect_on(self, int row, int flip) noexcept:
        cdef int place
        for place in range(self.starts[flip], self.starts[flip + 1]):
            if self.rows[place] == row:
                return self.effects[place]
        return 0

    cdef inline void apply(self, int flip, int sign) noexcept:
        cdef int place
        for place in range(self.starts[flip], self.starts[flip + 1]):
            self.surplus[self.rows[place]] += sign * self.effects[place]
