# The invariants as linked nodes, and the value of each from its inputs. core/formula/invariants.py says what each means.

from cpython cimport array
from libc.string cimport memcmp, memcpy, memmove, memset

cdef enum:
    VARIABLE, IS, SUM, WITHIN, EXCESS, RULE, MAXIMUM, PRODUCT, QUOTIENT, REMAINDER, LOOKUP, ELEMENT, OFF_TOUR, OVERLOAD
    OFF_PART, LEGS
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


cdef inline int64_t excess(const Node* node) noexcept:
    return max(node.low - node.total, 0) + max(node.total - node.high, 0)


cdef inline int64_t of_total(const Node* node, int kind) noexcept:
    if kind == WITHIN:
        return (node.low <= node.total) & (node.total <= node.high)
    return node.total + node.low if kind == SUM else excess(node)


cdef class InvariantNodes(Owner):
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
    cdef char* is_heard  # by node: whether a rule or a cost depends on it
    cdef int* queues  # the first node of each level
    cdef int first_cost_level
    cdef int* broken  # the rules, as they were before this move
    cdef int* place_in_broken
    cdef readonly int broken_count
    cdef readonly int64_t cost, ticks

    def __init__(self, source):
        cdef int node
        cdef array.array lows = source.lows, highs = source.highs, prices = source.prices
        self.source, self.variables, self.size = source, len(source.domains), len(source.kinds)
        self.kinds = (<array.array>source.kinds).data.as_schars
        self.starts, self.inputs = (<array.array>source.starts).data.as_ints, (<array.array>source.inputs).data.as_ints
        self.factors = <int64_t*>(<array.array>source.factors).data.as_voidptr
        self.tables = <int64_t*>(<array.array>source.tables).data.as_voidptr
        self.nodes = <Node*>((<size_t>self.zeroed(self.size + 1, sizeof(Node)) + 63) & ~<size_t>63)
        self.values, self.least = self.longs(self.variables), self.longs(self.variables)
        self.broken, self.place_in_broken = self.ints(self.size), self.ints(self.size)
        for node in range(self.size):
            self.nodes[node].low, self.nodes[node].high = lows.data.as_longlongs[node], highs.data.as_longlongs[node]
            self.nodes[node].price, self.nodes[node].next_queued = prices.data.as_longlongs[node], NOT_QUEUED
        self.connect()
        self.index_special_nodes()

    cdef int index_special_nodes(self) except -1:
        cdef int node, at, variable, count, most = 0
        self.atoms = <int**>self.zeroed(self.variables, sizeof(int*))
        self.moments = <int**>self.zeroed(self.size, sizeof(int*))
        for node in range(self.size):
            if self.kinds[node] == IS and self.is_heard[node]:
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
        cdef char* is_heard = <char*>self.zeroed(self.size, 1)
        self.is_heard = is_heard
        for node in range(self.size - 1, -1, -1):
            leads_to_rule[node] |= self.kinds[node] == RULE
            is_heard[node] |= self.kinds[node] == RULE or nodes[node].price != 0
            for at in range(self.starts[node], self.starts[node + 1] if is_heard[node] else 0):
                source = self.inputs[at]
                is_heard[source] = True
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
            for at in range(self.starts[node], self.starts[node + 1] if self.kinds[node] != IS and is_heard[node] else 0):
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
            if index >= self.variables and not self.is_heard[index]:
                continue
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

    cdef inline void list_as_broken(self, int rule) noexcept:
        self.broken[self.broken_count], self.place_in_broken[rule] = rule, self.broken_count
        self.broken_count += 1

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
        if kind == LEGS:
            return self.nodes[index].value
        if kind == ELEMENT:
            return self.nodes[inputs[1 + first]].value
        self.ticks += count // 2
        if kind == MAXIMUM:
            for at in range(1, count):
                first = max(first, self.nodes[inputs[at]].value)
            return first
        if kind == OFF_TOUR:
            return self.off_tour(inputs, count)
        if kind == OFF_PART:
            return self.off_part(inputs, count)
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

    cdef int off_part(self, const int* successors, int count) noexcept:
        cdef int64_t place, first = 0
        cdef int steps, visited = 0
        for place in range(count - 1, -1, -1):
            if self.nodes[successors[place]].value != place:
                first, visited = place, visited + 1
        place = first
        for steps in range(1, visited + 1):
            place = self.nodes[successors[place]].value
            if place == first or not 0 <= place < count:
                return visited - steps + (place != first)
        return visited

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
