# A circuit: no true arcs form a cycle that leaves out a node that has to be visited. The arc that would close a path
# too early is denied (Francis and Stuckey 2014). A node whose arc to itself is true is left out. Sums say that each
# node has one arc in and one out, and they run first.

cdef class Subtours(Propagator):
    cdef int count
    cdef int* arcs  # by tail, and then head
    cdef int* following  # by node: the head of its last true arc
    cdef dict arcs_of  # by literal
    cdef char* is_entered
    cdef int* path_of  # by node: the first node of its path, plus 1
    cdef bint has_looked

    def __init__(self, arcs):
        cdef int at
        self.count, literals, self.arcs_of = len(arcs), [literal for row in arcs for literal in row], {}
        self.arcs, self.following = self.copied(literals), self.ints(self.count)
        self.sides = literals + [literal ^ 1 for literal in literals[:: self.count + 1]]
        for at in range(len(literals)):
            self.arcs_of.setdefault(literals[at], []).append(at)
        self.is_entered, self.path_of, self.is_selective = <char*>self.zeroed(self.count, 1), self.ints(self.count), True

    cdef int hears(self, Bounds bounds, int side) except -1:
        cdef int arc
        for arc in <list>self.arcs_of.get(side, []):
            if not self.goes_on(bounds, arc // self.count):
                self.following[arc // self.count] = arc % self.count
        return 1

    cdef inline bint goes_on(self, Bounds bounds, int node) noexcept:
        return bounds.value[self.arcs[node * self.count + self.following[node]]] > 0

    cdef inline int loop(self, int node) noexcept:
        return self.arcs[node * (self.count + 1)]

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int node, on_cycles
        for node in range(0 if self.has_looked else self.count * self.count):  # It has not heard of those true before it.
            if bounds.value[self.arcs[node]] > 0:
                self.following[node // self.count] = node % self.count
        self.has_looked = True
        memset(self.is_entered, 0, self.count)
        memset(self.path_of, 0, self.count * sizeof(int))
        for node in range(self.count):
            self.is_entered[self.following[node]] |= self.goes_on(bounds, node)
        bounds.ticks += 10 * self.count
        for on_cycles in range(2):
            for node in range(self.count):
                if not self.path_of[node] and self.is_entered[node] == on_cycles and self.goes_on(bounds, node):
                    if self.following[node] != node and not self.keep_open(bounds, node):
                        return 0
        return 1

    cdef int keep_open(self, Bounds bounds, int first) except -1:
        """If it is closed already, all other nodes are left out."""
        cdef int node, last = first
        self.path_of[first] = first + 1
        while self.goes_on(bounds, last) and not self.path_of[self.following[last]]:
            last = self.following[last]
            self.path_of[last] = first + 1
        cdef int closing = self.arcs[last * self.count + first]
        for node in range(self.count if bounds.value[closing] >= 0 else 0):
            if self.path_of[node] == first + 1 or bounds.value[self.loop(node)] > 0:
                continue
            if bounds.value[self.loop(node)] < 0:
                self.cite_path(bounds, first, last)
                bounds.cite_true(self.loop(node) ^ 1)
                return self.deny(bounds, closing)
            if bounds.value[closing] > 0:
                self.cite_path(bounds, first, last)
                bounds.cite_true(closing)
                self.deny(bounds, self.loop(node) ^ 1)
        return 1

    cdef int cite_path(self, Bounds bounds, int node, int last) except -1:
        while node != last:
            bounds.cite_true(self.arcs[node * self.count + self.following[node]])
            node = self.following[node]
        return 0
