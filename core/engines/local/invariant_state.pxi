# The values of all invariants, kept up to date as variables change.
#
# A move changes variables, and is then priced by what it touches: first the rules, and then, if it still
# has a chance, the costs. Each node is logged the first time that a move touches it, so the move can be undone.

cdef struct Logged:
    int64_t total, value
    int node


cdef struct Change:
    int64_t amount
    int node


cdef class InvariantState(InvariantNodes):
    cdef int waiting  # nodes in the queues
    cdef Logged* log
    cdef int logged
    cdef Change* untold  # changes that the costs have not heard of
    cdef int untold_count, untold_room
    cdef unsigned int move
    cdef int kept  # a node that this move is known to leave as it is
    cdef double* weights  # by rule
    cdef int64_t added_cost
    cdef double added_penalty

    def __init__(self, source):
        InvariantNodes.__init__(self, source)
        self.log = <Logged*>self.zeroed(self.size + 1, sizeof(Logged))
        self.weights = <double*>self.zeroed(self.size, sizeof(double))
        self.move, self.kept = 1, NONE

    def __dealloc__(self):
        free(self.untold)

    cdef inline Node* touch(self, int index) noexcept:
        cdef Node* node = self.nodes + index
        self.log[self.logged] = Logged(node.total, node.value, index)
        self.logged += node.touched_in != self.move  # a branch here would be guessed wrong half the time
        node.touched_in = self.move
        return node

    cdef inline void spread(self, int first, int last, int64_t change) noexcept:
        cdef const Edge* edge = self.edges + first
        cdef const Edge* end = self.edges + last
        cdef Node* nodes = self.nodes  # in locals, since the compiler must assume that any store changes a field
        cdef Logged* log = self.log + self.logged
        cdef unsigned int move = self.move
        cdef Node* node
        cdef int64_t value
        cdef double penalty = 0
        while edge < end:
            node = nodes + edge.target
            log[0] = Logged(node.total, node.value, edge.target)
            log += node.touched_in != move
            node.touched_in = move
            node.total += edge.factor * change
            if edge.kind == RULE:
                value = excess(node)
                penalty += self.weights[edge.target] * (value - node.value)
                node.value = value
            elif (node.next_queued == NOT_QUEUED) & (edge.kind > RULE or of_total(node, edge.kind) != node.value):
                node.next_queued, self.queues[node.level] = self.queues[node.level], edge.target
                self.waiting += 1
            edge += 1
        self.logged = log - self.log
        self.added_penalty += penalty
        self.ticks += 1 + last - first

    cdef inline int set_value(self, int index, int64_t value) except -1:
        """Of a variable, or of a node on the way to a rule."""
        cdef Node* node = self.touch(index)
        cdef int64_t change = value - node.value
        node.value = value
        self.added_cost += node.price * change
        if node.cost_edge < node.last_edge:
            if self.untold_count == self.untold_room:
                self.make_room_for_untold()
            self.untold[self.untold_count] = Change(change, index)
            self.untold_count += 1
        if node.first_edge < node.cost_edge:
            self.spread(node.first_edge, node.cost_edge, change)
        return 0

    cdef int make_room_for_untold(self) except -1:
        cdef Change* moved = <Change*>realloc(self.untold, (2 * <size_t>self.untold_room + 64) * sizeof(Change))
        if moved is NULL:
            raise MemoryError
        self.untold, self.untold_room = moved, 2 * self.untold_room + 64
        return 0

    cdef int assign(self, int variable, int64_t value) except -1:
        cdef const int* atoms = self.atoms[variable]
        cdef int64_t before = self.values[variable], least = self.least[variable]
        if value == before:
            return 0
        self.values[variable] = value
        self.set_value(variable, value)
        if atoms and atoms[before - least]:
            self.set_value(atoms[before - least], 0)
        if atoms and atoms[value - least]:
            self.set_value(atoms[value - least], 1)
        return 0

    cdef inline int dequeued(self, int* level) noexcept:
        """The next node up to the last level of its half, or NONE."""
        cdef int index, end = self.first_cost_level * (1 + (level[0] >= self.first_cost_level))
        while self.waiting and level[0] < end:
            index = self.queues[level[0]]
            if index != NONE:
                self.queues[level[0]], self.nodes[index].next_queued = self.nodes[index].next_queued, NOT_QUEUED
                self.waiting -= 1
                return index
            level[0] += 1
        return NONE

    cdef int update_rules(self) except -1:
        cdef int level = 0, index = self.dequeued(&level)
        cdef int64_t value
        while index != NONE:
            if index != self.kept:
                value = self.evaluated(index)
                if value != self.nodes[index].value:
                    self.set_value(index, value)
            index = self.dequeued(&level)
        return 0

    cdef void update_costs(self) noexcept:
        """After the rules."""
        cdef int at, index, level = self.first_cost_level
        cdef Node* node
        cdef int64_t change
        for at in range(self.untold_count):
            node = self.nodes + self.untold[at].node
            self.spread(node.cost_edge, node.last_edge, self.untold[at].amount)
        self.untold_count = 0
        index = self.dequeued(&level)
        while index != NONE:
            node = self.nodes + index
            change = self.evaluated(index) - node.value
            node.value += change
            self.added_cost += node.price * change
            if change and node.cost_edge < node.last_edge:
                self.spread(node.cost_edge, node.last_edge, change)
            index = self.dequeued(&level)

    cdef void undo(self) noexcept:
        """Where nothing is queued."""
        cdef const Logged* entry = self.log
        cdef const Logged* end = entry + self.logged
        while entry < end:
            self.nodes[entry.node].total, self.nodes[entry.node].value = entry.total, entry.value
            if entry.node < self.variables:
                self.values[entry.node] = entry.value
            entry += 1
        self.end_move()

    cdef void commit(self) noexcept:
        """After the costs."""
        cdef int at, index, last
        for at in range(self.logged):
            index = self.log[at].node
            if self.kinds[index] == RULE and (not self.log[at].value) != (not self.nodes[index].value):
                if self.nodes[index].value:
                    self.list_as_broken(index)
                else:
                    self.broken_count -= 1
                    last = self.broken[self.broken_count]
                    self.broken[self.place_in_broken[index]] = last
                    self.place_in_broken[last] = self.place_in_broken[index]
        self.cost += self.added_cost
        self.end_move()

    cdef inline void end_move(self) noexcept:
        cdef int index
        self.logged = self.untold_count = self.added_cost = 0
        self.added_penalty, self.kept = 0, NONE
        self.move += 1
        if not self.move:
            self.move = 1
            for index in range(self.size):
                self.nodes[index].touched_in = 0
