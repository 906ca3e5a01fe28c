# Bounds would go round a cycle of precedences and sums until they met, which on wide ranges is for ever.
#
# With its other terms at their bounds, a sum is a precedence between two terms that have the same coefficient.

cdef enum:
    REPEATS_BEFORE_CYCLE = 7  # It is a mask: every eighth rise of a side on one level looks for a cycle.


cdef class Cycles(WatchedClauses):
    cdef Arcs arcs  # Each precedence has two: from its earlier integer forwards, and from its later one backwards.

    def __dealloc__(self):
        free(self.arcs.items)

    cdef inline int watch_for_cycle(self) except -1:
        """After an arc or a sum has raised a side. 1, or 0 on a conflict."""
        if self.events[self.size - 1].repeats & REPEATS_BEFORE_CYCLE == REPEATS_BEFORE_CYCLE:
            return self.refuse_cycle()
        return 1

    cdef int refuse_cycle(self) except -1:
        cdef int event = self.size - 1, start = self.events[event].side
        cdef int64_t length = 0
        cdef Arc step
        while self.events[event].level == self.level_starts.size and self.cite_step(event, &step):
            length += step.gap
            if step.tail == start and length > 0:
                return self.lift(FALSE, 0, BY_EAGER_REASON, self.close_reason(-1))
            if step.tail == start:
                break
            event = self.last_before(step.tail, event)
        self.reasons.size = self.open_reason
        return 1

    cdef inline int last_before(self, int side, int event) noexcept:
        cdef int last = self.latest[side]
        while last >= event:
            last = self.events[last].previous
        return last

    cdef bint cite_step(self, int event, Arc* step) except -1:
        """Whether the event's reason is a precedence, given what this cites."""
        if self.events[event].kind == BY_ARC and self.arcs.items[self.events[event].data].head == self.events[event].side:
            step[0] = self.arcs.items[self.events[event].data]
            self.cite_true(step.guard)
            return True
        return self.events[event].kind == BY_SUM and self.cite_sum(self.sums + self.events[event].data, event, step)

    cdef bint cite_sum(self, const Sum* total, int event, Arc* step) except -1:
        """The step comes from the term that rose last."""
        cdef int at, side, own = -1, tail = -1, latest = 0, head = self.events[event].side
        for at in range(total.size):
            side = total.terms[at].owner
            if side == head ^ 1:
                own = at
            elif self.last_before(side, event) > latest:
                tail, latest = at, self.last_before(side, event)
        self.ticks += 4 * total.size
        if own < 0 or tail < 0 or total.slack < 0 or total.terms[own].coefficient != total.terms[tail].coefficient:
            return False
        step.tail = total.terms[tail].owner
        step.gap = self.high(head) - self.low[step.tail] - total.slack // total.terms[own].coefficient
        self.cite_true(total.guard)
        for at in range(total.size):
            if at != own and at != tail:
                self.cite_low(total.terms[at].owner)
        return True
