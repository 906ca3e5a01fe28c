# Unit propagation on clauses, by two watched literals, and on rows, by their slack.
# A literal is twice its variable, plus one if it is negated.

cdef enum:
    DECIDED = 0  # kinds of reason
    BY_PAIR = 1
    BY_CLAUSE = 2
    BY_ROW = 3
    BY_BOUND = 4

cdef enum:
    SIZE = 0  # the header of a clause in the arena
    GLUE = 1
    USED = 2
    HEADER = 3
    PAIR = -1  # in a watch, in place of a clause's position


cdef struct Reason:
    int kind
    int data  # the other literal of a pair, a clause's position, a row, or a position in `bound_reasons`


cdef struct Addend:
    int64_t coefficient
    int owner  # within a row, the literal; within a literal's occurrences, the row


cdef struct Linear:
    int64_t slack  # what the literals that are not false can give beyond the bound
    int64_t largest
    int64_t spare  # the slack when nothing is assigned
    Addend* terms  # largest first
    int size


cdef inline int internal(int literal) noexcept:
    return 2 * literal if literal > 0 else 1 - 2 * literal


cdef class Propagator(Owner):
    cdef int variables, trail_size, propagated, row_count
    cdef signed char* value  # by literal: 1, -1 or 0
    cdef int* level
    cdef int* position
    cdef int* trail
    cdef Reason* reason
    cdef Ints* watches  # pairs of a blocking literal and a clause
    cdef Ints* arena
    cdef Ints* level_starts
    cdef Ints* bound_reasons  # each a count, and then as many literals
    cdef Ints* causes  # what `explain` found: false literals
    cdef Linear* rows
    cdef Addend* occurrences
    cdef int* occurrence_starts
    cdef Reason conflict
    cdef int conflict_literal  # of a pair in conflict, the one that is not in `conflict`
    cdef bint is_refuted
    cdef int64_t ticks

    cdef int prepare(self, int variables) except -1:
        self.variables = variables
        self.value = <signed char*>self.zeroed(2 * variables + 2, 1)
        self.level, self.position = self.ints(variables + 1), self.ints(variables + 1)
        self.trail = self.ints(variables + 1)
        self.reason = <Reason*>self.zeroed(variables + 1, sizeof(Reason))
        self.watches = self.vectors(2 * variables + 2)
        self.arena, self.level_starts = self.vectors(1), self.vectors(1)
        self.bound_reasons, self.causes = self.vectors(1), self.vectors(1)
        return 0

    cdef int load_rows(self, list rows) except -1:
        """Each is (coefficient, literal) pairs, largest first, and a bound. Nothing is assigned yet."""
        cdef int number, at, literal, total = sum([len(given[0]) for given in rows])
        cdef Addend* terms = <Addend*>self.zeroed(total, sizeof(Addend))
        cdef int* starts = self.ints(2 * self.variables + 4)
        cdef Linear* row
        self.row_count, self.rows = len(rows), <Linear*>self.zeroed(len(rows), sizeof(Linear))
        self.occurrences, self.occurrence_starts = <Addend*>self.zeroed(total, sizeof(Addend)), starts
        for number in range(self.row_count):
            row = self.rows + number
            row.terms, row.spare = terms, -rows[number][1]
            for coefficient, literal in rows[number][0]:
                terms[0] = Addend(coefficient, internal(literal))
                row.spare += terms.coefficient
                starts[terms.owner + 2] += 1
                terms += 1
            row.size, row.slack = terms - row.terms, row.spare
            row.largest = row.terms.coefficient if row.size else 0
        for literal in range(2, 2 * self.variables + 4):
            starts[literal] += starts[literal - 1]
        for number in range(self.row_count):
            for at in range(self.rows[number].size):
                terms = self.rows[number].terms + at
                self.occurrences[starts[terms.owner + 1]] = Addend(terms.coefficient, number)
                starts[terms.owner + 1] += 1
        return 0

    cdef int watch(self, int literal, int blocker, int clause) except -1:
        push(self.watches + literal, blocker)
        return push(self.watches + literal, clause)

    cdef Reason attach(self, const int* literals, int size, int glue) except *:
        """Store a clause of two or more literals, and give it as the reason for its first."""
        cdef int at, clause = PAIR
        if size > 2:
            clause = self.arena.size
            push(self.arena, size)
            push(self.arena, glue)
            push(self.arena, 1)
            for at in range(size):
                push(self.arena, literals[at])
        self.watch(literals[0], literals[1], clause)
        self.watch(literals[1], literals[0], clause)
        return Reason(BY_CLAUSE, clause) if size > 2 else Reason(BY_PAIR, literals[1])

    cdef inline void assign(self, int literal, int kind, int data) noexcept:
        cdef int at, variable = literal >> 1
        self.value[literal], self.value[literal ^ 1] = 1, -1
        self.level[variable], self.position[variable] = self.level_starts.size, self.trail_size
        self.reason[variable] = Reason(kind, data)
        self.trail[self.trail_size] = literal
        self.trail_size += 1
        for at in range(self.occurrence_starts[literal ^ 1], self.occurrence_starts[(literal ^ 1) + 1]):
            self.rows[self.occurrences[at].owner].slack -= self.occurrences[at].coefficient

    cdef inline int decide(self, int literal) except -1:
        push(self.level_starts, self.trail_size)
        self.assign(literal, DECIDED, 0)
        return 0

    cdef void undo_to(self, int level) noexcept:
        cdef int at, literal
        if self.level_starts.size <= level:
            return
        while self.trail_size > self.level_starts.items[level]:
            self.trail_size -= 1
            literal = self.trail[self.trail_size] ^ 1
            self.value[literal] = self.value[literal ^ 1] = 0
            for at in range(self.occurrence_starts[literal], self.occurrence_starts[literal + 1]):
                self.rows[self.occurrences[at].owner].slack += self.occurrences[at].coefficient
        self.propagated, self.level_starts.size = self.trail_size, level

    cdef int propagate(self) except -1:
        """1, or 0 with `conflict` set."""
        while self.propagated < self.trail_size:
            if not self.propagate_next():
                return 0
        return 1

    cdef inline int propagate_next(self) except -1:
        cdef int at, false = self.trail[self.propagated] ^ 1
        cdef Linear* row
        self.propagated += 1
        if not self.visit_watches(false):
            return 0
        self.ticks += 4 + 2 * (self.occurrence_starts[false + 1] - self.occurrence_starts[false])
        for at in range(self.occurrence_starts[false], self.occurrence_starts[false + 1]):
            row = self.rows + self.occurrences[at].owner
            if row.slack < row.largest and not self.visit_row(self.occurrences[at].owner):
                return 0
        return 1

    cdef inline bint visit_row(self, int number) noexcept:
        cdef Linear* row = self.rows + number
        cdef int at = 0
        if row.slack < 0:
            self.conflict = Reason(BY_ROW, number)
            return False
        while at < row.size and row.terms[at].coefficient > row.slack:
            if not self.value[row.terms[at].owner]:
                self.assign(row.terms[at].owner, BY_ROW, number)
            at += 1
        self.ticks += at >> 1
        return True

    cdef inline int visit_watches(self, int false) except -1:
        cdef Ints* watching = self.watches + false
        cdef int* read = watching.items
        cdef int* write = read
        cdef int* end = read + watching.size
        cdef int* literals
        cdef const signed char* value = self.value
        cdef int other, clause, at, size
        cdef bint is_consistent = True
        self.ticks += watching.size >> 1
        while read < end:
            other, clause = read[0], read[1]
            write[0], write[1] = other, clause
            read += 2
            write += 2
            if value[other] > 0 or not is_consistent:
                continue
            if clause == PAIR:
                if value[other]:
                    self.conflict, self.conflict_literal, is_consistent = Reason(BY_PAIR, other), false, False
                else:
                    self.assign(other, BY_PAIR, false)
                continue
            literals = self.arena.items + clause + HEADER
            (write - 2)[0] = other = literals[0] ^ literals[1] ^ false
            if value[other] > 0:
                continue
            size, at = (literals - HEADER)[SIZE], 2
            while at < size and value[literals[at]] < 0:
                at += 1
            self.ticks += 3 + (at >> 1)
            if at < size:
                literals[0], literals[1], literals[at] = other, literals[at], false
                self.watch(literals[1], other, clause)
                write -= 2
            elif value[other]:
                self.conflict, is_consistent = Reason(BY_CLAUSE, clause), False
            else:
                self.assign(other, BY_CLAUSE, clause)
        watching.size = write - watching.items
        return is_consistent

    cdef int explain(self, Reason reason, int literal) except -1:
        """Set `causes` to false literals that force `literal`; with 0 for that, to those of a conflict."""
        cdef int at
        cdef int* stored
        self.causes.size = 0
        if reason.kind == BY_PAIR:
            push(self.causes, reason.data)
            if not literal:
                push(self.causes, self.conflict_literal)
        elif reason.kind == BY_CLAUSE:
            stored = self.arena.items + reason.data
            for at in range(HEADER, HEADER + stored[SIZE]):
                if stored[at] != literal:
                    push(self.causes, stored[at])
        elif reason.kind == BY_BOUND:
            stored = self.bound_reasons.items + reason.data
            for at in range(1, 1 + stored[0]):
                push(self.causes, stored[at])
        else:
            self.explain_row(self.rows + reason.data, literal)
        self.ticks += 2 + self.causes.size
        return 0

    cdef int explain_row(self, Linear* row, int literal) except -1:
        """The largest earlier false literals, as few as use up the slack."""
        cdef int at = 0, term, before = self.position[literal >> 1] if literal else self.trail_size
        cdef int64_t slack = row.spare
        if literal:
            while row.terms[at].owner != literal:
                at += 1
            slack -= row.terms[at].coefficient
        at = 0
        while slack >= 0:
            term = row.terms[at].owner
            if self.value[term] < 0 and self.position[term >> 1] < before:
                push(self.causes, term)
                slack -= row.terms[at].coefficient
            at += 1
        self.ticks += at
        return 0
