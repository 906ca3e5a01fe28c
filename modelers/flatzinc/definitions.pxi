# Which variables merely name an expression. Their definitions may form circles.

cdef enum:
    UNDEFINED = -1  # in place of the constraint that defines a variable
    GREATEST = -2  # It is the greatest of some sums that it has to reach.
    NO_ROOT = -1
    MANY_ROOTS = -2

cdef enum:  # The sorts of predicate that need a look of their own.
    OTHER, SAME_VALUE, EQUATION, AT_MOST_OTHER, LIMIT, POWER, CIRCUIT, IMPLIED

SORTS = {
    "int_eq": SAME_VALUE, "bool_eq": SAME_VALUE, "int_lin_eq": EQUATION, "int_le": AT_MOST_OTHER, "int_lin_le": LIMIT,
    "gmaxsat_circuit": CIRCUIT, "gmaxsat_subcircuit": CIRCUIT,
}


cdef struct Facts:
    int uses  # how often it stands in a constraint
    int definer
    int root  # the one variable that it depends on
    unsigned char depth
    bint is_open  # Its definition has been looked at.


cdef class Definitions:
    cdef Items items
    cdef Facts* facts  # by variable
    cdef char* is_needless  # by constraint
    cdef bytes sorts  # by predicate
    cdef list known  # by predicate: its meaning for each number of arguments
    cdef dict bounding, signs  # of the variables that are the greatest of some sums
    cdef Addends stack
    cdef Value last_named
    cdef int line, ticks  # The line is that of the item in hand.

    def __init__(self, Items items):
        cdef int at
        self.items, self.known, self.bounding = items, [{} for _ in items.predicates], {}
        self.facts, self.is_needless = <Facts*>calloc(items.variable_count + 1, sizeof(Facts)), <char*>calloc(items.constraint_count + 1, 1)
        if self.facts is NULL or self.is_needless is NULL:
            raise MemoryError
        for at in range(items.variable_count):
            self.facts[at].definer = UNDEFINED
        self.sorts = bytes([
            IMPLIED if name.endswith("_imp") else POWER if name.startswith("int_pow") else SORTS.get(name, OTHER)
            for name in items.predicates
        ])
        self.last_named = max(items.arrays.values(), default=0)

    def __dealloc__(self):
        free(self.facts)
        free(self.is_needless)
        free(self.stack.items)

    @cython.final
    cdef inline int tick(self) except -1:
        self.ticks += 1
        if not self.ticks % CHECK_EVERY:
            checkpoint()
        return 0

    @cython.final
    cdef inline int sort_of(self, int constraint) noexcept:
        return (<const char*>self.sorts)[self.items.constraints[constraint].predicate]

    @cython.final
    cdef inline int arity(self, int constraint) noexcept:
        return length_of(self.items, tagged(self.items.constraints[constraint].arguments, ARRAY))

    @cython.final
    cdef inline Value argument(self, int constraint, int at) noexcept:
        return member_of(self.items, tagged(self.items.constraints[constraint].arguments, ARRAY), at)

    cdef object domain_of(self, int variable):
        cdef int place = self.items.variables[variable].domain
        return None if place < 0 else self.items.objects[place]

    cdef object predicate_of(self, int constraint):
        cdef int number = self.items.constraints[constraint].predicate
        if (found := (<dict>self.known[number]).get(self.arity(constraint))) is None:
            found = self.known[number][self.arity(constraint)] = predicate(self.items.predicates[number], self.arity(constraint))
        return found

    cdef int check(self) except -1:
        """The kinds of all arguments, and the model's size. It also counts the uses of each variable."""
        cdef int constraint, at
        cdef int64_t longest, room = min(self.items.switches.max_ground_size, 2**60) - self.items.variable_count
        cdef str signature
        cdef Value argument
        for constraint in range(self.items.constraint_count):
            self.tick()
            self.line, longest = self.items.constraints[constraint].line, 0
            signature = (<tuple>self.predicate_of(constraint))[0]
            for at in range(self.arity(constraint)):
                if not self.counted_as(signature[at], argument := self.argument(constraint, at)):
                    name = self.items.predicates[self.items.constraints[constraint].predicate]
                    raise Error(f"argument {at + 1} of '{name}' must be {KINDS[signature[at : at + 1]]}")
                longest = max(longest, length_of(self.items, argument) if tag_of(argument) == ARRAY else 0)
            if (room := room - 1 - longest) < 0:
                raise Error(f"here the model's size is {self.items.switches.refusal('max_ground_size')}")
        return 0

    cdef bint counted_as(self, Py_UCS4 kind, Value value) noexcept:
        cdef int64_t at
        cdef Value member
        if tag_of(value) == DECLARED:
            self.facts[payload_of(value)].uses += 1
            return kind == ("b" if self.items.variables[payload_of(value)].is_bool else "i")
        if tag_of(value) != ARRAY:
            return kind == "b" if tag_of(value) == TRUTH_VALUE else kind == "s" if tag_of(value) == SET else tag_of(value) != NOTHING and kind in "ic"
        for at in range(length_of(self.items, value)):
            member = member_of(self.items, value, at)
            if tag_of(member) == DECLARED and not self.counted_as("i" if kind == "I" else "b" if kind == "B" else "c", member):
                return False
        return kind in "IBCT"

    cdef int find(self) except -1:
        """As the annotations say, and else each function's result and the objective."""
        cdef int constraint, at, variable
        cdef Value named
        for constraint in range(self.items.constraint_count):
            self.tick()
            self.claim(constraint, self.items.constraints[constraint].defined)
        for constraint in range(self.items.constraint_count):
            self.tick()
            variable = self.items.constraints[constraint].defined
            if self.sort_of(constraint) == IMPLIED or variable >= 0 and self.facts[variable].definer == constraint:
                continue
            result = (<tuple>self.predicate_of(constraint))[2]
            named = self.items.goal if self.sort_of(constraint) == EQUATION else NOTHING if result is None else self.argument(constraint, result)
            self.claim(constraint, payload_of(named) if tag_of(named) == DECLARED else -1)
        self.find_tight_bounds()
        # An expression's bounds may be looser than the declared ones, which a power would magnify.
        for constraint in range(self.items.constraint_count):
            for at in range(2 if self.sort_of(constraint) == POWER else 0):
                if tag_of(named := self.argument(constraint, at)) == DECLARED and self.domain_of(payload_of(named)) is not None:
                    self.facts[payload_of(named)].definer = UNDEFINED
        return 0

    cdef int claim(self, int constraint, int variable) except -1:
        if variable < 0 or self.facts[variable].definer != UNDEFINED:
            return 0
        result = (<tuple>self.predicate_of(constraint))[2]
        if (
            self.sort_of(constraint) == SAME_VALUE and self.stands_in(constraint, variable)
            or self.sort_of(constraint) == EQUATION and self.unit_factor(constraint, variable)
            or result is not None and self.argument(constraint, result) == tagged(variable, DECLARED)
        ):
            self.facts[variable].definer = constraint
        return 0

    cdef bint stands_in(self, int constraint, int variable) noexcept:
        return tagged(variable, DECLARED) in (self.argument(constraint, 0), self.argument(constraint, 1))

    cdef int unit_factor(self, int constraint, int variable) noexcept:
        """Its factor in a linear constraint, if it stands there once and that is 1 or -1; else 0."""
        cdef Value own = tagged(variable, DECLARED), factors = self.argument(constraint, 0), members = self.argument(constraint, 1)
        cdef Value factor = NOTHING
        cdef int64_t at, count = 0
        if self.sort_of(constraint) == AT_MOST_OTHER:
            return (factors == own) - (members == own)
        for at in range(length_of(self.items, members) if length_of(self.items, members) == length_of(self.items, factors) else 0):
            if member_of(self.items, members, at) == own:
                factor, count = member_of(self.items, factors, at), count + 1
        return payload_of(factor) if count == 1 and tag_of(factor) <= TRUTH_VALUE and payload_of(factor) in (1, -1) else 0

    cdef tuple other_side(self, int constraint, int variable):
        """The members, factors and constant that a linear constraint compares the variable with."""
        cdef int own = self.unit_factor(constraint, variable)
        cdef Value factors = self.argument(constraint, 0), members = self.argument(constraint, 1)
        cdef int64_t at
        if self.sort_of(constraint) == AT_MOST_OTHER:
            return [members if own > 0 else factors], [1], 0
        cdef list others = [], scales = []
        for at in range(length_of(self.items, members)):
            if member_of(self.items, members, at) != tagged(variable, DECLARED):
                others.append(member_of(self.items, members, at))
                scales.append(-own * self.items.in_python(member_of(self.items, factors, at)))
        return others, scales, own * self.items.in_python(self.argument(constraint, 2))

    cdef tuple declared_span(self, int constraint, int variable):
        cdef Value member
        members, factors, low = self.other_side(constraint, variable)
        high = low
        for member, factor in zip(members, factors):
            if not (values := self.domain_of(payload_of(member)) if tag_of(member) == DECLARED else (self.items.in_python(member),)):
                return -inf, inf
            least, most = (values.start, values.stop - 1) if type(values) is range else (min(values), max(values))
            low, high = low + factor * (least if factor > 0 else most), high + factor * (most if factor > 0 else least)
        return low, high

    cdef int push_variables(self, int constraint) except -1:
        cdef int64_t at, inner
        cdef Value argument, member
        for at in range(self.arity(constraint)):
            argument = self.argument(constraint, at)
            for inner in range(length_of(self.items, argument) if tag_of(argument) == ARRAY else 1):
                member = member_of(self.items, argument, inner) if tag_of(argument) == ARRAY else argument
                if tag_of(member) == DECLARED:
                    push(&self.stack, payload_of(member), 0)
        return 0

    cdef int push_inputs(self, int variable) except -1:
        """The variables of its definition, with itself. Returns how many constraints that has."""
        if self.facts[variable].definer != GREATEST:
            self.push_variables(self.facts[variable].definer)
            return 1
        for constraint in self.bounding[variable]:
            self.push_variables(constraint)
        return len(self.bounding[variable])

    cdef int find_tight_bounds(self) except -1:
        """A makespan or a penalty that only has to reach some sums is, at an optimum, the greatest of them."""
        cdef int constraint, at, variable, base = self.stack.size
        self.signs = self.costs()
        self.bounding = {x: [] for x in self.signs if self.facts[<int>x].definer == UNDEFINED and type(self.domain_of(x)) is not frozenset}
        for constraint in range(self.items.constraint_count if self.bounding else 0):
            if self.sort_of(constraint) in (AT_MOST_OTHER, LIMIT):
                self.push_variables(constraint)
                for at in range(base, self.stack.size):
                    if (variable := self.stack.items[at].handle) in self.bounding:
                        if self.unit_factor(constraint, variable) == -self.signs[variable]:
                            self.bounding[variable].append(constraint)
                        break
                self.stack.size = base
        for variable, found in self.bounding.items():
            if found and len(found) == self.facts[variable].uses - (tagged(variable, DECLARED) != self.items.goal):
                self.facts[variable].definer = GREATEST
        return 0

    cdef dict costs(self):
        """1 for the variables that should be low, and -1 for those that should be high."""
        if tag_of(self.items.goal) != DECLARED:
            return {}
        cdef int goal = payload_of(self.items.goal), definer = self.facts[goal].definer, sign = self.items.sign
        if definer == UNDEFINED:
            return {goal: sign}
        if self.sort_of(definer) != EQUATION or self.facts[goal].uses > 1 or type(domain := self.domain_of(goal)) is frozenset:
            return {}
        low, high = self.declared_span(definer, goal)
        if domain is not None and (low < domain.start if sign > 0 else high >= domain.stop):
            return {}  # The objective may not get as good as its terms would let it.
        members, factors, _ = self.other_side(definer, goal)
        return {payload_of(x): 1 if factor * sign > 0 else -1 for x, factor in zip(members, factors) if tag_of(x) == DECLARED and factor}
