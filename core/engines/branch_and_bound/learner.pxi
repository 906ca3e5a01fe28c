# Clause learning: first-UIP analysis, variable activities, saved phases and forgetting.

cdef enum:
    KEPT_GLUE = 3  # clauses that span so few levels are used again and again
    GLUE_CLASSES = 64  # larger glues are equally bad
    MINIMISING_DEPTH = 20  # deeper proofs of redundancy seldom succeed

cdef enum:
    IN_CLAUSE = 1  # marks on variables
    REDUNDANT = 2
    NEEDED = 3


cdef class Learner(Propagator):
    cdef double* activity
    cdef double bump
    cdef int* heap
    cdef int* heap_place  # from 1; 0 for a variable that is not in the heap
    cdef int heap_size, first_learnt, stamp
    cdef char* phase  # the low bit of the literal to try
    cdef char* mark
    cdef int* level_stamps
    cdef Ints* learnt
    cdef Ints* marked
    cdef Ints* waiting
    cdef readonly int64_t conflicts

    cdef int prepare(self, int variables) except -1:
        Propagator.prepare(self, variables)
        self.activity = <double*>self.zeroed(variables + 1, sizeof(double))
        self.heap, self.heap_place = self.ints(variables + 2), self.ints(variables + 1)
        self.phase, self.mark = <char*>self.zeroed(variables + 1, 1), <char*>self.zeroed(variables + 1, 1)
        self.level_stamps = self.ints(variables + 2)
        self.learnt, self.marked, self.waiting = self.vectors(1), self.vectors(1), self.vectors(1)
        self.bump = 1
        return 0

    cdef void lift(self, int variable) noexcept:
        """Put a variable into the heap, or move it up after its activity rose."""
        if not self.heap_place[variable]:
            self.heap_size += 1
        cdef int place = self.heap_place[variable] or self.heap_size
        while place > 1 and self.activity[self.heap[place >> 1]] < self.activity[variable]:
            self.heap[place] = self.heap[place >> 1]
            self.heap_place[self.heap[place]] = place
            place >>= 1
        self.heap[place], self.heap_place[variable] = variable, place

    cdef int most_active(self) noexcept:
        """An unassigned variable, or 0."""
        cdef int top, last, place, child
        while self.heap_size:
            top = self.heap[1]
            if not self.value[2 * top]:
                return top
            last, place = self.heap[self.heap_size], 1
            self.heap_size -= 1
            while 2 * place <= self.heap_size:
                child = 2 * place
                child += child < self.heap_size and self.activity[self.heap[child + 1]] > self.activity[self.heap[child]]
                if self.activity[self.heap[child]] <= self.activity[last]:
                    break
                self.heap[place], self.heap_place[self.heap[child]] = self.heap[child], place
                place = child
            self.heap[place], self.heap_place[last] = last, place
            self.heap_place[top] = 0
            self.ticks += 8
        return 0

    cdef void make_active(self, int variable) noexcept:
        cdef int other
        self.activity[variable] += self.bump
        if self.activity[variable] > 1e100:
            for other in range(self.variables + 1):
                self.activity[other] *= 1e-100
            self.bump *= 1e-100
        if self.heap_place[variable]:
            self.lift(variable)

    cdef void backjump(self, int level) noexcept:
        cdef int at, variable
        if self.level_starts.size <= level:
            return
        for at in range(self.level_starts.items[level], self.trail_size):
            variable = self.trail[at] >> 1
            self.phase[variable] = self.trail[at] & 1
            if self.reason[variable].kind == BY_BOUND:
                self.bound_reasons.size = min(self.bound_reasons.size, self.reason[variable].data)
            if not self.heap_place[variable]:
                self.lift(variable)
        self.undo_to(level)

    cdef int learn(self) except -1:
        """From the false literals in `causes`: learn a clause, jump back and assert it."""
        cdef int at, literal, variable, open_count = 0, level = 0, place
        self.conflicts += 1
        for at in range(self.causes.size):
            level = max(level, self.level[self.causes.items[at] >> 1])
        if not level:
            self.is_refuted = True
            return 0
        self.backjump(level)
        self.learnt.size, place = 0, self.trail_size
        push(self.learnt, 0)
        while True:
            for at in range(self.causes.size):
                variable = self.causes.items[at] >> 1
                if self.level[variable] and not self.mark[variable]:
                    self.set_mark(variable, IN_CLAUSE)
                    self.make_active(variable)
                    if self.level[variable] == level:
                        open_count += 1
                    else:
                        push(self.learnt, self.causes.items[at])
            place -= 1
            while not self.mark[self.trail[place] >> 1]:
                place -= 1
            literal = self.trail[place]
            open_count -= 1
            if not open_count:
                break
            if self.reason[literal >> 1].kind == BY_CLAUSE:
                self.arena.items[self.reason[literal >> 1].data + USED] = 1
            self.explain(self.reason[literal >> 1], literal)
        self.learnt.items[0] = literal ^ 1
        self.bump *= 1.02
        return self.assert_learnt(self.minimise())

    cdef inline int set_mark(self, int variable, char mark) except -1:
        self.mark[variable] = mark
        return push(self.marked, variable)

    cdef void clear_marks(self) noexcept:
        cdef int at
        for at in range(self.marked.size):
            self.mark[self.marked.items[at]] = 0
        self.marked.size = 0

    cdef int minimise(self) except -1:
        """Drop the literals that the others imply. Gives the clause's glue: how many levels it spans."""
        cdef int at, level, kept = 1, glue = 1
        self.stamp += 1
        for at in range(1, self.learnt.size):
            level = self.level[self.learnt.items[at] >> 1]
            glue += self.level_stamps[level] != self.stamp
            self.level_stamps[level] = self.stamp
        for at in range(1, self.learnt.size):
            if not self.is_implied(self.learnt.items[at], 0):
                self.learnt.items[kept] = self.learnt.items[at]
                kept += 1
        self.learnt.size = kept
        self.clear_marks()
        return glue

    cdef int is_implied(self, int false, int depth) except -1:
        cdef int at, cause, variable = false >> 1, start = self.waiting.size
        cdef bint verdict = True
        if self.reason[variable].kind == DECIDED or depth > MINIMISING_DEPTH:
            return False
        self.explain(self.reason[variable], false ^ 1)
        for at in range(self.causes.size):
            cause = self.causes.items[at] >> 1
            if self.level[cause] and self.mark[cause] != IN_CLAUSE and self.mark[cause] != REDUNDANT:
                if self.mark[cause] == NEEDED or self.level_stamps[self.level[cause]] != self.stamp:
                    verdict = False
                    break
                push(self.waiting, self.causes.items[at])
        while verdict and self.waiting.size > start:
            self.waiting.size -= 1
            cause = self.waiting.items[self.waiting.size]
            if not self.mark[cause >> 1]:
                self.set_mark(cause >> 1, REDUNDANT if self.is_implied(cause, depth + 1) else NEEDED)
            verdict = self.mark[cause >> 1] != NEEDED
        self.waiting.size = start
        return verdict

    cdef int assert_learnt(self, int glue) except -1:
        cdef int* literals = self.learnt.items
        cdef int at
        cdef Reason reason = Reason(DECIDED, 0)
        for at in range(2, self.learnt.size):
            if self.level[literals[at] >> 1] > self.level[literals[1] >> 1]:
                literals[1], literals[at] = literals[at], literals[1]
        self.backjump(self.level[literals[1] >> 1] if self.learnt.size > 1 else 0)
        if self.learnt.size > 1:
            reason = self.attach(literals, self.learnt.size, glue)
        self.assign(literals[0], reason.kind, reason.data)
        return 0

    cdef int forget(self) except -1:
        """At level 0: drop the worse half of the learnt clauses, by their glue and recent use."""
        cdef int[GLUE_CLASSES] counts
        cdef int* arena = self.arena.items
        cdef int at, literal, size, kept, worst = 0, total = 0, clause = self.first_learnt
        cdef Ints* watching
        for at in range(GLUE_CLASSES):
            counts[at] = 0
        while clause < self.arena.size:
            counts[self.badness(arena + clause)] += 1
            total += 1
            clause += HEADER + arena[clause + SIZE]
        cdef int room = max(total // 2, counts[0])
        while worst + 1 < GLUE_CLASSES and counts[worst] <= room:
            room -= counts[worst]
            worst += 1
        for literal in range(2, 2 * self.variables + 2):
            watching, kept = self.watches + literal, 0
            for at in range(0, watching.size, 2):
                if watching.items[at + 1] < self.first_learnt:
                    watching.items[kept], watching.items[kept + 1] = watching.items[at], watching.items[at + 1]
                    kept += 2
            watching.size = kept
        clause = kept = self.first_learnt
        cdef int too_old = counts[worst] - room  # within the worst class that stays, the newest do
        while clause < self.arena.size:
            size, at = HEADER + arena[clause + SIZE], self.badness(arena + clause)
            too_old -= at == worst
            if at < worst or (at == worst and too_old < 0):
                for at in range(size):
                    arena[kept + at] = arena[clause + at]
                arena[kept + USED] = 0
                self.watch(arena[kept + HEADER], arena[kept + HEADER + 1], kept)
                self.watch(arena[kept + HEADER + 1], arena[kept + HEADER], kept)
                kept += size
            clause += size
        self.arena.size = kept
        return 0

    cdef inline int badness(self, const int* clause) noexcept:
        if clause[GLUE] <= KEPT_GLUE:
            return 0
        return min(clause[GLUE] - KEPT_GLUE + (0 if clause[USED] else 6), GLUE_CLASSES - 1)
