# A variable in the formula: a domain while only its values are asked about, and an integer once it is added up.

cdef enum:
    MOST_DIRECT = 128  # A number with more values gets only the literals that are asked for.


def listed_values(Domain domain):
    return domain.size if domain.size <= MOST_DIRECT else 1


@cython.final
cdef class VariableLiterals:
    cdef Compiler compiler
    cdef Domain domain
    cdef int handle
    cdef int size  # It is 0 if the values are not listed.
    cdef int first  # the literal of its first value, which those of the others follow; with two values, of its last
    cdef int integer  # its number in the formula, or -1
    cdef bint is_direct  # The answer is read from the literals of its values.
    cdef dict atoms  # by value, and by whether the atom asks for exactly that or at least that

    def __cinit__(self, Compiler compiler, int handle):
        self.compiler, self.handle, self.domain, self.integer = compiler, handle, domain_of(compiler.store, handle), -1
        self.size = self.domain.size if self.domain.size <= MOST_DIRECT or not self.domain.is_numeric else 0
        if 0 < self.size <= 2:
            self.first = compiler.new_variables(1) if self.size == 2 else -compiler.truth

    cdef Number number_at(self, int position) except? -1:
        if self.domain.is_dense:
            return self.domain.low + position
        return to_number(self.compiler.store, self.domain.values[position])

    cdef int at(self, int position) except 0:
        """Of a variable whose values are listed."""
        if self.size <= 2:
            return self.first if position else -self.first
        if not self.first:
            self.first = self.compiler.new_variables(self.size)
            self.compiler.formula.domains.append(list(range(self.first, self.first + self.size)))
            self.tie_domain()
        return self.first + position

    cdef int takes(self, Number value) except 0:
        if not self.size:
            return self.equals(from_number(self.compiler.store, value))
        cdef int64_t position = self.compiler.store.position(self.handle, value)
        return -self.compiler.truth if position < 0 else self.at(position)

    cpdef int equals(self, value) except 0:
        if (position := self.domain.position(value)) is None:
            return -self.compiler.truth
        return self.at(position) if self.size else self.atom(self.domain.values[position], True)

    cdef int reaches(self, least) except 0:
        values = self.domain.values
        if not values[0] < least <= values[self.domain.size - 1]:
            return self.compiler.truth if least <= values[0] else -self.compiler.truth
        if self.size == 2:
            return self.first
        if type(values) is range:
            return self.atom(least + (values[0] - least) % values.step, False)
        return self.atom(values[bisect_left(values, least)], False)

    cdef int atom(self, value, is_exact) except 0:
        if self.atoms is None:
            self.atoms = {}
        if (literal := self.atoms.get(key := (value, is_exact))) is None:
            literal = self.atoms[key] = self.compiler.formula.new_atom(self.number(), value, is_exact)
        return literal

    cdef int number(self) except -1:
        """As one of the formula's integers. It must have more than two values."""
        if self.integer < 0:
            self.integer = self.compiler.formula.new_integer(self.domain.values)
            self.tie_domain()
        return self.integer

    cdef int tie_domain(self) except -1:
        if self.integer >= 0 and self.first:
            atoms = [Atom(self.first + at, self.integer, value, True) for at, value in enumerate(self.domain.values)]
            self.compiler.formula.atoms.extend(atoms)
        return 0

    cdef object affine(self):
        if not 0 < self.size <= 2:
            return Affine(((1, self.number()),))
        step = self.domain.values[self.size - 1] - self.domain.values[0]
        return Affine((), ((step, self.first),) if step else (), self.domain.values[0])

    cdef int settle(self) except -1:
        """Decides how the answer is read, and makes what that needs."""
        self.is_direct = self.size and (self.first or self.integer < 0)
        return abs(self.at(0)) if self.is_direct else self.number()

    cdef object coding(self):
        if not self.is_direct:
            return IntegerCoding(self.compiler.formula, self.integer, (<object>self).equals)
        if self.size <= 2:
            return Coding("order", self.domain.values, [self.first] if self.size == 2 else [])
        return Coding("direct", self.domain.values, list(range(self.first, self.first + self.size)))

    cdef object decode(self, bytes assignment):
        if not self.is_direct:
            return integer_in(self.compiler.formula, assignment, self.integer)
        if self.size <= 2:
            position = assignment[self.first] if self.size == 2 else 0
        else:
            position = max(0, assignment.find(1, self.first, self.first + self.size) - self.first)
        return self.domain.values[position] if self.domain.is_numeric else position
