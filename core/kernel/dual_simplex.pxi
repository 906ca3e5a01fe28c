# The dual simplex method, with steepest edges and a ratio test that flips bounds (Koberstein 2005).
#
# Every column has both bounds, so any basis is dual feasible once its columns stand at the right ends. A row
# says that its terms and its slack add up to 0. The costs are disturbed a little, against stalling. None of this has to
# be exact, since only the multipliers are used, and any multipliers give a true bound.

cdef enum:  # how a solve ended
    UNFINISHED, OPTIMAL, INFEASIBLE, CUT_OFF

cdef enum:
    MOST_ETAS = 100

cdef double PRIMAL_TOLERANCE = 1e-7, DUAL_TOLERANCE = 1e-9, PIVOT_TOLERANCE = 1e-7


cdef class DualSimplex(Factor):
    # By variable:
    cdef double* costs
    cdef double* least
    cdef double* most
    cdef double* x  # For a basic variable it is valid only after `publish`.
    cdef double* reduced
    cdef double* weights
    cdef double* alphas  # the row of the tableau
    cdef char* is_basic
    # By row:
    cdef double* basic_values
    cdef double* basic_least
    cdef double* basic_most
    cdef double* rho  # the multipliers of the leaving row
    cdef double* entering
    cdef double* tau
    cdef double* moved  # what the changes of columns outside the basis have added to each row
    cdef bint has_moved, is_stale  # If it is stale, the factors and all values have to be worked out afresh.
    cdef Ints* touched  # the variables with an alpha
    cdef Entries candidates
    cdef double objective, ray_sign
    cdef readonly int64_t iterations

    def __dealloc__(self):
        free(self.candidates.items)

    cdef double* more_doubles(self, double* items, int more) except NULL:
        return <double*>self.longer(items, self.columns + self.row_room, more, sizeof(double))

    cdef int make_room(self, int more) except -1:
        cdef int rows = self.row_room + more
        self.costs, self.least = self.more_doubles(self.costs, more), self.more_doubles(self.least, more)
        self.most, self.x = self.more_doubles(self.most, more), self.more_doubles(self.x, more)
        self.reduced, self.weights = self.more_doubles(self.reduced, more), self.more_doubles(self.weights, more)
        self.alphas, self.touched = self.more_doubles(NULL, more), self.vectors(1)
        self.is_basic = <char*>self.longer(self.is_basic, self.columns + self.row_room, more, 1)
        self.basic_values = <double*>self.zeroed(7 * rows, sizeof(double))
        self.basic_least, self.basic_most, self.rho = self.basic_values + rows, self.basic_values + 2 * rows, self.basic_values + 3 * rows
        self.entering, self.tau, self.moved = self.basic_values + 4 * rows, self.basic_values + 5 * rows, self.basic_values + 6 * rows
        self.is_stale = True
        return Factor.make_room(self, more)

    cdef inline void add_column(self, double* dense, int variable, double times) noexcept:
        if variable >= self.columns:
            dense[variable - self.columns] += times
        else:
            subtract(dense, -times, self.by_column[variable].items, self.by_column[variable].items + self.by_column[variable].size)

    cdef inline void move(self, int variable, double value) noexcept:
        """One outside the basis."""
        if value != self.x[variable]:
            self.add_column(self.moved, variable, value - self.x[variable])
            self.objective += self.reduced[variable] * (value - self.x[variable])
            self.x[variable], self.has_moved = value, True

    cdef inline double better_end(self, int column) noexcept:
        if fabs(self.reduced[column]) <= DUAL_TOLERANCE:
            return self.most[column] if self.x[column] >= self.most[column] else self.least[column]
        return self.least[column] if self.reduced[column] > 0 else self.most[column]

    cdef inline void set_bounds(self, int column, double least, double most) noexcept:
        self.least[column], self.most[column] = least, most
        if not self.is_basic[column]:
            self.move(column, self.better_end(column))

    cdef int refresh(self) except -1:
        cdef int row, variable, count = self.columns + self.rows
        self.factor()
        memset(self.is_basic, 0, count)
        for row in range(self.rows):
            self.is_basic[self.basic[row]], self.rho[row] = True, self.costs[self.basic[row]]
            self.basic_values[row] = self.moved[row] = 0
        self.solve_row(self.rho)
        memcpy(self.reduced, self.costs, count * sizeof(double))
        for row in range(self.rows):
            if self.rho[row]:
                subtract(self.reduced, self.rho[row], self.by_row[row].items, self.by_row[row].items + self.by_row[row].size)
                self.reduced[self.columns + row] -= self.rho[row]
                self.ticks += self.by_row[row].size
        self.objective, self.has_moved, self.is_stale = 0, False, False
        for variable in range(count):
            if self.is_basic[variable]:
                self.reduced[variable] = 0
                continue
            if self.least[variable] == -INFINITY:  # A slack has no other end to go to, so its cost gives way.
                self.reduced[variable], self.x[variable] = min(0, self.reduced[variable]), self.most[variable]
            else:
                self.x[variable] = self.better_end(variable)
            if self.x[variable]:
                self.add_column(self.basic_values, variable, -self.x[variable])
                self.objective += self.costs[variable] * self.x[variable]
        self.solve_column(self.basic_values)
        for row in range(self.rows):
            self.objective += self.costs[self.basic[row]] * self.basic_values[row]
        self.ticks += 4 * count
        return self.take_basic_bounds()

    cdef inline int take_basic_bounds(self) noexcept:
        cdef int row
        for row in range(self.rows):
            self.basic_least[row], self.basic_most[row] = self.least[self.basic[row]], self.most[self.basic[row]]
        return 0

    cdef inline void take_moves(self) noexcept:
        cdef int row
        if self.has_moved:
            self.solve_column(self.moved)
            for row in range(self.rows):
                self.basic_values[row] -= self.moved[row]
                self.moved[row] = 0
            self.has_moved = False

    cdef int solve(self, int64_t last_tick, double cutoff) except -1:
        cdef int row, status = UNFINISHED
        self.take_basic_bounds()
        while status == UNFINISHED:
            if self.is_stale or self.eta_heads.size >= MOST_ETAS or self.etas.size > 4 * (self.factor_size + self.rows) + self.columns:
                self.refresh()
            self.take_moves()
            if self.objective > cutoff:
                status = CUT_OFF
            elif (row := self.leaving_row()) < 0:
                status = OPTIMAL
            elif self.ticks > last_tick:
                break
            elif not self.iterate(row):
                status = INFEASIBLE
        for row in range(self.rows):
            self.x[self.basic[row]] = self.basic_values[row]
        return status

    cdef inline int leaving_row(self) noexcept:
        cdef int row, best = -1
        cdef double excess, score = 0
        for row in range(self.rows):
            excess = max(self.basic_least[row] - self.basic_values[row], self.basic_values[row] - self.basic_most[row])
            if excess > PRIMAL_TOLERANCE and excess * excess > score * self.weights[self.basic[row]]:
                best, score = row, excess * excess / self.weights[self.basic[row]]
        self.ticks += self.rows
        return best

    cdef double tableau_row(self, int leaving) except -1:
        """Leaves its multipliers in `rho` and its entries in `alphas`. Gives the squared length of the first."""
        cdef int row, variable
        cdef double times, length = 0
        cdef double* alphas = self.alphas
        cdef Entry* entry
        cdef Entry* end
        for variable in self.touched.items[: self.touched.size]:
            alphas[variable] = 0
        while self.touched.room < self.columns + self.rows + 1:
            grow(self.touched)
        cdef int* touched = self.touched.items
        memset(self.rho, 0, self.rows * sizeof(double))
        self.rho[leaving] = 1
        self.solve_row(self.rho)
        for row in range(self.rows):
            if fabs(times := self.rho[row]) <= TINY:
                continue
            length += times * times
            alphas[self.columns + row], touched[0] = times, self.columns + row
            touched += 1
            entry, end = self.by_row[row].items, self.by_row[row].items + self.by_row[row].size
            self.ticks += 2 * self.by_row[row].size
            while entry < end:
                touched[0] = entry.index
                touched += alphas[entry.index] == 0
                alphas[entry.index] = (alphas[entry.index] + times * entry.value) or 1e-100
                entry += 1
        self.touched.size = touched - self.touched.items
        return length

    cdef int iterate(self, int row) except -1:
        """Gives 0 if the row cannot be met, which `ray_sign` times `rho` then shows."""
        cdef int at, leaving = self.basic[row]
        cdef bint is_above = self.basic_values[row] > self.basic_most[row]
        cdef double end = self.basic_most[row] if is_above else self.basic_least[row]
        cdef double weight = self.tableau_row(row), ratio
        self.iterations, self.ray_sign = self.iterations + 1, -1 if is_above else 1
        cdef int variable = self.entering_variable(fabs(self.basic_values[row] - end))
        if variable < 0:
            return 0
        memset(self.entering, 0, self.rows * sizeof(double))
        self.add_column(self.entering, variable, 1)
        self.solve_column(self.entering)
        cdef double pivot = self.entering[row]
        if fabs(pivot - self.alphas[variable]) > 1e-6 * fabs(pivot) and self.eta_heads.size or fabs(pivot) <= TINY:
            self.is_stale = True
            return 1
        memcpy(self.tau, self.rho, self.rows * sizeof(double))
        self.solve_column(self.tau)
        self.take_moves()
        cdef double step = (self.basic_values[row] - end) / pivot, dual_step = self.reduced[variable] / pivot
        if dual_step * self.ray_sign > 0:  # Its reduced cost was a little on the wrong side.
            dual_step = 0
        self.objective += dual_step * pivot * step
        for at in self.touched.items[: self.touched.size]:
            self.reduced[at] -= 0 if self.is_basic[at] else dual_step * self.alphas[at]
        for at in range(self.rows):
            if fabs(self.entering[at]) > TINY and at != row:
                push_entry(&self.etas, at, self.entering[at])
                self.basic_values[at] -= step * self.entering[at]
                ratio = self.entering[at] / pivot
                self.weights[self.basic[at]] = max(1e-4, self.weights[self.basic[at]] + ratio * (ratio * weight - 2 * self.tau[at]))
        push_entry(&self.etas, row, pivot)
        push_entry(&self.eta_heads, row, self.etas.size)
        self.basic[row], self.is_basic[variable], self.is_basic[leaving] = variable, True, False
        self.basic_values[row], self.x[leaving] = self.x[variable] + step, end
        self.basic_least[row], self.basic_most[row] = self.least[variable], self.most[variable]
        self.reduced[variable], self.reduced[leaving] = 0, -dual_step
        self.weights[variable] = max(1e-4, weight / (pivot * pivot))
        self.ticks += 3 * self.rows + 4 * self.touched.size + 100
        return 1

    cdef int entering_variable(self, double excess) except -2:
        """Columns whose reduced costs change sign go to their other ends, for as long as the row stays broken."""
        cdef int at, variable, kept, first = 0, best = -1
        cdef double alpha, reach, largest, taken, limit = INFINITY
        cdef Entry* found
        self.candidates.size = 0
        for variable in self.touched.items[: self.touched.size]:
            if not self.is_basic[variable] and self.least[variable] < self.most[variable]:
                alpha = self.alphas[variable] * (self.ray_sign if self.x[variable] == self.most[variable] else -self.ray_sign)
                if alpha > PIVOT_TOLERANCE:
                    push_entry(&self.candidates, variable, alpha)
                    limit = min(limit, (self.room_of(variable) + DUAL_TOLERANCE) / alpha)
        found, kept, taken = self.candidates.items, 0, 0
        while kept < self.candidates.size and taken < excess:  # Only those up to the last step have to be ordered.
            reach = self.gather(&kept, self.candidates.size, limit)
            taken, limit = taken + reach, 8 * limit + TINY
        if taken < excess - PRIMAL_TOLERANCE:
            return -1
        while first < kept:
            limit, at = INFINITY, first
            for variable in range(first, kept):
                limit = min(limit, (self.room_of(found[variable].index) + DUAL_TOLERANCE) / found[variable].value)
            excess -= self.gather(&at, kept, limit)
            if excess <= PRIMAL_TOLERANCE or at == kept or at == first:
                largest = 0
                for variable in range(first, max(at, first + 1)):
                    if found[variable].value > largest:
                        best, largest = found[variable].index, found[variable].value
                break
            first = at
        for at in range(first):
            variable = found[at].index
            self.move(variable, self.least[variable] if self.x[variable] == self.most[variable] else self.most[variable])
        return best

    cdef inline double room_of(self, int variable) noexcept:
        """How far its reduced cost is from changing sign."""
        return max(0.0, -self.reduced[variable] if self.x[variable] == self.most[variable] else self.reduced[variable])

    cdef inline double gather(self, int* kept, int end, double limit) noexcept:
        """Moves the candidates with ratios within the limit to the front. Gives what their flips take from the row."""
        cdef Entry* found = self.candidates.items
        cdef double taken = 0
        cdef int at, variable
        self.ticks += 2 * (end - kept[0])
        for at in range(kept[0], end):
            variable = found[at].index
            if not self.room_of(variable) > limit * found[at].value:
                taken += found[at].value * (self.most[variable] - self.least[variable])
                found[at], found[kept[0]] = found[kept[0]], found[at]
                kept[0] += 1
        return taken
