# Moves in a shop. A task goes to another place, on any of its machines.
#
# A task is critical if some cost would rise with its start. Its new place is chosen by how far it would there pass the
# latest start that raises no cost, which takes constant time for each place (Mastrolilli and Gambardella 2000).

cdef struct Slot:
    double score
    int64_t delay
    int mode, before


cdef class ShopMoves(ShopState):
    cdef public double thrift  # what a unit of a machine's time counts for, in temperatures for a usual task's length
    cdef public double shop_noise
    cdef int* critical
    cdef int critical_count
    cdef int* timed  # the nodes that depend on starts, and that a rule or a cost listens to
    cdef int timed_count
    cdef int64_t* slacks  # by node: by how much it may rise
    cdef int64_t surveyed_at
    cdef int64_t bottleneck_price  # of the only cost that depends on starts, or 0
    cdef double usual_length

    def add_shop(self, list tasks, list machines):
        cdef int index, at
        cdef char* is_timed = <char*>self.zeroed(self.size, 1)
        self.new_shop(tasks, machines)
        self.critical, self.timed, self.slacks = self.ints(self.task_count), self.ints(self.size), self.longs(self.size)
        for index in range(self.task_count):
            is_timed[self.tasks[index].start] = True
        prices = []
        for index in range(self.size):
            for at in range(self.starts[index], self.starts[index + 1] if self.is_heard[index] else 0):
                is_timed[index] |= is_timed[self.inputs[at]]
            if is_timed[index] and self.is_heard[index]:
                self.timed[self.timed_count] = index
                self.timed_count += 1
                if self.nodes[index].price:
                    prices.append(self.nodes[index].price if self.kinds[index] in (VARIABLE, MAXIMUM) else 0)
        self.bottleneck_price, self.surveyed_at = prices[0] if len(prices) == 1 else 0, -1
        lengths = [length for task in tasks for length in task.lengths if length]
        self.usual_length = sum(lengths) / len(lengths) if lengths else 1

    def usual_bottleneck(self):
        return self.bottleneck_price * self.usual_length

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

    cdef int move_critical(self) except -1:
        self.survey()
        if not self.critical_count:
            return False
        cdef int mode, index = self.critical[self.below(self.critical_count)]
        cdef const Task* task = self.tasks + index
        cdef Slot best = Slot(INFINITY, 0, NONE, NONE)
        cdef double noise = self.shop_noise * self.usual_length * self.uniform() ** 2
        for mode in range(task.mode_count):
            if task.modes[mode].machine == task.now.machine and mode == task.mode:
                self.try_own_machine(task, noise, &best)
            elif task.modes[mode].machine != task.now.machine:
                self.try_machine(task, mode, noise, &best)
        if best.mode == NONE:
            return False
        if self.bottleneck_price and not self.broken_count:
            if max(best.delay, 0) * self.bottleneck_price + self.waste(task, best.mode) > self.allowed_rise() and best.delay >= 0:
                return False
        return self.move_thriftily(index, best.mode, best.before)

    cdef inline double waste(self, const Task* task, int mode) noexcept:
        """A makespan is the same for many schedules, and those that take less of the machines have more room."""
        if not self.bottleneck_price:
            return 0
        return self.thrift * self.temperature * (task.modes[mode].length - task.now.length) / self.usual_length

    cdef inline int move_thriftily(self, int index, int mode, int before) except -1:
        self.added_penalty += self.waste(self.tasks + index, mode)
        return self.move_task(index, mode, before)

    cdef inline void consider(self, Slot* best, int64_t delay, double noise, int mode, int before) noexcept:
        cdef double score = delay
        if score < best.score and (score := score + noise * self.uniform()) < best.score:
            best[0] = Slot(score, delay, mode, before)
        self.ticks += 1

    cdef void try_machine(self, const Task* task, int number, double noise, Slot* best) noexcept:
        cdef const Mode* mode = task.modes + number
        cdef int64_t release = self.release(task), deadline = self.deadline(task, number), start, latest
        cdef int before = NONE, after = NONE if mode.machine == NONE else self.machines[mode.machine].first
        while True:
            start = release if before == NONE else max(release, self.start_of(before) + self.gap(&self.tasks[before].now, mode))
            latest = deadline if after == NONE else min(deadline, self.tasks[after].latest - self.gap(mode, &self.tasks[after].now))
            self.consider(best, start - latest, noise, number, before)
            if after == NONE or start - deadline >= best.score:
                return
            before, after = after, self.tasks[after].after

    cdef void try_own_machine(self, const Task* task, double noise, Slot* best) noexcept:
        """The tasks that it passes move the other way."""
        cdef int64_t release = self.release(task), deadline = self.deadline(task, task.mode), time, start, latest
        cdef const Task* passed = NULL if task.before == NONE else self.tasks + task.before
        cdef const Task* other
        cdef int index = task.after
        time = self.values[passed.start] if passed else 0
        while index != NONE:
            other = self.tasks + index
            time = max(self.release(other), time + self.gap(&passed.now, &other.now) if passed else -NEVER)
            start, passed, latest = max(release, time + self.gap(&other.now, &task.now)), other, deadline
            if other.after != NONE:
                latest = min(latest, self.tasks[other.after].latest - self.gap(&task.now, &self.tasks[other.after].now))
            self.consider(best, start - latest, noise, task.mode, index)
            index = other.after if start - deadline < best.score else NONE
        passed, index = NULL if task.after == NONE else self.tasks + task.after, task.before
        time = passed.latest if passed else 0
        while index != NONE:
            other = self.tasks + index
            time = min(self.deadline(other, other.mode), time - self.gap(&other.now, &passed.now) if passed else NEVER)
            latest, passed, start = min(deadline, time - self.gap(&task.now, &other.now)), other, release
            if other.before != NONE:
                start = max(start, self.start_of(other.before) + self.gap(&self.tasks[other.before].now, &task.now))
            self.consider(best, start - latest, noise, task.mode, other.before)
            index = other.before if release - latest < best.score else NONE

    cdef int move_any(self) except -1:
        """In any mode, to about a time at which its predecessors and successors leave it room, or a little beyond."""
        cdef int at, index = self.below(self.task_count), before = NONE
        cdef const Task* task = self.tasks + index
        cdef int mode = self.below(task.mode_count), machine = task.modes[mode].machine
        cdef int64_t first = self.release(task), last = NEVER, time = self.values[task.start]
        for at in range(task.lead_count):
            last = min(last, self.start_of(task.leads[at].task))
        cdef double reach = self.usual_length * pow(self.task_count, self.uniform() ** 2)
        first, last = max(first, time - <int64_t>reach), min(last, time + <int64_t>reach)
        time = first + <int64_t>(self.uniform() * (last - first + self.usual_length) - self.usual_length / 2)
        at = NONE if machine == NONE else self.machines[machine].first
        while at != NONE and self.start_of(at) < time:
            before, at = before if at == index else at, self.tasks[at].after
        self.ticks += 8
        return (mode != task.mode or before != task.before) and self.move_thriftily(index, mode, before)
