# Restarts, and dropping the learnt clauses that span many levels and have not been used of late.

cdef enum:
    KEPT_GLUE = 2  # clauses that span so few levels are used again and again
    GLUE_CLASSES = 64  # larger glues are equally bad
    GLUE_PER_IDLE_ROUND = 6  # what a round without use is as bad as
    GIVEN_PER_LEARNT = 12  # clauses, in a round; about twice that many stay, as in MiniSat
    SHORTEST_ROUND = 100  # conflicts; fewer would spend the time on reductions


cdef inline int badness(const Header* header) noexcept:
    if header.glue <= KEPT_GLUE:
        return 0
    return min(header.glue - KEPT_GLUE + GLUE_PER_IDLE_ROUND * header.idle, GLUE_CLASSES - 1)


cdef int64_t luby(int64_t place) noexcept:
    """1, 1, 2, 1, 1, 2, 4, ..., from place 1."""
    cdef int64_t size = 1
    while size < place:
        size = 2 * size + 1
    return (size + 1) >> 1 if size == place else luby(place - (size >> 1))


cdef class ClauseReduction(Learner):
    cdef int restart_unit, first_round, round_growth  # in conflicts
    cdef int64_t restarts, next_restart, reductions, next_reduction
    cdef int first_learnt, first_learnt_bound  # no clause before these positions was learnt
    cdef int worst, room_in_worst  # the class of badness that is cut, and how many of it go

    cdef inline bint is_restart_due(self) noexcept:
        if not self.conflicts:
            self.first_learnt, self.first_learnt_bound = self.arena.size, self.bound_arena.size
            self.next_reduction = self.round()
        return self.conflicts >= min(self.next_restart, self.next_reduction)

    cdef inline int64_t round(self) noexcept:
        """Conflicts between reductions. Where there are just a few clauses, learnt ones soon take all the time."""
        if self.has_hooks:
            return self.first_round + self.round_growth * self.reductions
        return max(SHORTEST_ROUND, min(self.given_clauses // GIVEN_PER_LEARNT, self.first_round)) + self.reductions // 4

    cdef int restart(self, int level) except -1:
        """All is propagated."""
        if self.conflicts >= self.next_restart:
            self.restarts += 1
            self.next_restart = self.conflicts + self.restart_unit * luby(self.restarts)
        if self.conflicts < self.next_reduction:
            self.backjump(level)
            return 0
        self.backjump(0)
        self.settle()
        self.reductions += 1
        self.next_reduction = self.conflicts + self.round()
        self.choose_worse_half()
        self.reduce_booleans()
        return self.reduce_bounds()

    cdef void choose_worse_half(self) noexcept:
        cdef int[GLUE_CLASSES] counts
        cdef Header* header
        cdef int going = 0, clause = self.first_learnt
        memset(counts, 0, sizeof(counts))
        while clause < self.arena.size:
            header = <Header*>(self.arena.items + clause)
            counts[badness(header)] += 1
            clause += HEADER + header.size
        clause = self.first_learnt_bound
        while clause < self.bound_arena.size:
            header = <Header*>(self.bound_arena.items + clause)
            counts[badness(header)] += 1
            clause += 1 + header.size
        for clause in range(1, GLUE_CLASSES):
            going += counts[clause]
        going, self.worst = going // 2, GLUE_CLASSES - 1
        while counts[self.worst] < going:
            going -= counts[self.worst]
            self.worst -= 1
        self.room_in_worst = going

    cdef inline bint stays(self, Header* header) noexcept:
        """Asked of the oldest clause first."""
        cdef int found = badness(header)
        header.idle = min(header.idle + 1, GLUE_CLASSES)
        self.room_in_worst -= found == self.worst
        return found < self.worst or (found == self.worst and self.room_in_worst < 0)

    cdef int reduce_booleans(self) except -1:
        cdef int* arena = self.arena.items
        cdef Watches* watching
        cdef int at, size, side, kept, clause, learnt = 0, kept_learnt = 0
        cdef bint is_kept
        for side in range(2 * self.variables if self.first_learnt < self.arena.size else 0):
            watching, kept = self.watches + side, 0
            for at in range(watching.size):
                watching.items[kept] = watching.items[at]
                kept += watching.items[at].clause < self.first_learnt
            watching.size = kept
        clause = kept = self.first_learnt
        while clause < self.arena.size:
            size, is_kept = HEADER + (<Header*>(arena + clause)).size, self.stays(<Header*>(arena + clause))
            for at in range(HEADER, size if is_kept else 0):
                is_kept &= self.value[arena[clause + at]] <= 0
            if self.log is not None and (<Header*>(arena + clause)).glue:
                self.clause_steps.items[kept_learnt] = self.clause_steps.items[learnt]
                if not is_kept:
                    self.log.forget_range(self.clause_steps.items[learnt].coefficient, self.clause_steps.items[learnt].coefficient + 1)
                learnt, kept_learnt = learnt + 1, kept_learnt + is_kept
            if is_kept:
                memmove(arena + kept, arena + clause, size * sizeof(int))
                self.watch(arena[kept + HEADER], arena[kept + HEADER + 1], kept)
                kept += size
            clause += size
        self.arena.size, self.clause_steps.size = kept, kept_learnt
        return 0

    cdef int reduce_bounds(self) except -1:
        cdef Fact* arena = self.bound_arena.items
        cdef BoundWatches* watching
        cdef int at, bucket, size, side, kept, clause
        cdef bint is_kept
        for side in range(2 * self.variables if self.first_learnt_bound < self.bound_arena.size else 0):
            for bucket in range(self.hooks[side].bucket_count if self.hooks[side] else 0):
                watching, kept = self.hooks[side].buckets + bucket, 0
                for at in range(watching.size):
                    watching.items[kept] = watching.items[at]
                    kept += max(watching.items[at].clause, ~watching.items[at].clause) < self.first_learnt_bound
                watching.size = kept
        clause = kept = self.first_learnt_bound
        while clause < self.bound_arena.size:
            size, is_kept = 1 + (<Header*>(arena + clause)).size, self.stays(<Header*>(arena + clause))
            for at in range(1, size if is_kept else 0):
                is_kept &= self.low[arena[clause + at].side] < arena[clause + at].bound
            if is_kept:
                memmove(arena + kept, arena + clause, size * sizeof(Fact))
                self.watch_bounds(kept)
                kept += size
            clause += size
        self.bound_arena.size = kept
        return self.respread_watches()
