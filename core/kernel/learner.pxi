# From a conflict to a clause: the first unique implication point, and then minimising.
#
# Marks are on events. With each goes the bound that is needed of it, which may be less than it gave, and
# that weaker bound is all that its reason has to explain.

cdef enum:
    MINIMISING_DEPTH = 30  # deeper proofs of redundancy seldom succeed
    LEARNT = -2  # as the author of reasons
    FAR_LEVELS = 300  # to make more of them again costs more than a fact that is learnt late
    FAR_EVENTS = 5000  # the same, for levels that are no assumptions
    EVENTS_PER_SKIP = 100

cdef enum:  # marks
    IN_CLAUSE = 1
    REDUNDANT = 2
    NEEDED = 3


cdef class Learner(Activity):
    cdef int64_t* needed  # by event
    cdef int* level_stamps
    cdef int marks_room, stamp, skips
    cdef int assumed_levels  # they count as one in a clause's glue
    cdef int shared_size, shared_glue  # at most, of a clause that other workers get
    cdef Ints marked
    cdef Facts waiting
    cdef Facts late_units  # they hold for good, but were not worth going back for
    cdef readonly int64_t conflicts
    cdef public int conflicts_per_sample  # It is 0 unless a profile is wanted.
    cdef list samples
    cdef Addends clause_steps  # The coefficients are the numbers in the proof of the arena's learnt clauses, in order.

    def __dealloc__(self):
        free(self.needed)
        free(self.level_stamps)
        free(self.marked.items)
        free(self.waiting.items)
        free(self.late_units.items)
        free(self.clause_steps.items)

    cdef inline int make_room_for_marks(self) except -1:
        if self.marks_room < self.event_room:
            self.needed = <int64_t*>resized(self.needed, self.event_room, sizeof(int64_t))
            self.level_stamps = <int*>resized(self.level_stamps, self.event_room, sizeof(int))
            memset(self.level_stamps + self.marks_room, 0, (self.event_room - self.marks_room) * sizeof(int))
            self.marks_room = self.event_room
        return 0

    cdef inline int set_mark(self, int event, char mark, int64_t bound) except -1:
        self.events[event].mark, self.needed[event] = mark, bound
        return push(&self.marked, event)

    cdef inline void clear_marks(self) noexcept:
        cdef int at
        for at in range(self.marked.size):
            self.events[self.marked.items[at]].mark = 0
        self.marked.size = 0

    cdef inline int learn_from_conflict(self) except -1:
        if not self.level_starts.size:
            self.is_refuted = True
            return 0
        self.explain_conflict()
        if self.conflicts_per_sample and not self.conflicts % self.conflicts_per_sample:
            self.sample_conflict()
        return self.learn()

    cdef int sample_conflict(self) except -1:
        self.samples = self.samples or []
        self.samples.append([self.causes.items[at].side for at in range(self.causes.size)])
        return 0

    def take_samples(self):
        taken, self.samples = self.samples, None
        return taken

    cdef int learn(self) except -1:
        """From the facts in `causes`, which cannot all hold: learn a clause, jump back and assert it."""
        cdef Event* events = self.events
        cdef Fact* causes
        cdef Fact* cause
        cdef int at, open_count = 0, event = 0
        self.conflicts += 1
        for at in range(self.causes.size):
            event = max(event, self.causes.items[at].event)
        cdef int level = events[event].level
        if not level:
            self.is_refuted = True
            return 0
        self.make_room_for_marks()
        cdef int64_t* needed = self.needed
        self.clause.size = 0
        push_fact(&self.clause, 0, 0, 0)
        while True:
            causes = self.causes.items
            for at in range(self.causes.size):
                cause = causes + at
                if events[cause.event].mark:
                    needed[cause.event] = max(needed[cause.event], cause.bound)
                    continue
                self.set_mark(cause.event, IN_CLAUSE, cause.bound)
                self.make_active(cause.side, cause.bound)
                if events[cause.event].level == level:
                    open_count += 1
                else:
                    push_fact(&self.clause, 0, 0, cause.event)
            while not events[event].mark:
                event -= 1
            open_count -= 1
            if not open_count:
                break
            self.count_use(events + event)
            self.explain(event, self.needed[event])
            event -= 1
        self.clause.items[0].event = event
        self.age_activities()
        self.minimise()
        return self.assert_clause()

    cdef inline void count_use(self, Event* event) noexcept:
        if event.kind == BY_CLAUSE:
            (<Header*>(self.arena.items + event.data)).idle = 0
        elif event.kind == BY_BOUND_CLAUSE:
            (<Header*>(self.bound_arena.items + event.data)).idle = 0

    cdef int minimise(self) except -1:
        """Drop the events of `clause` that the others imply, and turn the rest into members."""
        cdef Fact* members = self.clause.items
        cdef int at, event, kept = 0
        self.stamp += 1
        for at in range(1, self.clause.size):
            self.level_stamps[self.events[members[at].event].level] = self.stamp
        for at in range(self.clause.size):
            event = members[at].event
            if not at or not self.is_implied(event, self.needed[event], 0):
                members[kept] = Fact(1 - self.needed[event], self.events[event].side ^ 1, event)
                kept += 1
        self.clause.size = kept
        self.clear_marks()
        self.merge_sides()
        return 0

    cdef int is_implied(self, int event, int64_t bound, int depth) except -1:
        cdef int at, start = self.waiting.size
        cdef Event* events = self.events
        cdef Fact cause
        cdef bint verdict = True
        if events[event].kind == DECIDED or depth > MINIMISING_DEPTH:
            return False
        if events[event].kind == BY_CLAUSE:
            return self.is_implied_by_clause(events + event, depth)
        self.explain(event, bound)
        for at in range(self.causes.size):
            cause = self.causes.items[at]
            if events[cause.event].mark:
                verdict = self.is_covered(cause)
            elif self.level_stamps[events[cause.event].level] == self.stamp:
                push_fact(&self.waiting, cause.side, cause.bound, cause.event)
            else:
                verdict = False
            if not verdict:
                break
        while verdict and self.waiting.size > start:
            self.waiting.size -= 1
            cause = self.waiting.items[self.waiting.size]
            if not events[cause.event].mark:
                verdict = self.is_implied(cause.event, cause.bound, depth + 1)
                self.set_mark(cause.event, REDUNDANT if verdict else NEEDED, cause.bound)
            verdict = self.is_covered(cause)
        self.waiting.size = start
        return verdict

    cdef inline int is_implied_by_clause(self, Event* event, int depth) except -1:
        """The same, in place, since most fail at once."""
        cdef const int* literals = self.arena.items + event.data + HEADER
        cdef int at, cause, size = (<Header*>(literals - HEADER)).size
        cdef Event* events = self.events
        self.ticks += 8 + size
        for at in range(size):
            cause = self.latest[literals[at] ^ 1]
            if not cause:
                continue
            if not events[cause].mark:
                if self.level_stamps[events[cause].level] != self.stamp:
                    return False
                self.set_mark(cause, REDUNDANT if self.is_implied(cause, when_true(literals[at] ^ 1), depth + 1) else NEEDED, 1)
            if events[cause].mark == NEEDED:
                return False
        return True

    cdef inline bint is_covered(self, Fact cause) noexcept:
        return self.events[cause.event].mark != NEEDED and self.needed[cause.event] >= cause.bound

    cdef int assert_clause(self) except -1:
        cdef Fact* members = self.clause.items
        cdef int at, level, glue = 1
        self.stamp += 1
        for at in range(1, self.clause.size):
            level = max(self.events[members[at].event].level, self.assumed_levels)
            glue += self.level_stamps[level] != self.stamp
            self.level_stamps[level] = self.stamp
            if members[at].event > members[1].event:
                members[1], members[at] = members[at], members[1]
        if self.log is not None:
            self.log_clause()
        if glue <= self.shared_glue and 1 < self.clause.size <= self.shared_size:
            self.share_clause()
        level = self.events[members[1].event].level if self.clause.size > 1 else 0
        self.backjump(self.level_to_keep(level, self.events[members[0].event].level - 1))
        if self.clause.size > 1:
            return self.attach(min(glue, GLUE_CLASSES), True)
        if not self.level_starts.size:
            return self.lift(members[0].side, members[0].bound, DECIDED, 0)
        push_fact(&self.late_units, members[0].side, members[0].bound, 0)
        return self.lift(members[0].side, members[0].bound, BY_EAGER_REASON, self.close_reason(LEARNT))

    cdef int log_clause(self) except -1:
        cdef int at
        self.log.put(&self.log.lines, b"rup ")
        for at in range(self.clause.size):
            self.log.put_member(self.named(self.clause.items[at].side))
        self.log.close_clause()
        return push_addend(&self.clause_steps, self.log.last, 0) if self.clause.size > 2 else 0

    cdef void share_clause(self) noexcept:
        cdef int at, size = self.clause.size
        for at in range(size):
            if self.clause.items[at].side >> 1 >= self.common:
                return
        if self.lemmas.room - self.lemmas.size > size:
            memmove(self.lemmas.items + self.lemmas.size, self.clause.items, size * sizeof(Fact))
            self.lemmas.items[self.lemmas.size + size] = Fact(0, TRUE, 0)
            self.lemmas.size += size + 1

    cdef inline int level_to_keep(self, int lowest, int highest) noexcept:
        """Of those on which a fact can be asserted. A far jump is skipped (Nadel and Ryvchin 2018).

        What is asserted too high is soon lost again, so once the skips have cost about as much as it would, it is made.
        """
        cdef int* starts = self.level_starts.items
        if starts[highest] - starts[lowest] < FAR_EVENTS:
            highest = min(highest, self.assumed_levels)
        if highest - lowest <= FAR_LEVELS:
            return lowest
        self.skips += 1
        if self.skips <= (starts[highest] - starts[lowest]) // EVENTS_PER_SKIP:
            return highest
        self.skips = 0
        return lowest

    cdef int take_late_units(self) except -1:
        """Before any decision."""
        cdef Fact unit
        while self.late_units.size:
            self.late_units.size -= 1
            unit = self.late_units.items[self.late_units.size]
            if self.low[unit.side] < unit.bound:
                self.is_refuted |= not self.lift(unit.side, unit.bound, DECIDED, 0)
        return 0
