# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Depth-first branch and bound on finite domains and binary cost tables."""

from libc.string cimport memcpy

from ...runtime.owner cimport *
include "arc_consistency.pxi"
include "diffusion.pxi"

cdef enum:
    TICKS_PER_WORK = 500  # so that a unit of work takes about a microsecond
    MOST_VALUES_TRIED_SINGLY = 10  # a larger domain is split in two


cdef struct Step:
    int variable, low, high
    bint keeps_inside  # the values from low to high, or else the others


cdef struct Decision:  # a step whose opposite is still to be tried
    Py_ssize_t trail_size
    int64_t bound
    int step


cdef class DomainSearch(Diffusion):
    cdef Step* path
    cdef Decision* decisions
    cdef int steps, depth, last_failed
    cdef Py_ssize_t root_size  # of the trail, before any variable is held
    cdef readonly int64_t nodes, bound  # of all that is left under the node that it started from

    def __init__(self, list unary, dict tables, int64_t upper, int strength):
        cdef int number, at, x, y, total = 0, widest = 1
        cdef Unknown* unknown
        self.count, self.upper, self.strength = len(unary), upper, strength
        self.pruned_at = self.last_failed = self.root_size = -1
        self.unknowns = <Unknown*>self.zeroed(self.count, sizeof(Unknown))
        for x, y in tables:
            self.unknowns[x].degree += 1
            self.unknowns[y].degree += 1
        for number in range(self.count):
            unknown = self.unknowns + number
            unknown.size = unknown.count = len(unary[number])
            unknown.values, unknown.places = self.ints(unknown.count), self.ints(unknown.count)
            unknown.costs = self.longs(unknown.count)
            unknown.arcs, unknown.degree = <Arc*>self.zeroed(unknown.degree, sizeof(Arc)), 0
            unknown.lost_values = unknown.got_dearer = True
            for at in range(unknown.count):
                unknown.values[at] = unknown.places[at] = at
                unknown.costs[at] = unary[number][at]
            total, widest = total + unknown.count, max(widest, unknown.count)
        for (x, y), costs in tables.items():
            self.add_table(x, y, costs)
        self.gains, self.decisions = self.longs(2 * widest + 2), <Decision*>self.zeroed(total, sizeof(Decision))
        self.path = <Step*>self.zeroed(total + self.count + 1, sizeof(Step))

    cdef int add_table(self, int x, int y, list costs) except -1:
        cdef Arc* forth = self.new_arc(x, y)
        cdef Arc* back = self.new_arc(y, x)
        cdef int64_t* by_x = self.longs(len(costs))
        cdef int64_t* by_y = self.longs(len(costs))
        cdef int at
        for at in range(len(costs)):
            by_x[at] = costs[at]
            by_y[at % forth.width * back.width + at // forth.width] = by_x[at]
        forth.costs, forth.back, back.costs, back.back = by_x, back, by_y, forth
        forth.failures = back.failures = <double*>self.zeroed(1, sizeof(double))
        forth.failures[0] = 1
        return 0

    cdef Arc* new_arc(self, int x, int y) except NULL:
        cdef Unknown* own = self.unknowns + x
        cdef Arc* arc = own.arcs + own.degree
        own.degree += 1
        arc.other, arc.width = y, self.unknowns[y].count
        arc.moved, arc.supports = self.longs(own.count), self.ints(own.count)
        return arc

    def limit_cost(self, int64_t most):
        if most < self.upper - 1:
            self.upper, self.pruned_at = most + 1, -1

    cdef int start_afresh(self) except -1:
        if self.root_size < 0:
            if not self.propagate():
                self.lower = self.upper
            self.root_size = self.trail_size
        self.has_failed, self.last_failed = True, -1
        self.steps = self.depth = self.bound = 0
        self.undo_to(self.root_size)
        return 0

    def hold(self, list values):
        cdef int number, value
        self.start_afresh()
        for number, value in enumerate(values):
            if value >= 0 and self.unknowns[number].places[value] < self.unknowns[number].size:
                self.take(Step(number, value, value, True))

    def go_to(self, bytes node):
        cdef Step step
        cdef Py_ssize_t at
        self.start_afresh()
        for at in range(0, len(node), sizeof(Step)):
            memcpy(&step, <const char*>node + at, sizeof(Step))
            self.take(step)
        self.propagate()

    def open_nodes(self):
        cdef int at
        cdef Step* step
        nodes = [] if self.has_failed else [(self.lower, (<char*>self.path)[: self.steps * sizeof(Step)])]
        for at in range(self.depth):
            step = self.path + self.decisions[at].step
            step.keeps_inside = False
            nodes.append((self.decisions[at].bound, (<char*>self.path)[: (self.decisions[at].step + 1) * sizeof(Step)]))
            step.keeps_inside = True
        return nodes

    def values(self):
        return [self.unknowns[number].values[0] for number in range(self.count)]

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    def run(self, int64_t work):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK
        cdef Decision* decision
        cdef Step step
        cdef int variable
        while self.ticks <= end:
            self.blamed = NULL
            if self.propagate():
                self.bound = self.bound if self.depth else self.lower
                variable = self.next_variable()
                if variable < 0:
                    self.has_failed = True  # the next call goes on behind this solution
                    return True
                self.branch(variable)
                continue
            if not self.depth:
                return False
            if self.blamed:
                self.blamed[0] += 1
            self.depth -= 1
            decision = self.decisions + self.depth
            self.steps, step = decision.step, self.path[decision.step]
            self.last_failed, step.keeps_inside = step.variable, False
            self.undo_to(decision.trail_size)
            self.take(step)
        return None

    cdef int next_variable(self) noexcept:
        """The one that failed last; else the one with the fewest values for the failures of its tables."""
        cdef int number, at, best = -1
        cdef double failures, best_score = -1
        cdef Unknown* x
        if self.last_failed >= 0 and not self.unknowns[self.last_failed].is_assigned:
            return self.last_failed
        self.last_failed = -1
        for number in range(self.count):
            x, failures = self.unknowns + number, 0
            if x.is_assigned:
                continue
            for at in range(x.degree):
                if not self.unknowns[x.arcs[at].other].is_assigned:
                    failures += x.arcs[at].failures[0]
            self.ticks += x.degree
            if failures / x.size > best_score:
                best, best_score = number, failures / x.size
        return best

    cdef int branch(self, int variable) except -1:
        cdef Unknown* x = self.unknowns + variable
        cdef int at, middle, low = x.count, high = 0, value = x.support if x.places[x.support] < x.size else x.values[0]
        for at in range(x.size):
            low, high = min(low, x.values[at]), max(high, x.values[at])
            if x.costs[x.values[at]] < x.costs[value]:
                value = x.values[at]
        middle = (low + high) // 2
        if x.size <= MOST_VALUES_TRIED_SINGLY:
            low = high = value
        elif value <= middle:
            high = middle
        else:
            low = middle + 1
        self.decisions[self.depth] = Decision(self.trail_size, self.lower, self.steps)
        self.depth += 1
        self.nodes += 1
        return self.take(Step(variable, low, high, True))

    cdef int take(self, Step step) except -1:
        cdef Unknown* x = self.unknowns + step.variable
        cdef int at
        self.path[self.steps] = step
        self.steps += 1
        for at in range(x.size - 1, -1, -1):
            if (step.low <= x.values[at] <= step.high) != step.keeps_inside:
                self.remove(x, at)
        return self.settle(x)
