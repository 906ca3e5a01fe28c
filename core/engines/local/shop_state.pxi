# A shop as an order of tasks on each machine, in which every task starts as early as it can. shops.py finds it.
#
# All tasks are kept in an order in which each comes after those that it waits for. A move repairs that order only
# between two ranks, and goes on from there only for as long as starts change.

cdef enum:
    MOST_EDITS = 12  # in one move


cdef struct Edit:  # where a task was
    int task, mode, before


cdef struct Mode:
    int64_t value, length
    int machine, place
    int64_t barred_until  # a step of the tabu search


cdef struct Wait:  # It joins two tasks, and each has one that names the other.
    int task
    int64_t* gaps  # by the mode of the earlier


cdef struct Task:
    int start, chooser  # variables
    int mode, mode_count, before, after, rank  # `before` and `after` are its neighbours on its machine.
    int lag_count, lead_count
    bint is_dirty, is_marked
    Mode now
    Mode* modes
    Wait* lags
    Wait* leads
    int64_t limit, latest  # Up to the first start, its own costs do not rise; up to the second, no cost does.


cdef struct Machine:
    int first, size, span_count
    int64_t* spans  # the start and the end of each
    const int64_t* gaps
    int64_t widest_gap


cdef class ShopState(RouteMoves):
    cdef Task* tasks
    cdef Machine* machines
    cdef int task_count, machine_count, dirty_count
    cdef int* order
    cdef int* old_order  # It is as it was before this move, between the next two ranks.
    cdef int* window
    cdef int first_reordered, end_reordered, first_dirty, edit_count
    cdef Edit[MOST_EDITS] edits

    cdef int new_shop(self, list tasks, list machines) except -1:
        cdef int at, index
        cdef Task* task
        cdef Machine* machine
        self.task_count, self.machine_count = len(tasks), len(machines)
        self.tasks, self.machines = <Task*>self.zeroed(len(tasks), sizeof(Task)), <Machine*>self.zeroed(len(machines), sizeof(Machine))
        self.order, self.old_order, self.window = self.ints(len(tasks)), self.ints(len(tasks)), self.ints(len(tasks))
        numbers, leads = {own.start: index for index, own in enumerate(tasks)}, [[] for _ in tasks]
        for index, own in enumerate(tasks):
            task = self.tasks + index
            task.start, task.chooser, task.mode_count = own.start, own.mode, len(own.values)
            task.modes = <Mode*>self.zeroed(task.mode_count, sizeof(Mode))
            for at in range(task.mode_count):
                task.modes[at] = Mode(own.values[at], own.lengths[at], own.machines[at], own.places[at], 0)
            task.lag_count, task.lags = len(own.lags), self.new_waits([(numbers[x], gaps) for x, gaps in own.lags.items()])
            for earlier, gaps in own.lags.items():
                leads[numbers[earlier]].append((index, gaps))
            self.domains[task.start].is_worked_out = True
            if task.chooser != NONE:
                self.domains[task.chooser].is_worked_out = True
        for index in range(self.task_count):
            self.tasks[index].lead_count, self.tasks[index].leads = len(leads[index]), self.new_waits(leads[index])
        for index, (lengths, calendar, gaps) in enumerate(machines):
            machine = self.machines + index
            machine.size, machine.span_count = len(lengths), len(calendar)
            machine.spans = self.copied_longs([time for span in calendar for time in span])
            machine.gaps, machine.widest_gap = self.words(gaps) if gaps else NULL, max(gaps, default=0)
        self.list_movable()
        return 0

    cdef Wait* new_waits(self, list waits) except NULL:
        cdef Wait* made = <Wait*>self.zeroed(len(waits), sizeof(Wait))
        for at, (task, gaps) in enumerate(waits):
            made[<int>at] = Wait(task, self.copied_longs(gaps))
        return made

    # Times

    cdef inline int64_t start_of(self, int index) noexcept:
        return self.values[self.tasks[index].start]

    cdef inline int64_t gap(self, const Mode* earlier, const Mode* later) noexcept:
        cdef const Machine* machine = self.machines + earlier.machine
        return machine.gaps[earlier.place * machine.size + later.place] if machine.gaps else earlier.length

    cdef inline int64_t release(self, const Task* task) noexcept:
        """Its earliest start, whatever its machine does."""
        cdef int64_t time = self.domains[task.start].low
        cdef const Task* earlier
        cdef int at
        for at in range(task.lag_count):
            earlier = self.tasks + task.lags[at].task
            time = max(time, self.values[earlier.start] + task.lags[at].gaps[earlier.mode])
        return time

    cdef inline int64_t earliest_start(self, const Task* task, const Mode* mode, int before) noexcept:
        cdef int64_t time = self.release(task)
        while before != NONE:
            time = max(time, self.start_of(before) + self.gap(&self.tasks[before].now, mode))
            if self.start_of(before) + self.machines[mode.machine].widest_gap <= time:
                break
            before = self.tasks[before].before  # A changeover may be longer than the way round by another task.
        if self.domains[task.start].runs > 1 or mode.machine != NONE and self.machines[mode.machine].span_count:
            return self.first_free(task, mode, time)
        return time

    cdef int64_t first_free(self, const Task* task, const Mode* mode, int64_t time) noexcept:
        cdef const Machine* machine = NULL if mode.machine == NONE else self.machines + mode.machine
        cdef int at
        cdef bint has_holes = self.domains[task.start].runs > 1
        time = max(time, self.first_allowed(task.start, time)) if has_holes else time
        for at in range(machine.span_count if machine else 0):
            if machine.spans[2 * at] >= time + mode.length:
                break
            if machine.spans[2 * at + 1] > time:
                time = machine.spans[2 * at + 1]
                time = max(time, self.first_allowed(task.start, time)) if has_holes else time
        return time

    cdef inline void soil(self, int index) noexcept:
        self.dirty_count += not self.tasks[index].is_dirty
        self.tasks[index].is_dirty = True

    cdef inline void soil_followers(self, const Task* task, int64_t time) noexcept:
        """Those on its machine that it can push, if it starts at this time."""
        cdef int index = task.after
        while index != NONE:
            self.soil(index)
            if not self.machines[task.now.machine].gaps or self.start_of(index) > time + self.machines[task.now.machine].widest_gap:
                break
            index = self.tasks[index].after

    cdef inline void soil_leads(self, const Task* task) noexcept:
        cdef int at
        for at in range(task.lead_count):
            self.soil(task.leads[at].task)

    cdef int retime(self, int rank) except -1:
        """The dirty tasks, of which none comes before this rank."""
        cdef Task* task
        cdef int64_t time, old
        cdef int first = rank
        while self.dirty_count:
            task, rank = self.tasks + self.order[rank], rank + 1
            if task.is_dirty:
                task.is_dirty, self.dirty_count = False, self.dirty_count - 1
                time, old = self.earliest_start(task, &task.now, task.before), self.values[task.start]
                self.ticks += 4
                if time != old:
                    self.assign(task.start, time)
                    self.soil_leads(task)
                    self.soil_followers(task, max(time, old))
        self.ticks += (rank - first) // 4
        return 0

    # Orders

    cdef inline void unlink(self, int index) noexcept:
        cdef Task* task = self.tasks + index
        if task.before != NONE:
            self.tasks[task.before].after = task.after
        elif task.now.machine != NONE:
            self.machines[task.now.machine].first = task.after
        if task.after != NONE:
            self.tasks[task.after].before = task.before

    cdef inline void link_after(self, int index, int mode, int before) noexcept:
        cdef Task* task = self.tasks + index
        task.mode, task.now, task.before, task.after = mode, task.modes[mode], before, NONE
        if before != NONE:
            task.after, self.tasks[before].after = self.tasks[before].after, index
        elif task.now.machine != NONE:
            task.after, self.machines[task.now.machine].first = self.machines[task.now.machine].first, index
        if task.after != NONE:
            self.tasks[task.after].before = index

    cdef int move_task(self, int index, int mode, int before) except -1:
        """Whether it can: no task may come to wait for itself. The starts stay as they were until the edits end."""
        cdef Task* task = self.tasks + index
        if not self.edit_count:
            self.first_reordered, self.end_reordered, self.first_dirty = self.task_count, 0, self.task_count
        self.edits[self.edit_count], self.edit_count = Edit(index, task.mode, task.before), self.edit_count + 1
        self.first_dirty = min(self.first_dirty, task.rank)
        self.soil_followers(task, self.values[task.start])
        self.unlink(index)
        self.link_after(index, mode, before)
        self.soil(index)
        self.soil_leads(task)
        self.soil_followers(task, self.values[task.start])
        if task.chooser != NONE:
            self.assign(task.chooser, task.now.value)
        if before != NONE and self.tasks[before].rank > task.rank:
            return self.push_past(index, before)
        return task.after == NONE or self.tasks[task.after].rank > task.rank or self.push_past(task.after, index)

    cdef int end_edits_in_shop(self, bint are_possible) except -1:
        """Whether there is a move to judge."""
        cdef int index
        if are_possible and self.edit_count:
            self.retime(min(self.first_dirty, self.first_reordered))
        for index in range(self.task_count if self.dirty_count else 0):
            self.tasks[index].is_dirty = False
        self.dirty_count = 0
        self.update_rules()
        return are_possible and self.edit_count

    cdef bint push_past(self, int first, int last) noexcept:
        """The first task, and all that wait for it, come after the last. False if that is one of them."""
        cdef int rank, at, low = self.tasks[first].rank, end = self.tasks[last].rank + 1, free = low
        cdef Task* task
        self.save_order(low, end)
        memcpy(self.window + low, self.order + low, (end - low) * sizeof(int))
        self.tasks[first].is_marked = True
        for rank in range(low + 1, end):
            task = self.tasks + self.window[rank]
            task.is_marked = task.before != NONE and self.tasks[task.before].is_marked
            for at in range(task.lag_count):
                task.is_marked |= self.tasks[task.lags[at].task].is_marked
            if not task.is_marked:
                self.order[free], task.rank = self.window[rank], free
                free += 1
        cdef bint is_cycle = self.tasks[last].is_marked
        for rank in range(low, end):
            task = self.tasks + self.window[rank]
            if task.is_marked:
                self.order[free], task.rank, task.is_marked = self.window[rank], free, False
                free += 1
        self.ticks += (end - low) // 2
        return not is_cycle

    cdef inline void save_order(self, int first, int end) noexcept:
        if not self.end_reordered:
            self.first_reordered = self.end_reordered = first
        first, end = min(first, self.first_reordered), max(end, self.end_reordered)
        memcpy(self.old_order + first, self.order + first, (self.first_reordered - first) * sizeof(int))
        memcpy(self.old_order + self.end_reordered, self.order + self.end_reordered, (end - self.end_reordered) * sizeof(int))
        self.first_reordered, self.end_reordered = first, end

    cdef void undo(self) noexcept:
        cdef int rank
        cdef const Edit* edit
        for rank in range(self.first_reordered, self.end_reordered if self.edit_count else 0):
            self.order[rank], self.tasks[self.old_order[rank]].rank = self.old_order[rank], rank
        while self.edit_count:
            self.edit_count -= 1
            edit = self.edits + self.edit_count
            self.unlink(edit.task)
            self.link_after(edit.task, edit.mode, edit.before)
        RouteState.undo(self)

    cdef void commit(self) noexcept:
        self.edit_count = 0
        RouteState.commit(self)

    cdef int read_shop(self, bint picks_modes) except -1:
        """Takes the orders from the starts as they are, and leaves a move to be accepted.

        If it picks the modes, it dispatches: each task in turn goes where it ends first.
        """
        cdef int index, rank, at, mode, before
        cdef Task* task
        cdef int64_t time, best
        keys, lasts = [], [NONE] * (self.machine_count + 1)
        for index in range(self.task_count):
            task = self.tasks + index
            lags = [keys[task.lags[at].task] + picks_modes * task.lags[at].gaps[0] for at in range(task.lag_count)]
            keys.append(max(lags + [self.values[task.start]]))
        for index in range(self.machine_count):
            self.machines[index].first = NONE
        for rank, index in enumerate(sorted(range(self.task_count), key=keys.__getitem__)):
            task, best, mode = self.tasks + index, NEVER, 0
            for at in range(task.mode_count):
                time = self.earliest_start(task, task.modes + at, lasts[task.modes[at].machine + 1]) + task.modes[at].length
                if time < best if picks_modes else task.chooser != NONE and task.modes[at].value == self.values[task.chooser]:
                    best, mode = time, at
            self.link_after(index, mode, lasts[task.modes[mode].machine + 1])
            self.order[rank], task.rank = index, rank
            if task.now.machine != NONE:
                lasts[task.now.machine + 1] = index
            if task.chooser != NONE:
                self.assign(task.chooser, task.now.value)
            self.assign(task.start, self.earliest_start(task, &task.now, task.before))
        self.settle()
        return 0
