# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""The independent parts of a formula."""

from libc.stdlib cimport abs

from ..formula.clauses import Clauses
from ..formula.flat import zeros

include "../formula/row_view.pxi"


cdef inline int root_of(int* parent, int node) noexcept:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


cdef inline void join(int* parent, int a, int b) noexcept:
    a, b = root_of(parent, a), root_of(parent, b)
    parent[max(a, b)] = min(a, b)


cdef int join_clauses(int* parent, int* sizes, clauses, array.array owners, int first_group) except -1:
    cdef array.array flat = clauses.literals
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t at, number = 0
    cdef int previous = 0
    for at in range(len(flat)):
        if literals[at]:
            sizes[abs(literals[at])] += 1
            join(parent, abs(literals[at]), previous or abs(literals[at]))
        elif owners is not None:
            join(parent, first_group + owners.data.as_ints[number], previous)
            number += 1
        previous = abs(literals[at])
    return 0


cdef void join_rows(int* parent, int* sizes, RowView rows, int first_group) noexcept:
    cdef int number, first
    cdef Py_ssize_t at
    for number in range(rows.count):
        first = abs(rows.literals[rows.starts[number]])
        sizes[first] += rows.starts[number + 1] - rows.starts[number]
        for at in range(rows.starts[number], rows.starts[number + 1]):
            join(parent, first, abs(rows.literals[at]))
        join(parent, first, abs(rows.guards[number]) or first)
        if rows.groups[number] >= 0:
            join(parent, first, first_group + rows.groups[number])


def components(formula):
    cdef int node, literal, first_group = formula.variables + 1, count = first_group + len(formula.weights)
    cdef array.array parents = zeros(count), weights = zeros(count), labels = zeros(count)
    cdef int* parent = parents.data.as_ints
    cdef int* sizes = weights.data.as_ints
    for node in range(count):
        parent[node] = node
    join_clauses(parent, sizes, formula.hard, None, 0)
    join_clauses(parent, sizes, formula.soft, formula.owners, first_group)
    join_rows(parent, sizes, view_of(formula.rows), first_group)
    for scope in [*formula.domains, *formula.ladders]:
        node = abs(<int>scope[0])
        sizes[node] += len(scope)
        for literal in <list>scope:
            join(parent, node, abs(literal))
    found = []
    for node in range(1, count):
        if root_of(parent, node) == node:
            labels.data.as_ints[node] = len(found)
            found.append(0)
        labels.data.as_ints[node] = labels.data.as_ints[root_of(parent, node)]
        found[labels.data.as_ints[node]] += sizes[node]
    return labels[:first_group], labels[first_group:], found


def places(array.array part_of, list items, int first):
    cdef array.array positions = zeros(len(part_of))
    cdef list members
    cdef int at
    for at in range(first, len(part_of)):
        members = items[part_of.data.as_ints[at]]
        positions.data.as_ints[at] = len(members) + first
        members.append(at)
    return positions


def split(clauses, array.array owners, array.array part_of, array.array image, int parts):
    cdef array.array flat = clauses.literals, lengths = zeros(parts), counts = zeros(parts), into, into_owners
    cdef const int* literals = flat.data.as_ints
    cdef int* length = lengths.data.as_ints
    cdef int* count = counts.data.as_ints
    cdef const int* to = image.data.as_ints
    cdef Py_ssize_t at, end, number = 0, start = 0
    cdef int part
    for end in range(len(flat)):
        if not literals[end]:
            part = part_of.data.as_ints[abs(literals[start])]
            length[part] += end + 1 - start
            count[part] += 1
            start = end + 1
    cdef list results = [(Clauses(zeros(length[part]), count[part]), zeros(count[part])) for part in range(parts)]
    cdef list arrays = [result[0].literals for result in results]
    array.zero(lengths)
    array.zero(counts)
    start = 0
    for end in range(len(flat)):
        if literals[end]:
            continue
        part = part_of.data.as_ints[abs(literals[start])]
        into = <array.array>arrays[part]
        for at in range(start, end):
            into.data.as_ints[length[part] + at - start] = to[literals[at]] if literals[at] > 0 else -to[-literals[at]]
        if owners is not None:
            into_owners = results[part][1]
            into_owners.data.as_ints[count[part]] = owners.data.as_ints[number]
        length[part] += end + 1 - start
        count[part] += 1
        number += 1
        start = end + 1
    return results
