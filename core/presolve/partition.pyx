# cython: language_level=3, boundscheck=False, wraparound=False
"""The independent parts of a formula."""

from cpython cimport array
from libc.stdlib cimport abs

from ..formula.clauses import Clauses
from ..formula.flat import zeros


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


def components(formula):
    cdef int node, literal, first_group = formula.variables + 1, count = first_group + len(formula.weights)
    cdef array.array parents = zeros(count), weights = zeros(count), labels = zeros(count)
    cdef int* parent = parents.data.as_ints
    cdef int* sizes = weights.data.as_ints
    for node in range(count):
        parent[node] = node
    join_clauses(parent, sizes, formula.hard, None, 0)
    join_clauses(parent, sizes, formula.soft, formula.owners, first_group)
    scopes = [*formula.domains, *formula.ladders]
    for row in formula.rows:
        scopes += [row.literals, [row.literals[0], row.guard or row.literals[0]]]
        if row.group >= 0:
            join(parent, first_group + row.group, abs(<int>row.literals[0]))
    for scope in scopes:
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
