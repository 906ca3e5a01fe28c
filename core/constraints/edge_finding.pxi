# Tasks on one machine: overload and edge finding (Carlier and Pinson 1989; explained as by Vilím 2005).
# Precedences order each pair of tasks. This sees what no pair shows: that many do not fit a window together.

cdef class EdgeFinding(OnTasks):
    cdef int* orders  # by earliest start; then the same with time reversed
    cdef int64_t* keys
    # Of the tasks that run, by earliest start:
    cdef int running, flip
    cdef int* members
    cdef int64_t* earliest
    cdef int64_t* deadline
    cdef int64_t* length
    cdef int64_t* load  # of the tasks from here on that are due by the deadline in hand

    def __init__(self, tasks):
        super().__init__(tasks)
        self.orders, self.members = self.copied(2 * list(range(self.count))), self.ints(self.count)
        self.keys, self.load = self.longs(self.count), self.longs(self.count)
        self.earliest, self.deadline, self.length = self.longs(self.count), self.longs(self.count), self.longs(self.count)
        self.priority = COSTLY

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at
        for self.flip in range(2):
            self.gather(bounds)
            bounds.ticks += self.running * self.running
            for at in range(self.running):
                if not self.find_edges(bounds, self.deadline[at]):
                    return 0
        return 1

    cdef void gather(self, Bounds bounds) noexcept:
        cdef int* order = self.orders + self.flip * self.count
        cdef int at, running = 0
        cdef Task* task
        for at in range(self.count):
            task = self.tasks + at
            self.keys[at] = bounds.low[task.start ^ self.flip] - (bounds.low[task.length] if self.flip else 0)
        sort_by(order, self.keys, self.count)
        for at in range(self.count):
            task = self.tasks + order[at]
            if bounds.value[task.runs] > 0:
                self.members[running], self.earliest[running] = order[at], self.keys[order[at]]
                self.length[running] = bounds.low[task.length]
                self.deadline[running] = bounds.high(task.start ^ self.flip) + (0 if self.flip else self.length[running])
                running += 1
        self.running = running

    cdef inline int find_edges(self, Bounds bounds, int64_t due) except -1:
        """A task that does not fit in with those that are due by then comes after them."""
        cdef const int64_t* earliest = self.earliest
        cdef const int64_t* deadline = self.deadline
        cdef const int64_t* length = self.length
        cdef int64_t* load = self.load
        cdef int64_t total = 0, longest = 0, never = -(<int64_t>1 << 62), end = never, end_so_far = never
        cdef int at, block = 0, first = 0
        for at in range(self.running - 1, -1, -1):
            if deadline[at] <= due:
                total += length[at]
                if earliest[at] + total > end:
                    end, block = earliest[at] + total, at
            else:
                longest = max(longest, length[at])
            load[at] = total
        if end > due:
            self.cite_window(bounds, block, due, earliest[block], end - 1, self.running)
            return self.refute(bounds)
        if end + longest <= due:
            return 1
        for at in range(self.running):
            if earliest[at] >= end:
                break
            if deadline[at] <= due:
                if earliest[at] + load[at] > end_so_far:
                    end_so_far, first = earliest[at] + load[at], at
            elif max(end_so_far, earliest[at] + load[at]) + length[at] > due:
                if not self.put_after(bounds, at, at if earliest[at] + load[at] >= end_so_far else first, block, due):
                    return 0
        return 1

    cdef int put_after(self, Bounds bounds, int late, int first, int block, int64_t due) except -1:
        """The window opens with the task `first`. Within it, those from `block` on end last."""
        cdef Task* task = self.tasks + self.members[late]
        cdef int64_t opens = self.earliest[first], shift = self.length[late] if self.flip else 0
        cdef int64_t bound = self.earliest[block] + self.load[block] + shift
        if block < first or bound <= bounds.low[task.start ^ self.flip]:
            return 1
        self.cite_window(bounds, first, due, opens, opens + self.load[first] + self.length[late] - 1, block)
        bounds.cite(task.start ^ self.flip, opens + shift)
        bounds.cite(task.length, self.length[late])
        bounds.cite_true(task.runs)
        return self.infer(bounds, task.start ^ self.flip, bound)

    cdef int cite_window(self, Bounds bounds, int first, int64_t due, int64_t opens, int64_t closes, int block) except -1:
        cdef int at
        cdef Task* task
        for at in range(first, self.running):
            if self.deadline[at] <= due:
                task = self.tasks + self.members[at]
                if at == block:
                    opens = self.earliest[at]
                bounds.cite(task.start ^ self.flip, opens + (self.length[at] if self.flip else 0))
                bounds.cite(task.start ^ self.flip ^ 1, (0 if self.flip else self.length[at]) - closes)
                bounds.cite(task.length, self.length[at])
                bounds.cite_true(task.runs)
        return 0
