# Moves in a shop, for annealing. A task goes to another place, on any of its machines.

cdef class ShopMoves(ShopTabu):
    cdef int move_any(self) except -1:
        """To about a time at which its predecessors and successors leave it room, or a little beyond."""
        cdef int at, index = self.below(self.task_count)
        cdef const Task* task = self.tasks + index
        cdef int64_t first = self.release(task), last = NEVER, time = self.values[task.start], reach = self.any_reach()
        for at in range(task.lead_count):
            last = min(last, self.start_of(task.leads[at].task))
        first, last = max(first, time - reach), min(last, time + reach)
        time = first + <int64_t>(self.uniform() * (last - first + self.usual_length) - self.usual_length / 2)
        return self.end_edits_in_shop(self.move_to_time(index, self.below(task.mode_count), time))

    cdef inline int64_t any_reach(self) noexcept:
        return <int64_t>(self.usual_length * pow(self.task_count, self.uniform() ** 2))

    cdef inline int last_before(self, int machine, int64_t time, int left_out) noexcept:
        cdef int before = NONE, at = NONE if machine == NONE else self.machines[machine].first
        while at != NONE and self.start_of(at) < time:
            before, at = before if at == left_out else at, self.tasks[at].after
        self.ticks += 8
        return before

    cdef inline int move_to_time(self, int index, int mode, int64_t time) except -1:
        cdef const Task* task = self.tasks + index
        cdef int before = self.last_before(task.modes[mode].machine, time, index)
        return mode == task.mode and before == task.before or self.move_thriftily(index, mode, before)

    cdef inline int move_thriftily(self, int index, int mode, int before) except -1:
        """Many schedules have one makespan, and those that take less of the machines have more room."""
        if self.bottleneck_price:
            self.added_penalty += self.thrift * (self.tasks[index].modes[mode].length - self.tasks[index].now.length)
        return self.move_task(index, mode, before)

    cdef inline int mode_on(self, const Task* task, int machine) noexcept:
        cdef int mode
        for mode in range(task.mode_count):
            if task.modes[mode].machine == machine:
                return mode
        return NONE

    cdef int swap_tasks(self) except -1:
        """With one that runs at about the same time, on any of its machines."""
        cdef int index = self.below(self.task_count)
        cdef const Task* task = self.tasks + index
        cdef int mode = self.below(task.mode_count), before = task.before
        cdef int64_t time = self.values[task.start] + <int64_t>(self.usual_length / 2 + (2 * self.uniform() - 1) * self.any_reach())
        cdef int other = self.last_before(task.modes[mode].machine, time, index)
        if other == NONE or other == before:
            return False
        cdef int other_mode = self.mode_on(self.tasks + other, task.now.machine)
        return other_mode != NONE and self.end_edits_in_shop(
            self.move_thriftily(index, mode, other) and self.move_thriftily(other, other_mode, before)
        )

    cdef int shift_job(self) except -1:
        """A chain of tasks that wait for each other goes sooner or later as a whole."""
        cdef int _, index = self.below(self.task_count), following
        cdef bint is_later = self.below(2), is_possible = True
        cdef int64_t shift = self.any_reach() if is_later else -self.any_reach()
        for _ in range(MOST_EDITS):
            following = self.neighbour_in_job(index, is_later)
            index = index if following == NONE else following
        for _ in range(MOST_EDITS):
            is_possible = self.move_to_time(index, self.tasks[index].mode, self.start_of(index) + shift)
            if not is_possible or (index := self.neighbour_in_job(index, not is_later)) == NONE:
                break
        return self.end_edits_in_shop(is_possible)

    cdef inline int neighbour_in_job(self, int index, bint is_later) noexcept:
        cdef const Task* task = self.tasks + index
        cdef int count = task.lead_count if is_later else task.lag_count
        return (task.leads if is_later else task.lags)[self.below(count)].task if count else NONE
