# A start by decimation (Cai, Luo and Zhang 2017): set what a hard constraint needs, else what a soft one does.
# A conflict is passed over, and left to the search.

cdef class Decimation(Scores):
    cdef int64_t* room  # by rule: how much more of its sum may be lost
    cdef char* is_set
    cdef Ints* needed  # of hard rules and of soft ones: a literal, and then the rule

    cdef int decimate(self) except -1:
        cdef int number, at, first = self.below(self.variable_count), step = 0
        if not self.room:
            self.room, self.needed = self.longs(self.rule_count), self.vectors(2)
            self.is_set = <char*>self.zeroed(self.variable_count + 1, 1)
        for number in range(1, self.variable_count + 1):
            self.is_set[number] = False
        for number in range(self.rule_count):
            self.room[number] = self.rules[number].size - 1 if number < self.clause_count else self.sums[number].surplus
            for at in range(self.rules[number].size if number >= self.clause_count else 0):
                if not self.is_true(self.literals[self.rules[number].start + at]):
                    self.room[number] += self.sums[number].coefficients[at]
            self.note_needs(number, 1LL << 62)
        while step < self.variable_count:
            if self.needed[HARD].size:
                self.settle(self.take(self.needed + HARD, self.below(self.needed[HARD].size // 2)))
            elif self.needed[SOFT].size:
                self.settle(self.take(self.needed + SOFT, self.dearest_need()))
            else:
                number, step = 1 + (first + step) % self.variable_count, step + 1
                self.settle(number if self.random() & 1 else -number)
        return 0

    cdef inline int take(self, Ints* needs, int at) noexcept:
        cdef int literal = needs.items[2 * at]
        needs.size -= 2
        needs.items[2 * at], needs.items[2 * at + 1] = needs.items[needs.size], needs.items[needs.size + 1]
        return literal

    cdef inline int dearest_need(self) noexcept:
        cdef Ints* needs = self.needed + SOFT
        cdef int tried, at, best = self.below(needs.size // 2)
        for tried in range(DECIMATION_SAMPLE):
            at = self.below(needs.size // 2)
            if self.costs[needs.items[2 * at + 1]] > self.costs[needs.items[2 * best + 1]]:
                best = at
        self.ticks += 3 * DECIMATION_SAMPLE
        return best

    cdef int settle(self, int literal) except -1:
        cdef int at, variable = abs(literal)
        cdef RowUse use
        if self.is_set[variable]:
            return 0
        self.is_set[variable] = True
        self.set_value(variable, literal > 0)
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            if self.uses[at] & 1 == (literal > 0):
                self.room[self.uses[at] >> 1] -= 1
                self.note_needs(self.uses[at] >> 1, 1)
        for at in range(self.row_uses[variable].size):
            use = self.row_uses[variable].items[at]
            if (use.gain < 0) == (literal > 0):
                self.room[use.row] -= max(use.gain, -use.gain)
                self.note_needs(use.row, self.room[use.row] + max(use.gain, -use.gain))
        self.ticks += 10 + 5 * (self.use_starts[variable + 1] - self.use_starts[variable] + self.row_uses[variable].size)
        return 0

    cdef inline int note_needs(self, int number, int64_t earlier_room) except -1:
        cdef Rule* rule = self.rules + number
        cdef int at, literal
        cdef int64_t coefficient, room = self.room[number]
        for at in range(rule.size if room >= 0 else 0):
            coefficient = self.sums[number].coefficients[at] if number >= self.clause_count else 1
            if coefficient <= room:
                break
            literal = self.literals[rule.start + at]
            if coefficient <= earlier_room and not self.is_set[abs(literal)]:
                push(self.needed + rule.kind, literal)
                push(self.needed + rule.kind, number)
        return 0
