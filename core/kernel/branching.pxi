# The next decision: that of the brancher whose turn it is; else an active variable if there is one; then tasks,
# earliest first; then any integer.

cdef enum:
    MOST_BRANCHERS = 4  # with the kernel's own choice

cdef class Branching(CuttingPlanes):
    cdef int64_t* guide  # by variable: its value in the solution that is followed
    cdef bint is_guided
    cdef Ints tasks  # the starts of all tasks
    cdef Ints integers  # of each the side to keep low; the cost terms come last
    cdef int next_integer  # those before it are fixed
    cdef list branchers  # None stands for the kernel's own choice.
    cdef double[MOST_BRANCHERS] turn_shares
    cdef double[MOST_BRANCHERS] turn_ticks  # that each has had, for its share
    cdef int turn
    cdef int64_t turn_start
    cdef Brancher brancher, advisor
    cdef public int64_t dispatch_until  # conflicts, up to which tasks come first: a greedy schedule

    def __dealloc__(self):
        free(self.guide)
        free(self.tasks.items)
        free(self.integers.items)

    cdef int make_room(self, int variables) except -1:
        self.guide = <int64_t*>resized(self.guide, variables, sizeof(int64_t))
        memset(self.guide + self.variables, 0, (variables - self.variables) * sizeof(int64_t))
        return ClauseReduction.make_room(self, variables)

    cdef void backjump(self, int level) noexcept:
        self.next_integer = 0
        if self.brancher is not None:
            self.brancher.backjumped()
        ClauseReduction.backjump(self, level)

    cdef int pass_turn(self) except -1:
        cdef int at
        self.turn_ticks[self.turn] += (self.ticks - self.turn_start) / self.turn_shares[self.turn]
        self.turn_start, self.turn = self.ticks, len(self.branchers) - 1
        for at in range(len(self.branchers)):
            if self.turn_shares[at] and self.turn_ticks[at] < self.turn_ticks[self.turn]:
                self.turn = at
        self.brancher = self.branchers[self.turn]
        if self.brancher is not None:
            self.brancher.backjumped()
        return 0

    cdef inline int decide(self, int side, int64_t bound) except -1:
        self.open_level()
        return self.lift(side, bound, DECIDED, 0)

    cdef int branch(self) except -1:
        """0 if all is fixed."""
        cdef int side, variable
        cdef int64_t width
        cdef int advice = -1
        cdef Fact decision
        if self.brancher is not None and self.brancher.choose(self, &decision):
            return self.decide(decision.side, decision.bound)
        if self.conflicts < self.dispatch_until and self.dispatch():
            return 1
        variable = self.most_active()
        if variable and self.advisor is not None:
            advice = self.advisor.advice(self, variable, self.pivot if self.is_integer[variable] else 1)
        if variable and not self.is_integer[variable]:
            side = self.side_to_try(variable) if advice < 0 else 2 * variable + 1 - advice
            return self.decide(side, when_true(side))
        if variable and (advice if advice >= 0 else self.is_guided and self.guide[variable] >= self.pivot):
            return self.decide(2 * variable, self.pivot)
        if variable:
            return self.decide(2 * variable + 1, 1 - self.pivot)
        if self.dispatch():
            return 1
        while self.next_integer < self.integers.size:
            side = self.integers.items[self.next_integer]
            width = self.high(side) - self.low[side]
            if width:  # its least value; but one that has been in conflicts could fail at each in turn, so it is halved
                return self.decide(side ^ 1, -self.low[side] - (width // 2 if self.splits[side >> 1] else 0))
            self.next_integer += 1
        return 0

    cdef int dispatch(self) except -1:
        """Start the task that can start first, or of those the one that must."""
        cdef const int64_t* low = self.low
        cdef int at, side, first = 0
        for at in range(self.tasks.size):
            side = self.tasks.items[at]
            if low[side] + low[side ^ 1] < 0 and (
                not first or low[side] < low[first] or (low[side] == low[first] and low[side ^ 1] > low[first ^ 1])
            ):
                first = side
        self.ticks += self.tasks.size
        return first and self.decide(first ^ 1, -low[first])
