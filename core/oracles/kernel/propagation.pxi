# Propagation to a fixed point, cheapest first, and the explanation of any event.

from cpython.ref cimport PyObject


cdef class Propagator(Owner):
    """A constraint that notes its reasons as it infers. It runs while its guard is true."""

    cdef readonly list sides  # that wake it when they rise
    cdef int guard, number
    cdef bint is_queued, is_costly

    cdef int propagate(self, Trail trail) except -1:
        """1, or 0 on a conflict. With all its variables fixed, it must find any conflict."""
        raise NotImplementedError

    cdef inline int infer(self, Trail trail, int side, int64_t bound) except -1:
        """From the facts that have been noted."""
        if bound <= trail.low[side]:
            trail.notes.size = trail.open_notes
            return 1
        trail.note_true(self.guard)
        return trail.lift(side, bound, BY_NOTES, trail.close_notes(self.number))

    cdef inline int deny(self, Trail trail, int literal) except -1:
        return self.infer(trail, literal ^ 1, when_true(literal ^ 1))

    cdef inline int refute(self, Trail trail) except -1:
        return self.deny(trail, TRUE)

    cdef int* copied(self, sides) except NULL:
        cdef int* copy = self.ints(len(sides))
        cdef int at
        for at in range(len(sides)):
            copy[at] = sides[at]
        return copy


cdef class Propagation(Sums):
    cdef list owned  # keeps the propagators alive
    cdef PyObject** propagators
    cdef Ints[2] queues  # of the cheap ones and the costly ones
    cdef int[2] queue_heads
    cdef readonly int64_t propagations

    def __dealloc__(self):
        free(self.propagators)
        free(self.queues[0].items)
        free(self.queues[1].items)

    cdef int add_propagator(self, Propagator propagator, int guard) except -1:
        cdef int side
        if self.owned is None:
            self.owned = []
        propagator.guard, propagator.number = guard, len(self.owned)
        self.owned.append(propagator)
        self.propagators = <PyObject**>resized(self.propagators, len(self.owned), sizeof(PyObject*))
        self.propagators[propagator.number] = <PyObject*>propagator
        for side in dict.fromkeys([guard, *propagator.sides]):
            if self.low[side] < self.high(side):
                push(&self.hooks_of(side).propagators, propagator.number)
        return self.wake(propagator.number)

    cdef inline int wake(self, int number) except -1:
        cdef PyObject* propagator = self.propagators[number]
        if not (<Propagator>propagator).is_queued and self.value[(<Propagator>propagator).guard] > 0:
            (<Propagator>propagator).is_queued = True
            push(&self.queues[(<Propagator>propagator).is_costly], number)
        return 0

    cdef int propagate(self) except -1:
        """1, or 0 on a conflict."""
        cdef int number, cost
        while True:
            while self.propagated < self.size:
                if not self.propagate_next():
                    return self.clear_queues()
            if self.waiting_sums.size:
                self.waiting_sums.size -= 1
                number = self.waiting_sums.items[self.waiting_sums.size]
                self.sums[number].is_queued = False
                if not self.visit_sum(number):
                    return self.clear_queues()
                continue
            cost = self.queue_heads[0] == self.queues[0].size
            if self.queue_heads[cost] == self.queues[cost].size:
                self.clear_queues()
                return 1
            number = self.queues[cost].items[self.queue_heads[cost]]
            self.queue_heads[cost] += 1
            (<Propagator>self.propagators[number]).is_queued = False
            if not (<Propagator>self.propagators[number]).propagate(self):
                return self.clear_queues()

    cdef inline int clear_queues(self) noexcept:
        cdef int at, cost
        for at in range(self.waiting_sums.size):
            self.sums[self.waiting_sums.items[at]].is_queued = False
        self.waiting_sums.size = 0
        for cost in range(2):
            for at in range(self.queue_heads[cost], self.queues[cost].size):
                (<Propagator>self.propagators[self.queues[cost].items[at]]).is_queued = False
            self.queue_heads[cost] = self.queues[cost].size = 0
        return 0

    cdef inline int propagate_next(self) except -1:
        cdef int event = self.propagated, side = self.events[event].side
        self.propagated += 1
        self.propagations += 1
        if not self.visit_watches(side):
            return 0
        if self.has_hooks and self.hooks[side] and self.latest[side] == event:
            return self.visit_hooks(self.hooks[side], side, event)
        return 1

    cdef inline int visit_hooks(self, Hooks* hooks, int side, int event) except -1:
        """Only a side's last event comes here, for all those of its level."""
        cdef int at, first = self.level_starts.items[self.level_starts.size - 1] if self.level_starts.size else 1
        if hooks.arcs.size and not self.visit_arcs(&hooks.arcs):
            return 0
        if hooks.watches.size and not self.visit_bound_watches(&hooks.watches, side, self.low_before(side, first)):
            return 0
        for at in range(hooks.propagators.size):
            self.wake(hooks.propagators.items[at])
        return self.visit_sums(&hooks.sums, self.is_integer[side >> 1])

    cdef inline int explain(self, int event, int64_t bound) except -1:
        """Set `causes` to earlier facts that raise the event's side as far as this bound."""
        cdef Event* found = self.events + event
        return self.explain_reason(found.kind, found.data, found.side, bound, event)

    cdef inline int explain_conflict(self) except -1:
        self.explain_reason(self.failed_kind, self.failed_data, self.failed.side, self.failed.bound, self.size)
        return self.because(self.failed.side ^ 1, 1 - self.failed.bound)

    cdef inline int explain_reason(self, int kind, int data, int side, int64_t bound, int event) except -1:
        cdef int at
        self.causes.size = 0
        if kind == BY_CLAUSE:
            self.explain_clause(data, side)
        elif kind == BY_PAIR:
            self.because_of(data)
        elif kind == BY_ARC:
            self.explain_arc(self.arcs.items + data, side, bound, event)
        elif kind == BY_BOUND_CLAUSE:
            self.explain_bound_clause(data, side)
        elif kind == BY_SUM:
            self.explain_sum(self.sums + data, side, bound, event)
        else:
            for at in range(data - self.notes.items[data].event, data):
                self.because(self.notes.items[at].side, self.notes.items[at].bound)
        self.ticks += 4 + 2 * self.causes.size
        if self.is_checked and kind >= BY_ARC:
            self.check_explanation(kind, data, side, bound, event)
        return 0

    cdef int check_explanation(self, int kind, int data, int side, int64_t bound, int event) except -1:
        return 0
