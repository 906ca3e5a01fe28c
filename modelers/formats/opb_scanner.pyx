# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""The compiled loop that reads plain linear OPB statements. It leaves all others, and every error, to opb.py."""

from cpython cimport array
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memchr, memcmp

from array import array as new_array

from ...core.runtime.deadline import checkpoint

cdef enum:
    AT_LEAST = 1
    AT_MOST = 2
    LONGEST_NUMBER = 18
    LONGEST_INDEX = 9

cdef int64_t LARGEST_SUM = 1LL << 60


cdef inline bint is_blank(unsigned char c) noexcept:
    return c == 32 or (9 <= c <= 13)


cdef inline bint is_digit(unsigned char c) noexcept:
    return c'0' <= c <= c'9'


cdef inline bint is_in_word(unsigned char c) noexcept:
    return is_digit(c) or c'a' <= c | 32 <= c'z' or c == c'_'


cdef inline bint ends_sum(unsigned char c) noexcept:
    return c';' <= c <= c'>'


cdef inline Py_ssize_t lengthened(array.array items) except -1:
    cdef Py_ssize_t length = len(items)
    array.resize_smart(items, length + 1)
    return length


cdef inline int push(array.array items, int item) except -1:
    cdef Py_ssize_t at = lengthened(items)
    items.data.as_ints[at] = item
    return 0


cdef inline int push_long(array.array items, int64_t item) except -1:
    cdef Py_ssize_t at = lengthened(items)
    items.data.as_longlongs[at] = item
    return 0


def without_comments(str text):
    cdef Py_ssize_t before, kept = 0, star = text.find("*")
    cdef list pieces = []
    while star >= 0:
        before = star
        while before and text[before - 1] != "\n" and text[before - 1].isspace():
            before -= 1
        if not before or text[before - 1] in "\n;":
            pieces.append(text[kept:before])
            star = kept = text.find("\n", star) % (len(text) + 1)
        star = text.find("*", star + 1)
    return "".join([*pieces, text[kept:]])


cdef class Names:
    """The variable of each name that has been met. A slot holds its variable, its hash, and where it first stood."""

    cdef array.array slots
    cdef Py_ssize_t count

    def __init__(self):
        self.slots = array.clone(new_array("q"), 2 * 1024, True)

    cdef int variable(self, const unsigned char* text, const unsigned char* name, Py_ssize_t size, named) except? 0:
        cdef uint64_t mixed = 0
        cdef Py_ssize_t at, mask = len(self.slots) // 2 - 1
        cdef long long* slots = self.slots.data.as_longlongs
        cdef const unsigned char* known
        for at in range(size):
            mixed = (mixed + name[at]) * 0x9E3779B97F4A7C15ULL
        mixed >>= 33
        at = mixed & mask
        while slots[2 * at]:
            known = text + slots[2 * at + 1]
            if slots[2 * at] >> 32 == <int64_t>mixed and not memcmp(known, name, size) and not is_in_word(known[size]):
                return <int>slots[2 * at]
            at = (at + 1) & mask
        cdef int variable = named[name[:size].decode("ascii")]
        slots[2 * at], slots[2 * at + 1] = mixed << 32 | variable, name - text
        self.count += 1
        if 2 * self.count > mask:
            self.grow()
        return variable

    cdef int grow(self) except -1:
        cdef array.array old = self.slots
        cdef Py_ssize_t at, slot, mask = len(old) - 1
        self.slots = array.clone(old, 2 * len(old), True)
        cdef long long* slots = self.slots.data.as_longlongs
        for at in range(0, len(old), 2):
            if old.data.as_longlongs[at]:
                slot = (old.data.as_longlongs[at] >> 32) & mask
                while slots[2 * slot]:
                    slot = (slot + 1) & mask
                slots[2 * slot], slots[2 * slot + 1] = old.data.as_longlongs[at], old.data.as_longlongs[at + 1]
        return 0


cdef class OpbScanner:
    cdef bytes data  # a byte for each character, so that positions agree
    cdef const unsigned char* text
    cdef const unsigned char* at
    cdef const unsigned char* counted  # lines are, up to here
    cdef array.array coefficients, literals
    cdef object named
    cdef Names names
    cdef unsigned char* marks
    cdef int64_t reserved, magnitude
    cdef public bytearray numbered
    cdef public array.array weights, lines
    cdef public int line
    cdef public bint has_weights

    def __init__(self, str text, Py_ssize_t most_unused):
        self.data = text.encode("ascii", "replace")
        self.text = self.counted = self.data
        self.names = Names()
        self.weights, self.lines, self.line = new_array("q"), new_array("i"), 1
        self.reserved = self.largest_index(most_unused)
        self.numbered = bytearray(self.reserved + 1)
        self.marks = self.numbered

    cdef int64_t largest_index(self, Py_ssize_t most_unused) except -1:
        """Of the names such as `x7`; but 0 if that would leave more than so many numbers unused."""
        cdef Py_ssize_t room = len(self.data) // 2 + most_unused + 1
        cdef bytearray bits = bytearray(room // 8 + 1)
        cdef unsigned char* seen = bits
        cdef const unsigned char* at = self.text
        cdef const unsigned char* end = at + len(self.data)
        cdef int64_t index, largest = 0, count = 0
        while at < end:
            at += 1
            if (at - 1)[0] == c'x':
                self.at = at
                index, at = self.index(), self.at
                if index >= room:
                    return 0
                if index and not seen[index >> 3] & 1 << (index & 7):
                    seen[index >> 3] |= 1 << (index & 7)
                    largest, count = max(largest, index), count + 1
        return largest if largest <= count + most_unused else 0

    cdef inline int64_t index(self) noexcept:
        """The number that ends a name here; else 0."""
        cdef const unsigned char* first = self.at
        cdef const unsigned char* at = first
        cdef int64_t value = 0
        while is_digit(at[0]) and at - first < LONGEST_INDEX:
            value, at = 10 * value + at[0] - c'0', at + 1
        self.at = at
        return 0 if first[0] == c'0' or is_in_word(at[0]) else value

    def read_constraints(self, Py_ssize_t start, table, named):
        cdef const unsigned char* first
        cdef int64_t weight, bound
        cdef int relation
        cdef array.array ends = table.ends, relations = table.relations, bounds = table.bounds
        self.begin(start, table, named)
        while True:
            self.skip_blanks()
            first, weight = self.at, -1
            self.count_lines()
            if first[0] == c'[':
                self.at += 1
                if not is_digit(self.at[0]) or not self.read_number(&weight) or self.at[0] != c']':
                    break
                self.at += 1
            if not self.read_terms() or not self.read_relation(&relation, &bound):
                break
            push_long(ends, len(self.literals))
            push(relations, relation)
            push_long(bounds, bound)
            push_long(self.weights, weight)
            push(self.lines, self.line)
            self.has_weights |= weight >= 0
            if not len(ends) & 0xFFF:
                checkpoint()
        self.drop_open_terms(table)
        return first - self.text

    def read_sum(self, Py_ssize_t start, Py_ssize_t end, table, named):
        self.begin(start, table, named)
        if self.read_terms() and self.at == self.text + end:
            table.ends.append(len(self.literals))
            return True
        self.drop_open_terms(table)
        return False

    cdef int begin(self, Py_ssize_t start, table, named) except -1:
        self.at, self.coefficients, self.literals, self.named = self.text + start, table.coefficients, table.literals, named
        return 0

    cdef int drop_open_terms(self, table) except -1:
        length = table.ends[len(table) - 1] if len(table) else 0
        del table.coefficients[length:], table.literals[length:]
        return 0

    cdef inline void skip_blanks(self) noexcept:
        while is_blank(self.at[0]):
            self.at += 1

    cdef inline void count_lines(self) noexcept:
        while True:
            self.counted = <const unsigned char*>memchr(self.counted, 10, self.at - self.counted)
            if not self.counted:
                self.counted = self.at
                return
            self.counted, self.line = self.counted + 1, self.line + 1

    cdef inline bint read_number(self, int64_t* number) noexcept:
        cdef bint is_negative = self.at[0] == c'-'
        cdef const unsigned char* first = self.at + (is_negative or self.at[0] == c'+')
        cdef const unsigned char* at = first
        cdef int64_t value = 0
        while is_digit(at[0]) and at - first < LONGEST_NUMBER:
            value, at = 10 * value + at[0] - c'0', at + 1
        number[0], self.at = -value if is_negative else value, at
        return at > first and not is_digit(at[0])

    cdef inline int read_literal(self) except? 0:
        """0 if there is none."""
        cdef int sign = -1 if self.at[0] == c'~' else 1
        cdef const unsigned char* first = self.at + (sign < 0)
        cdef int64_t index = 0
        self.at = first + (first[0] == c'x')
        if first[0] == c'x':
            index = self.index()
        while is_in_word(self.at[0]):
            self.at += 1
        if self.at == first or is_digit(first[0]) or not (is_blank(self.at[0]) or ends_sum(self.at[0])):
            return 0
        if not 0 < index <= self.reserved:
            return sign * self.names.variable(self.text, first, self.at - first, self.named)
        self.marks[index] = True
        return sign * index

    cdef int read_terms(self) except -1:
        """1 if they are plain up to a relation or a semicolon."""
        cdef int64_t coefficient
        cdef int literal
        self.magnitude = 0
        self.skip_blanks()
        while not ends_sum(self.at[0]):
            if not self.read_number(&coefficient) or not (is_blank(self.at[0]) or self.at[0] == c'*'):
                return 0
            self.at += 1
            self.skip_blanks()
            literal = self.read_literal()
            self.magnitude += llabs(coefficient)
            if not literal or self.magnitude >= LARGEST_SUM:
                return 0
            push_long(self.coefficients, coefficient)
            push(self.literals, literal)
            self.skip_blanks()
        return 1

    cdef bint read_relation(self, int* relation, int64_t* bound) noexcept:
        """With its number and the semicolon."""
        cdef unsigned char sign = self.at[0]
        if sign == c';' or (sign != c'=' and self.at[1] != c'='):
            return False
        relation[0] = AT_LEAST if sign == c'>' else AT_MOST if sign == c'<' else AT_LEAST | AT_MOST
        self.at += 1 if sign == c'=' else 2
        self.skip_blanks()
        if not self.read_number(bound):
            return False
        self.skip_blanks()
        sign, self.at = self.at[0], self.at + 1
        return sign == c';'
