# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Parts of a solution that belong together, found by walking the constraint graph."""

from cpython cimport array
from libc.stdlib cimport abs

from ...runtime.owner cimport *


cdef class Neighbourhoods(Owner):
    cdef int variables, stamp
    cdef Ints* scopes  # the variables of each constraint; those of the groups come first, by group
    cdef Ints* uses  # the constraints of each variable
    cdef Ints* reached
    cdef int* marks
    cdef int* unit_of  # the first domain or ladder that a variable is in, if any; they are freed whole
    cdef int* kept_literal  # what to fix, if it is true; for a variable outside all domains, 0
    cdef int scope_count
    cdef bint has_domains

    def __init__(self, formula, bint has_domains, seed):
        cdef int literal, scope
        self.seed, self.variables = seed % 2**64, formula.variables
        self.scope_count = len(formula.weights)
        units = formula.domains + formula.ladders
        self.scopes = self.vectors(self.scope_count + len(formula.hard) + len(formula.rows) + len(units) + 1)
        self.uses, self.reached = self.vectors(self.variables + 1), self.vectors(1)
        self.marks, self.unit_of = self.ints(self.variables + 1), self.ints(self.variables + 1)
        self.kept_literal = self.ints(self.variables + 1)
        self.add_clauses(formula.soft, formula.owners)
        self.add_clauses(formula.hard, None)
        for row in formula.rows:
            scope = row.group if row.group >= 0 else self.scope_count
            self.scope_count += row.group < 0
            for literal in [*row.literals, row.guard] if row.guard else row.literals:
                self.link(scope, abs(literal))
        for unit in units:
            self.scope_count += 1
            for literal in unit:
                push(self.scopes + self.scope_count, abs(literal))
                self.unit_of[abs(literal)] = self.unit_of[abs(literal)] or self.scope_count
        for domain in formula.domains:
            for literal in domain:
                self.kept_literal[abs(literal)] = literal
        self.has_domains = has_domains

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

    cdef int link(self, int scope, int variable) except -1:
        push(self.scopes + scope, variable)
        return push(self.uses + variable, scope)

    cdef int reach(self, int variable) except -1:
        cdef int at
        cdef Ints* unit = self.scopes + self.unit_of[variable]
        if self.marks[variable] != self.stamp:
            self.marks[variable] = self.stamp
            push(self.reached, variable)
            for at in range(unit.size if self.unit_of[variable] else 0):
                if self.marks[unit.items[at]] != self.stamp:
                    self.marks[unit.items[at]] = self.stamp
                    push(self.reached, unit.items[at])
        return 0

    def fixed(self, bytes assignment, list broken, double share, bint takes_whole_constraints):
        cdef const unsigned char* values = assignment
        cdef int at, variable, failures = 0, wanted = min(self.variables, <int>(share * self.variables) + 2)
        cdef Ints* scope
        self.stamp += 1
        self.reached.size = 0
        while self.reached.size < wanted:
            if self.reached.size and failures < 50 and self.below(30):
                variable = self.reached.items[self.below(self.reached.size)]
                scope = self.scopes + self.uses[variable].items[self.below(self.uses[variable].size)] if self.uses[variable].size else NULL
            elif broken and failures < 100:
                scope = self.scopes + <int>broken[self.below(len(broken))]
            else:
                scope, failures = NULL, 0
                self.reach(1 + self.below(self.variables))
            variable = self.reached.size
            if scope and scope.size:
                self.reach(scope.items[self.below(scope.size)])
                for at in range(scope.size if takes_whole_constraints else 0):
                    if self.reached.size < wanted:
                        self.reach(scope.items[at])
            failures = 0 if self.reached.size > variable else failures + 1
        found = []
        for variable in range(1, self.variables + 1):
            at = variable if values[variable] else -variable
            # Where domains hold the decisions, everything else follows from them and stays free.
            if self.marks[variable] != self.stamp and (not self.has_domains or self.kept_literal[variable] == at):
                found.append(at)
        return found
