# From a conflict to a row, by division (Elffers and Nordström 2018), and cores as rows (Devriendt et al. 2021).
#
# Rows can count, and clauses cannot: the pigeonhole takes a few steps. It is for Booleans alone.
#
# With a proof, the top of its sum's stack is always what `terms` or `row` was last made into.

from libc.stdlib cimport qsort

cdef int64_t HEAVIEST = 1LL << 30  # a weight, so that a row of any length adds up within a word
cdef double LARGEST_SUM = 2.0**60


cdef int by_falling_weight(const void* first, const void* second) noexcept nogil:
    cdef int64_t difference = (<Addend*>second).coefficient - (<Addend*>first).coefficient
    return (difference > 0) - (difference < 0) if difference else (<Addend*>first).owner - (<Addend*>second).owner


cdef class CuttingPlanes(LearntRows):
    cdef Derivation row
    cdef Addends terms  # of a reason, or of the row once it is learnt
    cdef int64_t degree  # of those
    cdef int64_t first_step  # of the proof, for this derivation
    cdef Addends losses  # by level, what the row's false literals weigh

    def __dealloc__(self):
        free(self.terms.items)
        free(self.losses.items)

    cdef int learn_row(self) except -1:
        cdef int literal, level = self.level_starts.size, event = self.size - 1
        cdef Derivation row = self.row
        cdef int64_t slack
        if not level:
            self.is_refuted = True
            return 0
        self.start_from_conflict()
        while True:
            slack, literal = row.open - row.degree, self.events[event].side ^ 1
            if slack < 0:
                level, event = level - 1, row.horizon - 1
                if not level:
                    self.is_refuted = True
                    return self.close_derivation()
                row.look_before(self.level_starts.items[level - 1])
            elif row.weight[literal] > slack:
                break
            else:
                if row.weight[literal]:
                    self.make_active(literal, 0)
                    self.resolve(event)
                    self.keep_light(event)
                event -= 1
        row.copy_to(&self.terms)
        self.degree = row.degree
        return self.assert_row(level, event)

    cdef int start_from_conflict(self) except -1:
        self.open_derivation()
        self.row.horizon = self.level_starts.items[self.level_starts.size - 1]
        if self.failed_kind == BY_SUM:
            self.take_sum(self.sums + self.failed_data)
        else:
            self.explain_conflict()
            self.take_causes()
            self.log_terms_as_clause()
        self.row.add(&self.terms, self.degree, 1)
        return self.keep_light(self.size)

    cdef int open_derivation(self) except -1:
        if self.log is not None:
            self.log.sum.size, self.first_step = 0, self.log.last + 1
        return self.row.start(self)

    cdef int close_derivation(self) noexcept:
        """The clauses that it has used were written out for it alone."""
        if self.log is not None:
            self.log.forget_range(self.first_step, self.log.close_sum())
        return 0

    cdef void log_terms_as_clause(self) noexcept:
        cdef int at
        if self.log is not None:
            self.log.put(&self.log.lines, b"rup ")
            for at in range(self.terms.size):
                self.log.put_member(self.named(self.terms.items[at].owner))
            self.log.put_number(&self.log.sum, self.log.close_clause())

    cdef inline void log_weakening(self, int literal) noexcept:
        if self.log is not None:
            self.log.put_literal(&self.log.sum, abs(self.named(literal)))
            self.log.put(&self.log.sum, b"w ")

    cdef int divide_terms(self, int64_t degree, int64_t divisor, int before) noexcept:
        cdef int at
        cdef Addend term
        for at in range(self.terms.size if self.log is not None else 0):
            term = self.terms.items[at]
            if term.coefficient % divisor and not self.row.is_false(term.owner, before):
                self.log.put_literal(&self.log.sum, -self.named(term.owner))
                self.log.add_times(term.coefficient % divisor)
        if self.log is not None:
            self.log.put_number(&self.log.sum, divisor)
            self.log.put(&self.log.sum, b"d s ")
        self.degree = self.row.divided(&self.terms, degree, divisor, before)
        return 0

    cdef int resolve(self, int event) except -1:
        """Add the event's reason, so many times that its literal cancels."""
        cdef int64_t times = self.row.weight[self.events[event].side ^ 1]
        cdef Py_ssize_t mark = 0 if self.log is None else self.log.sum.size
        self.take_reason(event)
        if <double>times * self.degree * self.terms.size > LARGEST_SUM:
            if self.log is not None:
                self.log.sum.size = mark
            self.take_clause(event)
        self.row.add(&self.terms, self.degree, times)
        if self.log is not None:
            self.log.add_times(times)
            self.log.put(&self.log.sum, b"s ")
            self.row.saturate_all()
        self.ticks += 20 + 12 * self.terms.size
        return 0

    cdef int keep_light(self, int before) except -1:
        cdef Derivation row = self.row
        cdef int horizon = row.horizon
        if row.heaviest > HEAVIEST:
            row.copy_to(&self.terms)
            self.divide_terms(row.degree, row.heaviest // (HEAVIEST >> 10), before)
            row.start(self)
            row.horizon = horizon
            row.add(&self.terms, self.degree, 1)
        return 0

    cdef int take_reason(self, int event) except -1:
        """With a weight of 1 on the literal that it set."""
        cdef Event* found = self.events + event
        cdef int at = 0
        if found.kind != BY_SUM:
            self.count_use(found)
            return self.take_clause(event)
        self.take_sum(self.sums + found.data)
        while self.terms.items[at].owner != found.side:
            at += 1
        if self.terms.items[at].coefficient > 1:
            self.divide_terms(self.degree, self.terms.items[at].coefficient, event)
        return 0

    cdef int take_clause(self, int event) except -1:
        self.explain(event, when_true(self.events[event].side))
        self.take_causes()
        push_addend(&self.terms, 1, self.events[event].side)
        self.log_terms_as_clause()
        return 0

    cdef int take_causes(self) except -1:
        cdef int at
        self.terms.size, self.degree = 0, 1
        for at in range(self.causes.size):
            push_addend(&self.terms, 1, self.causes.items[at].side ^ 1)
        return 0

    cdef int take_sum(self, Sum* total) except -1:
        """Without what is fixed for good."""
        cdef int at, side
        self.terms.size, self.degree = 0, -total.spare
        total.used_at = self.conflicts if total.used_at else 0
        if self.log is not None:
            self.log.put_number(&self.log.sum, self.sum_steps.items[total - self.sums].coefficient)
        for at in range(total.size):
            side = total.terms[at].owner
            if self.is_open(side):
                push_addend(&self.terms, total.terms[at].coefficient, side ^ 1)
                self.degree += total.terms[at].coefficient
            elif self.log is not None:
                self.log_without_fixed(side ^ 1, total.terms[at].coefficient)
        if self.log is not None:
            self.log.put(&self.log.sum, b"s ")
        for at in range(self.terms.size):
            if self.terms.items[at].coefficient <= self.degree:
                break
            self.terms.items[at].coefficient = self.degree
        self.ticks += 4 * total.size
        return push_addend(&self.terms, self.degree, total.guard ^ 1) if self.is_open(total.guard) else 0

    cdef inline bint is_open(self, int side) noexcept:
        return self.floor[side] + self.floor[side ^ 1] < 0

    cdef int assert_row(self, int level, int event) except -1:
        """`terms` sets the event's literal the other way on an earlier level."""
        cdef int at, literal, kept = 0
        cdef int64_t weight, slack, total = 0, lightest = self.degree
        level = self.level_to_assert(level, self.row.weight[self.events[event].side ^ 1], &slack)
        cdef int horizon = self.level_starts.items[level]
        for at in range(self.terms.size):  # what it neither rests on nor sets there only slows it down
            literal, weight = self.terms.items[at].owner, self.terms.items[at].coefficient
            if weight > slack or self.row.is_false(literal, horizon):
                self.terms.items[kept] = self.terms.items[at]
                kept += 1
            else:
                self.degree -= weight
                self.log_weakening(literal)
        self.terms.size = kept
        if self.log is not None:
            self.log.put(&self.log.sum, b"s ")
        self.close_derivation()
        self.ticks += 30 * self.row.listed.size
        for at in range(kept):
            literal, weight = self.terms.items[at].owner, min(self.terms.items[at].coefficient, self.degree)
            self.terms.items[at] = Addend(weight, literal ^ 1)
            total, lightest = total + weight, min(lightest, weight)
        if lightest == self.degree:
            self.causes.size = 0
            for at in range(kept):
                self.because_of(self.terms.items[at].owner)
            self.learn()
            if self.log is not None and not self.is_refuted:
                self.log.forget_range(self.log.last - 1, self.log.last)
            return 0
        for at in range(kept):
            if self.value[self.terms.items[at].owner] > 0:
                self.make_active(self.terms.items[at].owner, 0)
        qsort(self.terms.items, kept, sizeof(Addend), by_falling_weight)
        self.conflicts += 1
        self.age_activities()
        self.backjump(level)
        return self.keep_row(&self.terms, total - self.degree)

    cdef int level_to_assert(self, int last, int64_t weight, int64_t* slack) except -1:
        """One before the last, where the row sets a literal of that weight. Also gives its slack there."""
        cdef int at, level, event
        self.losses.size, slack[0], weight = 0, -self.degree, min(weight, self.degree)
        for level in range(last):
            push_addend(&self.losses, 0, level)
        for at in range(self.terms.size):
            event = self.latest[self.terms.items[at].owner ^ 1]
            slack[0] += self.terms.items[at].coefficient
            if event and self.events[event].level < last:
                self.losses.items[self.events[event].level].coefficient += self.terms.items[at].coefficient
        level = 0
        while slack[0] >= weight:
            level += 1
            slack[0] -= self.losses.items[level].coefficient
        at = self.level_to_keep(level, last - 1)
        while level < at:
            level += 1
            slack[0] -= self.losses.items[level].coefficient
        return level

    cdef int derive_core(self, int refused) except -1:
        """Leaves in `terms` a row on the assumptions, which `place` marks. If its weights grew too large, it may say nothing."""
        cdef Derivation row = self.row
        cdef int at, kept = 0, event = self.latest[refused ^ 1]
        self.terms.size = self.degree = 0
        if not event or self.events[event].kind == DECIDED:
            return 0
        self.open_derivation()
        self.take_reason(event)
        row.add(&self.terms, self.degree, 1)
        while event > 1 and row.heaviest <= HEAVIEST:
            event -= 1
            if row.weight[self.events[event].side ^ 1] and not self.place[self.events[event].side]:
                self.resolve(event)
        row.copy_to(&self.terms)
        self.degree = row.degree
        for at in range(self.terms.size):
            if self.place[self.terms.items[at].owner ^ 1]:
                self.terms.items[kept] = self.terms.items[at]
                kept += 1
            else:
                self.degree -= self.terms.items[at].coefficient
                self.log_weakening(self.terms.items[at].owner)
        self.terms.size = kept
        return self.close_derivation()
