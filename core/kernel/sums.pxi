# If a literal is true, a weighted sum of sides stays within a limit. Booleans and integers mix freely.

cdef struct Risen:  # One conflict may ask a long sum for many reasons, which then share one scan of its terms.
    int64_t undoings  # With the next, it tells which trail was scanned.
    int events
    int scanned, count
    int* positions


cdef inline Risen* risen_in(const Sum* total) noexcept:
    return <Risen*>(total.reaches + total.size)


cdef class Sums(Precedences):
    cdef int sum_room
    cdef Ints waiting_sums  # an integer may rise many times before it is worth looking
    cdef Ints free_sums  # the numbers of those that were dropped
    cdef Addends sum_steps  # By sum, the coefficient is its number in the proof.

    def __dealloc__(self):
        cdef int number
        for number in range(self.sum_count):
            free(self.sums[number].terms)
        free(self.waiting_sums.items)
        free(self.free_sums.items)
        free(self.sum_steps.items)

    cdef int note_step(self, int number, int64_t step) except -1:
        while self.sum_steps.size <= number:
            push_addend(&self.sum_steps, 0, 0)
        self.sum_steps.items[number].coefficient = step
        return 0

    cdef void log_without_fixed(self, int literal, int64_t coefficient) noexcept:
        """Takes a term that is fixed for good out of the row on top of the proof's sum."""
        if self.floor[literal] == when_true(literal):
            self.log.put_literal(&self.log.sum, abs(self.named(literal)))
            self.log.put(&self.log.sum, b"w ")
        else:
            self.log.put_number(&self.log.sum, self.log.unit(self.named(literal)))
            self.log.add_times(coefficient)

    cdef int add_sum(self, list terms, limit, int guard) except -1:
        """Positive coefficients with sides, on distinct variables, none of which is the guard's. Gives its number."""
        cdef int side, at
        cdef int64_t coefficient, least = 0
        cdef list reaches = [coefficient * (-self.floor[side ^ 1] - self.floor[side]) for coefficient, side in terms]
        cdef list ranked = list(range(len(terms)))
        if terms and min(reaches) < max(reaches):
            ranked.sort(key=reaches.__getitem__, reverse=True)
        for coefficient, side in terms:
            least += coefficient * self.floor[side]
        cdef int number = self.open_sum(len(terms), limit - least, guard)
        for at in range(len(terms)):
            coefficient, side = terms[ranked[at]]
            self.put_term(number, at, coefficient, side)
        self.is_refuted |= not self.visit_sum(number)
        return number

    cdef int open_sum(self, int size, int64_t spare, int guard) except -1:
        cdef int number = self.sum_count
        if number == self.sum_room:
            self.sums = <Sum*>enlarged(self.sums, &self.sum_room, sizeof(Sum))
        cdef Addend* terms = <Addend*>resized(NULL, 1, sizeof(Risen) + size * (sizeof(Addend) + sizeof(int64_t) + sizeof(int)))
        if self.free_sums.size:
            self.free_sums.size -= 1
            number = self.free_sums.items[self.free_sums.size]
        else:
            self.sum_count += 1
        self.sums[number] = Sum(spare, 0, spare, 0, terms, <int64_t*>(terms + size), size, guard, False)
        cdef Risen* known = risen_in(self.sums + number)
        known[0] = Risen(0, 0, 0, 0, <int*>(known + 1))
        if self.floor[guard] < when_true(guard):
            push_addend(&self.hooks_of(guard).sums, 0, number)
        return number

    cdef inline int put_term(self, int number, int at, int64_t coefficient, int side) except -1:
        cdef Sum* total = self.sums + number
        total.terms[at] = Addend(coefficient, side)
        total.reaches[at] = coefficient * (-self.floor[side ^ 1] - self.floor[side])
        total.largest = total.reaches[0]
        total.slack -= coefficient * (self.low[side] - self.floor[side])
        return push_addend(&self.hooks_of(side).sums, coefficient, number)

    cdef int drop_sums(self, list numbers) except -1:
        """Before any decision. None of them may have a guard."""
        cdef int number, at, side
        cdef Sum* total
        self.positions.size = 0
        if self.log is not None:
            self.log_units()
        for number in numbers:
            if self.log is not None:
                self.log.forget_range(self.sum_steps.items[number].coefficient, self.sum_steps.items[number].coefficient + 1)
            total = self.sums + number
            for at in range(total.size):
                side = total.terms[at].owner
                if not self.place[side]:
                    self.place[side] = 1
                    push(&self.positions, side)
            free(total.terms)
            total.terms, total.used_at = NULL, 0
            push(&self.free_sums, number)
        for at in range(self.positions.size):
            self.place[self.positions.items[at]] = 0
            self.unhook_dropped(&self.hooks[self.positions.items[at]].sums)
        return 0

    cdef void unhook_dropped(self, Addends* occurrences) noexcept:
        cdef int at, kept = 0
        for at in range(occurrences.size):
            occurrences.items[kept] = occurrences.items[at]
            kept += self.sums[occurrences.items[at].owner].terms is not NULL
        occurrences.size = kept

    cdef inline int visit_sums(self, Addends* occurrences, bint may_wait) except -1:
        cdef int at, number
        cdef Sum* total
        self.ticks += 2 * occurrences.size
        for at in range(occurrences.size):
            number = occurrences.items[at].owner
            total = self.sums + number
            if total.slack >= total.largest or total.is_queued:
                continue
            if may_wait:
                total.is_queued = True
                push(&self.waiting_sums, number)
            elif not self.visit_sum(number):
                return 0
        return 1

    cdef inline int visit_sum(self, int number) except -1:
        cdef Sum* total = self.sums + number
        cdef int side, at = 0
        cdef int64_t coefficient, slack = total.slack
        if self.value[total.guard] < 0:
            return 1
        if slack < 0:
            return self.lift(total.guard ^ 1, when_true(total.guard ^ 1), BY_SUM, number)
        if not self.value[total.guard]:
            return 1
        while at < total.size and total.reaches[at] > slack:
            coefficient, side = total.terms[at].coefficient, total.terms[at].owner
            if coefficient * (self.high(side) - self.low[side]) > slack:
                self.lift(side ^ 1, -self.low[side] - (slack // coefficient if coefficient <= slack else 0), BY_SUM, number)
                if not self.watch_for_cycle():
                    return 0
            at += 1
        self.ticks += at
        return 1

    cdef inline int64_t coefficient_in(self, const Sum* total, int side) noexcept:
        """It looks through the sum's terms and the side's sums at once, since either may be many."""
        cdef const Addend* occurrences = self.hooks[side].sums.items
        cdef int at = 0, number = total - self.sums
        while total.terms[at].owner != side and occurrences[at].owner != number:
            at += 1
        return total.terms[at].coefficient if total.terms[at].owner == side else occurrences[at].coefficient

    cdef inline int next_risen(self, const Sum* total, Risen* known) noexcept:
        cdef int at = known.scanned
        while not self.latest[total.terms[at].owner]:
            at += 1
        self.ticks += at - known.scanned
        known.positions[known.count] = at
        known.scanned, known.count = at + 1, known.count + 1
        return at

    cdef int explain_sum(self, Sum* total, int side, int64_t bound, int event) except -1:
        """The largest terms that had risen, as few and as little as use up the slack."""
        cdef int other, at, count = 0
        cdef int64_t rise, less, wanted = total.spare + 1
        cdef Fact* risen
        cdef Risen* known = risen_in(total)
        if side != total.guard ^ 1:
            wanted -= self.coefficient_in(total, side ^ 1) * (1 - bound - self.floor[side ^ 1])
        if known.events != self.size or known.undoings != self.undoings:
            known.undoings, known.events, known.scanned, known.count = self.undoings, self.size, 0, 0
        while wanted > 0:  # For now, the events in `causes` are positions among the terms.
            at = known.positions[count] if count < known.count else self.next_risen(total, known)
            other, count = total.terms[at].owner, count + 1
            if other != side ^ 1 and (rise := self.low_before(other, event) - self.floor[other]):
                push_fact(&self.causes, other, rise, at)
                wanted -= total.terms[at].coefficient * rise
        self.ticks += count
        risen, count = self.causes.items, self.causes.size
        for at in range(count - 1, -1, -1):
            less = total.terms[risen[at].event].coefficient * risen[at].bound
            if less <= -wanted:
                wanted, risen[at].bound = wanted + less, 0
        self.causes.size = 0
        for at in range(count):
            rise, other = risen[at].bound, risen[at].side
            if rise > 1 and wanted:
                less = min(rise, -wanted // total.terms[risen[at].event].coefficient)
                rise, wanted = rise - less, wanted + less * total.terms[risen[at].event].coefficient
            if rise:
                self.because(other, self.floor[other] + rise)
        return 0 if side == total.guard ^ 1 else self.because_of(total.guard)
