# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The kernel's search under assumptions, and what Python sees of it. kernel.pyi says what each method means."""

from ..runtime.errors import KernelError
from .propagator cimport *

include "../formula/row_view.pxi"
include "learning.pxi"
include "learnt_rows.pxi"
include "derivation.pxi"
include "cutting_planes.pxi"
include "branching.pxi"
include "sharing.pxi"
include "loading.pxi"
include "model_search.pxi"

cdef enum:
    TICKS_PER_WORK = 300  # so that a unit of work takes about a microsecond
    SLICE = 10_000  # work, after which the clock and the other engines are heard
    LISTING_CONFLICTS = 2000
    CALL = 5  # work that Python takes around each call


cdef class Kernel(Loading):
    cdef Facts assumptions
    cdef Ints assumed_at  # for each of their levels, how many were looked at before it
    cdef bint follows_best
    cdef list listed  # the sides on which the solutions of a listing differ
    cdef bint has_listed  # The last branch is done with.
    cdef int next_assumption
    cdef Ints found_core
    cdef int64_t* solution  # by variable
    cdef int solved_variables

    def __init__(self, bint is_checked=False):
        self.prepare()
        self.is_checked, self.bump, self.bump_growth = is_checked, 1, 1.05  # MiniSat's
        self.restart_unit, self.first_round, self.round_growth = 100, 2000, 50
        self.branchers, self.turn_shares[0], self.follows_best = [None], 1, True

    def configure(self, parameters, seed):
        cdef int variable
        self.bump_growth, self.restart_unit = parameters.activity_growth, parameters.restart_conflicts
        self.shared_size, self.shared_glue = parameters.lemma_size, parameters.lemma_glue
        self.follows_best, self.seed = parameters.follows_best, seed % 2**64
        self.backjump(0)
        self.branchers, self.turn, self.turn_shares[0], self.brancher = [None], 0, 1, None
        for variable in range(self.variables if seed else 0):
            self.activity[variable] += self.bump * self.random() * 1e-10
            self.phases[variable].saved ^= parameters.flips_phases and self.below(2)
            self.phases[variable].target = self.phases[variable].target if self.follows_best else NEITHER
            if self.phases[variable].place:
                self.rank(variable)

    def add_brancher(self, Brancher brancher, double share, bint advises=False):
        cdef int at, last = len(self.branchers)
        self.advisor = brancher if advises else self.advisor
        if share:
            self.branchers.append(brancher)
            self.turn_shares[last] = min(share, 1e12)
            for at in range(last + 1):
                self.turn_ticks[at] = at < last
            self.turn_start = self.ticks
            self.pass_turn()

    def __dealloc__(self):
        free(self.assumptions.items)
        free(self.assumed_at.items)
        free(self.found_core.items)
        free(self.solution)

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    # Search

    def learn_rows(self):
        self.row = Derivation()

    def assume(self, literals):
        """The levels of the last call stay, for as long as they are still assumed (Hickey and Bacchus 2019)."""
        cdef int side, level = 0
        self.assumptions.size = self.next_assumption = 0
        for literal in literals:
            side = self.side_of(literal)
            push_fact(&self.assumptions, side, when_true(side), 0)
        self.mark_assumptions(1)
        while level < self.assumed_levels and self.place[self.events[self.level_starts.items[level]].side]:
            self.assumed_at.items[level] = 0
            level += 1
        self.mark_assumptions(0)
        self.ticks += CALL * TICKS_PER_WORK + 4 * self.assumptions.size
        self.backjump(level)

    def hold(self, list facts):
        self.assume(())
        for side, bound in facts:
            push_fact(&self.assumptions, side, bound, 0)
        self.ticks += 20 * self.assumptions.size

    cdef void backjump(self, int level) noexcept:
        if level < self.assumed_levels:
            self.next_assumption = self.assumed_at.items[level] if level else 0
            self.assumed_levels = self.assumed_at.size = level
        Branching.backjump(self, level)

    cdef inline int assume_next(self) except -1:
        """1 if one was made true, 0 if all are, and 2 if one is false."""
        cdef Fact* fact
        while self.next_assumption < self.assumptions.size:
            fact = self.assumptions.items + self.next_assumption
            if self.high(fact.side) < fact.bound:
                return 2
            if self.low[fact.side] < fact.bound:
                push(&self.assumed_at, self.next_assumption)
                self.assumed_levels += 1
                return self.decide(fact.side, fact.bound)
            self.next_assumption += 1
        return 0

    def solve(self, int64_t conflicts, int variables):
        cdef int64_t last_conflict = self.conflicts + conflicts, last_tick = self.ticks + SLICE * TICKS_PER_WORK
        cdef int assumed
        self.found_core.size = 0
        while not self.is_refuted:
            if not self.propagate():
                if self.row is None:
                    self.learn_from_conflict()
                else:
                    self.learn_row()
                continue
            if not self.level_starts.size and self.late_units.size:
                self.take_late_units()
                continue
            if not self.level_starts.size:
                self.settle()
            if self.is_restart_due():
                self.restart(self.assumed_levels)
                self.pass_turn()
                if self.take_arrivals():
                    continue
            if self.has_too_many_rows():
                self.reduce_rows()
            assumed = self.assume_next()
            if assumed == 2:
                self.trace_core(self.assumptions.items[self.next_assumption])
                return False
            if assumed:
                continue
            if self.conflicts >= last_conflict or self.ticks > last_tick:
                return None
            if not self.branch():
                self.keep_solution()
                return True
        return False

    def begin_listing(self, list sides):
        self.assume(())
        self.listed, self.has_listed = sides, False

    def list_next(self):
        """The assumptions are the stack of decisions. The `event` of one says whether it is the second side."""
        while not self.has_listed or self.flip_deepest():
            answer = self.solve(LISTING_CONFLICTS, 0)
            self.has_listed = answer is not None
            if answer:
                self.assume_solution()
            if answer is not False or self.is_refuted:
                return answer
        return False

    cdef int assume_solution(self) except -1:
        """True literals and numbers come first, since they settle most of the rest."""
        cdef int turn, side, own
        cdef int64_t value
        self.backjump(self.assumed_levels)
        for turn in range(2):
            for own in self.listed:
                for side in range(own & ~1, (own & ~1) + 2):
                    value = -self.solution[side >> 1] if side & 1 else self.solution[side >> 1]
                    if self.low[side] < value and (turn or side == own or self.is_integer[side >> 1]):
                        push_fact(&self.assumptions, side, value, False)
                        self.assume_next()
                        self.propagate()
        return 0

    cdef bint flip_deepest(self) noexcept:
        cdef Fact* stack = self.assumptions.items
        cdef int top = self.assumptions.size - 1, level = self.assumed_levels
        while top >= 0 and stack[top].event:
            top -= 1
        if top < 0:
            return False
        while level and self.assumed_at.items[level - 1] >= top:
            level -= 1
        self.backjump(level)
        stack[top], self.assumptions.size = Fact(1 - stack[top].bound, stack[top].side ^ 1, True), top + 1
        self.next_assumption = min(self.next_assumption, top)
        return True

    def implied(self):
        cdef int at, assumed = 1
        while assumed == 1 and not self.is_refuted:
            if not self.propagate():
                self.is_refuted = not self.level_starts.size
                self.backjump(max(0, self.level_starts.size - 1))
                return None
            if not self.level_starts.size:
                self.settle()
            assumed = self.assume_next()
        if assumed:
            return None
        found = [self.literal_of(self.events[at].side) for at in range(1, self.size)]
        self.ticks += 20 * self.size
        return [literal for literal in found if literal] if self.has_hooks else found

    cdef int trace_core(self, Fact refused) except -1:
        cdef int at, open_count = 0, event = self.latest[refused.side ^ 1]
        cdef Fact* cause
        self.make_room_for_marks()
        push(&self.found_core, refused.side)
        self.causes.size = 0
        self.because(refused.side ^ 1, 1 - refused.bound)
        while True:
            for at in range(self.causes.size):
                cause = self.causes.items + at
                if self.events[cause.event].mark:
                    self.needed[cause.event] = max(self.needed[cause.event], cause.bound)
                else:
                    self.set_mark(cause.event, IN_CLAUSE, cause.bound)
                    open_count += 1
            if not open_count:
                self.clear_marks()
                return 0
            while not self.events[event].mark:
                event -= 1
            if self.events[event].kind == DECIDED:
                push(&self.found_core, self.events[event].side)
                self.causes.size = 0
            else:
                self.explain(event, self.needed[event])
            event, open_count = event - 1, open_count - 1

    def core(self):
        cdef int at
        return [self.literal_of(self.found_core.items[at]) for at in range(self.found_core.size)]

    def core_row(self):
        cdef int at
        self.mark_assumptions(1)
        self.derive_core(self.found_core.items[0])
        self.mark_assumptions(0)
        return [(self.terms.items[at].coefficient, self.literal_of(self.terms.items[at].owner)) for at in range(self.terms.size)], self.degree

    cdef void mark_assumptions(self, int mark) noexcept:
        cdef int at
        for at in range(self.assumptions.size):
            self.place[self.assumptions.items[at].side] = mark

    # Solutions

    cdef int keep_solution(self) except -1:
        cdef int variable
        self.solution = <int64_t*>resized(self.solution, self.variables, sizeof(int64_t))
        self.solved_variables, self.dispatch_until = self.variables, 0
        for variable in range(self.variables):
            self.solution[variable] = self.low[2 * variable]
        self.ticks += self.variables
        return 0

    def truths(self, int variables):
        cdef bytearray result = bytearray(variables + 1)
        cdef char* out = result
        cdef int variable, own
        for variable in range(1, min(variables + 1, self.inner.size)):
            own = self.inner.items[variable] >> 1
            out[variable] = 0 < own < self.solved_variables and self.solution[own]
        return bytes(result)

    def values(self, sides):
        cdef int side
        return [-self.solution[side >> 1] if side & 1 else self.solution[side >> 1] for side in sides]

    def prefer(self, literals):
        cdef int side
        for literal in literals:
            side = self.side_of(literal)
            self.phases[side >> 1].target = side & 1

    def follow_own(self):
        cdef int variable
        self.is_guided = self.follows_best
        for variable in range(self.solved_variables if self.follows_best else 0):
            self.guide[variable] = self.solution[variable]
            self.phases[variable].target = not self.solution[variable]

    def follow(self, bytes truths, sides, values):
        cdef int at, side
        cdef Arc* arc
        if not self.follows_best:
            return
        self.is_guided, self.dispatch_until = True, 0
        for side, value in zip(sides, values):
            self.guide[side >> 1] = value
        for at in range(0, self.arcs.size, 2):  # the order of two tasks is ours alone, but their times show it
            arc = self.arcs.items + at
            side = arc.guard ^ (self.guided(arc.tail) + arc.gap > self.guided(arc.head))
            self.phases[side >> 1].target = side & 1
        for at in range(1, min(len(truths), self.inner.size)):
            self.phases[self.inner.items[at] >> 1].target = not truths[at]

    cdef inline int64_t guided(self, int side) noexcept:
        return -self.guide[side >> 1] if side & 1 else self.guide[side >> 1]

    # The checking mode

    @property
    def next_sum(self):
        return self.free_sums.items[self.free_sums.size - 1] if self.free_sums.size else self.sum_count

    cdef int check_inference(self, int side, int64_t bound, int kind, int data) except -1:
        return self.explain_reason(kind, data, side, bound, self.size)

    cdef int check_explanation(self, int kind, int data, int side, int64_t bound, int event) except -1:
        cdef int at
        if (kind == BY_SUM and self.sums[data].used_at) or (kind == BY_EAGER_REASON and self.reasons.items[data].side == LEARNT):
            return 0
        premises = [(self.causes.items[at].side, self.causes.items[at].bound) for at in range(self.causes.size)]
        if kind == BY_EAGER_REASON:
            data = self.reasons.items[data].side
        were_true = all([self.low_before(cause, event) >= least for cause, least in premises])
        author = "precedence" if kind == BY_ARC else "limit" if kind == BY_SUM else "propagator" if data >= 0 else "cycle"
        self.check(author, data >> 1 if kind == BY_ARC else data, premises, were_true, (side, bound))
        return 0
