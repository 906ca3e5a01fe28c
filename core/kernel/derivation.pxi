# The row that a cutting-planes proof is working on: weighted literals that add up to a degree at least.

cdef class Derivation(Owner):
    cdef int64_t* weight  # by literal; of two opposite ones, one at most has any
    cdef char* is_listed  # by variable
    cdef Ints listed
    cdef int room
    cdef int64_t degree, heaviest  # no weight is above the second
    cdef const int* latest  # the trail's
    cdef int horizon  # an event
    cdef int64_t open  # the weight of the literals that no event before the horizon made false

    def __dealloc__(self):
        free(self.weight)
        free(self.is_listed)
        free(self.listed.items)

    cdef int start(self, Trail trail) except -1:
        cdef int at, variable
        for at in range(self.listed.size):
            variable = self.listed.items[at]
            self.weight[2 * variable] = self.weight[2 * variable + 1] = self.is_listed[variable] = 0
        if self.room < trail.variables:
            self.room = trail.variable_room
            self.weight = <int64_t*>resized(self.weight, 2 * self.room, sizeof(int64_t))
            self.is_listed = <char*>resized(self.is_listed, self.room, 1)
            memset(self.weight, 0, 2 * self.room * sizeof(int64_t))
            memset(self.is_listed, 0, self.room)
        self.listed.size = self.degree = self.heaviest = self.open = self.horizon = 0
        self.latest = trail.latest
        return 0

    cdef inline int literal(self, int at) noexcept:
        return 2 * self.listed.items[at] + (self.weight[2 * self.listed.items[at]] == 0)

    cdef inline bint is_false(self, int literal, int before) noexcept:
        return <unsigned int>(self.latest[literal ^ 1] - 1) < <unsigned int>(before - 1)

    cdef inline void change(self, int literal, int64_t amount) noexcept:
        self.weight[literal] += amount
        self.open += 0 if self.is_false(literal, self.horizon) else amount

    cdef void look_before(self, int horizon) noexcept:
        cdef int at, literal
        self.horizon, self.open = horizon, 0
        for at in range(self.listed.size):
            literal = self.literal(at)
            self.open += 0 if self.is_false(literal, horizon) else self.weight[literal]

    cdef int add(self, const Addends* terms, int64_t degree, int64_t times) except -1:
        cdef int at, literal
        cdef int64_t amount, cancelled
        self.degree += times * degree
        for at in range(terms.size):
            literal, amount = terms.items[at].owner, times * min(terms.items[at].coefficient, degree)
            if not self.is_listed[literal >> 1]:
                self.is_listed[literal >> 1] = True
                push(&self.listed, literal >> 1)
            cancelled = min(amount, self.weight[literal ^ 1])
            if cancelled:
                self.change(literal ^ 1, -cancelled)
                self.degree -= cancelled
            self.change(literal, amount - cancelled)
        for at in range(terms.size):
            self.saturate(terms.items[at].owner)
        return 0

    cdef void saturate_all(self) noexcept:
        """A checker knows no saturation of some terms alone."""
        cdef int at
        for at in range(self.listed.size if self.heaviest > self.degree else 0):
            self.saturate(self.literal(at))
        self.heaviest = min(self.heaviest, self.degree)

    cdef inline void saturate(self, int literal) noexcept:
        if self.weight[literal] > self.degree:
            self.change(literal, self.degree - self.weight[literal])
        self.heaviest = max(self.heaviest, self.weight[literal])

    cdef int copy_to(self, Addends* terms) except -1:
        cdef int at, literal
        terms.size = 0
        for at in range(self.listed.size):
            literal = self.literal(at)
            if self.weight[literal]:
                push_addend(terms, min(self.weight[literal], self.degree), literal)
        return 0

    cdef int64_t divided(self, Addends* terms, int64_t degree, int64_t divisor, int before) noexcept:
        """Gives the new degree. What is not false is first weakened to a multiple, so the slack stays below 1."""
        cdef int at, kept = 0
        cdef Addend term
        cdef int64_t whole, rest
        for at in range(terms.size):
            term = terms.items[at]
            whole = 0 if term.coefficient < divisor else term.coefficient // divisor
            rest = term.coefficient - whole * divisor
            if self.is_false(term.owner, before):
                whole += rest > 0
            else:
                degree -= rest
            terms.items[kept] = Addend(whole, term.owner)
            kept += whole > 0
        terms.size = kept
        return (degree + divisor - 1) // divisor
