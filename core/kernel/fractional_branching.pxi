# Branching on a fractional column, by what branching on it has raised the bound before (pseudo-costs).

@cython.final
cdef class FractionalBranching(Brancher):
    cdef Relaxation relaxation
    cdef double* gains  # by column and direction, for a unit of change
    cdef double* tries
    cdef double all_gains, all_tries
    cdef int last  # the column and direction of the decision that is still to be judged, or -1
    cdef double last_objective, last_change

    def __init__(self, Relaxation relaxation):
        self.relaxation, self.last, self.all_gains, self.all_tries = relaxation, -1, 1e-6, 1
        self.gains = <double*>self.zeroed(2 * relaxation.lp.columns, sizeof(double))
        self.tries = <double*>self.zeroed(2 * relaxation.lp.columns, sizeof(double))

    cdef void judge(self) noexcept:
        cdef double gain
        if self.last >= 0:
            gain = max(0.0, self.relaxation.lp.objective - self.last_objective) / self.last_change
            self.gains[self.last], self.tries[self.last] = self.gains[self.last] + gain, self.tries[self.last] + 1
            self.all_gains, self.all_tries, self.last = self.all_gains + gain, self.all_tries + 1, -1

    cdef void backjumped(self) noexcept:
        self.judge()

    cdef inline double expected(self, int way) noexcept:
        return self.gains[way] / self.tries[way] if self.tries[way] else self.all_gains / self.all_tries

    cdef int choose(self, Bounds bounds, Fact* decision) except -1:
        cdef Relaxation relaxation = self.relaxation
        cdef int column, side, best = -1
        cdef double value, up, score, best_score = -1, least = 1e-3 * self.all_gains / self.all_tries
        self.judge()
        for column in relaxation.fractional.items[: relaxation.fractional.size]:
            side, value = relaxation.side_of[column], relaxation.lp.x[column] + relaxation.offsets[column]
            if bounds.low[side] < value < bounds.high(side):
                up = ceil(value) - value
                score = (least + (1 - up) * self.expected(2 * column)) * (least + up * self.expected(2 * column + 1))
                if score > best_score:
                    best, best_score = column, score
        bounds.ticks += 4 * relaxation.fractional.size
        if best < 0:
            return 0
        side, value = relaxation.side_of[best], relaxation.lp.x[best] + relaxation.offsets[best]
        cdef bint goes_up = value - floor(value) > 0.3
        if relaxation.is_current:
            self.last, self.last_objective = 2 * best + goes_up, relaxation.lp.objective
            self.last_change = ceil(value) - value if goes_up else value - floor(value)
        decision[0] = Fact(<int64_t>ceil(value), side, 0) if goes_up else Fact(-<int64_t>floor(value), side ^ 1, 0)
        return 1

    cdef int advice(self, Bounds bounds, int variable, int64_t pivot) noexcept:
        if not self.relaxation.is_current or variable >= self.relaxation.variables or not self.relaxation.column_of[variable]:
            return -1
        return self.relaxation.in_fractions(2 * variable) > pivot - 0.5
