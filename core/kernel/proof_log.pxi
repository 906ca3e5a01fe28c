# The text of a VeriPB proof, as the compiled loops write it. core/proof/proof.py has the steps that Python takes.
#
# Nothing here raises or touches a file, so a loop can log at any point. Python takes the text away between slices.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from libc.string cimport memcpy, memset, strlen



cdef class ProofLog:
    def __init__(self, list names, int64_t last):
        self.names, self.last = names, last

    def __dealloc__(self):
        free(self.lines.letters)
        free(self.sum.letters)
        free(self.units)

    cdef bint make_room(self, Text* text, Py_ssize_t more) noexcept:
        cdef char* moved
        if text.size + more > text.room:
            if (moved := <char*>realloc(text.letters, 2 * (text.size + more))) is NULL:
                self.has_failed = True
                return False
            text.letters, text.room = moved, 2 * (text.size + more)
        return True

    cdef void put_letters(self, Text* text, const char* letters, Py_ssize_t count) noexcept:
        if count and self.make_room(text, count):
            memcpy(text.letters + text.size, letters, count)
            text.size += count

    cdef void put(self, Text* text, const char* words) noexcept:
        self.put_letters(text, words, strlen(words))

    cdef void put_number(self, Text* text, int64_t number) noexcept:
        """It is not negative. A space follows it."""
        cdef char[24] digits
        cdef int at = 23
        digits[at] = b" "
        while number or at == 23:
            at -= 1
            digits[at], number = <char>(48 + number % 10), number // 10
        self.put_letters(text, digits + at, 24 - at)

    cdef void put_literal(self, Text* text, int literal) noexcept:
        cdef int variable = abs(literal)
        if literal < 0:
            self.put_letters(text, b"~", 1)
        if variable < len(self.names):
            name = self.names[variable]
            self.put_letters(text, PyBytes_AS_STRING(name), PyBytes_GET_SIZE(name))
            self.put_letters(text, b" ", 1)
        else:
            self.put_letters(text, b"_t", 2)
            self.put_number(text, variable)

    cdef void put_member(self, int literal) noexcept:
        self.put_letters(&self.lines, b"1 ", 2)
        self.put_literal(&self.lines, literal)

    cdef int64_t close_clause(self) noexcept:
        self.put_letters(&self.lines, b">= 1;\n", 6)
        self.last += 1
        return self.last

    cdef void add_times(self, int64_t factor) noexcept:
        """Adds the top of the sum's stack so many times to what is below it."""
        if factor != 1:
            self.put_number(&self.sum, factor)
        self.put(&self.sum, b"+ " if factor == 1 else b"* + ")

    cdef int64_t close_sum(self) noexcept:
        self.put(&self.lines, b"pol ")
        self.put_letters(&self.lines, self.sum.letters, self.sum.size)
        self.put(&self.lines, b";\n")
        self.sum.size, self.last = 0, self.last + 1
        return self.last

    cdef void forget_range(self, int64_t first, int64_t end) noexcept:
        if first < end:
            self.put(&self.lines, b"del id " if end == first + 1 else b"del range ")
            self.put_number(&self.lines, first)
            if end > first + 1:
                self.put_number(&self.lines, end)
            self.put(&self.lines, b";\n")

    cdef int64_t unit(self, int literal) noexcept:
        """The number of the step that fixed its variable, or 0."""
        return self.units[abs(literal)] if abs(literal) < self.unit_room else 0

    cdef void fix(self, int literal) noexcept:
        cdef int room = 2 * abs(literal)
        cdef int64_t* moved
        if self.unit(literal):
            return
        if abs(literal) >= self.unit_room:
            if (moved := <int64_t*>realloc(self.units, room * sizeof(int64_t))) is NULL:
                self.has_failed = True
                return
            memset(moved + self.unit_room, 0, (room - self.unit_room) * sizeof(int64_t))
            self.units, self.unit_room = moved, room
        self.put(&self.lines, b"rup ")
        self.put_member(literal)
        self.units[abs(literal)] = self.close_clause()

    # What Python sees

    @property
    def waiting(self):
        return self.lines.size

    def taken(self):
        if self.has_failed:
            raise MemoryError
        cdef Py_ssize_t size = self.lines.size
        self.lines.size = 0
        return PyBytes_FromStringAndSize(self.lines.letters, size)

    def write(self, str text, int steps=1):
        cdef bytes letters = text.encode()
        self.put_letters(&self.lines, letters, len(letters))
        self.last += steps
        return self.last

    def clause(self, literals, str rule="rup ", str hint=""):
        cdef int literal
        self.write(rule, 0)
        for literal in literals:
            self.put_member(literal)
        return self.write(f">= 1{hint};\n") if hint else self.close_clause()

    def in_terms(self, coefficients, literals):
        cdef int literal
        self.sum.size = 0
        for coefficient, literal in zip(coefficients, literals):
            if coefficient >= 2**62:
                digits = f"{coefficient} ".encode()
                self.put(&self.sum, digits)
            else:
                self.put_number(&self.sum, coefficient)
            self.put_literal(&self.sum, literal)
        return self.taken_sum()

    def name(self, int literal):
        self.sum.size = 0
        self.put_literal(&self.sum, literal)
        return self.taken_sum().rstrip()

    cdef str taken_sum(self):
        cdef Py_ssize_t size = self.sum.size
        self.sum.size = 0
        return PyBytes_FromStringAndSize(self.sum.letters, size).decode()
