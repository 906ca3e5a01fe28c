# A circuit: no true arcs form a cycle that leaves a node out. The arc that would close a path too early is
# denied (Francis and Stuckey 2014). Sums say that each node has one arc in and one out, and they run first.

cdef class Subtours(Propagator):
    cdef int count
    cdef int* arcs  # by tail, and then head
    cdef int* following  # by node: the head of its last true arc
    cdef char* is_entered
    cdef char* is_seen

    def __init__(self, arcs):
        self.count, self.sides = len(arcs), [literal for row in arcs for literal in row]
        self.arcs, self.following = self.copied(self.sides), self.ints(self.count)
        self.is_entered, self.is_seen = <char*>self.zeroed(self.count, 1), <char*>self.zeroed(self.count, 1)

    cdef inline bint goes_on(self, Bounds bounds, int node) noexcept:
        return bounds.value[self.arcs[node * self.count + self.following[node]]] > 0

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int node, head, on_cycles
        memset(self.is_entered, 0, self.count)
        memset(self.is_seen, 0, self.count)
        for node in range(self.count):
            for head in range(0 if self.goes_on(bounds, node) else self.count):
                if bounds.value[self.arcs[node * self.count + head]] > 0:
                    self.following[node] = head
            self.is_entered[self.following[node]] |= self.goes_on(bounds, node)
        bounds.ticks += self.count * self.count // 2
        for on_cycles in range(2):
            for node in range(self.count):
                if not self.is_seen[node] and self.is_entered[node] == on_cycles and not self.keep_open(bounds, node):
                    return 0
        return 1

    cdef int keep_open(self, Bounds bounds, int first) except -1:
        cdef int last = first, nodes = 1
        self.is_seen[first] = True
        while self.goes_on(bounds, last) and not self.is_seen[self.following[last]]:
            bounds.note_true(self.arcs[last * self.count + self.following[last]])
            last, nodes = self.following[last], nodes + 1
            self.is_seen[last] = True
        return self.deny(bounds, self.arcs[last * self.count + first] if nodes < self.count else FALSE)
