# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Local search on clauses and rows, where what stays broken gets heavier. tactics.py drives it."""

from ...runtime.owner cimport *

cdef enum:
    TICKS_PER_WORK = 600  # so that a unit of work takes about a microsecond
    DECIMATION_SAMPLE = 15
    SAMPLE = 50  # gaining flips, of which the best is taken
    DROP_SAMPLE = 200  # savers, of which the least missed is dropped
    FIRST_FLIPS = 6  # that a pair move tries
    RANDOM_STEPS = 100  # one in so many ignores the gains

cdef enum:
    COST_AS_RULE = 0
    EACH_SOFT = 1
    EXCHANGE = 2

cdef double HEAVIEST = 1e7  # at which all weights shrink, so that small gains stay above the rounding

include "scores.pxi"
include "decimation.pxi"


cdef class Weighting(Decimation):
    cdef int tactic
    cdef double hard_step, setting, mean_cost, added
    cdef bint tries_pairs, has_improved
    cdef char* best
    cdef Ints* unsaved  # flips since `best` was written
    cdef int64_t saved_cost
    cdef readonly int64_t least_cost, improved_at

    def __init__(self, formula, list costs, seed):
        self.seed = seed % 2**64
        self.load(formula, costs)
        self.mean_cost, self.saved_cost = (sum(costs) or 1) / (len(costs) or 1), 1LL << 62
        self.best, self.unsaved = <char*>self.zeroed(self.variable_count + 1, 1), self.vectors(1)

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    def start(self, bytes assignment, int tactic, double hard_step, double setting, bint tries_pairs):
        cdef int number
        self.tactic, self.hard_step, self.setting, self.tries_pairs = tactic, hard_step, setting, tries_pairs
        if assignment is None:
            self.decimate()
        for number in range(1, self.variable_count + 1):
            if assignment is not None:
                self.set_value(number, number < len(assignment) and assignment[number])
            push(self.unsaved, number)
        self.unsaved.size, self.least_cost = self.variable_count, 1LL << 62
        for number in range(self.rule_count):
            self.rules[number].weight = self.first_weight(number)
        self.cost_weight, self.added, self.improved_at = tactic == EACH_SOFT, 0, self.ticks // TICKS_PER_WORK
        self.recount()
        self.save_if_best()

    cdef inline double first_weight(self, int number) noexcept:
        cdef double weight = self.costs[number] / self.mean_cost if self.rules[number].kind == SOFT else 1
        return weight if number < self.clause_count else weight * self.sums[number].unit

    def improvement(self):
        if not self.has_improved:
            return None
        self.has_improved = False
        return self.best[: self.variable_count + 1]

    def run(self, int64_t work, int64_t most_flips):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK
        while self.ticks < end:
            if self.flips >= most_flips or not self.variable_count or not self.broken[HARD].size + self.broken[SOFT].size:
                return False
            self.ticks += 10
            if self.tactic == EXCHANGE:
                self.exchange()
            else:
                self.step()
        return True

    cdef inline int move(self, int variable) except -1:
        if variable:
            self.flip(variable)
            if self.unsaved.size < self.variable_count:
                push(self.unsaved, variable)
            self.save_if_best()
        else:
            self.flips += 1  # so that a limit on flips is met where nothing can move
        return 0

    cdef inline void save_if_best(self) noexcept:
        cdef int at, variable
        cdef bint copies_all = self.unsaved.size >= self.variable_count
        if self.broken[HARD].size or self.cost >= self.least_cost:
            return
        self.least_cost, self.improved_at = self.cost, self.ticks // TICKS_PER_WORK
        if self.cost < self.saved_cost:
            for at in range(self.unsaved.size):
                variable = at + 1 if copies_all else self.unsaved.items[at]
                self.best[variable] = self.variables[variable].value
            self.saved_cost, self.has_improved, self.unsaved.size = self.cost, True, 0

    cdef inline bint is_older(self, int variable, int other) noexcept:
        return self.variables[variable].flipped_at < self.variables[other].flipped_at

    # Descend, and make heavier what is broken at the bottom

    cdef int step(self) except -1:
        cdef int variable = self.best_of_sample(0)
        if variable or not self.broken[HARD].size + self.broken[SOFT].size:
            return self.move(variable)
        self.weigh_hard()
        if self.tactic == EACH_SOFT:
            self.weigh_soft()
        elif self.cost >= self.least_cost:
            self.weigh_cost()
        if self.tries_pairs and self.move_pair():
            return 0
        return self.move(self.repair(self.any_broken()))

    cdef inline int best_of_sample(self, int barred) noexcept:
        """Of the flips that gain; 0 if there is none."""
        cdef Ints* good = self.good
        cdef int at, variable, tried = 0, best = 0
        cdef bint sees_all = good.size <= SAMPLE
        cdef double gain, most = 0
        while tried < min(good.size, SAMPLE):
            at = tried if sees_all else self.below(good.size)
            variable = good.items[at]
            gain, self.ticks = self.gain(variable), self.ticks + 3
            if gain <= TRACE:
                good.size -= 1
                good.items[at], self.variables[variable].is_listed_good = good.items[good.size], False
                continue
            tried += 1
            if variable != barred and (gain > most or (gain == most and self.is_older(variable, best))):
                best, most = variable, gain
        return best

    cdef inline int any_broken(self) noexcept:
        cdef Ints* broken = self.broken + (self.broken[HARD].size == 0)
        return broken.items[self.below(broken.size)]

    cdef int repair(self, int number) noexcept:
        """The best flip that helps a rule, or by chance any."""
        cdef Rule* rule = self.rules + number
        cdef int at, literal, best = 0, first = self.below(rule.size)
        cdef bint is_random = not self.below(RANDOM_STEPS)
        cdef double gain, most = -1e300
        for at in range(rule.size):
            literal = self.literals[rule.start + (first + at if first + at < rule.size else first + at - rule.size)]
            if not self.is_true(literal):
                gain = self.gain(abs(literal))
                if gain > most or (gain == most and self.is_older(abs(literal), best)):
                    best, most = abs(literal), gain
                if is_random:
                    break
        self.ticks += 4 + 2 * rule.size
        return best

    cdef int move_pair(self) except -1:
        """A repair that loses, if a second flip then gains more (Zheng et al. 2023). 1 if there was one."""
        cdef int tried, first, second
        cdef int64_t flipped_at
        cdef double gain
        for tried in range(FIRST_FLIPS):
            first = self.repair(self.any_broken())
            if first:
                gain, flipped_at = self.gain(first), self.variables[first].flipped_at
                self.move(first)
                second = self.best_of_sample(first)
                if second and gain + self.gain(second) > TRACE:
                    self.move(second)
                    return 1
                self.move(first)
                self.variables[first].flipped_at = flipped_at
        return 0

    cdef inline int add_weight(self, int number, double step) except -1:
        step *= self.first_weight(number)
        self.rules[number].weight += step
        return self.count_weight(number, step)

    cdef int weigh_hard(self) except -1:
        cdef int at
        for at in range(self.broken[HARD].size):
            self.add_weight(self.broken[HARD].items[at], self.hard_step)
        return 0

    cdef int weigh_soft(self) except -1:
        cdef int at
        if not self.broken[HARD].size:
            for at in range(self.broken[SOFT].size):
                self.add_weight(self.broken[SOFT].items[at], 1)
            self.added += self.broken[SOFT].size
        return self.forget(0.3) if self.added > self.setting * self.rule_count else 0

    cdef int weigh_cost(self) except -1:
        cdef int variable, at = 0
        self.cost_weight = self.setting * (self.cost_weight + 1)
        if self.cost_weight > HEAVIEST:
            self.cost_weight *= 1000 / HEAVIEST
            return self.forget(1000 / HEAVIEST)
        while at < self.savers.size:
            variable = self.saver_at(at)
            if variable:
                at += 1
                if not self.variables[variable].is_listed_good and self.gain(variable) > TRACE:
                    self.variables[variable].is_listed_good = True
                    push(self.good, variable)
        return 0

    cdef int forget(self, double kept) except -1:
        cdef int number
        cdef double first
        for number in range(self.rule_count):
            first = self.first_weight(number)
            self.rules[number].weight = first + kept * (self.rules[number].weight - first)
        self.added = 0
        return self.recount()

    cdef inline int saver_at(self, int at) noexcept:
        """0 if it no longer is one, and another has taken its place."""
        cdef int variable = self.savers.items[at]
        self.ticks += 2
        if self.variables[variable].gains[SOFT] > TRACE * TRACE:
            return variable
        self.savers.size -= 1
        self.savers.items[at], self.variables[variable].is_listed_saver = self.savers.items[self.savers.size], False
        return 0

    # Stay cheaper than the best, and exchange one cost for another

    cdef int exchange(self) except -1:
        cdef int dropped, added = self.best_addition(self.any_broken()) if self.broken[HARD].size else 0
        self.move(added)
        while self.cost >= self.least_cost:
            dropped = self.least_missed(added)
            if not dropped:
                return self.step()
            self.move(dropped)
        return self.weigh_hard()

    cdef int best_addition(self, int number) noexcept:
        """The flip that mends most for its cost. One that would only undo itself comes last."""
        cdef Rule* rule = self.rules + number
        cdef Variable* variable
        cdef int at, literal, best = 0
        cdef double worth, most = -1e300
        for at in range(rule.start, rule.start + rule.size):
            literal = self.literals[at]
            variable = self.variables + abs(literal)
            if variable.value != (literal > 0):
                worth = variable.gains[HARD] / max(-variable.gains[SOFT], TRACE)
                if not variable.is_stirred or self.flips - variable.flipped_at < self.setting:
                    worth = -1e200
                if worth > most or (worth == most and self.is_older(abs(literal), best)):
                    best, most = abs(literal), worth
        self.ticks += 4 + 3 * rule.size
        return best

    cdef int least_missed(self, int barred) noexcept:
        cdef int variable, tried = 0, best = 0
        cdef bint sees_all = self.savers.size <= DROP_SAMPLE
        cdef double worth, most = -1e300
        while tried < min(self.savers.size, DROP_SAMPLE):
            variable = self.saver_at(tried if sees_all else self.below(self.savers.size))
            tried += variable != 0
            if variable and variable != barred:
                worth = self.variables[variable].gains[HARD] / self.variables[variable].gains[SOFT]
                if worth > most or (worth == most and self.is_older(variable, best)):
                    best, most = variable, worth
        return best
