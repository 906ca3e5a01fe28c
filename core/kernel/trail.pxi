# The bounds of all variables, and the events that moved them, in order and with their reasons.

cdef enum:  # kinds of reason, and what an event's `data` is for each
    DECIDED = 0
    BY_PAIR = 1  # the true literal that implied it
    BY_CLAUSE = 2  # the clause's position
    BY_BOUND_CLAUSE = 3  # the same
    BY_ARC = 4  # the arc's number
    BY_SUM = 5  # the sum's number
    BY_EAGER_REASON = 6  # where its facts end in `reasons`
    BY_LAZY_REASON = 7  # the number of the propagator that will explain it

cdef enum:
    # Only bounds that crawl need more than these, beyond a share for each variable.
    LONGEST_TRAIL = 1 << 20
    MOST_REPEATS = 2000  # an explanation walks back through them, so more would take quadratic time
    EVENTS_PER_VARIABLE = 64


cdef struct Event:
    int64_t old  # the side's bound before it
    int side
    int previous  # the side's event before it; 0 stands for all that holds before any decision
    int level
    int data
    int repeats  # earlier events of the side on this level
    char kind
    char mark
    char is_visited  # The side's clauses have heard of it.


cdef struct Ancestry:  # of an integer's event. With these, a walk back takes logarithmic time (Myers 1983).
    int depth
    int jump  # an earlier event of the side


cdef int give_up() except -1:
    raise KernelError("bounds push each other on in steps that are tiny beside their ranges")


cdef class Trail(Bounds):
    cdef int variables, variable_room
    cdef int* latest  # by side: its last event
    cdef char* is_integer  # by variable
    cdef Hooks** hooks  # by side; NULL where there are none
    cdef bint has_hooks

    cdef Event* events
    cdef Ancestry* ancestry  # by event
    cdef int size, event_room, propagated
    cdef int64_t undoings  # So often the trail has got shorter.
    cdef Ints level_starts, reason_starts
    cdef Facts causes  # what the last explanation found

    cdef Sum* sums  # their slacks follow the bounds
    cdef int sum_count

    cdef Fact failed  # of a conflict: what could not be made true,
    cdef int failed_kind, failed_data  # and the reason for it
    cdef readonly bint is_refuted
    cdef bint is_checked
    cdef int common  # The variables below this are the same in other workers' kernels.
    cdef Ints outer  # by variable: the caller's, or 0
    cdef Facts lemmas  # These wait to be shared, each clause closed by a fact on `TRUE`.

    def __dealloc__(self):
        cdef int side
        for side in range(2 * self.variables):
            if self.hooks[side]:
                free_buckets(self.hooks[side].buckets, self.hooks[side].bucket_count)
                free(self.hooks[side].arcs.items)
                free(self.hooks[side].sums.items)
                free(self.hooks[side].propagators.items)
        free(self.low)
        free(self.floor)
        free(self.latest)
        free(self.value)
        free(self.is_integer)
        free(self.hooks)
        free(self.events)
        free(self.ancestry)
        free(self.level_starts.items)
        free(self.reason_starts.items)
        free(self.reasons.items)
        free(self.causes.items)
        free(self.sums)
        free(self.lemmas.items)
        free(self.outer.items)

    cdef inline int named(self, int side) noexcept:
        """As the caller's literal, or 0."""
        cdef int variable = self.outer.items[side >> 1] if side >> 1 < self.outer.size else 0
        return -variable if side & 1 else variable

    cdef void log_units(self) noexcept:
        """Before any decision, and before the reasons of these events are forgotten."""
        cdef int number
        for number in range(1, self.size):
            if self.named(self.events[number].side):
                self.log.fix(self.named(self.events[number].side))

    cdef int prepare(self) except -1:
        self.new_variable(1, 1, False)
        self.value[TRUE], self.value[FALSE] = 1, -1
        self.events[0] = Event(-(<int64_t>1 << 62), TRUE, 0, 0, 0, 0, DECIDED, 0, True)
        self.size = self.propagated = 1
        return 0

    cdef int make_room(self, int variables) except -1:
        self.low = <int64_t*>resized(self.low, 2 * variables, sizeof(int64_t))
        self.floor = <int64_t*>resized(self.floor, 2 * variables, sizeof(int64_t))
        self.latest = <int*>resized(self.latest, 2 * variables, sizeof(int))
        self.value = <signed char*>resized(self.value, 2 * variables, 1)
        self.hooks = <Hooks**>resized(self.hooks, 2 * variables, sizeof(Hooks*))
        self.is_integer = <char*>resized(self.is_integer, variables, 1)
        self.variable_room = variables
        return 0

    cdef int new_variable(self, int64_t low, int64_t high, bint is_integer) except -1:
        """Gives its first side."""
        cdef int side = 2 * self.variables
        if self.variables == self.variable_room:
            self.make_room(self.variables + self.variables // 2 + 16)
        self.keep_room_for_booleans()
        self.low[side] = self.floor[side] = low
        self.low[side + 1] = self.floor[side + 1] = -high
        self.latest[side] = self.latest[side + 1] = self.value[side] = self.value[side + 1] = 0
        self.hooks[side] = self.hooks[side + 1] = NULL
        self.is_integer[self.variables] = is_integer
        self.variables += 1
        return side

    cdef inline int keep_room_for_booleans(self) except -1:
        """So that assigning one never has to look."""
        if self.size + self.variables + 2 >= self.event_room:
            if self.size > LONGEST_TRAIL + EVENTS_PER_VARIABLE * <int64_t>self.variables:
                give_up()
            self.events = <Event*>enlarged(self.events, &self.event_room, sizeof(Event))
            self.ancestry = <Ancestry*>resized(self.ancestry, self.event_room, sizeof(Ancestry))
            self.ancestry[0] = Ancestry(0, 0)
        return 0

    cdef Hooks* hooks_of(self, int side) except NULL:
        if not self.hooks[side]:
            self.hooks[side], self.has_hooks = <Hooks*>self.zeroed(1, sizeof(Hooks)), True
        return self.hooks[side]

    cdef inline void record(self, int side, int64_t old, int64_t bound, int kind, int data) noexcept:
        cdef int number = self.size
        self.size, self.low[side], self.latest[side] = number + 1, bound, number
        self.events[number] = Event(old, side, 0, self.level_starts.size, data, 0, kind, 0, False)
        if self.sum_count:
            self.move_slacks(side, old - bound)

    cdef inline void move_slacks(self, int side, int64_t change) noexcept:
        cdef Hooks* hooks = self.hooks[side]
        cdef Sum* sums = self.sums
        cdef int at
        if hooks:
            for at in range(hooks.sums.size):
                sums[hooks.sums.items[at].owner].slack += change * hooks.sums.items[at].coefficient

    cdef inline void assign(self, int literal, int kind, int data) noexcept:
        """It must have no value yet."""
        cdef signed char* value = self.value
        value[literal], value[literal ^ 1] = 1, -1
        self.record(literal, when_true(literal) - 1, when_true(literal), kind, data)

    cdef inline int lift(self, int side, int64_t bound, int kind, int data) except -1:
        """Raise a side to a bound that it has not reached. 1, or 0 on a conflict."""
        cdef int previous = self.latest[side]
        cdef int64_t slack
        cdef Event* event
        if self.is_checked and kind >= BY_ARC:
            self.check_inference(side, bound, kind, data)
        if bound > self.high(side):
            # An arc or a sum can explain less than it gave. What it does not take of the slack goes to the other
            # side. A sum takes half, since both sides may go back to one bound, which should then be weakened.
            slack = bound - self.high(side) - 1
            return self.fail(side, bound - (slack if kind == BY_ARC else slack // 2 if kind == BY_SUM else 0), kind, data)
        if not self.is_integer[side >> 1]:
            self.assign(side, kind, data)
            return 1
        self.keep_room_for_booleans()
        event = self.events + self.size
        self.record(side, self.low[side], bound, kind, data)
        event.previous = previous
        cdef Ancestry near = self.ancestry[previous], far = self.ancestry[near.jump]
        cdef bint are_even = near.depth - far.depth == far.depth - self.ancestry[far.jump].depth
        self.ancestry[self.size - 1] = Ancestry(near.depth + 1, far.jump if are_even else previous)
        event.repeats = self.events[previous].repeats + 1 if self.events[previous].level == event.level else 0
        return give_up() if event.repeats > MOST_REPEATS + 2 * self.variables else 1

    cdef inline int fail(self, int side, int64_t bound, int kind, int data) noexcept:
        self.failed, self.failed_kind, self.failed_data = Fact(bound, side, 0), kind, data
        return 0

    cdef int check_inference(self, int side, int64_t bound, int kind, int data) except -1:
        return 0

    cdef inline int open_level(self) except -1:
        push(&self.reason_starts, self.reasons.size)
        return push(&self.level_starts, self.size)

    cdef inline void undo_to(self, int level) noexcept:
        if self.level_starts.size <= level:
            return
        cdef Event* event = self.events + self.size
        cdef Event* first = self.events + self.level_starts.items[level]
        cdef int64_t* low = self.low
        cdef int* latest = self.latest
        cdef signed char* value = self.value
        cdef bint has_sums = self.sum_count
        cdef int side
        while event > first:
            event -= 1
            side = event.side
            if has_sums:
                self.move_slacks(side, low[side] - event.old)
            low[side], latest[side] = event.old, event.previous
            value[side] = value[side ^ 1] = 0
        self.size = self.propagated = self.level_starts.items[level]
        self.undoings += 1
        self.reasons.size = self.open_reason = self.reason_starts.items[level]
        self.level_starts.size = self.reason_starts.size = level

    cdef void settle(self) noexcept:
        """Before any decision, and with all propagated: these events are for good, and need no reasons."""
        cdef int at, number, side
        cdef Sum* total
        if self.log is not None:
            self.log_units()
        for number in range(1, self.size):
            side = self.events[number].side
            if side >> 1 < self.common and self.latest[side] and self.lemmas.room - self.lemmas.size > 1:
                self.lemmas.items[self.lemmas.size] = Fact(self.low[side], side, 0)
                self.lemmas.items[self.lemmas.size + 1] = Fact(0, TRUE, 0)
                self.lemmas.size += 2
            self.floor[side], self.latest[side] = self.low[side], 0
            for at in range(self.hooks[side].sums.size if self.hooks[side] else 0):
                total = self.sums + self.hooks[side].sums.items[at].owner
                total.spare = total.slack
        self.size = self.propagated = 1
        self.undoings += 1
        self.reasons.size = self.open_reason = 0

    cdef inline int64_t low_before(self, int side, int event) noexcept:
        cdef int at = self.latest[side]
        if at < event:
            return self.low[side]
        while self.events[at].previous >= event:
            at = self.ancestry[at].jump if self.ancestry[at].jump >= event else self.events[at].previous
        return self.events[at].old

    cdef inline int because(self, int side, int64_t bound) except -1:
        """Add a true fact to `causes`, unless it holds for good."""
        cdef int event = self.latest[side]
        while self.events[event].old >= bound:
            if self.events[event].previous and self.events[self.ancestry[event].jump].old >= bound:
                event = self.ancestry[event].jump
            event = self.events[event].previous
        return push_fact(&self.causes, side, bound, event) if event else 0

    cdef inline int because_of(self, int literal) except -1:
        cdef int event = self.latest[literal]
        return push_fact(&self.causes, literal, when_true(literal), event) if event else 0

    cdef int lift_eagerly(self, int side, int64_t bound, int author) except -1:
        return self.lift(side, bound, BY_EAGER_REASON, self.close_reason(author))

    cdef int lift_lazily(self, int side, int64_t bound, int author) except -1:
        return self.lift(side, bound, BY_LAZY_REASON, author)

    cdef int64_t low_when(self, int side, int event) noexcept:
        return self.low_before(side, event)

    cdef int next_event(self) noexcept:
        return self.size

    cdef int level(self) noexcept:
        return self.level_starts.size

    cdef inline int close_reason(self, int author) except -1:
        """Gives the `data` for a reason of the kind `BY_EAGER_REASON`."""
        push_fact(&self.reasons, author, 0, self.reasons.size - self.open_reason)
        self.open_reason = self.reasons.size
        return self.reasons.size - 1
