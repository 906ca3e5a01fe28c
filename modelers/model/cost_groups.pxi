# The rules of a model in its formula, with each cost as groups. The formula only grows, and weights may change.

@cython.final
cdef class RuleCompiler:
    cdef readonly Compiler compiler
    cdef Rules rules
    cdef int required, settled  # rules, and variables
    cdef bytearray charged  # by rule: 1 if it has groups for a positive factor, and 2 for a negative one
    # A charge is the groups of one rule, for one sign of its factor. Their prices and its constant are for a factor of 1.
    cdef Addends charges  # twice the rule, plus 1 if the factor is negative; and the constant
    cdef Addends groups  # the charge, and the price
    cdef readonly list marks

    def __init__(self, Rules rules, switches):
        self.rules, self.compiler, self.charged, self.marks = rules, Compiler(rules.store, switches), bytearray(), []

    def __dealloc__(self):
        free(self.charges.items)
        free(self.groups.items)

    def rule_of(self, int group):
        return self.charges.items[self.groups.items[group].handle].handle >> 1 if 0 <= group < self.groups.size else None

    def update(self, dict units):
        cdef Compiler compiler = self.compiler
        cdef Store store = compiler.store
        cdef int number, handle, is_falling
        cdef Rule rule
        self.charged += bytes(self.rules.size - len(self.charged))
        for number in range(self.rules.size):
            rule = self.rules.items[number]
            compiler.line = rule.line
            if not number % CHECK_EVERY:
                checkpoint()
            if number >= self.required:
                if not number or rule.line != self.rules.items[number - 1].line:
                    formula = compiler.formula
                    self.marks.append((number, len(formula.hard), len(formula.soft), len(formula.rows), len(formula.constraints)))
                compiler.hold(rule.body if rule.kind == HARD_RULE else rule.defined, HARD, Unless(0, 0))
                self.required += 1
            if rule.kind != HARD_RULE and rule.weight:
                is_falling = is_negative(store, rule.weight) != (rule.kind == MAXIMIZE)
                if not self.charged[number] & 1 << is_falling:
                    self.charged[number] |= 1 << is_falling
                    self.charge(number, rule, is_falling)
        compiler.line = 0
        for number, handle in enumerate(store.variables.handles[self.settled :]):
            if not number % CHECK_EVERY:
                checkpoint()
            if kind_of(store, handle) == FLAG:
                compiler.literal_of(handle)
            else:
                compiler.integer(handle).settle()
            self.settled += 1
        self.weigh(units)

    cdef int charge(self, int number, Rule rule, bint is_falling) except -1:
        cdef Compiler compiler = self.compiler
        cdef Store store = compiler.store
        cdef int at, base = compiler.stack.size, charge = self.charges.size
        cdef Addend gain
        cdef Number constant = negated(store, compiler.reduce(rule.body ^ (rule.kind == SOFT_RULE), 1 if is_falling else -1, True))
        push(&self.charges, 2 * number + is_falling, 0)
        for at in range(base, compiler.stack.size):
            gain = compiler.stack.items[at]
            if kind_of(store, gain.handle) == VARIABLE:
                constant = added(store, constant, self.charge_variable(charge, gain))
            elif is_negative(store, gain.factor):
                compiler.hold(gain.handle ^ 1, self.new_group(charge, negated(store, gain.factor)), Unless(0, 0))
            else:
                compiler.hold(gain.handle, self.new_group(charge, gain.factor), Unless(0, 0))
                constant = added(store, constant, negated(store, gain.factor))
        compiler.stack.size, self.charges.items[charge].factor = base, constant
        return 0

    cdef Number charge_variable(self, int charge, Addend gain) except? -1:
        """Returns the least that it costs."""
        cdef Store store = self.compiler.store
        cdef bint should_rise = not is_negative(store, gain.factor)
        cdef Number price = gain.factor if should_rise else negated(store, gain.factor)
        value, formula = self.compiler.integer(gain.handle).affine(), self.compiler.formula
        for step, literal in value.literals:
            group = self.new_group(charge, multiplied(store, price, to_number(store, step)))
            formula.add_clause((literal if should_rise else -literal,), group)
        for _, integer in value.integers:
            formula.charges[self.new_group(charge, price)] = Charge(integer, -1 if should_rise else 1)
        cdef Entry entry = store.entries[gain.handle >> 1]
        return negated(store, multiplied(store, gain.factor, entry.high if should_rise else entry.low))

    cdef int new_group(self, int charge, Number price) except -1:
        push(&self.groups, charge, price)
        return self.groups.size - 1

    cdef int weigh(self, dict units) except -1:
        cdef Store store = self.compiler.store
        cdef int charge, group = 0
        cdef Number size
        cdef Rule rule
        weights, offset = [], 0
        for charge in range(self.charges.size):
            rule = self.rules.items[self.charges.items[charge].handle >> 1]
            size = multiplied(store, rule.weight, to_number(store, units[from_number(store, rule.priority)]))
            size = negated(store, size) if (rule.kind == MAXIMIZE) != self.charges.items[charge].handle & 1 else size
            size = 0 if is_negative(store, size) else size
            offset += from_number(store, multiplied(store, size, self.charges.items[charge].factor))
            while group < self.groups.size and self.groups.items[group].handle == charge:
                weights.append(from_number(store, multiplied(store, size, self.groups.items[group].factor)))
                group += 1
        self.compiler.formula.weights, self.compiler.formula.offset = weights, offset
        return 0
