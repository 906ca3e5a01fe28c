# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""Loops over flat clause arrays that are too slow in Python."""

from cpython cimport array
from libc.stdint cimport uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcmp

from array import array as new_array

from .clauses import Clauses
from ..runtime.deadline import checkpoint

TRUE = -(2**30)  # in an image; beyond any literal


cpdef array.array zeros(Py_ssize_t count):
    return array.clone(new_array("i"), count, True)


cdef object closed(array.array literals, Py_ssize_t length, Py_ssize_t count):
    array.resize(literals, length)
    return Clauses(literals, count)


def group_sizes(formula):
    cdef array.array owners = formula.owners, sizes = zeros(len(formula.weights))
    cdef Py_ssize_t at
    for at in range(len(owners)):
        sizes.data.as_ints[owners.data.as_ints[at]] += 1
    return sizes


def sole_literals(formula):
    cdef array.array flat = formula.soft.literals, owners = formula.owners, sizes = group_sizes(formula)
    cdef array.array sole = zeros(len(sizes))
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t number, start, at = 0
    for number in range(len(owners)):
        start = at
        while literals[at]:
            at += 1
        if at - start == 1 and sizes.data.as_ints[owners.data.as_ints[number]] == 1:
            sole.data.as_ints[owners.data.as_ints[number]] = literals[start]
        at += 1
    return sole


def members(formula, const unsigned char* wanted, array.array extra=None):
    cdef array.array flat = formula.soft.literals, owners = formula.owners
    cdef array.array kept = zeros(len(flat) + len(owners)), kept_owners = zeros(len(owners))
    cdef const int* literals = flat.data.as_ints
    cdef int* out = kept.data.as_ints
    cdef Py_ssize_t number, start, at = 0, length = 0, count = 0
    cdef int group
    for number in range(len(owners)):
        group, start = owners.data.as_ints[number], length
        while literals[at]:
            out[length] = literals[at]
            length += 1
            at += 1
        at += 1
        if not wanted[group]:
            length = start
            continue
        if extra is not None and extra.data.as_ints[group]:
            out[length] = extra.data.as_ints[group]
            length += 1
        out[length] = 0
        length += 1
        kept_owners.data.as_ints[count] = group
        count += 1
    array.resize(kept_owners, count)
    return closed(kept, length, count), kept_owners


cdef void sort_by_variable(int* literals, Py_ssize_t count) noexcept:
    """Shell sort: clauses are short, or nearly sorted."""
    cdef Py_ssize_t gap = 1, i, j
    cdef int moved
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            moved, j = literals[i], i
            while j >= gap and abs(literals[j - gap]) > abs(moved):
                literals[j] = literals[j - gap]
                j -= gap
            literals[j] = moved
        gap //= 3


cdef Py_ssize_t tidy(const int* clause, Py_ssize_t count, int* out) noexcept:
    """Write the clause sorted and without repeats. Its new length, or -1 for a tautology."""
    cdef Py_ssize_t at, length = 0
    for at in range(count):
        out[at] = clause[at]
    sort_by_variable(out, count)
    for at in range(count):
        if length and out[length - 1] == -out[at]:
            return -1
        if not length or out[length - 1] != out[at]:
            out[length] = out[at]
            length += 1
    return length


def distinct(clauses, array.array owners=None):
    cdef array.array flat = clauses.literals
    cdef Py_ssize_t total = clauses.count, slots = 4
    while slots < 2 * total:
        slots *= 2
    cdef array.array kept = zeros(len(flat)), kept_owners = zeros(total)
    cdef array.array starts = zeros(total + 1), table = zeros(slots)
    cdef const int* literals = flat.data.as_ints
    cdef int* out = kept.data.as_ints
    cdef int* begin = starts.data.as_ints
    cdef Py_ssize_t number, start, size, slot, i, at = 0, length = 0, count = 0
    cdef int group, other, probes, largest = 1
    cdef uint64_t mixed
    # A slot holds a clause's number, and in the bits above it part of its hash, which settles most probes.
    cdef unsigned int* entries = table.data.as_uints
    cdef unsigned int mark, number_bits = slots - 1
    for i in range(len(flat)):
        largest = max(largest, abs(literals[i]))
    cdef Py_ssize_t stride = slots // largest or 1
    for number in range(total):
        start = at
        while literals[at]:
            at += 1
        size = tidy(literals + start, at - start, out + length)
        at += 1
        if size < 0:
            continue
        out[length + size] = 0
        mixed = group = owners.data.as_ints[number] if owners is not None else 0
        for i in range(size + 1):
            mixed = (mixed ^ (mixed >> 29)) * 0x9E3779B97F4A7C15ULL + <uint64_t>out[length + i]
        # The first probes are near those of clauses on nearby variables, and so in the cache.
        mixed = (mixed ^ (mixed >> 29)) * 0x9E3779B97F4A7C15ULL
        slot, probes = (abs(out[length]) * stride + (mixed >> 54)) & (slots - 1), 0
        mark = (mixed >> 22) & ~number_bits
        while entries[slot]:
            other = (entries[slot] & number_bits) - 1
            if (
                entries[slot] & ~number_bits == mark
                and kept_owners.data.as_ints[other] == group
                and begin[other + 1] - begin[other] == size + 1
            ):
                if not memcmp(out + begin[other], out + length, size * sizeof(int)):
                    break
            probes += 1
            slot = (slot + (1 if probes < 3 else <Py_ssize_t>(mixed >> 20) | 1)) & (slots - 1)
        else:
            kept_owners.data.as_ints[count] = group
            count += 1
            length += size + 1
            entries[slot], begin[count] = mark | count, length
    array.resize(kept_owners, count)
    return closed(kept, length, count), kept_owners


def substituted(clauses, array.array image, array.array owners=None):
    cdef array.array flat = clauses.literals, kept = zeros(len(flat)), kept_owners = zeros(clauses.count)
    cdef const int* literals = flat.data.as_ints
    cdef const int* to = image.data.as_ints
    cdef int* out = kept.data.as_ints
    cdef Py_ssize_t at, start = 0, length = 0, number = 0, count = 0
    cdef int literal, true = TRUE
    cdef bint is_satisfied = False
    for at in range(len(flat)):
        if literals[at]:
            out[length] = literal = to[literals[at]] if literals[at] > 0 else -to[-literals[at]]
            length += literal != -true
            is_satisfied |= literal == true
            continue
        if not is_satisfied:
            out[length], start = 0, length + 1
            kept_owners.data.as_ints[count] = owners.data.as_ints[number] if owners is not None else 0
            count += 1
        length, is_satisfied = start, False
        number += 1
    array.resize(kept_owners, count)
    return closed(kept, length, count), kept_owners


def composed(array.array first, array.array second):
    cdef array.array both = array.copy(first)
    cdef int* literals = both.data.as_ints
    cdef const int* to = second.data.as_ints
    cdef Py_ssize_t at, known = len(second)
    for at in range(1, len(both)):
        if abs(literals[at]) < known:
            literals[at] = to[literals[at]] if literals[at] > 0 else -to[-literals[at]]
    return both


def mark_variables(clauses, unsigned char* marks):
    cdef array.array flat = clauses.literals
    cdef Py_ssize_t at
    for at in range(len(flat)):
        marks[abs(flat.data.as_ints[at])] = 1


def fingerprints(formula):
    cdef array.array flat = formula.soft.literals, owners = formula.owners
    cdef array.array sums = array.clone(new_array("Q"), len(formula.weights), True)
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t at, number = 0
    cdef uint64_t mixed = 0
    broken = set()
    for at in range(len(flat)):
        mixed = (mixed ^ (mixed >> 29)) * 0x9E3779B97F4A7C15ULL + <uint64_t>literals[at] + 0x51ED27
        if not literals[at]:
            if at == 0 or not literals[at - 1]:
                broken.add(owners.data.as_ints[number])
            sums.data.as_ulonglongs[owners.data.as_ints[number]] += (mixed ^ (mixed >> 31)) * 0xD6E8FEB86659FD93ULL
            mixed, number = 0, number + 1
    return sums, broken


def repeated(array.array prints):
    cdef Py_ssize_t at, slot, slots = 4
    while slots < 2 * len(prints):
        slots *= 2
    cdef array.array table = zeros(slots)
    cdef bytearray marks = bytearray(len(prints))
    cdef const unsigned long long* values = prints.data.as_ulonglongs
    cdef int* entries = table.data.as_ints
    for at in range(len(prints)):
        slot = (values[at] >> 32) & (slots - 1)
        while entries[slot] and values[entries[slot] - 1] != values[at]:
            slot = (slot + 1) & (slots - 1)
        if entries[slot]:
            marks[at] = marks[entries[slot] - 1] = True
        entries[slot] = at + 1
    return marks


def pushed_forward(bytes assignment, array.array image, Py_ssize_t variables):
    result = bytearray(variables + 1)
    push_into(result, assignment, image)
    return bytes(result)


def push_into(bytearray target, bytes assignment, array.array image):
    cdef const unsigned char* values = assignment
    cdef unsigned char* out = target
    cdef Py_ssize_t variable
    cdef int literal
    for variable in range(1, min(len(image), len(assignment))):
        literal = image.data.as_ints[variable]
        if 0 < abs(literal) < len(target):
            out[abs(literal)] = (values[variable] != 0) != (literal < 0)


def pulled_back(bytes assignment, array.array image):
    cdef const unsigned char* values = assignment
    cdef bytearray result = bytearray(len(image))
    cdef unsigned char* out = result
    cdef Py_ssize_t variable, known = len(assignment)
    cdef int literal
    for variable in range(1, len(image)):
        literal = image.data.as_ints[variable]
        out[variable] = (0 < abs(literal) < known and values[abs(literal)] != 0) != (literal < 0)
    return bytes(result)


def add_pairs(clauses, list literals):
    cdef array.array flat = clauses.literals, given = new_array("i", literals)
    cdef Py_ssize_t i, j, count = len(literals), at = len(flat)
    array.resize_smart(flat, at + 3 * (count * (count - 1) // 2))
    cdef int* out = flat.data.as_ints
    for i in range(count):
        for j in range(i + 1, count):
            out[at], out[at + 1], out[at + 2] = -given.data.as_ints[i], -given.data.as_ints[j], 0
            at += 3
    clauses.count += count * (count - 1) // 2


def append_as_rows(clauses, program):
    cdef array.array flat = clauses.literals, columns = program.columns, coefficients = program.coefficients
    cdef array.array starts = program.starts, lowers = program.lowers
    cdef Py_ssize_t at, entry = len(columns), row = len(lowers)
    cdef int literal, least = 1
    array.resize_smart(columns, entry + len(flat) - len(clauses))
    array.resize_smart(coefficients, len(columns))
    array.resize_smart(lowers, row + len(clauses))
    array.resize_smart(starts, len(lowers) + 1)
    for at in range(len(flat)):
        if literal := flat.data.as_ints[at]:
            columns.data.as_ints[entry], coefficients.data.as_longlongs[entry] = abs(literal) - 1, 1 if literal > 0 else -1
            entry, least = entry + 1, least - (literal < 0)
        else:
            lowers.data.as_longlongs[row], starts.data.as_ints[row + 1] = least, entry
            row, least = row + 1, 1
    program.is_equation += bytes(len(clauses))


def feed(add, handle, clauses):
    cdef array.array flat = clauses.literals
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t at, count = 0
    clause = []
    for at in range(len(flat)):
        if literals[at]:
            clause.append(literals[at])
            continue
        add(handle, clause)
        clause = []
        count += 1
        if not count & 0xFFFF:
            checkpoint()


def assignment_of(list model, Py_ssize_t variables):
    cdef bytearray result = bytearray(variables + 1)
    cdef unsigned char* values = result
    cdef int literal
    for literal in model:
        if 0 < literal <= variables:
            values[literal] = 1
    return bytes(result)


def literals_of(bytes assignment):
    cdef const unsigned char* values = assignment
    cdef int variable
    return [variable if values[variable] else -variable for variable in range(1, len(assignment))]


def has_empty_clause(clauses):
    cdef array.array flat = clauses.literals
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t at
    for at in range(len(flat)):
        if not literals[at] and (at == 0 or not literals[at - 1]):
            return True
    return False


def images(list literals, array.array image):
    cdef const int* to = image.data.as_ints
    cdef int literal
    return [to[literal] if literal > 0 else -to[-literal] for literal in literals]


def numbering(bytearray used):
    cdef array.array image = zeros(len(used))
    cdef int variable, count = 0, false = -TRUE
    for variable in range(1, len(used)):
        count += used[variable]
        image.data.as_ints[variable] = count if used[variable] else false
    return image, count


def longer_than(clauses, int size):
    cdef array.array flat = clauses.literals
    cdef Py_ssize_t end, start = 0
    found = []
    for end in range(len(flat)):
        if not flat.data.as_ints[end]:
            if end - start > size:
                found.append(flat[start:end].tolist())
            start = end + 1
    return found
