# What to branch on: the Boolean, or the bound of an integer, that has been in most conflicts of late.
#
# An integer's range is cut into stretches, each with an activity and its last bound in a conflict. So a bound
# gets attention as a literal would, however wide the range. The integer is ranked by its most active stretch.

cdef enum:
    NEITHER = 2  # in place of the low bit of a side
    SPLITS = 64  # stretches of a range


cdef struct Phase:
    int place  # in the heap, from 1; 0 if it is not in it
    char is_ranked  # whether it belongs in the heap
    char saved  # the side that rose last
    char target  # the side to try, whatever rose last


cdef struct Splits:
    int64_t first  # value
    int shift  # a stretch has 2 ** shift values
    double peak  # of the activities
    double[SPLITS] activities
    int64_t[SPLITS] pivots


cdef class Activity(Propagation):
    cdef double* activity  # of an integer: no less than that of any split that is still open
    cdef Phase* phases
    cdef Splits** splits  # NULL until it is in a conflict
    cdef int* heap
    cdef int heap_size
    cdef int64_t pivot  # where to split the integer that was chosen last
    cdef double bump
    cdef double bump_growth

    def __dealloc__(self):
        free(self.activity)
        free(self.phases)
        free(self.splits)
        free(self.heap)

    cdef int make_room(self, int variables) except -1:
        self.activity = <double*>resized(self.activity, variables, sizeof(double))
        self.phases = <Phase*>resized(self.phases, variables, sizeof(Phase))
        self.splits = <Splits**>resized(self.splits, variables, sizeof(Splits*))
        self.heap = <int*>resized(self.heap, variables + 2, sizeof(int))
        return Propagation.make_room(self, variables)

    cdef int new_variable(self, int64_t low, int64_t high, bint is_integer) except -1:
        cdef int side = Propagation.new_variable(self, low, high, is_integer), variable = side >> 1
        self.activity[variable], self.splits[variable] = 0, NULL
        self.phases[variable] = Phase(0, True, 1, NEITHER)
        self.rank(variable)
        return side

    cdef inline void rank(self, int variable) noexcept:
        """Put a variable into the heap, or move it up after its activity rose."""
        cdef int* heap = self.heap
        cdef double activity = self.activity[variable]
        cdef int place = self.phases[variable].place
        if not place:
            place = self.heap_size = self.heap_size + 1
        while place > 1 and self.activity[heap[place >> 1]] < activity:
            heap[place] = heap[place >> 1]
            self.phases[heap[place]].place = place
            place >>= 1
        heap[place], self.phases[variable].place = variable, place

    cdef inline void sink_from_top(self, int variable) noexcept:
        cdef int* heap = self.heap
        cdef const double* activity = self.activity
        cdef int child, place = 1, size = self.heap_size
        while 2 * place <= size:
            child = 2 * place
            child += child < size and activity[heap[child + 1]] > activity[heap[child]]
            if activity[heap[child]] <= activity[variable]:
                break
            heap[place], self.phases[heap[child]].place = heap[child], place
            place = child
        heap[place], self.phases[variable].place = variable, place
        self.ticks += 12

    cdef inline int most_active(self) noexcept:
        """A Boolean with no value, or an integer that `pivot` splits; else 0."""
        cdef int top
        cdef double activity
        while self.heap_size:
            top = self.heap[1]
            if not self.value[2 * top] and self.phases[top].is_ranked:
                if not self.is_integer[top]:
                    return top
                activity = self.choose_pivot(top)
                if activity:
                    self.activity[top] = activity
                    self.sink_from_top(top)
                    if self.heap[1] == top:
                        return top
                    continue
            self.heap_size -= 1
            self.sink_from_top(self.heap[self.heap_size + 1])
            self.phases[top].place = 0
        return 0

    cdef double choose_pivot(self, int variable) noexcept:
        """Gives its activity, or 0 if none is open."""
        cdef Splits* splits = self.splits[variable]
        cdef int64_t low = self.low[2 * variable], high = self.high(2 * variable)
        cdef double best = 0
        cdef int at
        if splits:
            for at in range((low - splits.first) >> splits.shift, ((high - splits.first) >> splits.shift) + 1):
                if splits.activities[at] > best and low < splits.pivots[at] <= high:
                    best, self.pivot = splits.activities[at], splits.pivots[at]
        return best

    cdef inline int make_active(self, int side, int64_t bound) except -1:
        cdef int variable = side >> 1
        if not self.phases[variable].is_ranked:
            return 0
        if self.is_integer[variable]:
            self.make_split_active(variable, 1 - bound if side & 1 else bound)
        else:
            self.activity[variable] += self.bump
        if self.phases[variable].place:
            self.rank(variable)
        return 0

    cdef int make_split_active(self, int variable, int64_t pivot) except -1:
        cdef Splits* splits = self.splits[variable]
        cdef int64_t width = -self.floor[2 * variable + 1] - self.floor[2 * variable]
        if not splits:
            splits = self.splits[variable] = <Splits*>self.zeroed(1, sizeof(Splits))
            splits.shift = 62
        if splits.shift and width >> splits.shift < SPLITS // 2:  # its range has narrowed, so cut it afresh
            memset(splits.activities, 0, sizeof(splits.activities))
            splits.first, splits.shift = self.floor[2 * variable], 0
            while width >> splits.shift >= SPLITS:
                splits.shift += 1
        cdef int at = (pivot - splits.first) >> splits.shift
        splits.pivots[at] = pivot
        splits.activities[at] += self.bump
        self.activity[variable] = splits.peak = max(splits.peak, splits.activities[at])
        return 0

    cdef inline void age_activities(self) noexcept:
        cdef int variable, at
        self.bump *= self.bump_growth
        if self.bump < 1e100:
            return
        self.bump *= 1e-100
        for variable in range(self.variables):
            self.activity[variable] *= 1e-100
            if self.splits[variable]:
                self.splits[variable].peak *= 1e-100
                for at in range(SPLITS):
                    self.splits[variable].activities[at] *= 1e-100

    cdef inline int side_to_try(self, int variable) noexcept:
        cdef Phase* phase = self.phases + variable
        return 2 * variable + (phase.saved if phase.target == NEITHER else phase.target)

    cdef void backjump(self, int level) noexcept:
        cdef int at, variable
        cdef Phase* phase
        if self.level_starts.size <= level:
            return
        for at in range(self.level_starts.items[level], self.size):
            variable = self.events[at].side >> 1
            phase = self.phases + variable
            phase.saved = self.events[at].side & 1
            if self.has_hooks and self.splits[variable]:
                self.activity[variable] = self.splits[variable].peak
                self.rank(variable)
            elif not phase.place and phase.is_ranked:
                self.rank(variable)
        self.undo_to(level)
        self.call_back(level)
