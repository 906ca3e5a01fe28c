# Moves on a schedule: put the times in another order, and give each in turn the earliest value that
# its precedences and resources allow (Kolisch's serial scheme).

cdef struct Use:  # of a resource, by a task that starts `offset` after a time
    int64_t offset
    int resource, length, need  # the last two are nodes


cdef struct Lag:  # a rule keeps a time at some distance after another
    int rule, sign, after  # the sign is that of the later time in the rule's total


cdef struct Time:
    int64_t value
    Use* uses
    Lag* lags
    int variable, use_count, lag_count, rank


cdef struct Step:  # of a profile: from this time on, this load
    int64_t time, load


cdef struct Profile:
    Step* steps
    int size, capacity  # the second is a node


cdef inline int step_at(const Profile* profile, int64_t time) noexcept:
    cdef int at = profile.size - 1
    while profile.steps[at].time > time:
        at -= 1
    return at


cdef inline int split(Profile* profile, int64_t time) noexcept:
    cdef int later, at = step_at(profile, time)
    if profile.steps[at].time == time:
        return at
    for later in range(profile.size, at, -1):
        profile.steps[later] = profile.steps[later - 1]
    profile.steps[at + 1].time = time
    profile.size += 1
    return at + 1


cdef inline void join(Profile* profile, int at) noexcept:
    if profile.steps[at].load == profile.steps[at - 1].load:
        profile.size -= 1
        memmove(profile.steps + at, profile.steps + at + 1, (profile.size - at) * sizeof(Step))


cdef class ScheduleMoves(TourMoves):
    cdef Time* times
    cdef Profile* profiles
    cdef int* sequence  # the times, by their values
    cdef int* trial
    cdef int* others  # the variables that are no times
    cdef char* has_times  # by node: whether it depends on any
    cdef int time_count, profile_count, other_count

    def add_schedule(self, list times, list resources, list others):
        """Each time is a variable, its uses and its lags, and comes after those that it lags."""
        cdef int at, index
        cdef Time* time
        self.time_count, self.profile_count, self.other_count = len(times), len(resources), len(others)
        self.times = <Time*>self.zeroed(len(times), sizeof(Time))
        self.profiles = <Profile*>self.zeroed(len(resources), sizeof(Profile))
        self.sequence, self.trial, self.others = self.ints(len(times)), self.ints(len(times)), self.ints(len(others))
        for index, (variable, uses, lags) in enumerate(times):
            time, self.sequence[index] = self.times + index, index
            time.variable, time.use_count, time.lag_count = variable, len(uses), len(lags)
            time.uses, time.lags = <Use*>self.zeroed(len(uses), sizeof(Use)), <Lag*>self.zeroed(len(lags), sizeof(Lag))
            for at, (offset, resource, length, need) in enumerate(uses):
                time.uses[at] = Use(offset, resource, length, need)
            for at, (rule, sign, after) in enumerate(lags):
                time.lags[at] = Lag(rule, sign, after)
        for at, (tasks, capacity) in enumerate(resources):
            self.profiles[at] = Profile(<Step*>self.zeroed(2 * tasks + 2, sizeof(Step)), 0, capacity)
        for at in range(self.other_count):
            self.others[at] = others[at]
        self.has_times = <char*>self.zeroed(self.size, 1)
        for at in range(self.time_count):
            self.has_times[self.times[at].variable] = True
        for index in range(self.size):
            for at in range(self.starts[index], self.starts[index + 1]):
                self.has_times[index] |= self.has_times[self.inputs[at]]

    cdef void sort_times(self) noexcept:
        cdef int at, place, index
        for at in range(self.time_count):
            self.times[at].value = self.values[self.times[at].variable]
        for at in range(1, self.time_count):
            index, place = self.sequence[at], at
            while place and self.times[self.sequence[place - 1]].value > self.times[index].value:
                self.sequence[place] = self.sequence[place - 1]
                place -= 1
            self.sequence[place] = index
        memcpy(self.trial, self.sequence, self.time_count * sizeof(int))

    cdef inline int rank_around(self, int rank) noexcept:
        cdef int distance = <int>pow(self.time_count, self.uniform())
        return max(0, min(rank + (distance if self.below(2) else -distance), self.time_count - 1))

    cdef void reinsert(self, int rank, int target) noexcept:
        cdef int index = self.trial[rank]
        if target < rank:
            memmove(self.trial + target + 1, self.trial + target, (rank - target) * sizeof(int))
        else:
            memmove(self.trial + rank, self.trial + rank + 1, (target - rank) * sizeof(int))
        self.trial[target] = index

    cdef int reorder(self, bint is_swap) except -1:
        cdef int rank = self.below(self.time_count), other = self.rank_around(rank)
        if rank == other:
            return False
        self.sort_times()
        if is_swap:
            self.trial[rank], self.trial[other] = self.trial[other], self.trial[rank]
        else:
            self.reinsert(rank, other)
        return self.shift_left()

    cdef int change_and_shift(self, int changes) except -1:
        """Lengths, needs and whether a task runs at all are up to the other variables."""
        cdef int _, variable, rank
        for _ in range(changes):
            variable = self.other_to_blame()
            if not self.apply(self.propose(variable, self.other_value(variable))):
                return False
        self.sort_times()
        for rank in range(self.time_count):
            if self.has_new_use(self.times + self.trial[rank]):
                self.reinsert(rank, self.rank_around(rank) if self.below(2) else self.below(self.time_count))
                break
        self.shift_left()
        return True

    cdef int other_to_blame(self) noexcept:
        """For a rule that this move has broken, as when a task leaves one machine and needs another; or else any."""
        cdef int at, index
        for at in range(self.logged):
            index = self.log[at].node
            if self.kinds[index] == RULE and self.nodes[index].value and not self.has_times[index]:
                index = self.blame(index)
                if index != NONE:
                    return index
        return self.others[self.below(self.other_count)]

    cdef bint has_new_use(self, const Time* time) noexcept:
        cdef int at
        for at in range(time.use_count):
            if self.nodes[time.uses[at].length].touched_in == self.move and self.nodes[time.uses[at].length].value > 0:
                return True
        return False

    cdef int shift_left(self) except -1:
        """In the order of `trial`; but a time waits until all that it lags have had their turn."""
        cdef int at, placed = 0, rank, index
        cdef Time* time
        for at in range(self.profile_count):
            self.profiles[at].steps[0], self.profiles[at].size = Step(-(<int64_t>1 << 62), 0), 1
        for at in range(self.time_count):
            self.times[at].rank = NONE
        for placed in range(self.time_count):
            rank = placed
            while not self.is_ready(self.times + self.trial[rank]):
                rank += 1
            if rank > placed:
                self.reinsert(rank, placed)
            time = self.times + self.trial[placed]
            time.rank, time.value = placed, self.earliest(time)
            self.occupy(time)
            self.ticks += 3 + 8 * time.use_count + time.lag_count + rank - placed
            if not self.propose(time.variable, time.value):
                return self.apply(False)
        return self.apply(True)

    cdef inline bint is_ready(self, const Time* time) noexcept:
        cdef int at
        for at in range(time.lag_count):
            if self.times[time.lags[at].after].rank == NONE:
                return False
        return True

    cdef inline int64_t earliest(self, const Time* time) noexcept:
        cdef int64_t start = self.domains[time.variable].low, latest = self.domains[time.variable].high, later
        cdef int at, agreed = 0
        for at in range(time.lag_count):
            start = max(start, self.times[time.lags[at].after].value + self.gap_of(time, time.lags + at))
        start, at = self.first_allowed(time.variable, start), 0
        while agreed < time.use_count and start < latest:
            later = self.first_room(time.uses + at, start)
            agreed = agreed + 1 if later == start else 1
            start = self.first_allowed(time.variable, later)
            if start == later:
                at = at + 1 if at + 1 < time.use_count else 0
            else:
                agreed = 0
        return start

    cdef inline int64_t gap_of(self, const Time* time, const Lag* lag) noexcept:
        """It is the distance as it is, less the rule's slack, since other variables may have a part in it."""
        cdef const Node* rule = self.nodes + lag.rule
        cdef int64_t slack = rule.total - rule.low if lag.sign > 0 else rule.high - rule.total
        return self.values[time.variable] - self.values[self.times[lag.after].variable] - slack

    cdef inline int64_t first_room(self, const Use* use, int64_t time) noexcept:
        cdef const Profile* profile = self.profiles + use.resource
        cdef int64_t length = self.nodes[use.length].value, need = self.nodes[use.need].value
        cdef int64_t start = time + use.offset, most = self.nodes[profile.capacity].value - need
        if length <= 0 or need <= 0:
            return time
        cdef int at = step_at(profile, start)
        self.ticks += (profile.size - at) // 4
        while at + 1 < profile.size and profile.steps[at].time < start + length:
            if profile.steps[at].load > most:
                start = profile.steps[at + 1].time
            at += 1
        return start - use.offset

    cdef inline void occupy(self, const Time* time) noexcept:
        cdef int use, at, first, last
        cdef int64_t length, need
        cdef Profile* profile
        for use in range(time.use_count):
            length, need = self.nodes[time.uses[use].length].value, self.nodes[time.uses[use].need].value
            if length > 0 and need > 0:
                profile = self.profiles + time.uses[use].resource
                first = split(profile, time.value + time.uses[use].offset)
                last = split(profile, time.value + time.uses[use].offset + length)
                for at in range(first, last):
                    profile.steps[at].load += need
                join(profile, last)
                join(profile, first)
