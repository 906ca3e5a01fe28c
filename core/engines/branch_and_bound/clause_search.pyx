# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""Branch and bound with clause learning, in the manner of MiniMaxSat (Heras, Larrosa and Oliveras 2008).

At a node, unit propagation from the soft literals finds cores whose weights bound the rest of the cost.
A node that this prunes is analysed like any conflict, as in MaxCDCL (Li et al. 2021).
"""

from cpython cimport array

include "../../runtime/owner.pxi"
include "propagator.pxi"
include "learner.pxi"

cdef enum:
    OBJECTIVE = 0  # the row that limits the cost
    TICKS_PER_WORK = 250  # so that a unit of work takes about a microsecond
    RESTART_UNIT = 300  # conflicts; a proof of optimality gains little from restarts
    PROBE_EVERY = 32  # nodes at which a lookahead is not expected to prune


cdef class ClauseSearch(Learner):
    cdef int64_t* residual  # by literal: what it costs if true, less what the node's cores have taken
    cdef int64_t* weight
    cdef int64_t gain  # the bound from the node's cores
    cdef int* softs  # the cost literals, those of recent cores first
    cdef int* scratch
    cdef int soft_count, base_level, restarts, skipped
    cdef Ints* core
    cdef Ints* charged
    cdef Ints* bound_causes  # false literals on which the node's cores rest
    cdef char* is_cause
    cdef bint looks_ahead
    cdef double usual_gain, usual_success
    cdef int64_t next_restart, next_forgetting, forgettings
    cdef readonly int64_t nodes

    def __init__(self, clauses, int variables, list rows, list costs, bint looks_ahead):
        cdef int at, literal
        self.prepare(variables)
        self.load_rows([([(cost, -paid) for cost, paid in costs], 0), *rows])
        self.weight, self.residual = self.longs(2 * variables + 2), self.longs(2 * variables + 2)
        self.softs, self.scratch, self.soft_count = self.ints(len(costs)), self.ints(len(costs)), len(costs)
        self.core, self.charged, self.bound_causes = self.vectors(1), self.vectors(1), self.vectors(1)
        self.is_cause = <char*>self.zeroed(variables + 1, 1)
        self.looks_ahead, self.next_forgetting, self.usual_success = looks_ahead, 2000, 0.5
        self.add_clauses(clauses)
        self.first_learnt = self.arena.size
        for at in range(1, variables + 1):
            self.phase[at] = 1
            self.activity[at] = 1e-6 * (self.uses(2 * at) + 1) * (self.uses(2 * at + 1) + 1)
            self.lift(at)
        for at in range(self.soft_count):
            literal = self.softs[at] = internal(costs[at][1])
            self.weight[literal] = self.residual[literal] = costs[at][0]
            self.phase[literal >> 1] = ~literal & 1
        for at in range(self.row_count):
            self.is_refuted |= not self.visit_row(at)

    cdef double uses(self, int literal) noexcept:
        return self.watches[literal].size / 2 + self.occurrence_starts[literal + 1] - self.occurrence_starts[literal]

    def add_clauses(self, clauses):
        cdef array.array flat = clauses.literals
        cdef Py_ssize_t at
        cdef int literal
        cdef bint is_satisfied = False
        self.backjump(0)
        self.learnt.size = 0
        for at in range(len(flat)):
            if flat.data.as_ints[at]:
                literal = internal(flat.data.as_ints[at])
                is_satisfied |= self.value[literal] > 0 or self.mark[literal >> 1] == 2 - (literal & 1)
                if not self.value[literal] and not self.mark[literal >> 1]:
                    self.set_mark(literal >> 1, 1 + (literal & 1))
                    push(self.learnt, literal)
                continue
            if is_satisfied:
                pass
            elif self.learnt.size > 1:
                self.attach(self.learnt.items, self.learnt.size, 0)
            elif self.learnt.size:
                self.assign(self.learnt.items[0], DECIDED, 0)
            else:
                self.is_refuted = True
            self.clear_marks()
            self.learnt.size, is_satisfied = 0, False

    def limit_cost(self, int64_t most):
        cdef Linear* row = self.rows + OBJECTIVE
        if most < row.spare:
            self.backjump(0)
            row.slack -= row.spare - most
            row.spare = most
            self.is_refuted |= not self.visit_row(OBJECTIVE)

    def prefer(self, bytes assignment):
        cdef int variable
        for variable in range(1, min(self.variables + 1, len(assignment))):
            self.phase[variable] = not assignment[variable]

    def model(self):
        return bytes([self.value[2 * variable] > 0 for variable in range(self.variables + 1)])

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    def run(self, int64_t work):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK
        cdef int variable
        while not self.is_refuted:
            if self.ticks > end:
                return None
            if not self.propagate():
                self.explain(self.conflict, 0)
                self.learn()
            elif self.conflicts >= self.next_restart:
                self.restart()
            elif self.is_worth_looking_ahead() and self.look_ahead():
                self.learn()
            elif self.propagated == self.trail_size:
                variable = self.most_active()
                if not variable:
                    return True
                self.nodes += 1
                self.decide(2 * variable + self.phase[variable])
        return False

    cdef int restart(self) except -1:
        """After gaps that follow Luby's sequence."""
        cdef int64_t place = self.restarts + 1, size = 1
        while size != place:
            size = 1
            while size < place:
                size = 2 * size + 1
            if size != place:
                place -= size >> 1
                size = 0
        self.restarts += 1
        self.next_restart = self.conflicts + RESTART_UNIT * ((size + 1) >> 1)
        self.backjump(0)
        if self.conflicts >= self.next_forgetting:
            self.forgettings += 1
            self.next_forgetting = self.conflicts + 600 + 25 * self.forgettings
            self.forget()
        return 0

    cdef inline bint is_worth_looking_ahead(self) noexcept:
        if not self.looks_ahead:
            return False
        self.skipped += 1
        if self.skipped >= PROBE_EVERY:
            return True
        return self.usual_success > 0.05 and self.rows[OBJECTIVE].slack <= 1.3 * self.usual_gain

    cdef int look_ahead(self) except -1:
        """1, with `causes` set, if the node cannot stay within the limit. Else it may harden literals."""
        cdef int64_t room = self.rows[OBJECTIVE].slack
        cdef int at, literal
        self.base_level, self.gain, self.skipped = self.level_starts.size, 0, 0
        self.find_cores(room)
        self.undo_to(self.base_level)
        cdef bint prunes = self.gain > room
        if prunes:
            self.causes_of_bound(0)
        else:
            self.harden(room)
        self.usual_success += 0.01 * (prunes - self.usual_success)
        if not prunes or self.gain > self.usual_gain:
            self.usual_gain += 0.05 * (self.gain - self.usual_gain)
        self.charged_first()
        for at in range(self.bound_causes.size):
            self.is_cause[self.bound_causes.items[at] >> 1] = False
        self.bound_causes.size = 0
        return prunes

    cdef int find_cores(self, int64_t room) except -1:
        """Assume one soft literal after another to hold, until that fails or forces another to break."""
        cdef int literal, scanned, at = 0
        while at < self.soft_count and self.gain <= room:
            literal = self.softs[at]
            at += 1
            self.ticks += 1
            if self.value[literal] or not self.residual[literal]:
                continue
            self.scratch[self.level_starts.size - self.base_level] = at - 1
            scanned, self.core.size = self.trail_size, 0
            self.decide(literal ^ 1)
            while scanned < self.trail_size and not self.residual[self.trail[scanned]]:
                if scanned == self.propagated and not self.propagate_next():
                    break
                scanned += 1
            if scanned == self.trail_size:
                continue
            if self.residual[self.trail[scanned]]:
                push(self.core, self.trail[scanned])
                self.explain(self.reason[self.trail[scanned] >> 1], self.trail[scanned])
            else:
                self.explain(self.conflict, 0)
            self.trace_core()
            at = self.scratch[self.charge_core(room) - self.base_level]
        return 0

    cdef int trace_core(self) except -1:
        """From `causes` back to the soft literals assumed, and to the node's own literals."""
        cdef int at, literal, variable, traced = 0
        while True:
            for at in range(self.causes.size):
                variable = self.causes.items[at] >> 1
                if self.level[variable] > self.base_level:
                    if not self.mark[variable]:
                        self.set_mark(variable, IN_CLAUSE)
                elif self.level[variable] and not self.is_cause[variable]:
                    self.is_cause[variable] = True
                    push(self.bound_causes, self.causes.items[at])
            if traced == self.marked.size:
                self.clear_marks()
                return 0
            variable = self.marked.items[traced]
            traced += 1
            literal = 2 * variable + (self.value[2 * variable] < 0)
            if self.reason[variable].kind == DECIDED:
                push(self.core, literal ^ 1)
                self.causes.size = 0
            else:
                self.explain(self.reason[variable], literal)

    cdef int charge_core(self, int64_t room) except -1:
        """Take the core's least weight, and undo the assumptions that it used up. Gives the level reached."""
        cdef int64_t least = room + 1
        cdef int at, literal, level = self.level_starts.size - 1
        for at in range(self.core.size):
            least = min(least, self.residual[self.core.items[at]])
        self.gain += least
        for at in range(self.core.size):
            literal = self.core.items[at]
            if self.residual[literal] == self.weight[literal]:
                push(self.charged, literal)
            self.residual[literal] -= least
            if not self.residual[literal] and self.value[literal] < 0:
                level = min(level, self.level[literal >> 1] - 1)
        self.undo_to(level)
        return level

    cdef int causes_of_bound(self, int64_t extra) except -1:
        """The cores' causes, and enough broken soft literals to pass the limit with them and `extra`."""
        cdef Linear* row = self.rows + OBJECTIVE
        cdef int64_t slack = row.spare - self.gain - extra
        cdef int at, false
        self.causes.size = 0
        for at in range(self.bound_causes.size):
            push(self.causes, self.bound_causes.items[at])
            slack -= self.weight[self.bound_causes.items[at] ^ 1]
        at = 0
        while slack >= 0:
            false = row.terms[at].owner
            if self.value[false] < 0 and not self.is_cause[false >> 1]:
                push(self.causes, false)
                slack -= row.terms[at].coefficient
            at += 1
        self.ticks += at
        return 0

    cdef int harden(self, int64_t room) except -1:
        """A soft literal must hold if what the cores left of its weight no longer fits."""
        cdef Linear* row = self.rows + OBJECTIVE
        cdef int at, literal, stored = self.bound_reasons.size
        self.core.size, room = 0, room - self.gain
        cdef int64_t least = row.largest
        for at in range(row.size):
            literal = row.terms[at].owner ^ 1
            if row.terms[at].coefficient <= room:
                break
            if not self.value[literal] and self.residual[literal] > room:
                push(self.core, literal ^ 1)
                least = min(least, self.residual[literal])
        if not self.core.size:
            return 0
        self.causes_of_bound(least)
        push(self.bound_reasons, self.causes.size)
        for at in range(self.causes.size):
            push(self.bound_reasons, self.causes.items[at])
        for at in range(self.core.size):
            self.assign(self.core.items[at], BY_BOUND, stored)
        return 0

    cdef void charged_first(self) noexcept:
        """Restore the weights. The next node is likely to have the same cores, so it starts with these."""
        cdef int at, write = self.soft_count
        for at in range(self.soft_count - 1, -1, -1):
            if self.residual[self.softs[at]] == self.weight[self.softs[at]]:
                write -= 1
                self.softs[write] = self.softs[at]
        for at in range(self.charged.size):
            self.softs[at] = self.charged.items[at]
            self.residual[self.softs[at]] = self.weight[self.softs[at]]
        self.charged.size = 0
        self.ticks += self.soft_count
