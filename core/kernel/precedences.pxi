# If a literal is true, one integer is at least another plus a gap. Schedules are mostly made of these.

cdef class Precedences(Cycles):
    cdef int add_arcs(self, int tail, int head, int64_t gap, int guard) except -1:
        cdef Arc arc
        cdef int direction
        for direction in range(2):
            arc = Arc(gap, tail, head, guard, self.arcs.size)
            push_arc(&self.arcs, arc)
            push_arc(&self.hooks_of(tail).arcs, arc)
            if not self.value[guard]:
                push_arc(&self.hooks_of(guard).arcs, arc)
            self.is_refuted |= not self.visit_arc(&arc)
            tail, head = head ^ 1, tail ^ 1
        return 0

    cdef inline int visit_arcs(self, Arcs* arcs) except -1:
        """A first pass with no branch picks those that have something to say."""
        cdef Py_ssize_t at, count = 0
        cdef int* picked = self.scratch_for(arcs.size)
        cdef const int64_t* low = self.low
        cdef const signed char* value = self.value
        cdef Arc* arc
        cdef int64_t bound
        for at in range(arcs.size):
            arc, picked[count] = arcs.items + at, at
            bound = low[arc.tail] + arc.gap
            count += ((value[arc.guard] > 0) & (bound > low[arc.head])) | (
                (value[arc.guard] == 0) & (bound > -low[arc.head ^ 1])
            )
        self.ticks += 10 + 2 * arcs.size + 10 * count
        for at in range(count):
            if not self.visit_arc(arcs.items + picked[at]):
                return 0
        return 1

    cdef inline int visit_arc(self, Arc* arc) except -1:
        cdef int64_t bound = self.low[arc.tail] + arc.gap
        cdef signed char is_on = self.value[arc.guard]
        if is_on < 0 or bound <= (self.low[arc.head] if is_on else self.high(arc.head)):
            return 1
        if not is_on:
            return self.lift(arc.guard ^ 1, when_true(arc.guard ^ 1), BY_ARC, arc.number)
        if not self.lift(arc.head, bound, BY_ARC, arc.number):
            return 0
        return self.watch_for_cycle()

    cdef inline int explain_arc(self, Arc* arc, int side, int64_t bound, int event) except -1:
        if side == arc.head:
            self.because_of(arc.guard)
            return self.because(arc.tail, bound - arc.gap)
        # The guard was refused. The tail moved last, so it gets the slack.
        bound = self.low_before(arc.head ^ 1, event)
        self.because(arc.head ^ 1, bound)
        return self.because(arc.tail, 1 - bound - arc.gap)
