# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Loops over rows. Where the numbers fit machine words, they give what `GroupFormula.add_row` would."""

from libc.stdlib cimport abs, llabs, qsort
from libc.string cimport memcpy

from operator import abs as absolute

from ..runtime.deadline import checkpoint
from .flat import TRUE
from .flat_rows import LARGEST_SUM, Rows

from ..runtime.owner cimport *
include "row_view.pxi"

cdef enum:
    HARD = -1
    AT_LEAST = 1
    AT_MOST = 2


cdef inline int* extended(array.array items, Py_ssize_t count) except NULL:
    cdef Py_ssize_t length = len(items)
    array.resize_smart(items, length + count)
    return items.data.as_ints + length


cdef inline long long* extended_longs(array.array items, Py_ssize_t count) except NULL:
    cdef Py_ssize_t length = len(items)
    array.resize_smart(items, length + count)
    return items.data.as_longlongs + length


cdef class Appender:
    cdef array.array coefficients, literals, starts, bounds, groups, guards

    def __init__(self, rows):
        self.coefficients, self.literals, self.starts = rows.coefficients, rows.literals, rows.starts
        self.bounds, self.groups, self.guards = rows.bounds, rows.groups, rows.guards

    cdef int put(self, const void* coefficients, const int* literals, int size, int64_t bound, int group, int guard) except -1:
        memcpy(extended_longs(self.coefficients, size), coefficients, size * sizeof(int64_t))
        memcpy(extended(self.literals, size), literals, size * sizeof(int))
        extended_longs(self.starts, 1)[0] = len(self.literals)
        extended_longs(self.bounds, 1)[0] = bound
        extended(self.groups, 1)[0] = group
        extended(self.guards, 1)[0] = guard
        return 0


cdef class Writer(Owner):
    """Takes one row at a time, term by term."""

    cdef object formula
    cdef Appender rows
    cdef array.array hard, soft, owners
    cdef Py_ssize_t hard_count, soft_count, written
    cdef int* place  # by variable: where it is among the terms, if it is there
    cdef int* literals
    cdef int64_t* coefficients
    cdef int size, room
    cdef int64_t bound

    def __init__(self, formula, int spare_variables=0):
        self.formula, self.rows, self.owners = formula, Appender(formula.rows), formula.owners
        self.hard, self.soft = formula.hard.literals, formula.soft.literals
        self.room = formula.variables + spare_variables + 1
        self.place, self.literals, self.coefficients = self.ints(self.room), self.ints(self.room), self.longs(self.room)

    cdef int finish(self) except -1:
        self.formula.hard.count += self.hard_count
        self.formula.soft.count += self.soft_count
        self.hard_count = self.soft_count = 0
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
        return self.rows.put(coefficients, self.literals, size, bound, group, guard)


cdef class GrowingRows:
    cdef Writer writer

    def __init__(self, formula):
        self.writer = Writer(formula)

    def add_row(self, tuple terms, bound, int group, int guard):
        formula, magnitude = self.writer.formula, absolute(bound)
        for coefficient, _ in terms:
            magnitude += absolute(coefficient)
        if magnitude >= LARGEST_SUM:
            return formula.add_row(terms, bound, group, guard)
        if formula.variables >= self.writer.room:
            self.writer = Writer(formula, formula.variables)
        self.writer.begin(bound)
        for coefficient, literal in terms:
            self.writer.add(coefficient, literal)
        self.writer.close(group, guard)
        self.writer.finish()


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


cdef inline void add_image(Writer writer, int64_t coefficient, int literal, int true) noexcept:
    if literal == true:
        writer.bound -= coefficient
    elif literal != -true:
        writer.add(coefficient, literal)


def add_substituted(formula, source, array.array images):
    cdef Writer writer = Writer(formula)
    cdef RowView rows = view_of(source.rows)
    cdef const int* image = images.data.as_ints
    cdef int number, guard, literal, sign, true = TRUE
    cdef Py_ssize_t at
    for number in range(rows.count):
        guard = image_of(image, rows.guards[number])
        if guard == -true:
            continue
        guard = 0 if guard == true else guard
        if is_wide(&rows, number):
            row = source.rows[number]
            terms = [(coefficient, image_of(image, literal)) for coefficient, literal in zip(row.coefficients, row.literals)]
            bound = row.bound - sum([term[0] for term in terms if term[1] == true])
            formula.add_row([term for term in terms if abs(<int>term[1]) != -true], bound, row.group, guard)
            continue
        writer.begin(rows.bounds[number])
        for at in range(rows.starts[number], rows.starts[number + 1]):
            add_image(writer, rows.coefficients[at], image_of(image, rows.literals[at]), true)
        writer.close(rows.groups[number], guard)
    for domain in source.domains:
        left = [image_of(image, literal) for literal in <list>domain if image_of(image, literal) != -true]
        if left == domain or (true not in left and len({abs(literal) for literal in left}) == len(left)):
            formula.add_domain(left)
            continue
        for sign in (1, -1):
            writer.begin(sign)
            for literal in left:
                add_image(writer, sign, literal, true)
            writer.close(HARD, 0)
    writer.finish()
    add_forced(formula)


def add_forced(formula):
    cdef RowView rows = view_of(formula.rows)
    cdef Py_ssize_t at
    cdef int number
    cdef int64_t slack
    for number in range(rows.count):
        if rows.groups[number] != HARD or rows.guards[number] or is_wide(&rows, number):
            continue
        slack = -rows.bounds[number]
        for at in range(rows.starts[number], rows.starts[number + 1]):
            slack += rows.coefficients[at]
        for at in range(rows.starts[number], rows.starts[number + 1]):
            if rows.coefficients[at] > slack:
                formula.add_clause((rows.literals[at],))


def mark_variables(formula, unsigned char* marks):
    cdef RowView rows = view_of(formula.rows)
    cdef Py_ssize_t at
    cdef int literal
    for at in range(rows.count):
        marks[abs(rows.guards[at])] = True
    for at in range(rows.starts[rows.count]):
        marks[abs(rows.literals[at])] = True
    for domain in formula.domains:
        for literal in <list>domain:
            marks[abs(literal)] = True


def renamed(source, array.array image):
    cdef array.array literals
    cdef Py_ssize_t at
    rows = source.copy()
    for literals in (rows.literals, rows.guards):
        for at in range(len(literals)):
            literals.data.as_ints[at] = image_of(image.data.as_ints, literals.data.as_ints[at])
    return rows


def selected(source, const unsigned char* wanted):
    cdef RowView rows = view_of(source)
    cdef int number
    cdef Py_ssize_t start
    kept = Rows()
    cdef Appender out = Appender(kept)
    for number in range(rows.count):
        start = rows.starts[number]
        if wanted[number] and is_wide(&rows, number):
            kept.append(source[number])
        elif wanted[number]:
            out.put(
                rows.coefficients + start, rows.literals + start, rows.starts[number + 1] - start,
                rows.bounds[number], rows.groups[number], rows.guards[number],
            )
    return kept


def at_most_ones(source):
    cdef RowView rows = view_of(source)
    cdef int number
    cdef Py_ssize_t at, start, end
    found = {}
    for number in range(rows.count):
        start, end = rows.starts[number], rows.starts[number + 1]
        if rows.groups[number] != HARD or rows.guards[number] or rows.bounds[number] != end - start - 1:
            continue
        for at in range(start, end):
            if rows.coefficients[at] != 1:
                break
        else:
            found[tuple(sorted([-rows.literals[at] for at in range(start, end)], key=absolute))] = number
    return found


cdef struct Term:
    int64_t coefficient
    int literal, place


cdef int by_falling_coefficient(const void* first, const void* second) noexcept nogil:
    cdef int64_t difference = (<Term*>second).coefficient - (<Term*>first).coefficient
    return (difference > 0) - (difference < 0) if difference else (<Term*>first).place - (<Term*>second).place


def sort_terms(source):
    cdef RowView rows = view_of(source)
    cdef Owner owner = Owner()
    cdef Term* terms = <Term*>owner.zeroed(rows.starts[rows.count], sizeof(Term))
    cdef long long* coefficients
    cdef int* literals
    cdef int number, at, size
    for number in range(rows.count):
        coefficients, literals = <long long*>rows.coefficients + rows.starts[number], <int*>rows.literals + rows.starts[number]
        size, at = rows.starts[number + 1] - rows.starts[number], 1
        while at < size and coefficients[at] <= coefficients[at - 1]:
            at += 1
        if at == size:
            continue
        for at in range(size):
            terms[at] = Term(coefficients[at], literals[at], at)
        qsort(terms, size, sizeof(Term), by_falling_coefficient)
        for at in range(size):
            coefficients[at], literals[at] = terms[at].coefficient, terms[at].literal
