# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""Loops over rows. Where the numbers fit machine words, they give what `GroupFormula.add_row` would."""

from cpython cimport array
from libc.stdlib cimport abs, llabs

from ..runtime.deadline import checkpoint
from .flat import TRUE
from .group_formula import Row

include "../runtime/owner.pxi"

cdef enum:
    HARD = -1
    AT_LEAST = 1
    AT_MOST = 2

cdef object LARGEST_SUM = 2**61
cdef object new_tuple = tuple.__new__


cdef inline int* extended(array.array items, Py_ssize_t count) except NULL:
    cdef Py_ssize_t length = len(items)
    array.resize_smart(items, length + count)
    return items.data.as_ints + length


cdef class Writer(Owner):
    """Takes one row at a time, term by term."""

    cdef object formula
    cdef list rows
    cdef array.array hard, soft, owners
    cdef Py_ssize_t hard_count, soft_count, written
    cdef int* place  # by variable: where it is among the terms, if it is there
    cdef int* literals
    cdef int64_t* coefficients
    cdef int size
    cdef int64_t bound

    def __init__(self, formula):
        self.formula, self.rows, self.owners = formula, formula.rows, formula.owners
        self.hard, self.soft = formula.hard.literals, formula.soft.literals
        self.place, self.literals = self.ints(formula.variables + 1), self.ints(formula.variables + 1)
        self.coefficients = self.longs(formula.variables + 1)

    cdef int finish(self) except -1:
        self.formula.hard.count += self.hard_count
        self.formula.soft.count += self.soft_count
        return 0

    cdef inline int begin(self, int64_t bound) except -1:
        self.size, self.bound, self.written = 0, bound, self.written + 1
        if not self.written & 0xFFF:
            checkpoint()
        return 0

    cdef inline void add(self, int64_t coefficient, int literal) noexcept:
        if literal < 0:
            self.bound -= coefficient
            coefficient, literal = -coefficient, -literal
        cdef int at = self.place[literal]
        if at < self.size and self.literals[at] == literal:
            self.coefficients[at] += coefficient
        else:
            self.place[literal], self.literals[self.size], self.coefficients[self.size] = self.size, literal, coefficient
            self.size += 1

    cdef int put_clause(self, const int* literals, int size, int group, int guard) except -1:
        cdef int* out = extended(self.hard if group == HARD else self.soft, size + 1 + (guard != 0))
        cdef int at
        for at in range(size):
            out[at] = literals[at]
        out[size] = -guard
        out[size + (guard != 0)] = 0
        if group == HARD:
            self.hard_count += 1
        else:
            extended(self.owners, 1)[0] = group
            self.soft_count += 1
        return 0

    cdef int close(self, int group, int guard) except -1:
        cdef int64_t* coefficients = self.coefficients
        cdef int64_t bound = self.bound, slack = 0, factor = 0, least, rest
        cdef int at, size = 0
        for at in range(self.size):
            bound -= min(coefficients[at], 0)
        if bound <= 0:
            return 0
        least = bound
        for at in range(self.size):
            if coefficients[at]:
                self.literals[size] = self.literals[at] if coefficients[at] > 0 else -self.literals[at]
                coefficients[size] = rest = min(llabs(coefficients[at]), bound)
                slack, least, size = slack + rest, min(least, rest), size + 1
                while rest and factor != 1:
                    factor, rest = rest, factor % rest
        if slack < bound:
            return self.put_clause(NULL, 0, group, guard)
        slack -= bound
        if factor > 1:
            for at in range(size):
                coefficients[at] //= factor
            bound, slack, least = (bound + factor - 1) // factor, slack // factor, least // factor
        if least == bound:
            return self.put_clause(self.literals, size, group, guard)
        if least > slack:
            for at in range(size):
                self.put_clause(self.literals + at, 1, group, guard)
            return 0
        numbers, literals = [coefficients[at] for at in range(size)], [self.literals[at] for at in range(size)]
        self.rows.append(new_tuple(Row, (numbers, literals, bound, group, guard)))
        return 0


cdef class Table:
    cdef const long long* coefficients
    cdef const long long* ends
    cdef const long long* bounds
    cdef const int* literals
    cdef const int* relations
    cdef Py_ssize_t count

    def __init__(self, table):
        self.coefficients = (<array.array>table.coefficients).data.as_longlongs
        self.ends = (<array.array>table.ends).data.as_longlongs
        self.bounds = (<array.array>table.bounds).data.as_longlongs
        self.literals = (<array.array>table.literals).data.as_ints
        self.relations = (<array.array>table.relations).data.as_ints
        self.count = len(table)

    cdef int write(self, Writer writer, Py_ssize_t number, int sign) except -1:
        cdef Py_ssize_t at
        writer.begin(sign * self.bounds[number])
        for at in range(self.ends[number - 1] if number else 0, self.ends[number]):
            writer.add(sign * self.coefficients[at], self.literals[at])
        return 0

    cdef int64_t total(self, Py_ssize_t number, const unsigned char* values) noexcept:
        cdef Py_ssize_t at
        cdef int64_t total = 0
        for at in range(self.ends[number - 1] if number else 0, self.ends[number]):
            total += self.coefficients[at] * ((values[abs(self.literals[at])] != 0) == (self.literals[at] > 0))
        return total


def add_table(formula, source, array.array groups):
    cdef Table table = Table(source)
    cdef Writer writer = Writer(formula)
    cdef Py_ssize_t number, at, start = 0, end = 0
    cdef int group
    for number in range(table.count):
        start, end, group = end, table.ends[number], groups.data.as_ints[number]
        if table.relations[number] & AT_LEAST:
            table.write(writer, number, 1)
            if table.relations[number] & AT_MOST and group == HARD and table.bounds[number] and writer.size == end - start > 1:
                for at in range(start, end):
                    if table.coefficients[at] != table.bounds[number]:
                        break
                else:
                    formula.domains.append([table.literals[at] for at in range(start, end)])
                    continue
            writer.close(group, 0)
        if table.relations[number] & AT_MOST:
            table.write(writer, number, -1)
            writer.close(group, 0)
    writer.finish()


def add_costs(formula, source, int sign):
    cdef Table table = Table(source)
    cdef Writer writer = Writer(formula)
    cdef list weights = formula.weights
    cdef Py_ssize_t at
    cdef int64_t weight, offset = 0
    cdef int free
    for at in range(len(source.literals)):
        weight = sign * table.coefficients[at]
        if weight:
            offset, free = offset + min(weight, 0), table.literals[at] if weight < 0 else -table.literals[at]
            writer.put_clause(&free, 1, len(weights), 0)
            weights.append(llabs(weight))
    formula.offset += offset
    writer.finish()


def total(source, bytes assignment):
    cdef Table table = Table(source)
    return sum([table.total(number, assignment) for number in range(table.count)])


def broken(source, bytes assignment):
    cdef Table table = Table(source)
    cdef Py_ssize_t number
    cdef int64_t excess
    found = []
    for number in range(table.count):
        excess = table.total(number, assignment) - table.bounds[number]
        if excess and table.relations[number] & (AT_MOST if excess > 0 else AT_LEAST):
            found.append(number)
    return found


cdef inline int image_of(const int* image, int literal) noexcept:
    return image[literal] if literal > 0 else -image[-literal]


cdef bint is_kept(const int* image, list literals) except -1:
    cdef int literal
    for literal in literals:
        if image[abs(literal)] != abs(literal):
            return False
    return True


cdef int substitute(Writer writer, const int* image, list coefficients, list literals, bound, int group, int guard) except -1:
    cdef int at, literal, true = TRUE
    cdef Py_ssize_t known = len(writer.rows)
    if sum(coefficients) >= LARGEST_SUM:
        terms = [(coefficients[at], image_of(image, literals[at])) for at in range(len(literals))]
        bound -= sum([term[0] for term in terms if term[1] == true])
        writer.formula.add_row([term for term in terms if abs(<int>term[1]) != -true], bound, group, guard)
    else:
        writer.begin(bound)
        for at in range(len(literals)):
            literal = image_of(image, literals[at])
            if literal == true:
                writer.bound -= <int64_t>coefficients[at]
            elif literal != -true:
                writer.add(coefficients[at], literal)
        writer.close(group, guard)
    if len(writer.rows) > known:
        force(writer.formula, writer.rows[known])
    return 0


def add_substituted(formula, source, array.array images):
    cdef Writer writer = Writer(formula)
    cdef const int* image = images.data.as_ints
    cdef int guard, literal, true = TRUE
    for row in source.rows:
        coefficients, literals, bound, group, old_guard = row
        guard = image_of(image, old_guard)
        if guard == old_guard and is_kept(image, literals):
            writer.rows.append(row)
        elif guard != -true:
            substitute(writer, image, coefficients, literals, bound, group, 0 if guard == true else guard)
    for domain in source.domains:
        if is_kept(image, domain):
            formula.domains.append(domain)
            continue
        left = [image_of(image, literal) for literal in <list>domain if image_of(image, literal) != -true]
        if true not in left and len({abs(literal) for literal in left}) == len(left):
            formula.add_domain(left)
        else:
            substitute(writer, image, [1] * len(domain), domain, 1, HARD, 0)
            substitute(writer, image, [-1] * len(domain), domain, -1, HARD, 0)
    writer.finish()


cdef int force(formula, row) except -1:
    coefficients, literals, bound, group, guard = row
    if group == HARD and not guard:
        slack = sum(coefficients) - bound
        for at in range(len(coefficients) if max(coefficients) > slack else 0):
            if coefficients[at] > slack:
                formula.add_clause((literals[at],))
    return 0


def add_forced(formula, list rows):
    for row in rows:
        force(formula, row)


def mark_variables(formula, unsigned char[:] marks):
    cdef int literal
    for row in formula.rows:
        marks[abs(<int>row[4])] = True
        for literal in <list>row[1]:
            marks[abs(literal)] = True
    for domain in formula.domains:
        for literal in <list>domain:
            marks[abs(literal)] = True
