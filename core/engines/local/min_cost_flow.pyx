# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Successive shortest paths, each from one node with an excess to the nearest with a deficit. See min_cost_flow.pyi."""

from cpython cimport array
from libc.string cimport memset

from ...runtime.owner cimport *

from ...formula import invariants as kinds

cdef int64_t FAR = kinds.FAR
cdef int VARIABLE = kinds.VARIABLE, IS = kinds.IS, WITHIN = kinds.WITHIN, EXCESS = kinds.EXCESS, RULE = kinds.RULE, LOOKUP = kinds.LOOKUP

cdef enum:
    NONE = -1
    HUB = 0  # It feeds the counts of the first side, and drains those of the second.
    MOST_VALUES = 4096
    ARCS_PER_WORK = 200


cdef struct Arc:
    int64_t price
    int tail, head, least, most, flow


cdef struct Step:  # Along an arc, or back along it if `arc` is odd.
    int64_t price
    int head, arc


cdef class Network(Owner):
    cdef readonly int rows, rules_left_out
    cdef readonly bint is_worthwhile
    cdef object source
    cdef const signed char* kinds
    cdef const int* starts
    cdef const int* inputs
    cdef const long long* factors
    cdef const long long* prices
    cdef int variables, size, node_count, arc_count, origin
    cdef int* first_choice  # by variable
    cdef int* choice_of  # by invariant, or NONE
    cdef char* is_priced_here  # by invariant
    cdef Arc* arcs  # The choices come first.
    cdef Step* steps  # by tail; those that have room come first
    cdef int* first_step
    cdef int* open_end
    cdef int* place  # of each step
    cdef int64_t* excess
    cdef int64_t* potential
    cdef int64_t* distance
    cdef int* via
    cdef int* heap
    cdef int* heap_place
    cdef int* reached
    cdef int heap_size
    cdef int64_t scanned
    cdef bint is_stuck

    def __init__(self, source):
        self.source, self.variables, self.size = source, len(source.domains), len(source.kinds)
        self.kinds, self.prices = (<array.array>source.kinds).data.as_schars, (<array.array>source.prices).data.as_longlongs
        self.starts, self.inputs = (<array.array>source.starts).data.as_ints, (<array.array>source.inputs).data.as_ints
        self.factors = (<array.array>source.factors).data.as_longlongs
        if self.add_choices():
            self.add_counts()
        if self.is_worthwhile:
            self.make_steps()

    @property
    def work(self):
        return self.scanned // ARCS_PER_WORK

    # Reading

    cdef int add_choices(self) except -1:
        cdef int variable, node, at, count = 0
        cdef int64_t low, high, value
        cdef Arc* arc
        self.first_choice, self.choice_of = self.ints(self.variables + 1), self.ints(self.size)
        self.is_priced_here = <char*>self.zeroed(self.size, 1)
        memset(self.choice_of, NONE, self.size * sizeof(int))
        for variable, (low, high) in enumerate(self.source.ranges):
            if high - low >= MOST_VALUES or count > 1 << 26:
                return False
            count += 1 if low == 0 and high == 1 else high - low + 1
            self.first_choice[variable + 1] = count
        self.arcs = <Arc*>self.zeroed(count + self.variables + self.source.kinds.count(RULE), sizeof(Arc))
        self.arc_count, self.node_count = count, 1
        for variable, ((low, high), spans) in enumerate(zip(self.source.ranges, self.source.domains)):
            arc, self.is_priced_here[variable] = self.arcs + self.first_choice[variable], True
            if low == 0 and high == 1:
                arc[0], self.choice_of[variable] = Arc(self.prices[variable], HUB, HUB, spans[0][0], spans[len(spans) - 1][1], 0), arc - self.arcs
                continue
            node = self.new_count(1, 1, True)
            for value in range(low, high + 1):
                arc[value - low] = Arc(self.prices[variable] * value, node, HUB, 0, 0, 0)
            for first, last in spans:
                for value in range(first, last + 1):
                    arc[value - low].most = 1
        for node in range(self.variables, self.size):
            if self.kinds[node] in (IS, LOOKUP) and self.starts[node + 1] == self.starts[node] + 1:
                self.add_function(node, self.inputs[self.starts[node]])
        return True

    cdef int add_function(self, int node, int variable) except -1:
        """Of one variable that is no Boolean."""
        cdef int at
        if variable >= self.variables or self.choice_of[variable] != NONE:
            return 0
        cdef int64_t low = self.source.ranges[variable][0], own = self.source.lows[node]
        cdef int first = self.first_choice[variable], count = self.first_choice[variable + 1] - first
        cdef const long long* tables = (<array.array>self.source.tables).data.as_longlongs
        self.is_priced_here[node] = True
        if self.kinds[node] == IS:
            self.choice_of[node] = first + own - low
            self.arcs[first + own - low].price += self.prices[node]
        for at in range(count if self.kinds[node] == LOOKUP else 0):
            self.arcs[first + at].price += self.prices[node] * tables[own + self.factors[self.starts[node]] * (low + at)]
        return 0

    cdef int new_count(self, int least, int most, bint is_first_side) noexcept:
        cdef int node = self.node_count
        self.arcs[self.arc_count] = Arc(0, HUB, node, least, most, 0) if is_first_side else Arc(0, node, HUB, least, most, 0)
        self.arc_count, self.node_count = self.arc_count + 1, node + 1
        return node

    cdef int add_counts(self) except -1:
        cdef int rule, at, choice, node, size, choices = self.first_choice[self.variables], in_two = 0
        cdef bint fits_first, fits_second, has_prices = False
        cdef int* seen_in = self.ints(choices)
        for rule in self.source.nodes_of(RULE):
            size = self.starts[rule + 1] - self.starts[rule]
            least, most = max(self.source.lows[rule], 0), min(self.source.highs[rule], size)
            fits_first = fits_second = least <= most
            for at in range(self.starts[rule], self.starts[rule + 1]):
                choice = self.choice_of[self.inputs[at]]
                if choice == NONE or self.factors[at] != 1 or seen_in[choice] == rule:
                    fits_first = fits_second = False
                    break
                fits_first, fits_second = fits_first and self.arcs[choice].tail == HUB, fits_second and self.arcs[choice].head == HUB
                seen_in[choice] = rule
            if not fits_first and not fits_second:
                self.rules_left_out += 1
                continue
            node, self.rows = self.new_count(least, most, fits_first), self.rows + 1
            for at in range(self.starts[rule], self.starts[rule + 1]):
                if fits_first:
                    self.arcs[self.choice_of[self.inputs[at]]].tail = node
                else:
                    self.arcs[self.choice_of[self.inputs[at]]].head = node
        for choice in range(choices):
            in_two += self.arcs[choice].tail != HUB and self.arcs[choice].head != HUB
            has_prices |= self.arcs[choice].price != 0
        self.is_worthwhile = has_prices and 2 * in_two > choices
        return 0

    cdef int make_steps(self) except -1:
        """Each arc starts at the flow that is cheapest for itself."""
        cdef int at, count = self.node_count
        cdef Arc* arc
        self.first_step, self.open_end, self.via = self.ints(count + 1), self.ints(count), self.ints(count)
        self.heap, self.heap_place, self.reached = self.ints(count), self.ints(count), self.ints(count)
        self.excess, self.potential, self.distance = self.longs(count), self.longs(count), self.longs(count)
        self.steps, self.place = <Step*>self.zeroed(2 * self.arc_count, sizeof(Step)), self.ints(2 * self.arc_count)
        for at in range(self.arc_count):
            self.first_step[self.arcs[at].tail + 1] += 1
            self.first_step[self.arcs[at].head + 1] += 1
        for at in range(count):
            self.first_step[at + 1] += self.first_step[at]
            self.open_end[at], self.via[at], self.distance[at] = self.first_step[at], self.first_step[at], FAR
        for at in range(self.arc_count):
            arc = self.arcs + at
            self.put(Step(arc.price, arc.head, 2 * at), self.via[arc.tail])
            self.via[arc.tail] += 1
            self.put(Step(-arc.price, arc.tail, 2 * at + 1), self.via[arc.head])
            self.via[arc.head] += 1
        for at in range(self.arc_count):
            self.send(at, self.arcs[at].most if self.arcs[at].price < 0 else self.arcs[at].least)
        return 0

    cdef inline void put(self, Step step, int place) noexcept:
        self.steps[place], self.place[step.arc] = step, place

    # Solving

    cdef inline void send(self, int index, int amount) noexcept:
        cdef Arc* arc = self.arcs + index
        arc.flow += amount
        self.excess[arc.tail] -= amount
        self.excess[arc.head] += amount
        self.set_open(arc.tail, 2 * index, arc.flow < arc.most)
        self.set_open(arc.head, 2 * index + 1, arc.flow > arc.least)

    cdef inline void set_open(self, int tail, int step, bint is_open) noexcept:
        cdef int place = self.place[step], edge = self.open_end[tail] - (not is_open)
        cdef Step own = self.steps[place]
        if is_open != (place < self.open_end[tail]):
            self.put(self.steps[edge], place)
            self.put(own, edge)
            self.open_end[tail] += 1 if is_open else -1

    def advance(self, int64_t work):
        """The hub comes last, since its excess mostly meets its own deficit."""
        cdef int64_t end = self.scanned + work * ARCS_PER_WORK
        while self.origin < self.node_count and not self.is_stuck:
            if self.scanned > end:
                return True
            if self.excess[self.node_count - 1 - self.origin] > 0:
                self.is_stuck = not self.augment(self.node_count - 1 - self.origin)
            else:
                self.origin += 1
        return False

    def is_feasible(self):
        return not self.is_stuck

    cdef bint augment(self, int origin) noexcept:
        cdef int at, node = origin, count = 1, goal = NONE
        cdef int64_t length, base, bar = FAR
        cdef const Step* step
        self.distance[origin], self.reached[0], self.heap_size = 0, origin, 0
        while True:
            base = self.distance[node] + self.potential[node]
            self.scanned += 8 + self.open_end[node] - self.first_step[node]
            for at in range(self.first_step[node], self.open_end[node]):
                step = self.steps + at
                length = base + step.price - self.potential[step.head]
                if length < self.distance[step.head] and length < bar:
                    if self.distance[step.head] == FAR:
                        self.reached[count], self.heap_place[step.head] = step.head, self.heap_size
                        count, self.heap_size = count + 1, self.heap_size + 1
                    self.distance[step.head], self.via[step.head] = length, step.arc
                    self.sift_up(step.head)
                    if self.excess[step.head] < 0:
                        goal, bar = step.head, length
            if not self.heap_size or self.distance[self.heap[0]] >= bar:
                break
            node = self.pop()
        for node in self.reached[:count]:
            self.potential[node] += min(self.distance[node] - bar, 0) if goal != NONE else 0
            self.distance[node] = FAR
        node = goal
        while node != origin and node != NONE:
            at = self.via[node]
            self.send(at >> 1, -1 if at & 1 else 1)
            node = self.arcs[at >> 1].head if at & 1 else self.arcs[at >> 1].tail
        return goal != NONE

    cdef inline void sift_up(self, int node) noexcept:
        cdef int place = self.heap_place[node]
        while place and self.distance[self.heap[(place - 1) >> 1]] > self.distance[node]:
            self.heap[place] = self.heap[(place - 1) >> 1]
            self.heap_place[self.heap[place]], place = place, (place - 1) >> 1
        self.heap[place], self.heap_place[node] = node, place

    cdef inline int pop(self) noexcept:
        self.heap_size -= 1
        cdef int top = self.heap[0], node = self.heap[self.heap_size], place = 0, child = 1
        while child < self.heap_size:
            child += child + 1 < self.heap_size and self.distance[self.heap[child + 1]] < self.distance[self.heap[child]]
            if self.distance[self.heap[child]] >= self.distance[node]:
                break
            self.heap[place], self.heap_place[self.heap[child]] = self.heap[child], place
            place, child = child, 2 * child + 1
        self.heap[place], self.heap_place[node] = node, place
        return top

    # Results

    def values(self):
        cdef int64_t* values = self.longs(self.variables)
        cdef int variable, at
        for variable in range(self.variables):
            for at in range(self.first_choice[variable], self.first_choice[variable + 1]):
                if self.arcs[at].flow:
                    values[variable] = 1 if self.choice_of[variable] != NONE else self.source.ranges[variable][0] + at - self.first_choice[variable]
        return (<char*>values)[: 8 * self.variables]

    def cost(self):
        cdef int at
        cdef int64_t total = 0
        for at in range(self.size):
            if self.rules_left_out or self.prices[at] and not self.is_priced_here[at]:
                return None
        for at in range(self.arc_count):
            total += self.arcs[at].price * self.arcs[at].flow
        return total

    def bound(self):
        """It is the dual's value, which holds for any potentials, and so does not rest on the search."""
        cdef int at
        cdef const Arc* arc
        cdef int64_t reduced
        total = 0
        for at in range(self.size):
            if self.prices[at] and not self.is_priced_here[at]:
                if self.kinds[at] not in (IS, WITHIN) and (self.kinds[at] != EXCESS or self.prices[at] < 0):
                    return None
                total += min(self.prices[at], 0)
        for at in range(self.arc_count):
            arc = self.arcs + at
            reduced = arc.price + self.potential[arc.tail] - self.potential[arc.head]
            if reduced < 0 or reduced > 0 and arc.least:
                total += <object>reduced * (arc.most if reduced < 0 else arc.least)
        return total
