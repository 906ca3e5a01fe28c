# cython: language_level=3, boundscheck=False
"""What an assignment breaks, and what that costs."""

from cpython cimport array

from .assignments import integers_in
from .group_formula import HARD


cdef inline bint is_true(const unsigned char* values, int literal) noexcept:
    return values[literal] != 0 if literal > 0 else values[-literal] == 0


cdef list falsified(clauses, const unsigned char* values):
    cdef array.array flat = clauses.literals
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t at, number = 0
    cdef bint satisfied = False
    found = []
    for at in range(len(flat)):
        if literals[at]:
            satisfied |= is_true(values, literals[at])
        else:
            if not satisfied:
                found.append(number)
            satisfied = False
            number += 1
    return found


cdef bint row_holds(row, const unsigned char* values) except -1:
    cdef list coefficients = row.coefficients, literals = row.literals
    cdef Py_ssize_t at
    if row.guard and not is_true(values, row.guard):
        return True
    total = 0
    for at in range(len(literals)):
        if is_true(values, literals[at]):
            total += coefficients[at]
    return total >= row.bound


cdef const unsigned char* covering(formula, bytes assignment) except NULL:
    if len(assignment) <= formula.variables:
        raise ValueError("the assignment is shorter than the formula")
    return assignment


cdef class Values:
    cdef bytes assignment
    cdef list integers

    def __init__(self, formula, bytes assignment):
        self.assignment, self.integers = assignment, integers_in(formula, assignment)

    def is_true(self, int literal):
        return is_true(self.assignment, literal)

    def of(self, value):
        integers, literals, total = value
        for coefficient, number in <tuple>integers:
            total += coefficient * self.integers[<Py_ssize_t>number]
        for coefficient, literal in <tuple>literals:
            if is_true(self.assignment, literal):
                total += coefficient
        return total

    cdef bint keeps(self, posted) except -1:
        for literal in <tuple>posted.unless:
            if is_true(self.assignment, literal):
                return True
        return posted.constraint.holds(self)


cdef bint keeps_integers(formula, Values values) except -1:
    for value, possible in zip(values.integers, formula.integers):
        if value not in possible:
            return False
    for literal, number, value, is_exact in formula.atoms:
        found = values.integers[<Py_ssize_t>number]
        if is_true(values.assignment, literal) != (found == value if is_exact else found >= value):
            return False
    for posted in formula.constraints:
        if posted.group == HARD and not values.keeps(posted):
            return False
    return True


def falsified_clauses(formula, clauses, bytes assignment):
    return falsified(clauses, covering(formula, assignment))


def broken_groups(formula, bytes assignment):
    cdef const unsigned char* values = covering(formula, assignment)
    owners = formula.owners
    broken = {owners[number] for number in falsified(formula.soft, values)}
    for row in formula.rows:
        if row.group != HARD and not row_holds(row, values):
            broken.add(row.group)
    cdef Values all_values = Values(formula, assignment)
    for posted in formula.constraints:
        if posted.group != HARD and not all_values.keeps(posted):
            broken.add(posted.group)
    return broken


def cost(formula, bytes assignment):
    total = formula.offset + sum(map(formula.weights.__getitem__, broken_groups(formula, assignment)))
    integers = integers_in(formula, assignment)
    for group, (number, sign) in formula.charges.items():
        cheapest = formula.integers[number][0 if sign > 0 else -1]
        total += formula.weights[group] * sign * (integers[number] - cheapest)
    return total


def is_feasible(formula, bytes assignment):
    cdef const unsigned char* values = covering(formula, assignment)
    cdef int true_count
    for domain in formula.domains:
        true_count = 0
        for literal in <list>domain:
            true_count += is_true(values, literal)
        if true_count != 1:
            return False
    for row in formula.rows:
        if row.group == HARD and not row_holds(row, values):
            return False
    return not falsified(formula.hard, values) and keeps_integers(formula, Values(formula, assignment))
