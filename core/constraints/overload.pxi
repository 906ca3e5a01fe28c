# Energetic reasoning (Baptiste, Le Pape and Nuijten 1999): the work that tasks must do within a window has to fit
# the capacity there. It only checks and raises the capacity, since moving tasks too would take cubic time.
#
# A check takes quadratic time, and on most problems it never finds anything. So it has a small share of the
# kernel's work, and earns more with each conflict.

cdef class Overload(OnTasks):
    cdef int capacity
    cdef public double share, refund
    cdef double debt  # in ticks: what it has spent, less what it has earned
    # These are by task. One that may not run needs nothing.
    cdef int64_t* needs
    cdef int64_t* latest_start
    cdef int64_t* earliest_end
    cdef int64_t* latest_end
    cdef int64_t* lengths
    cdef int64_t* all_from  # A window that opens at this time has all the work that its close allows.
    cdef int64_t* cited  # how long it has to run within the window of an explanation
    cdef int* by_earliest_end
    cdef int* by_latest_end
    cdef int* by_all_from

    def __init__(self, tasks, int capacity):
        super().__init__(tasks)
        self.capacity, self.priority = capacity, LAST
        self.sides.append(capacity ^ 1)
        self.needs, self.lengths, self.all_from = self.longs(self.count), self.longs(self.count), self.longs(self.count)
        self.latest_start, self.earliest_end, self.latest_end = self.longs(self.count), self.longs(self.count), self.longs(self.count)
        self.by_earliest_end, self.by_latest_end = self.copied(range(self.count)), self.copied(range(self.count))
        self.by_all_from, self.cited = self.copied(range(self.count)), self.longs(self.count)

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at, task, is_consistent = 1
        cdef int64_t start = bounds.ticks
        if bounds.level() and self.debt > self.share * start:
            return 1
        self.read_tasks(bounds)
        for at in range(self.count):
            task = self.by_latest_end[at]
            if at + 1 < self.count and self.latest_end[self.by_latest_end[at + 1]] == self.latest_end[task]:
                continue
            if not (is_consistent := self.check_windows(bounds, self.latest_end[task])):
                break
        self.debt += (bounds.ticks - start) * (1 if is_consistent else -self.refund)
        return is_consistent

    cdef void read_tasks(self, Bounds bounds) noexcept:
        cdef int at
        cdef const Task* task
        for at in range(self.count):
            task = self.tasks + at
            self.needs[at] = bounds.low[task.need] if bounds.value[task.runs] > 0 else 0
            self.lengths[at], self.latest_start[at] = bounds.low[task.length], bounds.high(task.start)
            self.earliest_end[at] = bounds.low[task.start] + self.lengths[at]
            self.latest_end[at] = self.latest_start[at] + self.lengths[at]
        sort_by(self.by_earliest_end, self.earliest_end, self.count)
        sort_by(self.by_latest_end, self.latest_end, self.count)
        bounds.ticks += 8 * self.count

    cdef int check_windows(self, Bounds bounds, int64_t closes) except -1:
        """As the opening moves back, the work rises by the needs of the tasks that it is passing through."""
        cdef int at, task, entering = self.count - 1
        cdef int64_t opens = closes, work = 0, slope = 0, time, least = bounds.low[self.capacity]
        cdef Stretch worst = Stretch(0, 0, least)
        for task in range(self.count):
            self.all_from[task] = min(self.earliest_end[task], closes) - self.most_within(task, closes)
        sort_by(self.by_all_from, self.all_from, self.count)
        bounds.ticks += 8 * self.count
        for at in range(self.count - 1, -1, -1):
            task = self.by_all_from[at]
            while entering >= 0 and (time := min(self.earliest_end[self.by_earliest_end[entering]], closes)) >= self.all_from[task]:
                work, opens = work + slope * (opens - time), time
                slope += self.needs[self.by_earliest_end[entering]]
                entering -= 1
            work, opens = work + slope * (opens - self.all_from[task]), self.all_from[task]
            slope -= self.needs[task]
            if work > worst.height * (closes - opens):
                worst = Stretch(opens, closes, (work - 1) // (closes - opens) + 1)
                if worst.height > bounds.high(self.capacity):
                    break
        if worst.height == least:
            return 1
        worst.height = min(worst.height, bounds.high(self.capacity) + 1)
        self.cite_work(bounds, worst.begins, closes, (worst.height - 1) * (closes - worst.begins) + 1)
        return self.infer(bounds, self.capacity, worst.height)

    cdef inline int64_t most_within(self, int task, int64_t closes) noexcept:
        return max(0, min(self.lengths[task], closes - self.latest_start[task]))

    cdef inline int64_t time_within(self, int task, int64_t opens, int64_t closes) noexcept:
        return max(0, min(self.most_within(task, closes), min(self.earliest_end[task], closes) - opens))

    cdef int cite_work(self, Bounds bounds, int64_t opens, int64_t closes, int64_t work) except -1:
        """That the window has this much. What is to spare first frees whole tasks, and then widens the others' bounds."""
        cdef int at
        cdef int64_t time, less, spare = -work
        cdef const Task* task
        for at in range(self.count):
            spare += self.needs[at] * self.time_within(at, opens, closes)
        for at in range(self.count):
            self.cited[at] = time = self.time_within(at, opens, closes)
            if self.needs[at] * time <= spare:
                self.cited[at], spare = 0, spare - self.needs[at] * time
        for at in range(self.count):
            if time := self.cited[at]:
                less, task = spare // self.needs[at], self.tasks + at
                time, spare = time - less, spare - less * self.needs[at]
                bounds.cite(task.start, opens + time - self.lengths[at])
                bounds.cite(task.start ^ 1, time - closes)
                self.cite_shape(bounds, task)
                bounds.cite_true(task.runs)
        return 0
