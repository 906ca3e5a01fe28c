# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Variables that belong together, found by walking along a formula's constraints.

A node is a Boolean or an integer. Those that stand for one variable of the source are one node.
"""

from cpython cimport array
from libc.stdlib cimport abs

from ...runtime.owner cimport *

include "../../formula/row_view.pxi"

cdef enum:
    MOST_FAILURES = 50  # steps that reach nothing new, before the walk starts again elsewhere
    STEPS_PER_JUMP = 30


cdef class ConstraintGraph(Owner):
    cdef int booleans, scope_count, stamp
    cdef int* node_of  # by Boolean, and then by integer
    cdef int* decision_of  # by node: 1 more than its variable of the source, if that is a decision
    cdef Ints* scopes  # the nodes of each constraint; those of the groups come first, by group
    cdef Ints* uses  # the constraints of each node
    cdef Ints* reached
    cdef Ints* starts  # the nodes that are decisions
    cdef int* marks
    cdef list found

    def __init__(self, formula, places, decisions, seed):
        cdef int node, literal, count = formula.variables + 1 + len(formula.integers)
        self.seed, self.booleans, self.scope_count = seed % 2**64, formula.variables + 1, len(formula.weights)
        self.node_of, self.decision_of, self.marks = self.ints(count), self.ints(count), self.ints(count)
        self.uses, self.reached, self.starts = self.vectors(count), self.vectors(1), self.vectors(1)
        others = len(formula.hard) + len(formula.rows) + len(formula.domains) + len(formula.constraints)
        self.scopes = self.vectors(self.scope_count + others)
        for node in range(count):
            self.node_of[node] = node
        for literal, integer, _, _ in formula.atoms:
            self.node_of[literal] = self.booleans + integer
        for variable in decisions:
            if isinstance(place := places[variable], int):
                node = self.booleans + place
            else:
                node = self.node_of[<int>abs(next(iter(place.values()), 0))]
                for literal in place.values():
                    self.node_of[abs(literal)] = node
            self.decision_of[node] = variable + 1
            push(self.starts, node)
        self.add_clauses(formula.soft, formula.owners)
        self.add_clauses(formula.hard, None)
        self.add_rows(view_of(formula.rows))
        for domain in formula.domains:
            self.add_parts(self.new_scope(-1), domain, ())
        for constraint, group, unless, _ in formula.constraints:
            literals, integers = constraint.scope()
            self.add_parts(self.new_scope(group), [*literals, *unless], integers)
        for group, charge in formula.charges.items():
            self.add_parts(group, (), [charge.integer])

    cdef inline int new_scope(self, int group) noexcept:
        self.scope_count += group < 0
        return group if group >= 0 else self.scope_count - 1

    cdef int add_parts(self, int scope, literals, integers) except -1:
        cdef int number
        for number in literals:
            self.link(scope, abs(number))
        for number in integers:
            self.link(scope, self.booleans + number)
        return 0

    cdef int add_clauses(self, clauses, array.array owners) except -1:
        cdef array.array flat = clauses.literals
        cdef Py_ssize_t at, number = 0
        for at in range(len(flat)):
            if flat.data.as_ints[at]:
                self.link(self.scope_count if owners is None else owners.data.as_ints[number], abs(flat.data.as_ints[at]))
            else:
                number += 1
                self.scope_count += owners is None
        return 0

    cdef int add_rows(self, RowView rows) except -1:
        cdef int number, scope
        cdef Py_ssize_t at
        for number in range(rows.count):
            scope = self.new_scope(rows.groups[number])
            for at in range(rows.starts[number], rows.starts[number + 1]):
                self.link(scope, abs(rows.literals[at]))
            if rows.guards[number]:
                self.link(scope, abs(rows.guards[number]))
        return 0

    cdef int link(self, int scope, int variable) except -1:
        cdef int node = self.node_of[variable]
        cdef Ints* uses = self.uses + node
        if not uses.size or uses.items[uses.size - 1] != scope:
            push(self.scopes + scope, node)
            push(uses, scope)
        return 0

    cdef int reach(self, int node) except -1:
        if self.marks[node] != self.stamp:
            self.marks[node] = self.stamp
            push(self.reached, node)
            if self.decision_of[node]:
                self.found.append(self.decision_of[node] - 1)
        return 0

    def around(self, list groups, int count, bint takes_whole_constraints):
        cdef int at, first, known, failures = 0
        cdef Ints* scope
        cdef Ints* uses
        self.stamp += 1
        self.reached.size, self.found = 0, []
        while len(self.found) < count and failures < 100 * MOST_FAILURES:
            known, scope = self.reached.size, NULL
            if known and failures < MOST_FAILURES and self.below(STEPS_PER_JUMP):
                uses = self.uses + self.reached.items[self.below(known)]
                scope = self.scopes + uses.items[self.below(uses.size)] if uses.size else NULL
            elif groups and failures < 2 * MOST_FAILURES:
                scope = self.scopes + <int>groups[self.below(len(groups))]
            else:
                self.reach(self.starts.items[self.below(self.starts.size)])
            if scope and scope.size:
                first = self.below(scope.size)
                for at in range(scope.size if takes_whole_constraints else 1):
                    if len(self.found) < count:
                        self.reach(scope.items[(first + at) % scope.size])
            failures = 0 if self.reached.size > known else failures + 1
        return self.found
