# The values of all invariants, kept up to date as variables change. core/formula/invariants.py says what each means.
#
# A move changes variables, and is then priced by what it touches: first the rules, and then, if it still
# has a chance, the costs. Each node is logged the first time that a move touches it, so the move can be undone.

from cpython cimport array
from libc.string cimport memcpy, memmove, memset

cdef enum:
    VARIABLE, IS, SUM, WITHIN, EXCESS, RULE, MAXIMUM, PRODUCT, QUOTIENT, REMAINDER, LOOKUP, ELEMENT, OFF_TOUR, OVERLOAD
    NOT_QUEUED = -2
    NONE = -1


cdef struct Node:  # one line of the cache
    int64_t total, value, low, high, price
    int first_edge, cost_edge, last_edge  # the edges that lead to a rule come before those that lead only to costs
    int level  # above those of its inputs
    int next_queued
    unsigned int touched_in  # the move


cdef struct Edge:
    int64_t factor
    int target, kind


cdef struct Logged:
    int64_t total, value
    int node


cdef struct Change:
    int64_t amount
    int node


cdef inline int64_t excess(const Node* node) noexcept:
    return max(node.low - node.total, 0) + max(node.total - node.high, 0)


cdef inline int64_t of_total(const Node* node, int kind) noexcept:
    if kind == WITHIN:
        return (node.low <= node.total) & (node.total <= node.high)
    return node.total + node.low if kind == SUM else excess(node)


cdef class InvariantState(Owner):
    cdef object source  # it owns the next five arrays
    cdef const signed char* kinds
    cdef const int* starts
    cdef const int* inputs
    cdef const int64_t* factors
    cdef const int64_t* tables
    cdef int variables, size
    cdef Node* nodes
    cdef Edge* edges
    cdef int64_t* values  # of the variables again, close together
    cdef int** atoms  # by variable and then by value, from its least: the node that asks for it, or 0
    cdef int64_t* least
    cdef int** moments  # by OVERLOAD node: its starts and ends, as they were last sorted
    cdef int64_t* scratch
    cdef int* queues  # the first node of each level
    cdef int waiting, first_cost_level
    cdef Logged* log
    cdef int logged
    cdef Change* untold  # changes that the costs have not heard of
    cdef int untold_count, untold_room
    cdef unsigned int move
    cdef int kept  # a node that this move is known to leave as it is
    cdef double* weights  # by rule
    cdef int* broken  # the rules, as they were before this move
    cdef int* place_in_broken
    cdef readonly int broken_count
    cdef readonly int64_t cost, ticks
    cdef int64_t added_cost
    cdef double added_penalty

    def __init__(self, source):
        cdef int node
        self.source, self.variables, self.size = source, len(source.domains), len(source.kinds)
        self.kinds = (<array.array>source.kinds).data.as_schars
        self.starts, self.inputs = (<array.array>source.starts).data.as_ints, (<array.array>source.inputs).data.as_ints
        self.factors = <int64_t*>(<array.array>source.factors).data.as_voidptr
        self.tables = <int64_t*>(<array.array>source.tables).data.as_voidptr
        self.nodes = <Node*>((<size_t>self.zeroed(self.size + 1, sizeof(Node)) + 63) & ~<size_t>63)
        self.values, self.least = self.longs(self.variables), self.longs(self.variables)
        self.log = <Logged*>self.zeroed(self.size + 1, sizeof(Logged))
        self.weights = <double*>self.zeroed(self.size, sizeof(double))
        self.broken, self.place_in_broken = self.ints(self.size), self.ints(self.size)
        self.move, self.kept = 1, NONE
        for node in range(self.size):
            self.nodes[node].low, self.nodes[node].high = source.lows[node], source.highs[node]
            self.nodes[node].next_queued = NOT_QUEUED
        for node, price in source.prices.items():
            self.nodes[node].price = price
        self.index_special_nodes()
        self.connect()

    def __dealloc__(self):
        free(self.untold)

    cdef int index_special_nodes(self) except -1:
        cdef int node, at, variable, count, most = 0
        self.atoms = <int**>self.zeroed(self.variables, sizeof(int*))
        self.moments = <int**>self.zeroed(self.size, sizeof(int*))
        for node in range(self.size):
            if self.kinds[node] == IS:
                variable = self.inputs[self.starts[node]]
                if not self.atoms[variable]:
                    low, high = self.source.ranges[variable]
                    self.atoms[variable], self.least[variable] = self.ints(high - low + 1), low
                self.atoms[variable][self.nodes[node].low - self.least[variable]] = node
            elif self.kinds[node] == OVERLOAD:
                count = 2 * (self.fan_in(node) // 3)
                self.moments[node], most = self.ints(count), max(most, count)
                for at in range(count):
                    self.moments[node][at] = at
        self.scratch = self.longs(most)
        return 0

    cdef int connect(self) except -1:
        cdef int node, at, source, edges = 0, deepest = 0
        cdef char* leads_to_rule = <char*>self.zeroed(self.size, 1)
        cdef Node* nodes = self.nodes
        for node in range(self.size - 1, -1, -1):
            leads_to_rule[node] |= self.kinds[node] == RULE
            for at in range(self.starts[node], self.starts[node + 1]):
                source = self.inputs[at]
                leads_to_rule[source] |= leads_to_rule[node]
                if self.kinds[node] != IS:
                    nodes[source].first_edge += leads_to_rule[node]
                    nodes[source].last_edge += 1
        for node in range(self.size):
            for at in range(self.starts[node], self.starts[node + 1]):
                nodes[node].level = max(nodes[node].level, nodes[self.inputs[at]].level + (self.kinds[node] != IS))
            deepest = max(deepest, nodes[node].level)
            nodes[node].cost_edge = edges + nodes[node].first_edge
            edges += nodes[node].last_edge
            nodes[node].first_edge = nodes[node].last_edge = nodes[node].cost_edge
        self.edges = <Edge*>self.zeroed(edges, sizeof(Edge))
        self.first_cost_level, self.queues = deepest + 1, self.ints(2 * deepest + 2)
        memset(self.queues, NONE, (2 * deepest + 2) * sizeof(int))
        for node in range(self.variables, self.size):
            nodes[node].level += 0 if leads_to_rule[node] else self.first_cost_level
            for at in range(self.starts[node], self.starts[node + 1] if self.kinds[node] != IS else 0):
                source = self.inputs[at]
                if leads_to_rule[node]:
                    nodes[source].first_edge -= 1
                    self.edges[nodes[source].first_edge] = Edge(self.factors[at], node, self.kinds[node])
                else:
                    self.edges[nodes[source].last_edge] = Edge(self.factors[at], node, self.kinds[node])
                    nodes[source].last_edge += 1
        return 0

    cdef inline int fan_in(self, int node) noexcept:
        return self.starts[node + 1] - self.starts[node]

    # From scratch

    def start_at(self, const int64_t[::1] values):
        cdef int index, at
        cdef Node* node
        self.cost = self.broken_count = 0
        for index in range(self.size):
            node = self.nodes + index
            node.total = 0
            for at in range(self.starts[index], self.starts[index + 1]):
                node.total += self.factors[at] * self.nodes[self.inputs[at]].value
            if index < self.variables:
                node.value = self.values[index] = values[index]
            elif self.kinds[index] == IS:
                node.value = self.values[self.inputs[self.starts[index]]] == node.low
            else:
                node.value = self.evaluated(index)
            self.cost += node.price * node.value
            if self.kinds[index] == RULE and node.value:
                self.list_as_broken(index)
        self.ticks += self.size + self.starts[self.size]

    cdef inline int64_t evaluated(self, int index) noexcept:
        cdef int kind = self.kinds[index]
        if kind <= RULE:
            return of_total(self.nodes + index, kind)
        if kind == LOOKUP:
            return self.tables[self.nodes[index].total + self.nodes[index].low]
        return self.of_inputs(index, kind)

    cdef int64_t of_inputs(self, int index, int kind) noexcept:
        cdef const int* inputs = self.inputs + self.starts[index]
        cdef int at, count = self.fan_in(index)
        cdef int64_t first = self.nodes[inputs[0]].value, second, rest
        if kind == ELEMENT:
            return self.nodes[inputs[1 + first]].value
        self.ticks += count // 2
        if kind == MAXIMUM:
            for at in range(1, count):
                first = max(first, self.nodes[inputs[at]].value)
            return first
        if kind == OFF_TOUR:
            return self.off_tour(inputs, count)
        if kind == OVERLOAD:
            return self.overload(inputs, count // 3, self.moments[index])
        second = self.nodes[inputs[1]].value
        if kind == PRODUCT or not second:
            return first * second
        rest = first % second
        rest += second if rest and (rest < 0) != (second < 0) else 0
        return rest if kind == REMAINDER else (first - rest) // second

    cdef int off_tour(self, const int* successors, int count) noexcept:
        cdef int64_t place = 0
        cdef int steps
        for steps in range(1, count + 1):
            place = self.nodes[successors[place]].value
            if not 0 < place < count:
                return count - steps + (place != 0)
        return count

    cdef int64_t overload(self, const int* inputs, int tasks, int* moments) noexcept:
        """Moment 2n is the start of task n, and 2n + 1 its end. They are nearly sorted from the last time."""
        cdef int64_t* times = self.scratch
        cdef int64_t capacity = self.nodes[inputs[3 * tasks]].value, area = max(-capacity, 0), load = 0, need
        cdef int at, place, moment
        for at in range(tasks):
            times[2 * at] = self.nodes[inputs[at]].value
            times[2 * at + 1] = times[2 * at] + max(self.nodes[inputs[tasks + at]].value, 0)
        for at in range(1, 2 * tasks):
            moment, place = moments[at], at
            while place and times[moments[place - 1]] > times[moment]:
                moments[place] = moments[place - 1]
                place -= 1
            moments[place] = moment
            self.ticks += 1 + (at - place) // 2
        for at in range(2 * tasks - 1):
            need = self.nodes[inputs[2 * tasks + (moments[at] >> 1)]].value
            load += -need if moments[at] & 1 else need
            area += max(load - capacity, 0) * (times[moments[at + 1]] - times[moments[at]])
        return area

    # By what a move touches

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

    cdef inline void list_as_broken(self, int rule) noexcept:
        self.broken[self.broken_count], self.place_in_broken[rule] = rule, self.broken_count
        self.broken_count += 1

    cdef inline void end_move(self) noexcept:
        cdef int index
        self.logged = self.untold_count = self.added_cost = 0
        self.added_penalty, self.kept = 0, NONE
        self.move += 1
        if not self.move:
            self.move = 1
            for index in range(self.size):
                self.nodes[index].touched_in = 0
