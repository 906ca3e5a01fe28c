# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Two local searches on groups, rows and domains as they are."""

from libc.math cimport log

from ...runtime.owner cimport *
include "walk_state.pxi"

cdef enum:
    TICKS_PER_WORK = 400  # so that a unit of work takes about a microsecond


cdef class Walk(WalkState):
    cdef int64_t* flipped_at
    cdef readonly int64_t flips
    cdef double noise, adapted_score, heaviest, hard_weight, temperature, cooling
    cdef int64_t adapted_at, steps_left, round_steps

    def __init__(self, formula, list rows, list domains, list costs, bytes start, seed):
        self.seed = seed % 2**64
        self.load(formula, rows, domains, costs, start)
        self.flipped_at = self.longs(self.variables + 1)
        self.heaviest = max(costs + [1.0])
        self.weigh_hard(1.5 * self.heaviest)
        self.adapted_score, self.round_steps = 1e300, 40 * self.variables + 100
        self.save_if_best()

    cdef void weigh_hard(self, double weight) noexcept:
        cdef int at
        self.hard_weight = weight
        for at in range(self.soft_groups, self.group_count):
            self.groups[at].weight = weight

    def improvement(self):
        if not self.has_improved:
            return None
        self.has_improved = False
        return self.best[: self.variables + 1]

    def run(self, str strategy, int64_t work, int64_t most_flips):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK
        cdef bint is_novelty = strategy == "novelty"
        if is_novelty and not self.flips:
            self.weigh_hard(self.heaviest * (self.soft_groups + 1))
        while self.ticks < end and self.flips < most_flips:
            if not self.variables or not self.violated[0].size + self.violated[1].size:
                return False
            self.flips += 1
            self.ticks += 10
            if is_novelty:
                self.novelty_step()
            else:
                self.annealing_step()
        return self.flips < most_flips

    cdef inline int any_violated(self) noexcept:
        """A hard constraint, if any is."""
        cdef Ints* violated = self.violated + (self.violated[0].size == 0)
        return violated.items[self.below(violated.size)]

    cdef inline int any_false_variable(self, int constraint) noexcept:
        cdef int start = self.literal_starts[constraint], size = self.literal_starts[constraint + 1] - start
        cdef int literal, tried, first = self.below(size)
        for tried in range(size):
            literal = self.literals.items[start + (first + tried) % size]
            if not self.is_true(literal):
                return abs(literal)
        return 0

    cdef inline int take(self, int variable, int partner) except -1:
        self.flipped_at[variable] = self.flipped_at[partner] = self.flips
        return self.move(variable, partner) if variable else 0

    cdef int novelty_step(self) except -1:
        """AdaptNovelty+ (Hoos 2002): the best flip in a broken clause, or by chance the second if that is newest."""
        cdef int at, variable, best = 0, second = 0, newest = 0, constraint = self.any_violated()
        cdef double change, least = 1e300, next_least = 1e300, score
        if not self.below(100):
            best = self.any_false_variable(constraint)
        else:
            for at in range(self.literal_starts[constraint], self.literal_starts[constraint + 1]):
                variable = abs(self.literals.items[at])
                change = self.change_by(variable, 0)
                if not newest or self.flipped_at[variable] > self.flipped_at[newest]:
                    newest = variable
                if change < least or (change == least and self.flipped_at[variable] < self.flipped_at[best]):
                    second, next_least, best, least = best, least, variable, change
                elif change < next_least:
                    second, next_least = variable, change
            if second and best == newest and self.random() < self.noise * 4294967296.0:
                best = second
        self.take(best, 0)
        score = self.cost + self.hard_weight * self.violated[0].size
        if score < self.adapted_score:
            self.noise -= self.noise * 0.1
        elif 6 * (self.flips - self.adapted_at) > self.constraint_count:
            self.noise += (1 - self.noise) * 0.2
        else:
            return 0
        self.adapted_score, self.adapted_at = score, self.flips
        return 0

    cdef int annealing_step(self) except -1:
        """Rounds of cooling, each half as long again. One that ends infeasible makes hard rules heavier."""
        if not self.steps_left:
            if self.temperature and self.violated[0].size:
                self.weigh_hard(min(2 * self.hard_weight, 1e9 * self.heaviest))
            self.steps_left = self.round_steps = self.round_steps * 3 // 2
            self.temperature, self.cooling = 0.6, 1 - 2.0 / self.round_steps  # the mean weight is 1
        self.steps_left -= 1
        self.temperature *= self.cooling
        cdef int variable = 1 + self.below(self.variables)
        cdef int partner = self.partner(variable)
        cdef double change = self.change_by(variable, partner)
        if change <= 0 or change < -self.temperature * log((self.random() + 1.0) / 4294967296.0):
            self.move(variable, partner)
        return 0
