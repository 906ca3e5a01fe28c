# Cuts from graphs: cliques of literals that exclude each other, and the subtours of a circuit.
#
# Here a literal is twice a 0-1 column, plus 1 if it is negated.

cdef enum:
    CLIQUE_TICKS = 3_000_000  # for a round
    MOST_IN_MIN_CUT = 400  # places, after those that a whole arc joins are merged

cdef double CLEARLY = 0.02  # A clique or a subtour that is broken by less hardly moves the bound.


cdef class GraphCuts(RoundingCuts):
    cdef Ints* exclusions  # by literal: the rows in the pool that let at most one of their literals be true
    cdef int* neighbours  # by literal: how many members of the clique it excludes
    cdef int* last_member  # by literal: the stamp of the last member that counted it
    cdef int stamp
    cdef Ints* counted
    cdef Ints* circuits  # of each, its arcs as tails, heads and literals
    cdef int circuit_count
    cdef list loops  # of the circuit in hand, by place: the literal that leaves it out

    def __init__(self, program):
        cdef int place, sign, at
        RoundingCuts.__init__(self, program)
        self.exclusions, self.counted = self.vectors(2 * self.columns), self.vectors(1)
        self.neighbours, self.last_member = self.ints(2 * self.columns), self.ints(2 * self.columns)
        for place in range(self.pool_size):
            for sign in range(1, -2 * self.pool[place].is_equation, -2):
                for at in range(self.pool[place].first, self.pool[place].end if self.is_exclusion(self.pool + place, sign) else 0):
                    push(self.exclusions + self.literal_in(at, sign), 2 * place + (sign < 0))
        self.circuit_count, self.circuits = len(program.circuits), self.vectors(len(program.circuits))
        for at in range(self.circuit_count):
            for tail, head, literal in program.circuits[at]:
                for place in (tail, head, 2 * (abs(literal) - 1) + (literal < 0)):
                    push(self.circuits + at, place)

    cdef inline int literal_in(self, int term, int sign) noexcept:
        return 2 * self.terms.items[term].column + (sign * self.terms.items[term].coefficient > 0)

    cdef inline double truth(self, int literal) noexcept:
        return 1 - self.x[literal >> 1] if literal & 1 else self.x[literal >> 1]

    cdef bint is_exclusion(self, const Row* row, int sign) noexcept:
        cdef int at
        cdef int64_t spare = -sign * row.lower
        for at in range(row.first, row.end):
            if abs(self.terms.items[at].coefficient) != 1 or self.uppers[self.terms.items[at].column] != 1:
                return False
            spare += sign * self.terms.items[at].coefficient > 0
        return spare == 1

    cdef inline int add_literal(self, int literal, int64_t times) except -1:
        """Gives what that adds besides its column."""
        self.add_term(literal >> 1, -times if literal & 1 else times)
        return literal & 1

    cdef int add_cliques(self) except -1:
        """Each grows greedily from a fractional literal, by the truest that excludes all so far."""
        cdef int at, literal, other, size, negations, start = self.below(2 * self.columns)
        cdef int64_t last_tick = self.ticks + CLIQUE_TICKS
        cdef double total
        for at in range(2 * self.columns):
            literal = (start + at) % (2 * self.columns)
            if self.exclusions[literal].size < 2 or not self.is_fractional(literal >> 1) or self.truth(literal) > 0.75:
                continue
            if self.ticks > last_tick:
                break
            size = negations = 0
            total = 0
            while literal >= 0 and (total > 1 + CLEARLY or self.truth(literal) > WHOLE):
                negations += self.add_literal(literal, -1)
                total, size = total + self.truth(literal), size + 1
                literal = self.count_neighbours(literal, size)
            for other in self.counted.items[: self.counted.size]:
                self.neighbours[other] = 0
            self.counted.size = 0
            if total > 1 + CLEARLY:
                self.keep_cut(negations - 1)
            self.clear_sums()
        return 0

    cdef int count_neighbours(self, int member, int size) except -2:
        """Gives the truest literal that excludes every member, or -1."""
        cdef int at, exclusion, other, best = -1
        cdef Row* row
        self.stamp += 1
        self.last_member[member] = self.stamp
        for exclusion in self.exclusions[member].items[: self.exclusions[member].size]:
            row = self.pool + (exclusion >> 1)
            self.ticks += 3 * (row.end - row.first)
            for at in range(row.first, row.end):
                other = self.literal_in(at, -1 if exclusion & 1 else 1)
                if self.last_member[other] != self.stamp and self.neighbours[other] == size - 1 and not self.is_summed[other >> 1]:
                    self.last_member[other], self.neighbours[other] = self.stamp, size
                    best = other if best < 0 or self.truth(other) > self.truth(best) else best
                    if size == 1:
                        push(self.counted, other)
        return best

    cdef int add_subtours(self) except -1:
        cdef int at
        for at in range(self.circuit_count):
            self.cut_circuit(self.circuits + at)
        return 0

    cdef int cut_circuit(self, const Ints* arcs) except -1:
        """By Stoer and Wagner's phases, each of which ends in a cut. They run on the arcs that have some flow."""
        cdef int at, place, places = 0
        cdef double flow
        for at in range(0, arcs.size, 3):
            places = max(places, arcs.items[at] + 1)
        cdef list links = [{} for place in range(places)], members = [[place] for place in range(places)]
        self.loops = [0] * places
        for at in range(0, arcs.size, 3):
            if arcs.items[at] == arcs.items[at + 1]:
                self.loops[arcs.items[at]] = arcs.items[at + 2]
            elif (flow := self.truth(arcs.items[at + 2])) > WHOLE:
                tail, head = arcs.items[at], arcs.items[at + 1]
                links[tail][head] = links[head][tail] = links[tail].get(head, 0) + flow
        self.ticks += arcs.size
        cdef set left = {place for place in range(places) if links[place]}
        cdef bint is_merging = True
        while len(left) > 2 and is_merging:
            is_merging = False
            for place in sorted(left):
                if place in left and len(left) > 2 and links[place] and max(links[place].values()) > 1 - WHOLE:
                    merge(links, members, left, other := max(links[place], key=links[place].get), place)
                    is_merging = True
                    self.cut_if_thin(arcs, places, members[other], links[other])
        while 1 < len(left) <= MOST_IN_MIN_CUT:
            kept, last = last_two(links, left)
            self.ticks += 100 * len(left) + 4 * len(left) * len(left)
            self.cut_if_thin(arcs, places, members[last], links[last])
            merge(links, members, left, kept, last)
        self.ticks += 600 * places
        return 0

    cdef int cut_if_thin(self, const Ints* arcs, int places, list members, dict links) except -1:
        """An arc leaves a set of places, if one within and one without are visited. The smaller side gives the shorter row."""
        cdef int at, size = len(members), negations = 0
        cdef int[2] surest = [-1, -1]
        cdef bint is_small = 2 * size <= places
        cdef double crossing = sum(links.values())
        if crossing > 2 - CLEARLY or size == places:
            return 0
        cdef bytearray marks = bytearray([not is_small]) * places
        cdef char* is_inside = marks
        for at in members:
            is_inside[at] = is_small
        for at in range(places):
            if surest[is_inside[at]] < 0 or self.truth(self.loops[at]) < self.truth(surest[is_inside[at]]):
                surest[is_inside[at]] = self.loops[at]
        if crossing > 2 * (1 - self.truth(surest[0]) - self.truth(surest[1])) - CLEARLY:
            return 0
        for at in range(0, arcs.size, 3):
            if is_inside[arcs.items[at]] and is_inside[arcs.items[at + 1]]:
                negations += self.add_literal(arcs.items[at + 2], -1)
        negations -= self.add_literal(surest[0], 1) + self.add_literal(surest[1], 1)
        self.ticks += arcs.size
        return self.keep_cut(negations + 1 - (size if is_small else places - size))


cdef int merge(list links, list members, set left, int kept, int gone) except -1:
    members[kept] += members[gone]
    left.remove(gone)
    for other, flow in (<dict>links[gone]).items():
        del links[other][gone]
        if other != kept:
            links[kept][other] = links[other][kept] = links[kept].get(other, 0) + flow
    return 0


cdef tuple last_two(list links, set left):
    """Of the order in which each next place is the one most tied to all before it."""
    cdef dict pull = dict.fromkeys(sorted(left), 0.0)
    kept = last = None
    while pull:
        kept, last = last, max(pull, key=pull.get)
        del pull[last]
        for other, flow in (<dict>links[last]).items():
            if other in pull:
                pull[other] += flow
    return kept, last
