# Tasks that share a capacity: the profile of the parts that they must run in pushes the others away
# (Schutt, Feydy, Stuckey and Wallace 2011). A task passes a whole stretch of it in one step, however long.

cdef struct Stretch:
    int64_t begins
    int64_t ends
    int64_t height


cdef class Timetable(OnTasks):
    cdef int capacity, stretch_count
    cdef Stretch* stretches  # only those that some task does not fit on top of
    # By task, as they were when the profile was made:
    cdef int64_t* latest_start
    cdef int64_t* earliest_end
    cdef int64_t* share  # its need, if it must run from the one to the other; else 0
    cdef int* by_start
    cdef int* by_end

    def __init__(self, tasks, int capacity):
        super().__init__(tasks)
        self.capacity = capacity
        self.sides.append(capacity ^ 1)
        self.stretches = <Stretch*>self.zeroed(2 * self.count, sizeof(Stretch))
        self.latest_start, self.earliest_end = self.longs(self.count), self.longs(self.count)
        self.share = self.longs(self.count)
        self.by_start, self.by_end = self.copied(range(self.count)), self.copied(range(self.count))

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at
        cdef Task* task
        bounds.ticks += 12 * self.count
        if not self.make_profile(bounds):
            return 0
        for at in range(self.count if self.stretch_count else 0):
            task = self.tasks + at
            if bounds.value[task.runs] > 0:
                if bounds.low[task.start] < self.latest_start[at] and not self.push_away(bounds, at):
                    return 0
            elif not bounds.value[task.runs] and not self.keep_out(bounds, at):
                return 0
        return 1

    cdef int make_profile(self, Bounds bounds) except -1:
        cdef int at, starts = 0, ends = 0
        cdef int64_t time, since = 0, height = 0, greatest_need = 0, capacity = bounds.high(self.capacity)
        cdef Task* task
        cdef Stretch peak = Stretch(0, 0, 0)
        for at in range(self.count):
            task = self.tasks + at
            self.latest_start[at] = bounds.high(task.start)
            self.earliest_end[at] = bounds.low[task.start] + bounds.low[task.length]
            self.share[at] = 0
            if bounds.value[task.runs] > 0 and self.latest_start[at] < self.earliest_end[at]:
                self.share[at] = bounds.low[task.need]
            greatest_need = max(greatest_need, bounds.low[task.need])
        sort_by(self.by_start, self.latest_start, self.count)
        sort_by(self.by_end, self.earliest_end, self.count)
        self.stretch_count = 0
        while True:
            while starts < self.count and not self.share[self.by_start[starts]]:
                starts += 1
            while ends < self.count and not self.share[self.by_end[ends]]:
                ends += 1
            if ends == self.count:
                break
            time = self.earliest_end[self.by_end[ends]]
            if starts < self.count:
                time = min(time, self.latest_start[self.by_start[starts]])
            if time > since or not height:
                if height and height + greatest_need > capacity:
                    self.stretches[self.stretch_count] = Stretch(since, time, height)
                    self.stretch_count += 1
                if height > peak.height:
                    peak = Stretch(since, time, height)
                since = time
            if time == self.earliest_end[self.by_end[ends]]:
                height, ends = height - self.share[self.by_end[ends]], ends + 1
            else:
                height, starts = height + self.share[self.by_start[starts]], starts + 1
        if peak.height <= bounds.low[self.capacity] or not peak.height:
            return 1
        time, height = peak.begins + (peak.ends - peak.begins) // 2, min(peak.height, capacity + 1)
        self.cite_load(bounds, &peak, time, time + 1, height)
        return self.infer(bounds, self.capacity, height)

    cdef inline int first_ending_after(self, int64_t time) noexcept:
        cdef int middle, first = 0, last = self.stretch_count
        while first < last:
            middle = (first + last) >> 1
            if self.stretches[middle].ends <= time:
                first = middle + 1
            else:
                last = middle
        return first

    cdef inline bint is_in_the_way(self, Stretch* stretch, int number, int64_t room) noexcept:
        """A stretch within the task's own part has counted it already."""
        return stretch.height > room and not (
            self.share[number] and self.latest_start[number] <= stretch.begins < self.earliest_end[number]
        )

    cdef inline int push_away(self, Bounds bounds, int number) except -1:
        cdef Task* task = self.tasks + number
        cdef Stretch* stretch
        cdef int64_t time, length = bounds.low[task.length]
        cdef int64_t room = bounds.high(self.capacity) - bounds.low[task.need]
        cdef int at = self.first_ending_after(bounds.low[task.start])
        while at < self.stretch_count and self.stretches[at].begins < bounds.low[task.start] + length:
            stretch, at = self.stretches + at, at + 1
            if self.is_in_the_way(stretch, number, room):
                time = min(bounds.low[task.start] + length, stretch.ends) - 1
                self.cite_clash(bounds, task, stretch, time, stretch.ends, room)
                bounds.cite(task.start, time + 1 - length)
                bounds.cite_true(task.runs)
                if not self.infer(bounds, task.start, stretch.ends):
                    return 0
        at = min(self.first_ending_after(bounds.high(task.start) + length), self.stretch_count - 1)
        while at >= 0 and self.stretches[at].ends > bounds.high(task.start):
            stretch, at = self.stretches + at, at - 1
            if stretch.begins < bounds.high(task.start) + length and self.is_in_the_way(stretch, number, room):
                time = max(bounds.high(task.start), stretch.begins)
                self.cite_clash(bounds, task, stretch, stretch.begins, time + 1, room)
                bounds.cite(task.start ^ 1, -time)
                bounds.cite_true(task.runs)
                if not self.infer(bounds, task.start ^ 1, length - stretch.begins):
                    return 0
        return 1

    cdef int keep_out(self, Bounds bounds, int number) except -1:
        """A task that may not run, and whose own part would not fit."""
        cdef Task* task = self.tasks + number
        cdef Stretch* stretch
        cdef int64_t time, room = bounds.high(self.capacity) - bounds.low[task.need]
        cdef int at
        if self.latest_start[number] >= self.earliest_end[number]:
            return 1
        for at in range(self.first_ending_after(self.latest_start[number]), self.stretch_count):
            stretch = self.stretches + at
            if stretch.begins >= self.earliest_end[number]:
                break
            if stretch.height > room:
                time = max(stretch.begins, self.latest_start[number])
                self.cite_clash(bounds, task, stretch, time, time + 1, room)
                bounds.cite(task.start ^ 1, -time)
                bounds.cite(task.start, time + 1 - bounds.low[task.length])
                return self.deny(bounds, task.runs)
        return 1

    cdef inline int cite_clash(
        self, Bounds bounds, Task* task, Stretch* stretch, int64_t begins, int64_t ends, int64_t room
    ) except -1:
        self.cite_load(bounds, stretch, begins, ends, max(room + 1, 1))
        self.cite_shape(bounds, task)
        return bounds.cite_low(self.capacity ^ 1)

    cdef int cite_load(self, Bounds bounds, Stretch* stretch, int64_t begins, int64_t ends, int64_t load) except -1:
        """That tasks of the stretch need this much throughout a part of it."""
        cdef int64_t excess = stretch.height - load
        cdef int at
        cdef Task* task
        bounds.ticks += self.count
        for at in range(self.count):
            if not self.share[at] or not self.latest_start[at] <= stretch.begins < self.earliest_end[at]:
                continue
            if self.share[at] <= excess:
                excess -= self.share[at]
                continue
            task = self.tasks + at
            bounds.cite(task.start ^ 1, -begins)
            bounds.cite(task.start, ends - bounds.low[task.length])
            self.cite_shape(bounds, task)
            bounds.cite_true(task.runs)
        return 0
