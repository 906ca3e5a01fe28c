# Tabu search on a shop's makespan, which is the same for most moves, and so gives annealing little to go by.
#
# A task is critical if some cost would rise with its start. Its new place is chosen by how far it would there pass the
# latest start that raises no cost, which takes constant time for each place (Mastrolilli and Gambardella 2000).

cdef struct Slot:
    double score
    int task, mode, before


cdef struct Moment:
    int64_t start, latest
    int rank


cdef double BARRED = 1e18  # If all moves are barred, one is taken at random.


cdef class ShopTabu(ShopState):
    cdef public double thrift
    cdef public int tenure
    cdef Moment first_lead, last_lag  # of the task in hand
    cdef int* path
    cdef int64_t* barred_orders  # by two tasks: the step until which the first may not pass to before the second
    cdef int64_t steps, least_cost
    cdef int* critical
    cdef int critical_count
    cdef int* timed  # the nodes that depend on starts, and that a rule or a cost listens to
    cdef int timed_count
    cdef int64_t* slacks  # by node: by how much it may rise
    cdef int64_t surveyed_at
    cdef int64_t bottleneck_price  # as in shops.py
    cdef double usual_length

    def add_shop(self, list tasks, list machines, int64_t bottleneck_price):
        cdef int index, at
        cdef char* is_timed = <char*>self.zeroed(self.size, 1)
        self.new_shop(tasks, machines)
        self.critical, self.timed, self.slacks = self.ints(self.task_count), self.ints(self.size), self.longs(self.size)
        for index in range(self.task_count):
            is_timed[self.tasks[index].start] = True
        for index in range(self.size):
            for at in range(self.starts[index], self.starts[index + 1] if self.is_heard[index] else 0):
                is_timed[index] |= is_timed[self.inputs[at]]
            if is_timed[index] and self.is_heard[index]:
                self.timed[self.timed_count] = index
                self.timed_count += 1
        self.bottleneck_price, self.surveyed_at, self.least_cost = bottleneck_price, -1, NEVER
        if bottleneck_price:
            self.path, self.barred_orders = self.ints(self.task_count), self.longs(self.task_count * self.task_count)
        lengths = [length for task in tasks for length in task.lengths if length]
        self.usual_length = sum(lengths) / len(lengths) if lengths else 1

    cdef void survey(self) noexcept:
        """Finds the latest starts, and the critical tasks."""
        cdef int rank, at
        cdef Task* task
        if self.surveyed_at == self.accepted:
            return
        self.surveyed_at, self.critical_count = self.accepted, 0
        self.find_slacks()
        for rank in range(self.task_count - 1, -1, -1):
            task = self.tasks + self.order[rank]
            task.limit = self.values[task.start] + (self.slacks[task.start] if self.is_heard[task.start] else NEVER)
            task.latest = self.deadline(task, task.mode)
            if task.after != NONE:
                task.latest = min(task.latest, self.tasks[task.after].latest - self.gap(&task.now, &self.tasks[task.after].now))
            self.critical[self.critical_count] = self.order[rank]
            self.critical_count += task.latest <= self.values[task.start]
        self.ticks += self.task_count + self.timed_count

    cdef void find_slacks(self) noexcept:
        cdef int index, at, kind, source
        cdef const Node* node
        cdef int64_t room, factor
        for index in self.timed[: self.timed_count]:
            self.slacks[index] = 0 if self.nodes[index].price or self.kinds[index] == RULE else NEVER
        for source in range(self.timed_count - 1, -1, -1):
            index = self.timed[source]
            node, kind = self.nodes + index, self.kinds[index]
            for at in range(self.starts[index], self.starts[index + 1]):
                factor, room = self.factors[at], self.slacks[index]
                if kind == MAXIMUM:
                    room += node.value - self.nodes[self.inputs[at]].value
                elif kind != SUM:
                    room = max(node.high - node.total if factor > 0 else node.total - node.low, 0)
                if factor > 1 or factor < -1:
                    room //= abs(factor)
                self.slacks[self.inputs[at]] = min(self.slacks[self.inputs[at]], room)

    cdef inline int64_t deadline(self, const Task* task, int mode) noexcept:
        """Its latest start, whatever its machine does."""
        cdef int64_t time = task.limit + task.now.length - task.modes[mode].length
        cdef int at
        for at in range(task.lead_count):
            time = min(time, self.tasks[task.leads[at].task].latest - task.leads[at].gaps[mode])
        return time

    # Places

    cdef void try_task(self, int index, int first, int last, Slot* best) noexcept:
        """On its own machine it stays between the first and the last task of its block."""
        cdef const Task* task = self.tasks + index
        cdef const Task* other
        cdef int at
        self.first_lead, self.last_lag = Moment(NEVER, NEVER, self.task_count), Moment(-NEVER, -NEVER, NONE)
        for at in range(task.lead_count):
            other = self.tasks + task.leads[at].task
            self.first_lead = Moment(
                min(self.first_lead.start, self.values[other.start]), min(self.first_lead.latest, other.latest), min(self.first_lead.rank, other.rank)
            )
        for at in range(task.lag_count):
            other = self.tasks + task.lags[at].task
            self.last_lag = Moment(
                max(self.last_lag.start, self.values[other.start]), max(self.last_lag.latest, other.latest), max(self.last_lag.rank, other.rank)
            )
        for at in range(task.mode_count):
            if task.modes[at].machine != task.now.machine or task.now.machine == NONE and at != task.mode:
                self.try_machine(index, at, best)
        if index != last:
            self.try_later(index, first, last, best)
        if index != first:
            self.try_sooner(index, first, last, best)

    cdef inline bint may_wait(self, const Task* other) noexcept:
        """For the task in hand, which then cannot come after it."""
        cdef const Moment* lead = &self.first_lead
        return other.rank >= lead.rank and other.latest >= lead.latest and self.values[other.start] >= lead.start

    cdef inline bint may_be_awaited(self, const Task* other) noexcept:
        cdef const Moment* lag = &self.last_lag
        return other.rank <= lag.rank and other.latest <= lag.latest and self.values[other.start] <= lag.start

    cdef inline void consider(self, Slot* best, int64_t delay, bint is_barred, int index, int mode, int before) noexcept:
        """A barred move is taken only if it promises the best schedule so far."""
        cdef double score = delay + self.thrift * (self.tasks[index].modes[mode].length - self.tasks[index].now.length)
        if is_barred and self.cost + delay * self.bottleneck_price >= self.least_cost:
            score = BARRED * (1 + self.uniform())
        if score < best.score and (score := score + self.uniform()) < best.score:
            best[0] = Slot(score, index, mode, before)

    cdef inline bint is_barred(self, int earlier, int later) noexcept:
        return self.barred_orders[earlier * self.task_count + later] > self.steps

    cdef void try_machine(self, int index, int number, Slot* best) noexcept:
        cdef const Task* task = self.tasks + index
        cdef const Mode* mode = task.modes + number
        cdef int64_t release = self.release(task), deadline = self.deadline(task, number), start = release, latest
        cdef int before = NONE, after = NONE if mode.machine == NONE else self.machines[mode.machine].first
        cdef bint is_barred = mode.barred_until > self.steps
        cdef const Task* other
        cdef double waste = self.thrift * (mode.length - task.now.length)
        while start - deadline + waste < best.score:
            other, self.ticks = self.tasks + after, self.ticks + 1
            if after == NONE:
                self.consider(best, start - deadline, is_barred, index, number, before)
                return
            if not self.may_be_awaited(other):
                latest = min(deadline, other.latest - self.gap(mode, &other.now))
                self.consider(best, start - latest, is_barred, index, number, before)
            if self.may_wait(other):
                return
            before, after, start = after, other.after, max(release, self.values[other.start] + self.gap(&other.now, mode))

    cdef void try_later(self, int index, int first, int last, Slot* best) noexcept:
        """The tasks that it passes start sooner. Within a block, only a move to or from an end can shorten it."""
        cdef const Task* task = self.tasks + index
        cdef const Task* passed = NULL if task.before == NONE else self.tasks + task.before
        cdef const Task* other
        cdef int64_t release = self.release(task), deadline = self.deadline(task, task.mode), start, latest
        cdef int64_t time = self.values[passed.start] if passed else 0
        cdef int at = task.after
        cdef bint is_barred = False
        while at != NONE and not self.may_wait(other := self.tasks + at):
            time = max(self.release(other), time + self.gap(&passed.now, &other.now) if passed else -NEVER)
            start, passed, latest = max(release, time + self.gap(&other.now, &task.now)), other, deadline
            is_barred, self.ticks = is_barred or self.is_barred(at, index), self.ticks + 1
            if first == index or at == last:
                if other.after != NONE:
                    latest = min(latest, self.tasks[other.after].latest - self.gap(&task.now, &self.tasks[other.after].now))
                self.consider(best, max(start - latest, time - self.deadline(other, other.mode)), is_barred, index, task.mode, at)
            at = other.after if start - deadline < best.score and at != last else NONE

    cdef void try_sooner(self, int index, int first, int last, Slot* best) noexcept:
        cdef const Task* task = self.tasks + index
        cdef const Task* passed = NULL if task.after == NONE else self.tasks + task.after
        cdef const Task* other
        cdef int64_t release = self.release(task), deadline = self.deadline(task, task.mode), start, latest
        cdef int64_t time = passed.latest if passed else 0
        cdef int at = task.before
        cdef bint is_barred = False
        while at != NONE and not self.may_be_awaited(other := self.tasks + at):
            time = min(self.deadline(other, other.mode), time - self.gap(&other.now, &passed.now) if passed else NEVER)
            latest, passed, start = min(deadline, time - self.gap(&task.now, &other.now)), other, release
            is_barred, self.ticks = is_barred or self.is_barred(index, at), self.ticks + 1
            if last == index or at == first:
                if other.before != NONE:
                    start = max(start, self.start_of(other.before) + self.gap(&self.tasks[other.before].now, &task.now))
                self.consider(best, max(start - latest, self.release(other) - time), is_barred, index, task.mode, other.before)
            at = other.before if release - latest < best.score and at != first else NONE

    # Steps

    cdef int tabu_step(self) except -1:
        """The best move on one critical path is taken, whatever it costs, unless it undoes a recent one."""
        self.survey()
        cdef int at, first = 0, last, length = self.find_path()
        cdef Slot best = Slot(INFINITY, NONE, NONE, NONE)
        self.steps += 1
        self.least_cost = min(self.least_cost, self.cost)
        while first < length:
            last = first
            while last + 1 < length and self.tasks[self.path[last]].before == self.path[last + 1]:
                last += 1
            for at in range(first, last + 1):
                self.try_task(self.path[at], self.path[last], self.path[first], &best)
            first = last + 1
        if best.task == NONE:
            return False
        self.bar_return(&best, self.steps + self.tenure + self.below(self.tenure))
        self.allowance = INFINITY
        return self.end_edits_in_shop(self.move_task(best.task, best.mode, best.before))

    cdef int find_path(self) noexcept:
        """From its end. Returns its length."""
        cdef int index = NONE, at, earlier, choices = 0, length = 0
        cdef const Task* task
        for at in self.critical[: self.critical_count]:
            if self.tasks[at].limit <= self.start_of(at):
                choices += 1
                index = index if self.below(choices) else at
        while index != NONE:
            self.path[length], length, task, index = index, length + 1, self.tasks + index, NONE
            choices = 0
            if task.before != NONE and self.is_tight(task, task.before, self.gap(&self.tasks[task.before].now, &task.now)):
                index, choices = task.before, 1
            for at in range(task.lag_count):
                earlier = task.lags[at].task
                if self.is_tight(task, earlier, task.lags[at].gaps[self.tasks[earlier].mode]):
                    choices += 1
                    index = index if self.below(choices) else earlier
        self.ticks += 4 * length
        return length

    cdef inline bint is_tight(self, const Task* task, int earlier, int64_t gap) noexcept:
        return self.start_of(earlier) + gap == self.values[task.start]

    cdef void bar_return(self, const Slot* slot, int64_t until) noexcept:
        cdef const Task* task = self.tasks + slot.task
        cdef int at
        if slot.mode != task.mode:
            task.modes[task.mode].barred_until = until
        elif slot.before != NONE and self.tasks[slot.before].rank > task.rank:
            at = slot.before
            while at != slot.task:
                self.barred_orders[slot.task * self.task_count + at], at = until, self.tasks[at].before
        else:
            at = task.before
            while at != slot.before:
                self.barred_orders[at * self.task_count + slot.task], at = until, self.tasks[at].before
