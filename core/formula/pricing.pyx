# cython: language_level=3, boundscheck=False, auto_pickle=False, binding=False
"""What an assignment breaks, and what that costs."""

from .assignments import integers_in
from .group_formula import HARD

include "row_view.pxi"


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


cdef bint row_holds(formula, const RowView* rows, int number, const unsigned char* values) except -1:
    cdef long long at, total = 0
    if rows.guards[number] and not is_true(values, rows.guards[number]):
        return True
    if is_wide(rows, number):
        row = formula.rows[number]
        return sum([c for c, literal in zip(row.coefficients, row.literals) if is_true(values, literal)]) >= row.bound
    for at in range(rows.starts[number], rows.starts[number + 1]):
        total += rows.coefficients[at] * is_true(values, rows.literals[at])
    return total >= rows.bounds[number]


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
    cdef RowView rows = view_of(formula.rows)
    cdef int at
    for at in range(rows.count):
        if rows.groups[at] >= 0 and not row_holds(formula, &rows, at, values):
            broken.add(rows.groups[at])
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
    cdef RowView rows = view_of(formula.rows)
    cdef int at, true_count
    for domain in formula.domains:
        true_count = 0
        for literal in <list>domain:
            true_count += is_true(values, literal)
        if true_count != 1:
            return False
    for at in range(rows.count):
        if rows.groups[at] < 0 and not row_holds(formula, &rows, at, values):
            return False
    return not falsified(formula.hard, values) and keeps_integers(formula, Values(formula, assignment))
