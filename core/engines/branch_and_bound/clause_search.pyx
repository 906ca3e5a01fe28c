# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Branch and bound with clause learning, in the manner of MiniMaxSat (Heras, Larrosa and Oliveras 2008).

At a node, unit propagation from the soft literals finds cores whose weights bound the rest of the cost.
A node that this prunes is analysed like any conflict, as in MaxCDCL (Li et al. 2021).
"""

from cpython cimport array

from ...kernel.propagator cimport *
from ...runtime.errors import KernelError

include "../../kernel/learning.pxi"

cdef enum:
    OBJECTIVE = 0  # the sum that limits the cost
    TICKS_PER_WORK = 280  # so that a unit of work takes about a microsecond
    PROBE_EVERY = 32  # nodes at which a lookahead is not expected to prune
    REMEMBERED_LEAVES = 5000


cdef inline int internal(int literal) noexcept:
    return 2 * literal if literal > 0 else 1 - 2 * literal


cdef class ClauseSearch(ClauseReduction):
    cdef int64_t* residual  # by literal: what it costs if true, less what the node's cores have taken
    cdef int64_t* weight
    cdef int64_t gain  # the bound from the node's cores
    cdef int* softs  # the cost literals, those of recent cores first
    cdef int* scratch
    cdef int soft_count, base_level, skipped
    cdef int64_t limit
    cdef Ints* core
    cdef Ints* charged
    cdef Ints* bound_causes  # true literals on which the node's cores rest
    cdef char* is_cause
    cdef bint looks_ahead
    cdef double usual_gain, usual_success
    cdef readonly int64_t nodes
    cdef readonly double usual_depth

    def __init__(self, clauses, int variables, list rows, list costs, bint looks_ahead):
        cdef int at, literal
        self.prepare()
        for at in range(variables):
            self.new_variable(0, 1, False)
        # A proof of optimality gains little from restarts, and the lookahead is slowed by every learnt clause.
        self.restart_unit, self.first_round, self.round_growth = 300, 600, 25
        self.bump, self.bump_growth, self.looks_ahead, self.usual_success = 1, 1.02, looks_ahead, 0.5
        self.weight, self.residual = self.longs(2 * variables + 2), self.longs(2 * variables + 2)
        self.softs, self.scratch, self.soft_count = self.ints(len(costs)), self.ints(len(costs)), len(costs)
        self.core, self.charged, self.bound_causes = self.vectors(1), self.vectors(1), self.vectors(1)
        self.is_cause = <char*>self.zeroed(variables + 1, 1)
        self.limit = sum([cost for cost, _ in costs])
        self.add_row([(cost, -paid) for cost, paid in costs], 0)
        for terms, bound in rows:
            self.add_row(terms, bound)
        self.add_clauses(clauses)
        for at in range(1, variables + 1):
            self.activity[at] = 1e-6 * (self.uses(2 * at) + 1) * (self.uses(2 * at + 1) + 1)
            self.rank(at)
        for at in range(self.soft_count):
            literal = self.softs[at] = internal(costs[at][1])
            self.weight[literal] = self.residual[literal] = costs[at][0]
            self.phases[literal >> 1].saved = ~literal & 1

    cdef int add_row(self, list terms, bound) except -1:
        """The side of a negated literal is one less than its truth."""
        limit = sum([coefficient for coefficient, literal in terms if literal < 0]) - bound
        return self.add_sum([(coefficient, internal(-literal)) for coefficient, literal in terms], limit, TRUE)

    cdef double uses(self, int literal) noexcept:
        return self.watches[literal].size + (self.hooks[literal].sums.size if self.hooks[literal] else 0)

    def add_clauses(self, clauses):
        cdef array.array flat = clauses.literals
        cdef Py_ssize_t at
        cdef int literal
        self.backjump(0)
        self.clause.size = 0
        for at in range(len(flat)):
            if flat.data.as_ints[at]:
                literal = internal(flat.data.as_ints[at])
                push_fact(&self.clause, literal, when_true(literal), 0)
            else:
                self.add_given()
                self.clause.size = 0

    def limit_cost(self, int64_t most):
        if most < self.limit:
            self.backjump(0)
            self.sums[OBJECTIVE].slack -= self.limit - most
            self.sums[OBJECTIVE].spare -= self.limit - most
            self.limit = most
            self.is_refuted |= not self.visit_sum(OBJECTIVE)

    def prefer(self, bytes assignment):
        cdef int variable
        for variable in range(1, min(self.variables, len(assignment))):
            self.phases[variable].saved = not assignment[variable]

    def model(self):
        return bytes([variable and self.value[2 * variable] > 0 for variable in range(self.variables)])

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    def run(self, int64_t work):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK
        cdef int variable
        while not self.is_refuted:
            if not self.propagate():
                self.count_leaf()
                self.learn_from_conflict()
                continue
            if not self.level_starts.size:
                self.settle()
            if self.ticks > end:
                return None
            if self.is_restart_due():
                self.restart(0)
            elif self.is_worth_looking_ahead() and self.look_ahead():
                self.count_leaf()
                self.learn()
            elif self.propagated == self.size:
                variable = self.most_active()
                if not variable:
                    return True
                self.nodes += 1
                self.decide(self.side_to_try(variable))
        return False

    cdef inline void count_leaf(self) noexcept:
        self.usual_depth += (self.level_starts.size - self.usual_depth) / min(self.conflicts + 1, REMEMBERED_LEAVES)

    cdef inline int decide(self, int literal) except -1:
        self.open_level()
        self.assign(literal, DECIDED, 0)
        return 0

    cdef inline bint is_worth_looking_ahead(self) noexcept:
        if not self.looks_ahead:
            return False
        self.skipped += 1
        if self.skipped >= PROBE_EVERY:
            return True
        return self.usual_success > 0.05 and self.sums[OBJECTIVE].slack <= 1.3 * self.usual_gain

    cdef int look_ahead(self) except -1:
        """1, with `causes` set, if the node cannot stay within the limit. Else it may harden literals."""
        cdef int64_t room = self.sums[OBJECTIVE].slack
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
            scanned, self.core.size = self.size, 0
            self.decide(literal ^ 1)
            while scanned < self.size and not self.residual[self.events[scanned].side]:
                if scanned == self.propagated and not self.propagate_next():
                    break
                scanned += 1
            if scanned == self.size:
                continue
            if self.residual[self.events[scanned].side]:
                push(self.core, self.events[scanned].side)
                self.explain(scanned, when_true(self.events[scanned].side))
            else:
                self.explain_conflict()
            self.trace_core()
            at = self.scratch[self.charge_core(room) - self.base_level]
        return 0

    cdef int trace_core(self) except -1:
        """From `causes` back to the soft literals assumed, and to the node's own literals."""
        cdef int at, event, traced = 0
        cdef Fact* cause
        while True:
            for at in range(self.causes.size):
                cause = self.causes.items + at
                if self.events[cause.event].level > self.base_level:
                    if not self.events[cause.event].mark:
                        self.events[cause.event].mark = IN_CLAUSE
                        push(&self.marked, cause.event)
                elif not self.is_cause[cause.side >> 1]:
                    self.is_cause[cause.side >> 1] = True
                    push(self.bound_causes, cause.side)
            if traced == self.marked.size:
                self.clear_marks()
                return 0
            event, traced = self.marked.items[traced], traced + 1
            if self.events[event].kind == DECIDED:
                push(self.core, self.events[event].side ^ 1)
                self.causes.size = 0
            else:
                self.explain(event, when_true(self.events[event].side))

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
                level = min(level, self.events[self.latest[literal ^ 1]].level - 1)
        self.undo_to(level)
        return level

    cdef int causes_of_bound(self, int64_t extra) except -1:
        """The cores' causes, and enough broken soft literals to pass the limit with them and `extra`."""
        cdef Sum* total = self.sums + OBJECTIVE
        cdef int64_t slack = total.spare - self.gain - extra
        cdef int at, paid
        self.causes.size = 0
        for at in range(self.bound_causes.size):
            self.because_of(self.bound_causes.items[at])
            slack -= self.weight[self.bound_causes.items[at]]
        at = 0
        while slack >= 0:
            paid = total.terms[at].owner
            if self.latest[paid] and not self.is_cause[paid >> 1]:
                self.because_of(paid)
                slack -= total.terms[at].coefficient
            at += 1
        self.ticks += at
        return 0

    cdef int harden(self, int64_t room) except -1:
        """A soft literal must hold if what the cores left of its weight no longer fits."""
        cdef Sum* total = self.sums + OBJECTIVE
        cdef int at, literal, reason
        self.core.size, room = 0, room - self.gain
        cdef int64_t least = total.largest
        for at in range(total.size):
            literal = total.terms[at].owner
            if total.reaches[at] <= room:
                break
            if not self.value[literal] and self.residual[literal] > room:
                push(self.core, literal ^ 1)
                least = min(least, self.residual[literal])
        if not self.core.size:
            return 0
        self.causes_of_bound(least)
        for at in range(self.causes.size):
            self.cite_true(self.causes.items[at].side)
        reason = self.close_reason(OBJECTIVE)
        for at in range(self.core.size):
            self.assign(self.core.items[at], BY_EAGER_REASON, reason)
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
