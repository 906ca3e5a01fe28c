# Propagation to a fixed point, cheapest first, and the explanation of any event.

from cpython.ref cimport PyObject


cdef class Propagation(Sums):
    cdef list owned  # keeps the propagators alive
    cdef PyObject** propagators
    cdef Ints[PRIORITIES] queues
    cdef int[PRIORITIES] queue_heads
    cdef Ints callbacks  # These are pairs of a level, and a propagator that hears when it is undone.
    cdef readonly int64_t propagations

    def __dealloc__(self):
        cdef int priority
        free(self.propagators)
        free(self.callbacks.items)
        for priority in range(PRIORITIES):
            free(self.queues[priority].items)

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
        if (<Propagator>propagator).is_queued or (<Propagator>propagator).is_entailed:
            return 0
        if self.value[(<Propagator>propagator).guard] > 0:
            (<Propagator>propagator).is_queued = True
            push(&self.queues[(<Propagator>propagator).priority], number)
        return 0

    cdef int call_back_on_backjump(self, int author) except -1:
        push(&self.callbacks, self.level_starts.size)
        return push(&self.callbacks, author)

    cdef inline void call_back(self, int level) noexcept:
        while self.callbacks.size and self.callbacks.items[self.callbacks.size - 2] > level:
            self.callbacks.size -= 2
            (<Propagator>self.propagators[self.callbacks.items[self.callbacks.size + 1]]).backjumped()

    cdef int propagate(self) except -1:
        """1, or 0 on a conflict."""
        cdef int number, priority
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
            priority = 0
            while priority < PRIORITIES and self.queue_heads[priority] == self.queues[priority].size:
                priority += 1
            if priority == PRIORITIES:
                self.clear_queues()
                return 1
            number = self.queues[priority].items[self.queue_heads[priority]]
            self.queue_heads[priority] += 1
            (<Propagator>self.propagators[number]).is_queued = False
            if not (<Propagator>self.propagators[number]).propagate(self):
                return self.clear_queues()

    cdef inline int clear_queues(self) noexcept:
        cdef int at, priority
        for at in range(self.waiting_sums.size):
            self.sums[self.waiting_sums.items[at]].is_queued = False
        self.waiting_sums.size = 0
        for priority in range(PRIORITIES):
            for at in range(self.queue_heads[priority], self.queues[priority].size):
                (<Propagator>self.propagators[self.queues[priority].items[at]]).is_queued = False
            self.queue_heads[priority] = self.queues[priority].size = 0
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
        cdef int at
        cdef PyObject* propagator
        if hooks.arcs.size and not self.visit_arcs(&hooks.arcs):
            return 0
        if hooks.bucket_count and not self.visit_bound_watches(hooks, side, event):
            return 0
        for at in range(hooks.propagators.size):
            propagator = self.propagators[hooks.propagators.items[at]]
            if not (<Propagator>propagator).is_selective or (<Propagator>propagator).hears(self, side):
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
        elif kind == BY_LAZY_REASON:
            self.ask_for_reason(data, side, bound, event)
        else:
            for at in range(data - self.reasons.items[data].event, data):
                self.because(self.reasons.items[at].side, self.reasons.items[at].bound)
        self.ticks += 4 + 2 * self.causes.size
        if self.is_checked and kind >= BY_ARC:
            self.check_explanation(kind, data, side, bound, event)
        return 0

    cdef int ask_for_reason(self, int number, int side, int64_t bound, int event) except -1:
        cdef int at, first = self.reasons.size
        (<Propagator>self.propagators[number]).explain(self, side, bound, event)
        self.cite_true((<Propagator>self.propagators[number]).guard)
        for at in range(first, self.reasons.size):
            self.because(self.reasons.items[at].side, self.reasons.items[at].bound)
        self.reasons.size = first
        return 0

    cdef int check_explanation(self, int kind, int data, int side, int64_t bound, int event) except -1:
        return 0
