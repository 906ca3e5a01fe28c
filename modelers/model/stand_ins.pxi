# A variable that stands for a term such as a maximum or a lookup. It is held only from the sides that rules need.

cdef enum:
    MOST_MATCHED = 128  # values of two equal numbers that are matched one by one


@cython.final
cdef class StandIns:
    cdef Compiler compiler
    cdef dict by_values  # by term: whether its stand-in is tied to it value by value

    def __cinit__(self, Compiler compiler):
        self.compiler, self.by_values = compiler, {}

    cdef int bounding(self, int term, bint above) except -1:
        """A variable that is at least, or else at most, the term."""
        cdef Compiler compiler = self.compiler
        cdef int handle = self.variable_for(term)
        if not compiler.mark(term + above, DEFINED):
            return handle
        record, variable = record_of(compiler.store, term), view(compiler.store, handle)
        if (constraint := record.kept(variable, above, compiler)) is not None:
            if type(constraint) is product.Product:  # It is an equation, which holds it from both sides.
                compiler.mark(term + (not above), DEFINED)
            compiler.post(constraint, HARD, Unless(0, 0))
            return handle
        if (bound := record.bound(variable, above)) is None:
            bound = compared(variable, record.expansion(), AT_LEAST) if above else compared(record.expansion(), variable, AT_LEAST)
        compiler.hold(handle_of(compiler.store, bound), HARD, Unless(0, 0))
        return handle

    cdef int exactly(self, int term) except -1:
        cdef Compiler compiler = self.compiler
        if kind_of(compiler.store, term) == VARIABLE:
            return term
        if not self.is_short(term):
            self.bounding(term, True)
            return self.bounding(term, False)
        if compiler.mark(term, DEFINED) | compiler.mark(term + 1, DEFINED):
            self.tie_cases(compiler.integer(self.variable_for(term)), record_of(compiler.store, term).constant_cases())
        return self.variable_for(term)

    cdef int variable_for(self, int term) except -1:
        cdef Store store = self.compiler.store
        cdef int handle = self.compiler.of(term).literal
        if not handle:
            handle = store.variable(store.add_domain(Domain(record_of(store, term).possible())), NO_SLOT)
            self.compiler.of(term).literal = handle
        return handle

    cdef bint is_short(self, int handle) except -1:
        """Whether it is a variable with few values, or looks up one of a few constants."""
        cdef Store store = self.compiler.store
        if kind_of(store, handle) != TERM:
            return kind_of(store, handle) == VARIABLE and domain_of(store, handle).size <= MOST_MATCHED
        if handle not in self.by_values:
            record = record_of(store, handle)
            self.by_values[handle] = count_of(record.possible()) <= MOST_MATCHED and record.constant_cases() is not None
        return self.by_values[handle]

    cdef int tie_cases(self, VariableLiterals result, cases) except -1:
        """A value is taken just when one of its cases holds, so that a value that goes takes its cases with it."""
        cdef Compiler compiler = self.compiler
        cdef int position, handle, literal, base = compiler.stack.size
        cdef dict supports = {}
        for condition, value in cases:
            supports.setdefault(value, []).append(handle_of(compiler.store, condition))
        for position, value in enumerate(result.domain.values):
            literal = result.at(position)
            for handle in supports.get(value, ()):
                compiler.push_literal(handle ^ 1)
                push(&compiler.stack, literal, 0)
                compiler.pop_clause(base, HARD, Unless(0, 0))
            for handle in supports.get(value, ()):
                compiler.push_literal(handle)
            push(&compiler.stack, -literal, 0)
            compiler.pop_clause(base, HARD, Unless(0, 0))
        return compiler.check_size()
