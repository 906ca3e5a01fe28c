# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""Clauses on a few domains, as cells of cost tables."""

from cpython cimport array
from libc.stdlib cimport abs
from libc.string cimport memcmp, memcpy, memmove

from ..runtime.deadline import checkpoint

from ..runtime.owner cimport *

cdef enum:
    MOST_SIDES = 12


cdef class Tables(Owner):
    cdef int* domain_of  # by variable
    cdef int* member  # likewise: its literal there
    cdef int* value_of  # and that literal's position
    cdef int* sizes  # by domain
    cdef int* denied  # by side and value: the last clause in which that value makes a literal true
    cdef Ints* breaking  # for each side, the values under which the clause has no true literal
    cdef Ints* charged  # by cell: the last group that paid for it
    cdef int[MOST_SIDES] scope, found
    cdef int sides, most_sides, widest, clause_stamp, group_stamp
    cdef object table_on
    cdef list table

    def __init__(self, int variables, list domains, int most_sides, table_on):
        cdef int number, at, literal
        self.most_sides = min(most_sides, MOST_SIDES)
        self.domain_of, self.member, self.value_of = self.ints(variables + 1), self.ints(variables + 1), self.ints(variables + 1)
        self.sizes, self.table_on, self.widest = self.ints(len(domains)), table_on, 1
        for number in range(len(domains)):
            self.sizes[number] = len(domains[number])
            self.widest = max(self.widest, self.sizes[number])
            for at in range(self.sizes[number]):
                literal = domains[number][at]
                self.domain_of[abs(literal)], self.member[abs(literal)], self.value_of[abs(literal)] = number, literal, at
        self.denied, self.breaking, self.charged = self.ints(MOST_SIDES * self.widest), self.vectors(MOST_SIDES), self.vectors(1)

    cdef int add(self, const int* literals, const int* starts, int count, weight) except -1:
        """A group of so many clauses. 0 if it fits no table."""
        cdef int number, at, sides = 0
        for number in range(count):
            at = starts[number]
            while literals[at] and sides >= 0:
                sides, at = self.with_domain(sides, self.domain_of[abs(literals[at])]), at + 1
        if sides < 0:
            return 0
        if self.table is None or sides != self.sides or memcmp(self.found, self.scope, sides * sizeof(int)):
            memcpy(self.scope, self.found, sides * sizeof(int))
            self.sides, self.table = sides, self.table_on(tuple([self.scope[at] for at in range(sides)]))
            if self.table is None:
                return 0
            while self.charged.size < len(self.table):
                push(self.charged, 0)
        self.group_stamp += 1
        if not self.group_stamp & 255:
            checkpoint()
        for number in range(count):
            self.charge(literals + starts[number], weight)
        return 1

    cdef inline int with_domain(self, int sides, int domain) noexcept:
        """Keeps `found` in order. Gives how many it has, or -1 if too many."""
        cdef int at = 0
        while at < sides and self.found[at] < domain:
            at += 1
        if at < sides and self.found[at] == domain:
            return sides
        if sides == self.most_sides:
            return -1
        memmove(self.found + at + 1, self.found + at, (sides - at) * sizeof(int))
        self.found[at] = domain
        return sides + 1

    cdef int charge(self, const int* clause, weight) except -1:
        cdef int side
        self.clause_stamp += 1
        for side in range(self.sides):
            self.find_breaking(clause, side)
        return self.charge_from(0, 0, weight)

    cdef int charge_from(self, int side, int cell, weight) except -1:
        cdef int at
        if side < self.sides:
            for at in range(self.breaking[side].size):
                self.charge_from(side + 1, cell * self.sizes[self.scope[side]] + self.breaking[side].items[at], weight)
        elif self.charged.items[cell] != self.group_stamp:
            self.charged.items[cell] = self.group_stamp
            self.table[cell] += weight
        return 0

    cdef int find_breaking(self, const int* clause, int side) except -1:
        cdef int variable, value, needed = -1, domain = self.scope[side]
        cdef int* denied = self.denied + side * self.widest
        self.breaking[side].size = 0
        while clause[0]:
            variable = abs(clause[0])
            if self.domain_of[variable] == domain:
                if clause[0] == self.member[variable]:
                    denied[self.value_of[variable]] = self.clause_stamp
                elif needed in (-1, self.value_of[variable]):
                    needed = self.value_of[variable]
                else:
                    return 0
            clause += 1
        for value in range(max(needed, 0), needed + 1 if needed >= 0 else self.sizes[domain]):
            if denied[value] != self.clause_stamp:
                push(self.breaking + side, value)
        return 0


def tabulate(formula, list domains, forbidden, int most_sides, table_on):
    cdef Tables tables = Tables(formula.variables, domains, most_sides, table_on)
    cdef array.array hard = formula.hard.literals, soft = formula.soft.literals, owners = formula.owners
    cdef int at, group, number = 0, start = 0
    cdef Ints* starts = tables.vectors(len(formula.weights))
    for at in range(len(hard)):
        if not hard.data.as_ints[at]:
            if not tables.add(hard.data.as_ints, &start, 1, forbidden):
                return False
            start = at + 1
    start = 0
    for at in range(len(soft)):
        if not soft.data.as_ints[at]:
            push(starts + owners.data.as_ints[number], start)
            number, start = number + 1, at + 1
    for group in range(len(formula.weights)):
        if not tables.add(soft.data.as_ints, starts[group].items, starts[group].size, formula.weights[group]):
            return False
    return True
