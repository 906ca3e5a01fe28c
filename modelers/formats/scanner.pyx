# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""The compiled loop that reads DIMACS clauses."""

from cpython cimport array
from libc.string cimport memchr

from array import array as new_array

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error

cdef enum:
    HARD = -1
    LONGEST_NATIVE_NUMBER = 18


cdef inline int push(array.array items, int item) except -1:
    cdef Py_ssize_t length = len(items)
    array.resize_smart(items, length + 1)
    items.data.as_ints[length] = item
    return 0


cdef inline bint is_blank(unsigned char c) noexcept:
    return c == 32 or (9 <= c <= 13)


cdef class Scanner:
    """Fills a formula from the text, and stops at each line that the caller must read."""

    cdef bytes data
    cdef const unsigned char* text  # it ends in a zero byte, and has no other
    cdef Py_ssize_t at, start, length
    cdef object formula, switches
    cdef bint line_is_new
    cdef public int line, largest, split_line, spilled_line
    cdef public bint has_decimals
    cdef public str dialect
    cdef public object top
    cdef public dict groups
    cdef public array.array hard_lines, group_lines

    def __init__(self, bytes data, formula, str dialect, switches):
        self.data, self.formula, self.dialect, self.switches = data, formula, dialect, switches
        self.text, self.length = data, len(data)
        self.line, self.line_is_new = 1, True
        self.groups, self.hard_lines, self.group_lines = {}, new_array("i"), new_array("i")

    def next_directive(self):
        cdef array.array hard = self.formula.hard.literals, soft = self.formula.soft.literals
        cdef array.array owners = self.formula.owners
        cdef bint follows_a_clause
        cdef int group, line, most = min(self.switches.max_variable, 2**28)
        cdef unsigned char first
        cdef Py_ssize_t count = 0
        while self.skip_blanks():
            first = self.text[self.at] | 32
            if first == c'c' or first == c'p':
                self.start = self.at
                self.skip_line()
                if first == c'p' or b"weight" in self.word().lower():
                    return self.word()
                continue
            if self.text[self.at] == c'%':
                self.start = self.at
                if self.data[self.at + 1 :].split()[:2] not in ([], [b"0"]):
                    raise self.fault("'%' ends the clauses, but more text follows it")
                break
            line, follows_a_clause = self.line, not self.line_is_new
            group = self.read_owner()
            if group == HARD:
                self.read_clause(hard, most)
                push(self.hard_lines, line)
            else:
                self.read_clause(soft, most)
                push(owners, group)
            if follows_a_clause:
                self.split_line = self.split_line or line
                if self.line > line:
                    self.spilled_line = self.spilled_line or line
            count += 1
            if not count & 0xFFFF:
                checkpoint()
        return None

    cdef int read_owner(self) except -2:
        """Read what stands before a clause's literals."""
        if self.dialect == "cnf":
            return self.new_group(1)
        if self.dialect == "gcnf":
            return self.group_in_braces()
        number = self.read_number("a group number") if self.dialect == "gwcnf" else None
        self.next_word()
        if self.at - self.start == 1 and self.text[self.start] | 32 == c'h':
            return HARD
        weight = self.as_weight()
        if self.top is not None and weight >= self.top:
            return HARD
        if number is None:
            return self.new_group(weight)
        cdef int group = self.numbered_group(number, weight)
        if self.formula.weights[group] != weight:
            from ..decimals import decimal

            raise self.fault(f"group {number} has the weight {decimal(self.formula.weights[group])} on an earlier line")
        return group

    cdef int group_in_braces(self) except -2:
        if self.text[self.at] != c'{':
            self.next_word()
            raise self.unexpected("a group such as '{1}'")
        self.at += 1
        self.skip_blanks()
        self.start = self.at
        while c'0' <= self.text[self.at] <= c'9':
            self.at += 1
        cdef bint is_hard = self.at - self.start == 1 and self.text[self.start] == c'0'
        number = 0 if is_hard or self.at == self.start else self.as_number("a group number")
        if self.at == self.start or not self.skip_blanks() or self.text[self.at] != c'}':
            raise self.fault("a group is a whole number in braces, such as '{1}'")
        self.at += 1
        return self.numbered_group(number, 1) if number else HARD

    cdef int numbered_group(self, number, weight) except -2:
        group = self.groups.get(number)
        if group is None:
            group = self.groups[number] = self.new_group(weight)
        return group

    cdef int new_group(self, weight) except -2:
        (<list>self.formula.weights).append(weight)
        push(self.group_lines, self.line)
        return len(self.group_lines) - 1

    cdef int read_clause(self, array.array into, int most) except -1:
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t digits
        cdef long long variable
        cdef bint negated
        cdef int line = self.line
        while True:
            if not self.skip_blanks():
                raise Error("the file ends inside a clause, which needs a closing 0", None, line)
            self.start = self.at
            if text[self.at] | 32 == c'c' and (self.line_is_new or is_blank(text[self.at + 1])):
                self.skip_line()
                continue
            negated = text[self.at] == c'-'
            self.at += negated or text[self.at] == c'+'
            digits, variable = self.at, 0
            while c'0' <= text[self.at] <= c'9':
                if variable <= most:
                    variable = 10 * variable + text[self.at] - c'0'
                self.at += 1
            if self.at == digits or (text[self.at] and not is_blank(text[self.at])) or (negated and not variable):
                self.at = self.start
                self.next_word()
                raise self.unexpected("a literal or the closing 0")
            if variable > most:
                raise self.fault(f"this variable is {self.switches.refusal('max_variable')}")
            self.line_is_new, line = False, self.line
            push(into, -variable if negated else variable)
            if not variable:
                return 0
            self.largest = max(self.largest, variable)

    cdef read_number(self, str wanted):
        self.next_word()
        return self.as_number(wanted)

    cdef as_weight(self):
        cdef Py_ssize_t at = self.start
        while c'0' <= self.text[at] <= c'9':
            at += 1
        if at == self.at:
            return self.as_number("a weight, 0 or more, or 'h'")
        from ..data.files import as_text
        from ..data.numerals import weight_in

        self.has_decimals = True
        try:
            return weight_in(as_text(self.word()), self.switches, "a weight, 0 or more, or 'h'")
        except Error as error:
            raise self.fault(error.message) from None

    cdef as_number(self, str wanted):
        cdef Py_ssize_t at, first = self.start + (self.text[self.start] == c'+')
        cdef unsigned long long value = 0
        if first >= self.at:
            raise self.unexpected(wanted)
        for at in range(first, self.at):
            if not c'0' <= self.text[at] <= c'9':
                raise self.unexpected(wanted)
            value = 10 * value + self.text[at] - c'0'
        if self.at - first <= LONGEST_NATIVE_NUMBER:
            return value
        from ..data.numerals import whole_number

        try:
            return whole_number(self.word().decode(), self.switches)
        except Error as error:
            raise self.fault(error.message) from None

    cdef inline bint skip_blanks(self) noexcept:
        """False at the end of the text."""
        while is_blank(self.text[self.at]):
            if self.text[self.at] == 10:
                self.line += 1
                self.line_is_new = True
            self.at += 1
        return self.at < self.length

    cdef void skip_line(self) noexcept:
        cdef const unsigned char* end = <const unsigned char*>memchr(self.text + self.at, 10, self.length - self.at)
        self.at = end - self.text if end else self.length

    cdef void next_word(self) noexcept:
        self.skip_blanks()
        self.start, self.line_is_new = self.at, False
        while self.at < self.length and not is_blank(self.text[self.at]):
            self.at += 1

    cdef bytes word(self):
        return self.data[self.start : self.at]

    cdef unexpected(self, str wanted):
        from ..data.files import as_text
        from ..data.numerals import described

        return self.fault(f"expected {wanted}, not {described(as_text(self.word()[:60]))}")

    cdef fault(self, str message):
        return Error(message, None, self.line, self.start - self.data.rfind(b"\n", 0, self.start))
