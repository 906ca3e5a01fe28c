# How variables and constraints come in from Python. kernel.pyi says what each method means.

cdef class Loading(Sharing):
    cdef Ints inner  # by the caller's variable: its side here, or 0
    cdef int swept_arcs  # they were visited first to last, and then last to first: a chain takes linear time

    def __dealloc__(self):
        free(self.inner.items)

    # Variables

    cpdef int side_of(self, int literal) except -1:
        cdef int variable = abs(literal)
        while self.inner.size <= variable:
            push(&self.inner, 0)
        if not self.inner.items[variable]:
            self.inner.items[variable] = self.new_variable(0, 1, False)
            while self.outer.size < self.variables:
                push(&self.outer, 0)
            self.outer.items[self.variables - 1] = variable
        return self.inner.items[variable] + (literal < 0)

    cpdef int literal_of(self, int side) noexcept:
        return self.named(side)

    def new_flag(self):
        return self.new_variable(0, 1, False)

    def new_integer(self, int64_t low, int64_t high):
        cdef int side = self.new_variable(low, high, True)
        push(&self.integers, side)
        return side

    def new_limit(self, int64_t low, int64_t high):
        cdef int side = self.new_variable(low, high, True)
        self.phases[side >> 1].is_ranked = False
        return side

    def least(self, int side):
        return self.floor[side]

    def set_ranked(self, int side, bint is_ranked):
        self.phases[side >> 1].is_ranked = is_ranked

    def add_task(self, int start):
        push(&self.tasks, start)

    def fix_last(self, list sides):
        cdef int at, side, kept = 0
        moved = {side >> 1 for side in sides}
        for at in range(self.integers.size):
            self.integers.items[kept] = self.integers.items[at]
            kept += self.integers.items[at] >> 1 not in moved
        self.integers.size, self.next_integer = kept, 0
        for side in sides:
            if self.is_integer[side >> 1]:
                push(&self.integers, side)

    # Constraints

    def tighten(self):
        cdef int at
        self.backjump(0)
        for at in range(self.arcs.size - 1, self.swept_arcs - 1, -1):
            self.is_refuted |= not self.visit_arc(self.arcs.items + at)
        self.swept_arcs = self.arcs.size
        self.is_refuted = self.is_refuted or not self.propagate()
        if not self.is_refuted:
            self.settle()

    def add_clause(self, literals):
        cdef int side
        self.backjump(0)
        self.clause.size = 0
        for literal in literals:
            side = self.side_of(literal)
            push_fact(&self.clause, side, when_true(side), 0)
        self.add_given()

    def load(self, clauses):
        cdef array.array flat = clauses.literals
        cdef const int* literals = flat.data.as_ints
        cdef Py_ssize_t at
        cdef int side, largest = 0
        self.backjump(0)
        for at in range(len(flat)):
            largest = max(largest, abs(literals[at]))
        cdef bytearray marks = bytearray(largest + 1)
        cdef char* is_used = marks
        for at in range(len(flat)):
            is_used[abs(literals[at])] = True
        for side in range(1, largest + 1):  # in the caller's order, which keeps neighbours near in memory
            if is_used[side]:
                self.side_of(side)
        self.clause.size = 0
        for at in range(len(flat)):
            if literals[at]:
                side = self.inner.items[abs(literals[at])] + (literals[at] < 0)
                push_fact(&self.clause, side, when_true(side), 0)
            else:
                self.add_given()
                self.clause.size = 0

    def add_facts(self, facts):
        self.backjump(0)
        self.clause.size = 0
        for side, bound in facts:
            push_fact(&self.clause, side, bound, 0)
        self.add_given()

    def add_implications(self, list premises, list conclusions):
        cdef int premise, conclusion
        self.backjump(0)
        for premise, conclusion in zip(premises, conclusions):
            self.add_either(premise ^ 1, conclusion, when_true(conclusion))

    def tie_values(self, int side, list cases, bint is_whole=True):
        cdef int at, first = 0, literal, count = len(cases)
        cdef int64_t value
        self.backjump(0)
        for at in range(count):
            value, literal = cases[at]
            self.add_either(literal ^ 1, side, value)
            self.add_either(literal ^ 1, side ^ 1, -value)
            if at + 1 < count and cases[at + 1][0] == value:
                continue
            self.clause.size = 0
            push_fact(&self.clause, side, cases[at + 1][0] if is_whole and at + 1 < count else value + 1, 0)
            push_fact(&self.clause, side ^ 1, -cases[first - 1][0] if is_whole and first else 1 - value, 0)
            for first in range(first, at + 1):
                push_fact(&self.clause, cases[first][1], when_true(cases[first][1]), 0)
            self.add_given()
            first = at + 1

    cdef int add_either(self, int literal, int side, int64_t bound) except -1:
        self.clause.size = 0
        push_fact(&self.clause, literal, when_true(literal), 0)
        push_fact(&self.clause, side, bound, 0)
        return self.add_given()

    def add_precedence(self, int before, int after, int64_t gap, int guard):
        self.backjump(0)
        self.add_arcs(before, after, gap, guard)

    def add_limit(self, list terms, limit, int guard):
        self.backjump(0)
        return self.add_sum(terms, limit, guard)

    def add_row(self, list coefficients, list literals, int64_t bound, int64_t step=0):
        cdef int at
        self.terms.size = 0
        for at in range(len(literals)):
            push_addend(&self.terms, coefficients[at], self.side_of(literals[at]))
        if self.log is None:
            return self.add_terms(bound)
        self.log.sum.size = 0
        self.log.put_number(&self.log.sum, step)
        for at in range(self.terms.size):
            if not self.is_open(self.terms.items[at].owner):
                self.log_without_fixed(self.terms.items[at].owner, self.terms.items[at].coefficient)
        step = self.log.close_sum()  # It is a copy, which can be forgotten with the row.
        self.note_step(at := self.add_terms(bound), step)
        return at

    def load_rows(self, source, int first, array.array images, dict homes):
        cdef RowView rows = view_of(source)
        cdef const int* image = images.data.as_ints
        cdef Py_ssize_t at
        cdef int number, literal
        left = []
        for number in range(first, rows.count):
            if rows.guards[number] or rows.groups[number] >= 0 or is_wide(&rows, number):
                left.append(number)
                continue
            self.terms.size = 0
            for at in range(rows.starts[number], rows.starts[number + 1]):
                literal = rows.literals[at]
                push_addend(&self.terms, rows.coefficients[at], self.side_of(image[literal] if literal > 0 else -image[-literal]))
            if homes and self.repeats_homes(homes):
                left.append(number)
            else:
                self.add_terms(rows.bounds[number])
        return left

    cdef bint repeats_homes(self, dict homes) except -1:
        """Whether most of `terms` are values of variables that others among them are values of."""
        cdef int at
        found = [homes.get(self.terms.items[at].owner & ~1) for at in range(self.terms.size)]
        found = [home[0] for home in found if home is not None]
        return 2 * (len(found) - len(set(found))) > self.terms.size

    cdef int add_terms(self, int64_t bound) except -1:
        """That the true ones among `terms` reach a bound. Gives the sum's number."""
        cdef Addend* terms = self.terms.items
        cdef int at, number, size = 0
        cdef int64_t spare = -bound
        cdef bint is_sorted = True
        self.backjump(0)
        for at in range(self.terms.size):
            spare += 0 if self.floor[terms[at].owner ^ 1] == when_true(terms[at].owner ^ 1) else terms[at].coefficient
            if self.is_open(terms[at].owner):
                terms[size] = Addend(terms[at].coefficient, terms[at].owner ^ 1)
                is_sorted &= not size or terms[size].coefficient <= terms[size - 1].coefficient
                size += 1
        if not is_sorted:
            qsort(terms, size, sizeof(Addend), by_falling_weight)
        if self.is_checked:
            sides = [(terms[at].coefficient, terms[at].owner) for at in range(size)]
            return self.add_limit(sides, spare + sum([term[0] * self.least(term[1]) for term in sides]), TRUE)
        number = self.open_sum(size, spare, TRUE)
        for at in range(size):
            self.put_term(number, at, terms[at].coefficient, terms[at].owner)
        self.is_refuted |= not self.visit_sum(number)
        return number

    def drop_rows(self, list numbers):
        self.backjump(0)
        self.drop_sums(numbers)

    def post(self, kind, tuple arguments, int guard):
        self.backjump(0)
        propagator = kind(*arguments)
        self.add_propagator(propagator, guard)
        return propagator

    def run_again(self, Propagator propagator):
        self.backjump(0)
        self.wake(propagator.number)
        self.tighten()
