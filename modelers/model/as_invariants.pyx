# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The store to invariants. A condition becomes a literal: twice its invariant, plus 1 if it is negated."""

cimport cython
from cpython cimport array
from libc.math cimport fabs
from libc.stdlib cimport free

from ...core.store.store cimport *
from .meaning.nodes cimport handle_of, view

from ...core.formula import invariants as kinds
from ...core.formula.invariants import Invariants, TooLargeError, check_fits
from ...core.runtime.deadline import checkpoint
from .meaning.comparison import equal, in_each_case
from .spans import intersection, spans_of, spans_where

cdef int64_t FAR = kinds.FAR, LARGEST = kinds.LARGEST
cdef int ATOM = kinds.IS, TOTAL = kinds.SUM, WITHIN = kinds.WITHIN, RULE = kinds.RULE

cdef enum:
    WIDEST_INDEXED = 4096  # values of a variable that has a table, by value, of the nodes that ask for one
    CHECK_EVERY = 256  # invariants between looks at the clock


cdef struct Range:
    int64_t low, high


@cython.final
cdef class Translation:
    cdef readonly object invariants
    cdef array.array kinds, lows, highs, starts, inputs, factors, magnitudes, prices
    cdef Store store
    cdef set worked_out
    cdef int* known  # by node: 1 more than its invariant, or than its literal
    cdef int room
    cdef Addends stack  # invariants with their factors
    cdef Table totals  # of the rules; the `low` of each is its invariant

    def __init__(self, Store store, routes):
        domains = store.variables.domains()
        spans = {domain: spans_of(domain) for domain in set(domains)}
        made = self.invariants = Invariants([spans[domain] for domain in domains])
        self.store, self.totals, made.routes = store, Table(), list(routes)
        self.worked_out = {variable for each in made.routes for variable in each.variables()}
        self.kinds, self.lows, self.highs, self.starts = made.kinds, made.lows, made.highs, made.starts
        self.inputs, self.factors, self.magnitudes, self.prices = made.inputs, made.factors, made.magnitudes, made.prices

    def __dealloc__(self):
        free(self.known)
        free(self.stack.items)

    # What Python sees

    def add_rules(self, Rules rules, dict units):
        cdef Store store = self.store
        cdef int number
        cdef Rule rule
        cdef Number price
        offset = 0
        for number in range(rules.size):
            rule = rules.items[number]
            self.hold(rule.body if rule.kind == HARD_RULE else rule.defined)
            if rule.kind != HARD_RULE and rule.weight:
                price = multiplied(store, rule.weight, to_number(store, units[from_number(store, rule.priority)]))
                price = negated(store, price) if rule.kind == MAXIMIZE else price
                offset += from_number(store, self.pay(rule.body ^ (rule.kind == SOFT_RULE), price))
        self.invariants.offset += offset

    def require(self, condition):
        self.hold(handle_of(self.store, condition))

    def node(self, number):
        return self.node_of(handle_of(self.store, number))

    def total(self, terms):
        cdef int at, base = self.stack.size
        constant = 0
        for term, factor in terms:
            constant += from_number(self.store, self.push_total(handle_of(self.store, term), to_number(self.store, factor)))
        inputs = tuple([self.stack.items[at].handle for at in range(base, self.stack.size)])
        factors = tuple([self.stack.items[at].factor for at in range(base, self.stack.size)])
        self.stack.size = base
        return inputs, factors, constant

    def sum(self, inputs, factors, constant):
        check_fits(abs(constant))
        return self.invariants.add_total(TOTAL, inputs, factors, constant, 0)

    # Rules and costs

    cdef int hold(self, int handle) except -1:
        cdef Store store = self.store
        cdef int at, kind = kind_of(store, handle), base = self.stack.size
        if kind == TRUTH:
            return self.pop_rule(base, Range(1, FAR)) if handle == FALSE else 0
        if kind == (OR if handle & 1 else AND):
            for at in range(count_in(store, handle)):
                self.hold(input_of(store, handle, at) ^ (handle & 1))
            return 0
        if self.restrict(handle):
            return 0
        if kind == GLOBAL and not handle & 1 and (simpler := record_of(store, handle).as_hard_rule(self)) is not None:
            return self.hold(handle_of(store, simpler))
        return self.pop_rule(base, self.push_range(handle))

    cdef bint restrict(self, int handle) except -1:
        """A condition that only compares one variable with constants is taken out of its domain."""
        cdef int sole = sole_variable(self.store, handle)
        if not sole:
            return False
        variable, domains = self.node_of(sole), self.invariants.domains
        if variable in self.worked_out:  # No move picks its value, so a rule has to watch it.
            return False
        left = intersection(domains[variable], spans_where(view(self.store, handle), True))
        domains[variable] = left or domains[variable]
        return bool(left)

    cdef int pop_rule(self, int base, Range bounds) except -1:
        """Two sides of the same total share an invariant, which halves the work of keeping it."""
        cdef int at, made, size = self.totals.size
        if self.stack.size > base and self.stack.items[base].factor < 0:
            bounds = Range(-bounds.high, -bounds.low)
            for at in range(base, self.stack.size):
                self.stack.items[at].factor *= -1
        cdef int twin = self.totals.find_or_append(SUM, 0, self.stack.items + base, self.stack.size - base)
        if twin == size:
            self.totals.entries[twin].low = self.pop_total(RULE, base, bounds)
            return 0
        made, self.stack.size = self.totals.entries[twin].low, base
        word(max(bounds.low, -bounds.high, 0))
        self.lows.data.as_longlongs[made] = max(bounds.low, self.lows.data.as_longlongs[made])
        self.highs.data.as_longlongs[made] = min(bounds.high, self.highs.data.as_longlongs[made])
        return 0

    cdef Number pay(self, int handle, Number price) except? -1:
        """For each unit of a number, or of a condition. Returns what is paid in any case."""
        cdef int at, base = self.stack.size
        cdef Number constant = self.push_total(handle, price)
        cdef long long* paid
        for at in range(base, self.stack.size):
            paid = self.prices.data.as_longlongs + self.stack.items[at].handle
            paid[0] = word(paid[0] + self.stack.items[at].factor)
        self.stack.size = base
        return constant

    # Conditions

    cdef int* place_of(self, int handle) except NULL:
        """The pointer holds only until the store grows."""
        if handle >> 1 >= self.room:
            self.known = <int*>grown_by_node(self.store, self.known, &self.room, sizeof(int))
        return self.known + (handle >> 1)

    cdef int literal_of(self, int handle) except -1:
        cdef int literal = self.place_of(handle)[0] - 1
        if literal < 0:
            literal = 2 * self.new_condition(handle & ~1)
            self.place_of(handle)[0] = literal + 1
        return literal ^ (handle & 1)

    cdef int new_condition(self, int handle) except -1:
        cdef Store store = self.store
        cdef int variable, kind = kind_of(store, handle), base = self.stack.size
        if kind == TRUTH:
            return self.pop_total(TOTAL, base, Range(1, 0))
        if kind == FLAG:
            return self.node_of(handle)
        if kind == IS and kind_of(store, variable := input_of(store, handle, 0)) == VARIABLE:
            low, high = self.invariants.ranges[self.node_of(variable)]
            if high - low < WIDEST_INDEXED:
                push(&self.stack, self.node_of(variable), 0)
                return self.pop_invariant(ATOM, base, Range(constant_of(store, handle), constant_of(store, handle)), 1)
        return self.pop_total(WITHIN, base, self.push_range(handle))

    cdef Range push_range(self, int handle) except *:
        """The condition holds just when the total that this pushes is in the range."""
        cdef Store store = self.store
        cdef int at, kind = kind_of(store, handle), base = self.stack.size
        cdef bint is_negated = handle & 1, is_any = (kind == OR) != is_negated
        cdef int64_t bound
        if kind == AND or kind == OR:
            self.push_flattened(handle, AND if is_any != is_negated else OR)
            return self.counted(base, 1 if is_any else self.stack.size - base, FAR)
        if kind == IFF:
            self.push_literal(input_of(store, handle, 0))
            self.push_literal(input_of(store, handle, 1) ^ (not is_negated))
            return self.counted(base, 1, 1)
        if kind == INEQUALITY or kind == REACHES:
            bound = self.push_sides(handle)
            return Range(-FAR, bound - 1) if is_negated else Range(bound, FAR)
        if not is_negated and (kind == EQUALITY or kind == IS):
            bound = self.push_sides(handle)
            return Range(bound, bound)
        if not is_negated and kind == SAME:
            a, b = sorted(view(store, handle).parts, key=is_numeric)
            if a.values == b.values:
                push(&self.stack, self.node(a), 1)
                push(&self.stack, self.node(b), -1)
                return Range(0, 0)
            handle = handle_of(store, takes_same(a, b))
        elif not is_negated and kind == GLOBAL:
            if (distance := record_of(store, handle).distance(self)) is not None:
                push(&self.stack, distance, 1)
                return Range(-FAR, 0)
            handle = handle_of(store, record_of(store, handle).equivalent())
        self.push_literal(handle)
        return self.counted(base, 1, FAR)

    cdef int64_t push_sides(self, int handle) except? -1:
        """Pushes the left side of a comparison, and returns its right side."""
        cdef Store store = self.store
        cdef int at
        cdef Number bound = constant_of(store, handle), factor
        for at in range(count_in(store, handle)):
            factor = factor_of(store, handle, at) if kind_of(store, handle) >= INEQUALITY else 1
            bound = added(store, bound, negated(store, self.push_total(input_of(store, handle, at), factor)))
        return word(bound)

    cdef int push_flattened(self, int handle, int mergeable) except -1:
        """Only through negations: the others were flattened when they were made."""
        cdef Store store = self.store
        cdef int at, inner, part
        for at in range(count_in(store, handle)):
            part = input_of(store, handle, at)
            if part & 1 and kind_of(store, part) == mergeable and not self.place_of(part)[0]:
                for inner in range(count_in(store, part)):
                    self.push_literal(input_of(store, part, inner) ^ 1 ^ (handle & 1))
            else:
                self.push_literal(part ^ (handle & 1))
        return 0

    cdef inline int push_literal(self, int handle) except -1:
        cdef int literal = self.literal_of(handle)
        return push(&self.stack, literal >> 1, -1 if literal & 1 else 1)

    cdef Range counted(self, int base, int64_t least, int64_t most) noexcept:
        """That so many of the literals on the stack are true."""
        cdef int at, negations = 0
        for at in range(base, self.stack.size):
            negations += self.stack.items[at].factor < 0
        return Range(least - negations, most if most == FAR else most - negations)

    # Numbers

    cdef Number push_total(self, int handle, Number factor) except? -1:
        """Of a multiple of a number or a condition. Returns its constant."""
        cdef Store store = self.store
        cdef int at, made, kind = kind_of(store, handle)
        cdef Number constant
        if kind == TRUTH:
            return factor if handle == TRUE else 0
        if kind == SUM:
            constant = multiplied(store, factor, constant_of(store, handle))
            for at in range(count_in(store, handle)):
                constant = added(
                    store, constant, self.push_total(input_of(store, handle, at), multiplied(store, factor, factor_of(store, handle, at)))
                )
            return constant
        made = self.literal_of(handle) if kind <= GLOBAL else 2 * self.node_of(handle)
        push(&self.stack, made >> 1, -word(factor) if made & 1 else word(factor))
        return factor if made & 1 else 0

    cdef int node_of(self, int handle) except -1:
        cdef Store store = self.store
        cdef int made, kind = kind_of(store, handle), base = self.stack.size
        if kind == VARIABLE or kind == FLAG and not handle & 1:
            if store.entries[handle >> 1].first == NO_SLOT:
                store.variables.check_own(handle)
                raise NotImplementedError("a global constraint with auxiliary variables needs a distance")
            return store.entries[handle >> 1].first
        if kind > GLOBAL and (made := self.place_of(handle)[0] - 1) >= 0:
            return made
        if kind == TERM:
            made = record_of(store, handle).invariant(self)
        else:
            made = self.pop_total(TOTAL, base, Range(word(self.push_total(handle, 1)), 0))
        if kind > GLOBAL:
            self.place_of(handle)[0] = made + 1
        return made

    # The arrays

    cdef int pop_total(self, int kind, int base, Range bounds) except -1:
        cdef int at
        cdef int64_t reach = max(abs(bounds.low) if bounds.low != -FAR else 0, abs(bounds.high) if bounds.high != FAR else 0)
        cdef int64_t magnitude
        for at in range(base, self.stack.size):
            magnitude = self.magnitudes.data.as_longlongs[self.stack.items[at].handle]
            if fabs(<double>self.stack.items[at].factor) * magnitude >= LARGEST:
                raise TooLargeError
            reach = word(reach + abs(self.stack.items[at].factor) * magnitude)
        return self.pop_invariant(kind, base, bounds, 1 if kind == WITHIN else max(word(reach), 1))

    cdef int pop_invariant(self, signed char kind, int base, Range bounds, int64_t magnitude) except -1:
        cdef int at, made = len(self.kinds), first = len(self.inputs), end = first + self.stack.size - base
        cdef int64_t price = 0
        if not made % CHECK_EVERY:
            checkpoint()
        array.resize_smart(self.inputs, end)
        array.resize_smart(self.factors, end)
        for at in range(base, self.stack.size):
            self.inputs.data.as_ints[first + at - base] = self.stack.items[at].handle
            self.factors.data.as_longlongs[first + at - base] = self.stack.items[at].factor
        array.extend_buffer(self.starts, <char*>&end, 1)
        array.extend_buffer(self.kinds, <char*>&kind, 1)
        array.extend_buffer(self.lows, <char*>&bounds.low, 1)
        array.extend_buffer(self.highs, <char*>&bounds.high, 1)
        array.extend_buffer(self.magnitudes, <char*>&magnitude, 1)
        array.extend_buffer(self.prices, <char*>&price, 1)
        self.stack.size = base
        return made


cdef inline int64_t word(Number number) except? -1:
    if not -LARGEST < number < LARGEST:
        raise TooLargeError
    return number


cdef int sole_variable(Store store, int handle) noexcept:
    """Its handle, if all that the condition does is to compare one variable with constants; else 0."""
    cdef int at, own, found = 0, kind = kind_of(store, handle)
    if kind == FLAG:
        return handle & ~1
    if kind == IS or kind == REACHES:
        return input_of(store, handle, 0) if kind_of(store, input_of(store, handle, 0)) == VARIABLE else 0
    for at in range(count_in(store, handle) if kind == AND or kind == OR else 0):
        own = sole_variable(store, input_of(store, handle, at))
        if not own or found and own != found:
            return 0
        found = own
    return found


def is_numeric(variable):
    return variable.is_numeric


def takes_same(a, b):
    return in_each_case(a, lambda value: equal(b, value))
