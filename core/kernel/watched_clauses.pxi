# Clauses, each with two watched members. Those of Booleans alone have an arena of their own, a quarter the size.
#
# A clause may hold bounds as they are, so no literal is ever made for a learnt bound. That keeps the cost of a
# search the same when all its numbers are multiplied (as in Bit-Monnot's Aries, 2023).

cdef struct Header:
    int size
    signed char glue  # 0 for a clause that was given
    signed char idle  # reductions since it was last used
    unsigned short resume  # of a long one, where the last search for a watch ended

cdef enum:
    PREFETCHED = 16  # clauses of a watch list: about what a processor can have on their way
    HEADER = 2  # its ints, in the arena of Booleans; in that of bounds it takes the place of one fact
    LONG = 24  # literals, from which searching each time from the start would take quadratic time (Gent 2013)
    WATCHES_PER_BUCKET = 2
    MOST_BUCKETS = 256  # A long rise has to pass them all.
    PAIR = -1  # in a watch, in place of a clause's position


cdef inline int* open_literal(int* literals, const signed char* value) noexcept:
    """One beyond the watches that is not false; else the clause's end."""
    cdef Header* header = <Header*>(literals - HEADER)
    cdef int first = max(2, <int>header.resume), at = first
    while at < header.size and value[literals[at]] < 0:
        at += 1
    if at == header.size:
        at = 2
        while at < first and value[literals[at]] < 0:
            at += 1
        if at == first:
            return literals + header.size
    header.resume = min(at, 0xFFFF)
    return literals + at


cdef class WatchedClauses(Trail):
    cdef Watches* watches  # by literal: the clauses to visit when it is true
    cdef int64_t given_clauses
    cdef Ints arena
    cdef Ints positions  # scratch
    cdef Facts bound_arena
    cdef Facts clause  # the one that is being added or learnt
    cdef int* place  # by side: its position in `clause`, from 1

    def __dealloc__(self):
        cdef int side
        for side in range(2 * self.variables):
            free(self.watches[side].items)
        free(self.watches)
        free(self.arena.items)
        free(self.positions.items)
        free(self.bound_arena.items)
        free(self.clause.items)
        free(self.place)

    cdef int make_room(self, int variables) except -1:
        cdef Py_ssize_t known = 2 * self.variables, more = 2 * variables - known
        self.watches = <Watches*>resized(self.watches, known + more, sizeof(Watches))
        self.place = <int*>resized(self.place, known + more, sizeof(int))
        memset(self.watches + known, 0, more * sizeof(Watches))
        memset(self.place + known, 0, more * sizeof(int))
        return Trail.make_room(self, variables)

    cdef inline void merge_sides(self) noexcept:
        """Of two members of `clause` on one side, the weaker says all."""
        cdef Fact* members = self.clause.items
        cdef int at, first, kept = 0
        for at in range(self.clause.size):
            first = self.place[members[at].side]
            if not first:
                members[kept] = members[at]
                kept += 1
                self.place[members[at].side] = kept
            elif members[at].bound < members[first - 1].bound:
                members[first - 1] = members[at]
        self.clause.size = kept
        for at in range(kept):
            self.place[members[at].side] = 0

    cdef int add_given(self, int glue=0) except -1:
        """Add `clause`, before any decision. With a glue, it may be dropped like a learnt one."""
        cdef Fact* members = self.clause.items
        cdef int at, kept = 0
        for at in range(self.clause.size):
            if self.low[members[at].side] >= members[at].bound:
                return 0
            if self.high(members[at].side) >= members[at].bound:
                members[kept] = members[at]
                kept += 1
        self.clause.size = kept
        self.merge_sides()
        if self.clause.size > 1:
            self.given_clauses += not glue
            self.attach(glue, False)
        elif self.clause.size:
            self.lift(members[0].side, members[0].bound, DECIDED, 0)
        else:
            self.is_refuted = True
        return 0

    cdef int attach(self, int glue, bint is_asserting) except -1:
        """Store `clause`. If it is asserting, make its first member true."""
        cdef Fact* members = self.clause.items
        cdef int at, data, size = self.clause.size, kind = BY_CLAUSE if size > 2 else BY_PAIR
        for at in range(size):
            if self.is_integer[members[at].side >> 1]:
                kind = BY_BOUND_CLAUSE
        if kind == BY_BOUND_CLAUSE:
            data = self.bound_arena.size
            push_fact(&self.bound_arena, 0, 0, 0)
            for at in range(size):
                push_fact(&self.bound_arena, members[at].side, members[at].bound, 0)
            (<Header*>(self.bound_arena.items + data))[0] = Header(size, glue, 0, 0)
            self.watch_bounds(data)
        elif kind == BY_CLAUSE:
            data = self.arena.size
            for at in range(HEADER):
                push(&self.arena, 0)
            for at in range(size):
                push(&self.arena, members[at].side)
            (<Header*>(self.arena.items + data))[0] = Header(size, glue, 0, 0)
            self.watch(members[0].side, members[1].side, data)
        else:
            data = members[1].side ^ 1
            self.watch(members[0].side, members[1].side, PAIR)
        return self.lift(members[0].side, members[0].bound, kind, data) if is_asserting else 0

    cdef inline int watch(self, int first, int second, int clause) except -1:
        push_watch(self.watches + (first ^ 1), second, clause)
        return push_watch(self.watches + (second ^ 1), first, clause)

    cdef inline int watch_bounds(self, int clause) except -1:
        cdef Fact* members = self.bound_arena.items + clause + 1
        clause = ~clause if (<Header*>(members - 1)).size == 2 else clause
        self.watch_bound(members[0], members[1], clause)
        return self.watch_bound(members[1], members[0], clause)

    cdef inline int watch_bound(self, Fact member, Fact blocker, int clause) except -1:
        cdef Hooks* hooks = self.hooks[member.side ^ 1]
        if not hooks or not hooks.bucket_count:
            hooks = self.hooks_of(member.side ^ 1)
            self.spread_watches(member.side ^ 1, 1)
        cdef BoundWatch watch = BoundWatch(1 - member.bound, blocker.bound, blocker.side, clause)
        return push_bound_watch(hooks.buckets + bucket_of(hooks, watch.threshold), watch)

    cdef int spread_watches(self, int side, int most) except -1:
        """Over at most so many buckets. Those that the side has passed for good are dropped."""
        cdef Hooks* hooks = self.hooks[side]
        cdef BoundWatches* old = hooks.buckets
        cdef int at, bucket, known = hooks.bucket_count, shift = 0
        cdef int64_t width = max(0, -self.floor[side ^ 1] - self.floor[side] - 1)
        while width >> shift >= most:
            shift += 1
        cdef BoundWatches* buckets = <BoundWatches*>calloc((width >> shift) + 1, sizeof(BoundWatches))
        if buckets is NULL:
            raise MemoryError
        hooks.buckets, hooks.first, hooks.shift, hooks.bucket_count = buckets, self.floor[side] + 1, shift, (width >> shift) + 1
        for bucket in range(known):
            for at in range(old[bucket].size):
                if old[bucket].items[at].threshold >= hooks.first:
                    push_bound_watch(buckets + bucket_of(hooks, old[bucket].items[at].threshold), old[bucket].items[at])
        free_buckets(old, known)
        return 0

    cdef int respread_watches(self) except -1:
        """Before any decision, and with all settled. A rise then visits only the watches near the bounds that it passes."""
        cdef int at, side, size
        cdef Hooks* hooks
        for side in range(2 * self.variables if self.bound_arena.size else 0):
            hooks, size = self.hooks[side], 0
            if hooks and self.is_integer[side >> 1]:
                for at in range(hooks.bucket_count):
                    size += hooks.buckets[at].size
                size = min(size // WATCHES_PER_BUCKET, MOST_BUCKETS, -self.floor[side ^ 1] - self.floor[side])
                if size >= 2 * max(1, hooks.bucket_count):
                    self.spread_watches(side, size)
        return 0

    cdef inline int* scratch_for(self, int count) except NULL:
        while self.positions.room <= count:
            grow(&self.positions)
        return self.positions.items

    cdef inline int visit_watches(self, int true) except -1:
        """1, or 0 on a conflict."""
        cdef Watches* watching = self.watches + true
        cdef Watch* read = watching.items
        cdef Watch* write = read
        cdef Watch* end = read + watching.size
        cdef Watch watch
        cdef int* arena = self.arena.items
        cdef int* literals
        cdef int* next
        cdef int* last
        cdef const signed char* value = self.value
        cdef int at, other, false = true ^ 1, is_consistent = 1
        self.ticks += 8 + 4 * watching.size
        for at in range(min(watching.size, PREFETCHED)):
            prefetch(arena + read[at].clause)
        while read < end:
            write[0] = watch = read[0]
            read += 1
            write += 1
            if value[watch.blocker] > 0:
                continue
            if watch.clause == PAIR:
                if value[watch.blocker]:
                    is_consistent = self.fail(watch.blocker, when_true(watch.blocker), BY_PAIR, true)
                    break
                prefetch(self.watches[watch.blocker].items)
                self.assign(watch.blocker, BY_PAIR, true)
                continue
            literals = arena + watch.clause + HEADER
            (write - 1).blocker = other = literals[0] ^ literals[1] ^ false
            if value[other] > 0:
                continue
            next, last = literals + 2, literals + (<Header*>(literals - HEADER)).size
            if last - next > LONG:
                next = open_literal(literals, value)
            while next < last and value[next[0]] < 0:
                next += 1
            if next < last:
                literals[0], literals[1], next[0] = other, next[0], false
                push_watch(self.watches + (literals[1] ^ 1), other, watch.clause)
                write -= 1
            elif value[other]:
                is_consistent = self.fail(other, when_true(other), BY_CLAUSE, watch.clause)
                break
            else:
                prefetch(self.watches[other].items)
                self.assign(other, BY_CLAUSE, watch.clause)
        while read < end:
            write[0] = read[0]
            read += 1
            write += 1
        watching.size = write - watching.items
        return is_consistent

    cdef inline int visit_bound_watches(self, Hooks* hooks, int side, int event) except -1:
        """In the same way, those that the side has passed since they were last visited."""
        cdef int at = event
        while not self.events[self.events[at].previous].is_visited:
            at = self.events[at].previous
        cdef int64_t old = self.events[at].old
        self.events[event].is_visited = True
        for at in range(bucket_of(hooks, old + 1), bucket_of(hooks, self.low[side]) + 1):
            self.ticks += 1
            if hooks.buckets[at].size and not self.visit_bucket(hooks.buckets + at, side, old):
                return 0
        return 1

    cdef inline int visit_bucket(self, BoundWatches* watching, int side, int64_t old) except -1:
        cdef BoundWatch* watches = watching.items
        cdef Py_ssize_t at, count = 0, moved = 0, size = watching.size
        cdef int* picked = self.scratch_for(size)
        cdef const int64_t* low = self.low
        cdef uint64_t passed = low[side] - old
        cdef BoundWatch* watch
        cdef Fact* members
        cdef Fact* next
        cdef Fact* last
        cdef Fact false, other
        cdef int is_first, is_consistent = 1
        for at in range(size):
            watch, picked[count] = watches + at, at
            count += (<uint64_t>(watch.threshold - old - 1) < passed) & (low[watch.blocker] < watch.blocker_bound)
        self.ticks += size + 16 * count
        for at in range(count):
            watch = watches + picked[at]
            if watch.clause < 0:
                if low[watch.blocker] < watch.blocker_bound and not self.lift(watch.blocker, watch.blocker_bound, BY_BOUND_CLAUSE, ~watch.clause):
                    is_consistent = 0
                    break
                continue
            members = self.bound_arena.items + watch.clause + 1
            is_first = members[0].side ^ 1 == side
            other, false = members[is_first], members[1 - is_first]
            watch.blocker, watch.blocker_bound = other.side, other.bound
            if low[other.side] >= other.bound:
                continue
            next, last = members + 2, members + (<Header*>(members - 1)).size
            while next < last and low[next.side ^ 1] + next.bound > 0:
                next += 1
            if next < last and low[next.side] >= next.bound:
                watch.blocker, watch.blocker_bound = next.side, next.bound
            elif next < last:
                members[0], members[1], next[0] = other, next[0], false
                self.watch_bound(members[1], other, watch.clause)
                picked[moved] = picked[at]
                moved += 1
            elif not self.lift(other.side, other.bound, BY_BOUND_CLAUSE, watch.clause):
                is_consistent = 0
                break
        for at in range(moved):
            watches[picked[moved - 1 - at]] = watches[size - 1 - at]
        watching.size = size - moved
        return is_consistent

    cdef inline int explain_clause(self, int clause, int implied) except -1:
        cdef const int* literals = self.arena.items + clause + HEADER
        cdef const int* latest = self.latest
        cdef int at, true, size = (<Header*>(literals - HEADER)).size
        while self.causes.room < size:
            self.causes.items = <Fact*>enlarged(self.causes.items, &self.causes.room, sizeof(Fact))
        cdef Fact* cause = self.causes.items
        for at in range(size):
            true = literals[at] ^ 1
            cause[0] = Fact(when_true(true), true, latest[true])
            cause += (cause.event != 0) & (literals[at] != implied)
        self.causes.size = cause - self.causes.items
        return 0

    cdef inline int explain_bound_clause(self, int clause, int implied) except -1:
        cdef const Fact* members = self.bound_arena.items + clause + 1
        cdef int at
        for at in range((<Header*>(members - 1)).size):
            if members[at].side != implied:
                self.because(members[at].side ^ 1, 1 - members[at].bound)
        return 0
