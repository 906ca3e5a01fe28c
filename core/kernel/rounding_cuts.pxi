# Rows that every whole solution keeps, and the solution in fractions does not. Floats choose them, and they are
# worked out in whole numbers. They may rest on the bounds that hold for good.

cdef enum:
    LARGEST_DENOMINATOR = 2000  # A row of the tableau that needs a larger one gives a dense and weak cut.
    DIVISORS_TRIED = 8
    GOMORY_ROWS = 100  # in a round
    LARGEST_MULTIPLE = 4096  # Duals become whole numbers up to this, which keeps the cut's own numbers small.

cdef enum:  # These stand for a divisor that is taken from the row itself.
    BEST_COEFFICIENT = 0
    LARGEST_COEFFICIENT = -1  # All columns then count from their floors.

cdef double WHOLE = 1e-6, LEAST_EFFICACY = 1e-4, LARGEST_CUT = 2.0**40


cdef inline int64_t remainder(int64_t number, int64_t divisor) noexcept:
    return (number % divisor + divisor) % divisor


cdef inline int64_t rounded(int64_t number, int64_t divisor, int64_t rest) noexcept:
    """The mixed-integer rounding function, times the divisor less the rest."""
    cdef int64_t own = remainder(number, divisor)
    return (divisor - rest) * ((number - own) // divisor) + max(0, own - rest)


cdef inline int64_t gcd(int64_t a, int64_t b) noexcept:
    while b:
        a, b = b, a % b
    return abs(a)


cdef int64_t denominator(double number) noexcept:
    """By continued fractions. It is 0 if there is no small one."""
    cdef double rest = number - floor(number)
    cdef int64_t last = 0, found = 1
    while fabs(found * number - round(found * number)) > WHOLE:
        if rest < 1.0 / LARGEST_DENOMINATOR or found > LARGEST_DENOMINATOR:
            return 0
        last, found = found, <int64_t>floor(1 / rest + 1e-9) * found + last
        rest = 1 / rest - floor(1 / rest + 1e-9)
    return found


cdef class RoundingCuts(Simplex):
    cdef int64_t* sums  # by column: its coefficient in the row that is being added up
    cdef char* is_summed
    cdef Ints* summed
    cdef Terms multiples  # of rows in the pool
    cdef Terms parts  # of a row that is to be rounded: columns, from their nearer ends, and then slacks
    cdef Entries distances  # of each part from its end

    def __init__(self, program):
        Simplex.__init__(self, program)
        self.sums, self.is_summed, self.summed = self.longs(self.columns), <char*>self.zeroed(self.columns, 1), self.vectors(1)

    def __dealloc__(self):
        free(self.multiples.items)
        free(self.parts.items)
        free(self.distances.items)

    cdef inline int add_term(self, int column, int64_t coefficient) except -1:
        self.sums[column] += coefficient
        if not self.is_summed[column]:
            self.is_summed[column] = True
            push(self.summed, column)
        return 0

    cdef int64_t add_multiple(self, int place, int64_t times) except? -1:
        """Gives that multiple of the row's bound."""
        cdef Row* row = self.pool + place
        cdef int at
        for at in range(row.first, row.end):
            self.add_term(self.terms.items[at].column, times * self.terms.items[at].coefficient)
        self.ticks += 2 * (row.end - row.first)
        return times * row.lower

    cdef inline void clear_sums(self) noexcept:
        cdef int column
        for column in self.summed.items[: self.summed.size]:
            self.sums[column] = self.is_summed[column] = 0
        self.summed.size = 0

    cdef int keep_cut(self, int64_t lower) except -1:
        """That `sums` reach this bound, if that is broken far enough."""
        cdef int column, count = 0
        cdef int64_t factor = 0
        cdef double missing, length = 0, magnitude = 0
        for column in self.summed.items[: self.summed.size]:
            if self.floors[column] == self.ceilings[column]:
                lower, self.sums[column] = lower - self.sums[column] * self.floors[column], 0
            factor, count = gcd(factor, self.sums[column]), count + (self.sums[column] != 0)
        factor = max(factor, 1)
        missing = lower = (lower + remainder(-lower, factor)) // factor
        for column in self.summed.items[: self.summed.size]:
            self.sums[column] //= factor
            missing, length = missing - self.sums[column] * self.x[column], length + (<double>self.sums[column]) ** 2
            magnitude += fabs(<double>self.sums[column]) * self.uppers[column]
        if missing > LEAST_EFFICACY * sqrt(length) and magnitude < LARGEST_CUT:
            for column in self.summed.items[: self.summed.size]:
                if self.sums[column]:
                    push_term(&self.terms, column, self.sums[column])
            self.close_row(lower, False, True)
        self.clear_sums()
        return 0

    cdef inline bint is_fractional(self, int column) noexcept:
        return fabs(self.x[column] - round(self.x[column])) > 100 * WHOLE

    cdef int add_rounded_rows(self) except -1:
        """Each tight row by itself: on a knapsack, that gives lifted covers."""
        cdef int row, place, sign
        for row in range(self.rows):
            place = self.active[row]
            if not self.is_basic[self.columns + row] and not self.pool[place].is_cut:
                for sign in range(1, -2 * self.pool[place].is_equation, -2):
                    self.multiples.size = 0
                    push_term(&self.multiples, place, sign)
                    self.round_multiples(BEST_COEFFICIENT, self.columns)
        return 0

    cdef int add_rounded_bound(self, int longest) except -1:
        """The sum of rows that bounds the cost. Where all things cost about the same, it shows how many are needed."""
        cdef int row
        cdef double multiple, largest = 0
        for row in range(self.rows):
            largest = max(largest, fabs(self.dual(row)))
        self.multiples.size = 0
        for row in range(self.rows if largest else 0):
            if multiple := round(LARGEST_MULTIPLE * self.dual(row) / largest):
                push_term(&self.multiples, self.active[row], <int64_t>multiple)
        self.round_multiples(BEST_COEFFICIENT, longest)
        return self.round_multiples(LARGEST_COEFFICIENT, longest)

    cdef int add_gomory_cuts(self, int longest) except -1:
        """From the rows of the tableau whose multipliers are small fractions."""
        cdef int at, row, other
        cdef int64_t scale
        cdef double multiplier
        self.broken.size = 0
        for row in range(self.rows):
            if self.basic[row] < self.columns and self.is_fractional(self.basic[row]):
                multiplier = self.basic_values[row] - floor(self.basic_values[row])
                push_entry(&self.broken, row, multiplier * (1 - multiplier) / self.weights[self.basic[row]])
        qsort(self.broken.items, self.broken.size, sizeof(Entry), by_falling_value)
        for at in range(min(self.broken.size, GOMORY_ROWS)):
            self.tableau_row(self.broken.items[at].index)
            scale = 1
            for other in range(self.rows):
                if fabs(self.rho[other]) > TINY and 0 < scale <= LARGEST_DENOMINATOR:
                    multiplier = scale * self.rho[other] * self.pool[self.active[other]].scale
                    scale *= denominator(multiplier) if fabs(multiplier) < 1e9 else 0
            if not 1 < scale <= LARGEST_DENOMINATOR:
                continue
            self.multiples.size = 0
            for other in range(self.rows):
                if multiplier := round(scale * self.rho[other] * self.pool[self.active[other]].scale):
                    push_term(&self.multiples, self.active[other], <int64_t>multiplier)
            self.round_multiples(scale, longest)
        return 0

    cdef int round_multiples(self, int64_t divisor, int longest) except -1:
        """Their sum, with its slacks, by that divisor."""
        cdef int at, column, tried = 0
        cdef int64_t limit = 0, coefficient
        cdef double efficacy, best = LEAST_EFFICACY, magnitude = 0
        cdef Term* multiple
        cdef bint is_high
        for at in range(self.multiples.size):
            magnitude += fabs(<double>self.multiples.items[at].coefficient) * self.pool[self.multiples.items[at].column].magnitude
        if magnitude > LARGEST_CUT:
            return 0
        self.parts.size = self.distances.size = 0
        for at in range(self.multiples.size):
            multiple = self.multiples.items + at
            limit -= self.add_multiple(multiple.column, multiple.coefficient)
            if not self.pool[multiple.column].is_equation:
                push_term(&self.parts, self.columns + multiple.column, multiple.coefficient)
                push_entry(&self.distances, 0, 0)
        for column in self.summed.items[: self.summed.size]:
            is_high = divisor != LARGEST_COEFFICIENT and 2 * self.x[column] > self.floors[column] + self.ceilings[column]
            coefficient = self.sums[column]
            limit += coefficient * (self.ceilings[column] if is_high else self.floors[column])
            if coefficient and self.floors[column] < self.ceilings[column]:
                push_term(&self.parts, column, coefficient if is_high else -coefficient)
                push_entry(&self.distances, is_high, self.ceilings[column] - self.x[column] if is_high else self.x[column] - self.floors[column])
        self.clear_sums()
        for at in range(self.parts.size if divisor == LARGEST_COEFFICIENT else 0):
            if self.parts.items[at].column < self.columns:
                divisor = max(divisor, abs(self.parts.items[at].coefficient))
        for at in range(self.parts.size if divisor == BEST_COEFFICIENT else 0):
            if self.distances.items[at].value > WHOLE and abs(coefficient := self.parts.items[at].coefficient) > 1:
                if (efficacy := self.efficacy(abs(coefficient), limit)) > best:
                    best, divisor = efficacy, abs(coefficient)
                if (tried := tried + 1) == DIVISORS_TRIED:
                    break
        if divisor > 0 and remainder(limit, divisor) and magnitude * divisor < WORD / 2**10:
            self.keep_rounding(divisor, limit, longest)
        return 0

    cdef double efficacy(self, int64_t divisor, int64_t limit) noexcept:
        cdef int64_t rest = remainder(limit, divisor)
        cdef double own, length = 0, excess = -<double>(divisor - rest) * ((limit - rest) // divisor)
        cdef int at
        for at in range(self.parts.size):
            own = rounded(self.parts.items[at].coefficient, divisor, rest)
            excess, length = excess + own * self.distances.items[at].value, length + own * own
        self.ticks += 20 * self.parts.size
        return excess / sqrt(max(1.0, length))

    cdef int keep_rounding(self, int64_t divisor, int64_t limit, int longest) except -1:
        """The parts are not negative, and add up to the limit. So their roundings stay within the limit's."""
        cdef int64_t own, rest = remainder(limit, divisor), lower = -rounded(limit, divisor, rest)
        cdef int at, column, count = 0
        for at in range(self.parts.size):
            column, own = self.parts.items[at].column, rounded(self.parts.items[at].coefficient, divisor, rest)
            if own and column >= self.columns:
                lower += self.add_multiple(column - self.columns, -own)
            elif own:
                self.add_term(column, own if self.distances.items[at].index else -own)
                lower += own * self.ceilings[column] if self.distances.items[at].index else -own * self.floors[column]
        for column in self.summed.items[: self.summed.size]:
            count += self.sums[column] != 0 and self.floors[column] < self.ceilings[column]
        if count <= longest:
            return self.keep_cut(lower)
        self.clear_sums()
        return 0
