# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""What the hard clauses imply at little cost: units, equivalences, domains and at-most-ones."""

from cpython cimport array
from libc.stdlib cimport abs

from ..formula.clauses import Clauses
from ..formula.flat import TRUE, zeros


cdef inline int slot(int literal) noexcept:
    return 2 * literal if literal > 0 else 1 - 2 * literal


cdef inline int literal_at(int slot) noexcept:
    return -(slot >> 1) if slot & 1 else slot >> 1


cdef class Index:
    """For each literal's slot, a run of `items`."""

    cdef array.array start_array, item_array
    cdef int* starts
    cdef int* items

    def __init__(self, clauses, int variables, bint of_pairs):
        """If `of_pairs`, the slots that binary clauses give it; else the positions of its clauses."""
        cdef array.array flat = clauses.literals
        cdef const int* literals = flat.data.as_ints
        cdef Py_ssize_t at, start, end
        cdef int key, filling
        self.start_array = zeros(2 * variables + 4)
        self.starts = self.start_array.data.as_ints
        for filling in range(2):
            start = 0
            for end in range(len(flat)):
                if literals[end]:
                    continue
                for at in range(start, end if not of_pairs or end - start == 2 else start):
                    key = slot(literals[at]) + 2 - filling
                    if filling:
                        self.items[self.starts[key]] = slot(literals[2 * start + 1 - at]) if of_pairs else start
                    self.starts[key] += 1
                start = end + 1
            if not filling:
                for key in range(1, 2 * variables + 4):
                    self.starts[key] += self.starts[key - 1]
                self.item_array = zeros(self.starts[2 * variables + 3] + 1)
                self.items = self.item_array.data.as_ints


def units(clauses, int variables):
    cdef array.array flat = clauses.literals, image = zeros(variables + 1), queue = zeros(variables + 1)
    cdef const int* literals = flat.data.as_ints
    cdef int* value = image.data.as_ints
    cdef int literal, size = 0, done = 0, true = TRUE, item, start
    cdef Py_ssize_t at
    for at in range(len(flat)):
        if not literals[at] and (at == 0 or not literals[at - 1]):
            return None
        if not literals[at] and (at == 1 or not literals[at - 2]) and not value[abs(literals[at - 1])]:
            queue.data.as_ints[size] = literal = literals[at - 1]
            value[abs(literal)] = true if literal > 0 else -true
            size += 1
    cdef Index index = Index(clauses, variables, False) if size else None
    cdef array.array lost = zeros(len(flat) if size else 0)  # at a clause's position: its false literals
    cdef int* false_count = lost.data.as_ints
    while done < size:
        literal = slot(-queue.data.as_ints[done])
        done += 1
        for item in range(index.starts[literal], index.starts[literal + 1]):
            start = index.items[item]
            false_count[start] += 1
            if literals[start + false_count[start]] and literals[start + false_count[start] + 1]:
                continue
            at = start
            while literals[at] and value[abs(literals[at])] == (-true if literals[at] > 0 else true):
                at += 1
            if not literals[at]:
                return None
            if not value[abs(literals[at])]:
                value[abs(literals[at])] = true if literals[at] > 0 else -true
                queue.data.as_ints[size] = literals[at]
                size += 1
    for literal in range(1, variables + 1):
        value[literal] = value[literal] or literal
    return image, size


def equivalences(clauses, int variables):
    """Tarjan's strongly connected components, without recursion."""
    cdef Index pairs = Index(clauses, variables, True)
    cdef int slots = 2 * variables + 2
    cdef array.array memory = zeros(5 * slots), image = zeros(variables + 1)
    cdef int* order = memory.data.as_ints
    cdef int* low = order + slots
    cdef int* edge = low + slots
    cdef int* path = edge + slots
    cdef int* stack = path + slots
    cdef int root, node, other, least, at, depth, height = 0, clock = 0, merged = 0
    for root in range(2, slots):
        depth, path[0] = (0 if order[root] else 1), root
        while depth:
            node = path[depth - 1]
            if not order[node]:
                clock += 1
                order[node] = low[node] = clock
                edge[node], stack[height] = pairs.starts[node ^ 1], node
                height += 1
            while edge[node] < pairs.starts[(node ^ 1) + 1] and order[pairs.items[edge[node]]]:
                low[node] = min(low[node], low[pairs.items[edge[node]]])
                edge[node] += 1
            if edge[node] < pairs.starts[(node ^ 1) + 1]:
                path[depth] = pairs.items[edge[node]]
                depth += 1
                continue
            depth -= 1
            if low[node] < order[node]:
                continue
            at, least = height - 1, node
            while stack[at] != node:
                least = min(least, stack[at])
                at -= 1
            while height > at:
                height -= 1
                other = stack[height]
                if other == least ^ 1:
                    return None
                low[other] = slots + 1
                if not other & 1:
                    image.data.as_ints[other >> 1] = literal_at(least)
                    merged += other != least
    return image, merged


cdef class Exclusions:
    cdef object clauses
    cdef Index pairs
    cdef array.array marks, counts, covered, clique_of
    cdef int stamp, variables

    def __init__(self, clauses, int variables):
        self.clauses, self.variables, self.pairs = clauses, variables, Index(clauses, variables, True)
        self.marks, self.counts = zeros(2 * variables + 2), zeros(2 * variables + 2)
        self.covered = zeros(len(self.pairs.item_array))

    cdef int neighbours_within(self, const int* members, int size, bint covers) noexcept:
        """The fewest members that any member excludes. Members are slots of literals that cannot both be false."""
        cdef int* marks = self.marks.data.as_ints
        cdef int at, item, count, fewest = size
        self.stamp += 1
        for at in range(size):
            marks[members[at]] = self.stamp
        for at in range(size):
            count = 0
            for item in range(self.pairs.starts[members[at]], self.pairs.starts[members[at] + 1]):
                if marks[self.pairs.items[item]] == self.stamp:
                    count += 1
                    self.covered.data.as_ints[item] |= covers
            fewest = min(fewest, count)
            if fewest < size - 1:
                break
        return fewest

    def take_domains(self):
        cdef array.array flat = self.clauses.literals, members = zeros(self.variables + 1)
        cdef const int* literals = flat.data.as_ints
        cdef Py_ssize_t at, end, start = 0
        cdef int size, key
        domains = []
        for end in range(len(flat)):
            if literals[end]:
                continue
            size = 0
            for at in range(start, end if end - start > 2 else start):
                key = slot(-literals[at])
                if self.pairs.starts[key + 1] - self.pairs.starts[key] < end - start - 1:
                    break
                members.data.as_ints[size] = key
                size += 1
            if 2 < size == end - start and self.neighbours_within(members.data.as_ints, size, False) == size - 1:
                self.neighbours_within(members.data.as_ints, size, True)
                domains.append(flat[start:end].tolist())
            start = end + 1
        return domains

    def take_at_most_ones(self, int effort):
        cdef array.array clique = zeros(2 * self.variables + 2)
        cdef int* members = clique.data.as_ints
        cdef int* counts = self.counts.data.as_ints
        cdef const int* starts = self.pairs.starts
        cdef int seed, first, item, size, at, degree
        found = []
        for seed in range(2, 2 * self.variables + 2):
            degree = starts[seed + 1] - starts[seed]
            for first in range(degree):
                if self.covered.data.as_ints[starts[seed] + first] or effort < 0:
                    continue
                members[0], size = seed, 1
                for at in range(degree):
                    item = self.pairs.items[starts[seed] + (first + at) % degree]
                    if counts[item] == size - 1:
                        members[size] = item
                        size += 1
                        effort -= self.count_neighbours(item, 1)
                for at in range(1, size):
                    self.count_neighbours(members[at], -1)
                effort -= degree
                if size > 2:
                    self.neighbours_within(members, size, True)
                    found.append([-literal_at(members[at]) for at in range(size)])
        return found

    cdef int count_neighbours(self, int key, int step) noexcept:
        cdef int item
        for item in range(self.pairs.starts[key], self.pairs.starts[key + 1]):
            self.counts.data.as_ints[self.pairs.items[item]] += step
        return self.pairs.starts[key + 1] - self.pairs.starts[key]

    def rest(self, set taken):
        cdef array.array flat = self.clauses.literals, kept = zeros(len(flat)), cursors = array.copy(self.pairs.start_array)
        cdef const int* literals = flat.data.as_ints
        cdef Py_ssize_t at, end, start = 0, length = 0, count = 0
        cdef bint is_dropped
        cdef set firsts = {clause[0] for clause in taken}
        for end in range(len(flat)):
            if literals[end]:
                continue
            if end - start == 2:  # the index lists each literal's pairs in this same order
                is_dropped = self.covered.data.as_ints[cursors.data.as_ints[slot(literals[start])]]
                cursors.data.as_ints[slot(literals[start])] += 1
                cursors.data.as_ints[slot(literals[start + 1])] += 1
            else:
                is_dropped = bool(firsts) and literals[start] in firsts and tuple(flat[start:end]) in taken
            for at in range(start, start if is_dropped else end + 1):
                kept.data.as_ints[length] = literals[at]
                length += 1
            count += not is_dropped
            start = end + 1
        array.resize(kept, length)
        return Clauses(kept, count)
