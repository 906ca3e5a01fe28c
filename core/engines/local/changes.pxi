# What all moves share: the values that a variable may take, proposals, and whom to blame for a broken rule.

cdef enum:
    LONGEST_REPAIR = 4  # changes that follow the first
    LEAST_LIKELY = 16  # temperatures; a greater rise is all but never accepted


cdef struct Domain:
    int64_t low, high
    uint64_t mask  # of its values, from the least, if they are within 64 of each other; else 0
    int64_t* ends  # the least and the greatest of each run
    int runs
    int keeper  # a node of a tour: while that is at 0, only the tour's own moves change this variable
    bint is_worked_out  # It follows from the routes, and so no move picks its value.


cdef class Changes(InvariantState):
    cdef Domain* domains
    cdef Ints movable
    cdef Change* proposal
    cdef int proposed, proposal_room
    cdef bint has_advice  # whether the last blame also names a value
    cdef int64_t advice
    cdef double temperature, allowance  # The second is drawn when a move first asks, and is NaN until then.
    cdef bint heeds_costs
    cdef readonly int64_t tried
    cdef public double focus  # the share of moves that start from a broken rule, for each that is broken

    def __init__(self, source):
        cdef int variable, at
        cdef Domain* domain
        InvariantState.__init__(self, source)
        self.domains = <Domain*>self.zeroed(self.variables, sizeof(Domain))
        self.proposal_room = 2 * self.variables + 8
        self.proposal = <Change*>self.zeroed(self.proposal_room, sizeof(Change))
        self.movable.items = self.ints(self.variables)
        for variable, spans in enumerate(source.domains):
            domain = self.domains + variable
            domain[0] = Domain(spans[0][0], spans[len(spans) - 1][1], 0, self.longs(2 * len(spans)), len(spans), 0, False)
            for at, (low, high) in enumerate(spans):
                domain.ends[2 * at], domain.ends[2 * at + 1] = low, high
                if domain.high - domain.low < 64:
                    domain.mask |= <uint64_t>(((<object>2 << (high - low)) - 1) << (low - domain.low))
        self.list_movable()

    cdef void list_movable(self) noexcept:
        cdef int variable
        self.movable.size = 0
        for variable in range(self.variables):
            if self.domains[variable].low < self.domains[variable].high and not self.domains[variable].is_worked_out:
                self.movable.items[self.movable.size] = variable
                self.movable.size += 1

    cdef inline double uniform(self) noexcept:
        return (self.random() + 0.5) / 4294967296.0

    cdef inline double allowed_rise(self) noexcept:
        """A move that can tell early what it will cost may give up then."""
        if isnan(self.allowance):
            self.allowance = -self.temperature * log(self.uniform())
        return self.allowance

    cdef inline int64_t first_allowed(self, int variable, int64_t value) noexcept:
        """From this value on; but the greatest if none is."""
        cdef const Domain* domain = self.domains + variable
        cdef int middle, first = 0, last = domain.runs - 1
        while first < last:
            middle = (first + last) >> 1
            if domain.ends[2 * middle + 1] < value:
                first = middle + 1
            else:
                last = middle
        return min(max(value, domain.ends[2 * first]), domain.high)

    cdef inline bint allows(self, int variable, int64_t value) noexcept:
        cdef const Domain* domain = self.domains + variable
        if value < domain.low or value > domain.high:
            return False
        if domain.mask:
            return domain.mask >> (value - domain.low) & 1
        return self.first_allowed(variable, value) == value

    cdef inline int64_t other_value(self, int variable) noexcept:
        """Seldom its own."""
        cdef const Domain* domain = self.domains + variable
        cdef int run = self.below(domain.runs) if domain.runs > 1 else 0
        cdef int64_t low = domain.ends[2 * run], high = domain.ends[2 * run + 1], value
        if domain.mask:
            value = domain.low + self.below(domain.high - domain.low)
            value += value >= self.values[variable]
            if value <= domain.high and domain.mask >> (value - domain.low) & 1:
                return value
        return min(low + <int64_t>(self.uniform() * (high - low + 1)), high)

    cdef inline bint propose(self, int variable, int64_t value) noexcept:
        """Whether it may. Proposals wait, so that all read the values as they were."""
        cdef int keeper = self.domains[variable].keeper
        if value == self.values[variable]:
            return True
        if self.domains[variable].is_worked_out or not self.allows(variable, value) or self.proposed == self.proposal_room:
            return False
        self.proposal[self.proposed] = Change(value, variable)
        self.proposed += 1
        return not keeper or keeper == self.kept or self.nodes[keeper].value

    cdef inline bint propose_swap(self, int a, int b) noexcept:
        return a >= 0 and b >= 0 and self.propose(a, self.values[b]) and self.propose(b, self.values[a])

    cdef int apply(self, bint is_allowed) except -1:
        """Whether anything changed. The rules are up to date afterwards."""
        cdef int at, count = self.proposed
        self.proposed = 0
        if not is_allowed or not count:
            return False
        for at in range(count):
            self.assign(self.proposal[at].node, self.proposal[at].amount)
        self.update_rules()
        return True

    # Blame

    cdef int blame(self, int index) noexcept:
        """A variable that this move has not changed, and whose change could mend a rule; or NONE."""
        cdef int kind, direction = -1
        self.has_advice = False
        while index >= self.variables:
            kind = self.kinds[index]
            if kind == IS:
                self.has_advice, self.advice = not self.nodes[index].value, self.nodes[index].low
                index = self.inputs[self.starts[index]]
            elif kind <= RULE:
                index = self.helpful_input(index, &direction)
            else:
                index = self.inputs[self.starts[index] + self.below(self.fan_in(index))]
        return NONE if index == NONE or self.nodes[index].touched_in == self.move else index

    cdef int helpful_input(self, int index, int* direction) noexcept:
        """The first, from a random place on, that can move the node in this direction; which becomes the input's."""
        cdef const Node* node = self.nodes + index
        cdef const Node* source
        cdef int step, at, wanted, count = self.fan_in(index), kind = self.kinds[index], way = direction[0]
        if kind != SUM:
            way = 1 if node.total < node.low else -1 if node.total > node.high else 0
            if not way:
                way = -1 if node.total - node.low < node.high - node.total + self.below(2) else 1
        at = self.below(count)
        for step in range(count):
            at = at + 1 if at + 1 < count else 0
            wanted = way if self.factors[self.starts[index] + at] > 0 else -way
            kind = self.kinds[self.inputs[self.starts[index] + at]]
            source = self.nodes + self.inputs[self.starts[index] + at]
            if (source.touched_in != self.move or kind > IS) and self.can_go(source, kind, wanted):
                self.ticks += 1 + step // 2
                direction[0] = wanted
                return source - self.nodes
        self.ticks += count // 2
        return NONE

    cdef inline bint can_go(self, const Node* node, int kind, int direction) noexcept:
        if kind == IS or kind == WITHIN:
            return node.value == (direction < 0)
        if kind == VARIABLE:
            domain = self.domains + (node - self.nodes)
            return node.value != (domain.high if direction > 0 else domain.low)
        return True

    cdef int worsened_rule(self) noexcept:
        """The last that this move has touched and made worse, or NONE."""
        cdef int at, index
        self.ticks += self.logged // 4
        for at in range(self.logged - 1, -1, -1):
            index = self.log[at].node
            if self.kinds[index] == RULE and self.nodes[index].value > self.log[at].value:
                return index
        return NONE

    cdef inline int suspect(self) noexcept:
        """Now and then, a variable of a broken rule."""
        self.has_advice = False
        if self.broken_count and self.uniform() < min(self.focus * self.broken_count, max(self.focus, 0.5)):
            return self.blame(self.broken[self.below(self.broken_count)])
        return NONE

    cdef inline int any_variable(self) noexcept:
        cdef int variable = self.suspect()
        return variable if variable != NONE else self.movable.items[self.below(self.movable.size)]

    # Moves that need no structure

    cdef inline int64_t next_value(self, int variable) noexcept:
        return self.advice if self.has_advice else self.other_value(variable)

    cdef int change(self) except -1:
        cdef int variable = self.any_variable()
        return self.apply(self.propose(variable, self.next_value(variable)))

    cdef int step(self) except -1:
        """By a distance of any order of magnitude."""
        cdef int variable = self.any_variable()
        cdef int64_t width = self.domains[variable].high - self.domains[variable].low
        cdef int64_t distance = <int64_t>pow(width + 1, self.uniform())
        distance = distance if self.below(2) else -distance
        return self.apply(self.propose(variable, self.first_allowed(variable, self.values[variable] + distance)))

    cdef int change_and_repair(self, bint hands_over) except -1:
        """Each rule that breaks is answered by another change; if `hands_over`, to the value that was just left."""
        cdef int depth, rule, variable = self.any_variable()
        cdef int64_t value = self.next_value(variable), left
        for depth in range(LONGEST_REPAIR + 1):
            left = self.values[variable]
            if not self.apply(self.propose(variable, value)):
                return depth > 1
            rule = self.worsened_rule()
            variable = NONE if rule == NONE else self.blame(rule)
            if variable == NONE:
                break
            value = left if hands_over and not self.has_advice else self.next_value(variable)
        return True
