# A program's rows and its cuts, in whole numbers. The simplex method gets only those that have lately been broken.

cdef struct Term:
    int64_t coefficient
    int column

cdef struct Terms:
    Term* items
    int size
    int room

cdef struct Row:  # Its terms add up to `lower`, at least.
    int64_t lower
    double scale  # The simplex method has it times this.
    double magnitude  # of all its terms and its bound together
    double length
    int first, end
    int idle  # solves in which it had no multiplier
    bint is_equation, is_active, is_cut

cdef double WORD = 2.0**61
cdef double BROKEN = 1e-6  # of a row's length

cdef enum:
    TICKS_PER_WORK = 300  # as in the kernel
    SLICE_TICKS = 3_000_000
    IDLE_SOLVES = 40  # after which a row leaves
    FEWEST_ADDED = 200  # rows in a round, if as many are broken


cdef inline int push_term(Terms* vector, int column, int64_t coefficient) except -1:
    if vector.size == vector.room:
        vector.items = <Term*>enlarged(vector.items, &vector.room, sizeof(Term))
    vector.items[vector.size] = Term(coefficient, column)
    vector.size += 1
    return 0


cdef int by_falling_value(const void* first, const void* second) noexcept nogil:
    cdef double difference = (<Entry*>second).value - (<Entry*>first).value
    return (difference > 0) - (difference < 0) if difference else (<Entry*>first).index - (<Entry*>second).index


cdef class Simplex(DualSimplex):
    cdef Row* pool
    cdef int pool_size, pool_room, given_rows
    cdef Terms terms
    cdef int* active  # by row of the simplex method: its place in the pool
    cdef int64_t* whole_costs
    cdef int64_t* uppers
    cdef int64_t* floors  # by column, for good
    cdef int64_t* ceilings
    cdef double cost_scale, cost_magnitude  # The simplex method has the costs divided by the first.
    cdef double disturbance  # by which the objective may be off
    cdef Entries broken
    cdef int64_t counted_ticks

    def __init__(self, program):
        cdef array.array starts = program.starts, columns = program.columns, coefficients = program.coefficients
        cdef array.array lowers = program.lowers, costs = program.costs, uppers = program.uppers
        cdef bytearray is_equation = program.is_equation
        cdef int at, row, count = len(costs)
        self.columns = count
        self.make_room(16)
        self.whole_costs, self.uppers, self.floors, self.ceilings = self.longs(count), self.longs(count), self.longs(count), self.longs(count)
        for at in range(count):
            self.whole_costs[at] = costs.data.as_longlongs[at]
            self.most[at] = self.uppers[at] = self.ceilings[at] = uppers.data.as_longlongs[at]
            self.cost_scale = max(self.cost_scale, fabs(<double>self.whole_costs[at]))
            self.cost_magnitude += fabs(<double>self.whole_costs[at]) * max(1, self.most[at])
        self.disturb_costs()
        for row in range(len(lowers)):
            for at in range(starts.data.as_ints[row], starts.data.as_ints[row + 1]):
                push_term(&self.terms, columns.data.as_ints[at], coefficients.data.as_longlongs[at])
            self.close_row(lowers.data.as_longlongs[row], is_equation[row], False)
        self.given_rows = self.pool_size

    def __dealloc__(self):
        free(self.pool)
        free(self.terms.items)
        free(self.broken.items)

    cdef int make_room(self, int more) except -1:
        self.active = <int*>self.longer(self.active, self.row_room, more, sizeof(int))
        return DualSimplex.make_room(self, more)

    cdef void disturb_costs(self) noexcept:
        """So little that the bound loses a small part of a unit, unless that would be lost among rounding errors."""
        cdef int at
        cdef double shift
        self.cost_scale = max(1.0, sqrt(self.cost_scale), self.cost_scale * 1e-4)
        for at in range(self.columns):
            shift = min(1e-5, 0.2 / (self.cost_scale * max(1.0, self.most[at]) * min(self.columns, 2000)))
            shift = max(shift, 10 * DUAL_TOLERANCE) * (1 + self.below(1000) / 1000.0) / 2
            self.costs[at] = self.whole_costs[at] / self.cost_scale + (shift if self.whole_costs[at] >= 0 else -shift)
            self.weights[at] = 1

    cdef int close_row(self, int64_t lower, bint is_equation, bint is_cut) except -1:
        """Of the terms since the last row's."""
        cdef int at, first = self.pool[self.pool_size - 1].end if self.pool_size else 0
        cdef double size, largest = 1, smallest = INFINITY, length = 0, magnitude = fabs(<double>lower)
        for at in range(first, self.terms.size):
            size = fabs(<double>self.terms.items[at].coefficient)
            largest, smallest, length = max(largest, size), min(smallest, size), length + size * size
            magnitude += size * max(1, self.uppers[self.terms.items[at].column])
        if self.pool_size == self.pool_room:
            self.pool = <Row*>enlarged(self.pool, &self.pool_room, sizeof(Row))
        size = 1 / max(sqrt(largest * min(smallest, largest)), largest * 1e-3)
        self.pool[self.pool_size] = Row(lower, size, magnitude, sqrt(max(1, length)), first, self.terms.size, 0, is_equation, False, is_cut)
        self.pool_size += 1
        return 0

    cdef inline double shortfall(self, const Row* row) noexcept:
        cdef double missing = row.lower
        cdef int at
        for at in range(row.first, row.end):
            missing -= self.terms.items[at].coefficient * self.x[self.terms.items[at].column]
        return (fabs(missing) if row.is_equation else missing) / row.length

    cdef int add_broken_rows(self, int first, int most) except -1:
        """Of the pool from that place on, those that are broken furthest. Gives how many."""
        cdef int at
        cdef double missing
        self.broken.size = 0
        for at in range(first, self.pool_size):
            if not self.pool[at].is_active and self.pool[at].magnitude < WORD:
                if (missing := self.shortfall(self.pool + at)) > BROKEN:
                    push_entry(&self.broken, at, missing * (1 + self.below(1000) * 1e-6))
        self.ticks += self.terms.size - (self.pool[first].first if first < self.pool_size else self.terms.size)
        if not self.broken.size:
            return 0
        qsort(self.broken.items, self.broken.size, sizeof(Entry), by_falling_value)
        most = min(most, self.broken.size)
        self.drop_idle_rows()
        if self.rows + most > self.row_room:
            self.make_room(self.rows + most)
        for at in range(most):
            self.activate(self.broken.items[at].index)
        self.copy_rows()
        return most

    cdef inline void activate(self, int place) noexcept:
        cdef int slack = self.columns + self.rows
        self.active[self.rows], self.basic[self.rows], self.pool[place].is_active, self.pool[place].idle = place, slack, True, 0
        self.is_basic[slack], self.weights[slack], self.rows = True, 1, self.rows + 1

    cdef void age_rows(self) noexcept:
        cdef int row
        for row in range(self.rows):
            self.pool[self.active[row]].idle = self.pool[self.active[row]].idle + 1 if self.is_basic[self.columns + row] else 0

    cdef void drop_idle_rows(self) noexcept:
        """Only those whose slacks are basic, so the basis stays one."""
        cdef int row, place, slack, kept = 0, basics = 0
        for row in range(self.rows):
            self.basic[basics] = self.basic[row]
            basics += self.basic[row] < self.columns
        for row in range(self.rows):
            place, slack = self.active[row], self.columns + row
            if self.is_basic[slack] and self.pool[place].idle > IDLE_SOLVES and not self.pool[place].is_equation:
                self.pool[place].is_active = False
                continue
            self.active[kept], self.weights[self.columns + kept] = place, self.weights[slack]
            self.is_basic[self.columns + kept] = self.is_basic[slack]
            if self.is_basic[slack]:
                self.basic[basics], basics = self.columns + kept, basics + 1
            kept += 1
        self.rows = kept

    cdef int copy_rows(self) except -1:
        """In floats, and without the columns that are fixed for good."""
        cdef int at, row, column
        cdef double value, lower
        cdef Row* own
        for column in range(self.columns):
            self.by_column[column].size = 0
        for row in range(self.rows):
            own, self.by_row[row].size = self.pool + self.active[row], 0
            lower = own.lower * own.scale
            for at in range(own.first, own.end):
                column, value = self.terms.items[at].column, self.terms.items[at].coefficient * own.scale
                if self.floors[column] == self.ceilings[column] and not self.is_basic[column]:
                    lower -= value * self.floors[column]
                else:
                    push_entry(self.by_row + row, column, value)
                    push_entry(self.by_column + column, row, value)
            self.most[self.columns + row], self.least[self.columns + row] = -lower, -lower if own.is_equation else -INFINITY
            self.ticks += 6 * (own.end - own.first)
        self.is_stale = True
        return 0

    cdef inline double dual(self, int row) noexcept:
        """The multiplier of a row in whole numbers, for the costs in whole numbers."""
        return -self.reduced[self.columns + row] * self.pool[self.active[row]].scale * self.cost_scale

    def solve_all_rows(self):
        cdef int status = self.solve(self.ticks + SLICE_TICKS, INFINITY)
        if status == UNFINISHED or (status == OPTIMAL and self.add_broken_rows(0, self.pool_size)):
            return None
        return status == OPTIMAL

    def take_work(self):
        work, self.counted_ticks = (self.ticks - self.counted_ticks) // TICKS_PER_WORK, self.ticks
        return work

    def values(self):
        return [self.x[column] for column in range(self.columns)]

    def duals(self):
        duals = [0.0] * self.pool_size
        for row in range(self.rows):
            duals[self.active[row]] = self.dual(row)
        return duals
