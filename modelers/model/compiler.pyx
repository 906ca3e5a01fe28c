# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Conditions to clauses, rows, and constraints on integers.

The top-level conjunction of a rule becomes the clauses of its group. Only nested subexpressions get a
definition among the hard clauses: once, and in the directions that are needed.

A requirement is waived while any literal in its `unless` is true. Those lie on the compiler's own stack, as do a
clause and a sum while they are put together.
"""

cimport cython
from cpython cimport array
from libc.stdlib cimport free

from ...core.store.store cimport *
from .meaning.building cimport AT_LEAST, compared, times
from .meaning.nodes cimport handle_of, view

import array
from bisect import bisect_left

from ...core.constraints import inequality, product
from ...core.formula.assignments import integer_in
from ...core.formula.constraints import Affine, opposite
from ...core.formula.group_formula import Atom, Charge, GroupFormula, Posted, count_of
from ...core.formula.word_rows import GrowingRows
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import LITERALS_PER_GROUND_UNIT
from ..coding import Coding, IntegerCoding, flag

include "variable_literals.pxi"
include "stand_ins.pxi"
include "cost_groups.pxi"

cdef enum:
    HARD = -1  # as in the formula
    CHECK_EVERY = 64  # requirements between looks at the clock
    DEFINED = 1  # This and the next are shifted by the sign of a condition, or by the side of a term.
    INLINED = 4

_LARGE = 500_000  # literals, from which a forecast is worth its time


cdef struct Encoded:
    int literal  # Of a term, it is the handle of its stand-in.
    int marks


cdef struct Unless:
    int first, end


@cython.final
cdef class Compiler:
    cdef readonly object formula, most_literals
    cdef public object once_large
    cdef public int line  # of the rule in hand, or 0
    cdef Store store
    cdef object switches, hard, soft, rows
    cdef array.array hard_literals, soft_literals, owners
    cdef int truth, room, steps
    cdef int64_t row_literals
    cdef Encoded* encoded  # by node
    cdef Addends stack
    cdef dict integers, expansions
    cdef StandIns stand_ins

    def __init__(self, Store store, switches):
        self.store, self.switches, self.formula, self.integers, self.expansions = store, switches, GroupFormula(), {}, {}
        self.stand_ins, self.rows = StandIns(self), GrowingRows(self.formula)
        self.hard, self.soft, self.owners = self.formula.hard, self.formula.soft, self.formula.owners
        self.hard_literals, self.soft_literals = self.hard.literals, self.soft.literals
        self.truth = self.new_variables(1)
        self.formula.add_clause((self.truth,))
        self.most_literals = LITERALS_PER_GROUND_UNIT * switches.max_ground_size

    def __dealloc__(self):
        free(self.encoded)
        free(self.stack.items)

    # What Python sees

    @property
    def size(self):
        return len(self.hard_literals) + len(self.soft_literals) + self.row_literals

    def refusal(self):
        return f"with this rule the model's size is {self.switches.refusal('max_ground_size')}"

    def require(self, condition, bint truth=True, int group=HARD, unless=()):
        cdef int base = self.stack.size
        for literal in unless:
            push(&self.stack, literal, 0)
        self.hold(handle_of(self.store, condition) ^ (not truth), group, Unless(base, self.stack.size))
        self.stack.size = base

    def literal(self, condition, bint truth=True):
        return self.literal_of(handle_of(self.store, condition) ^ (not truth))

    def exact_literal(self, condition):
        cdef int handle = handle_of(self.store, condition)
        self.literal_of(handle ^ 1)
        return self.literal_of(handle)

    def at_most(self, number):
        if type(number) is int:
            return Affine(constant=number)
        cdef int handle = handle_of(self.store, number), base = self.stack.size
        if kind_of(self.store, handle) == VARIABLE:
            return self.integer(handle).affine()
        return self.popped_affine(base, self.reduce(handle, 1, False))

    def at_least(self, number):
        return opposite(self.at_most(times(number, -1)))

    def exact(self, number):
        if type(number) is not int and kind_of(self.store, handle_of(self.store, number)) != VARIABLE:
            self.at_least(number)  # The same variables are now held from the other side too.
        return self.at_most(number)

    def as_it_stands(self, variable):
        cdef VariableLiterals own = self.integer(handle_of(self.store, variable))
        own.settle()
        options = list(zip(own.domain.values, range(own.first, own.first + own.size))) if own.size > 2 and own.first else []
        return own.affine() if own.integer >= 0 or not options else None, options

    def coding(self, int slot):
        cdef int handle = self.store.variables.handles[slot]
        return flag(self.literal_of(handle)) if kind_of(self.store, handle) == FLAG else self.integer(handle).coding()

    def numbers_in(self, bytes assignment):
        cdef int handle
        return [
            assignment[self.literal_of(handle)] if kind_of(self.store, handle) == FLAG else self.integer(handle).decode(assignment)
            for handle in self.store.variables.handles
        ]

    # Conditions

    cdef Encoded* of(self, int handle) except NULL:
        """The pointer holds only until the store grows."""
        if handle >> 1 >= self.room:
            self.encoded = <Encoded*>grown_by_node(self.store, self.encoded, &self.room, sizeof(Encoded))
        return self.encoded + (handle >> 1)

    cdef bint mark(self, int handle, int what) except -1:
        """Whether it is new."""
        cdef Encoded* encoded = self.of(handle)
        cdef bint is_new = not encoded.marks & what << (handle & 1)
        encoded.marks |= what << (handle & 1)
        return is_new

    cdef int hold(self, int handle, int group, Unless unless) except -1:
        """Add to the group what makes the condition true."""
        cdef Store store = self.store
        cdef int at, kind = kind_of(store, handle), base = self.stack.size
        cdef bint is_negated = handle & 1
        if kind <= REACHES:
            self.push_literal(handle)
            return self.pop_clause(base, group, unless)
        self.check_size()
        if kind == (OR if is_negated else AND):
            for at in range(count_in(store, handle)):
                self.hold(input_of(store, handle, at) ^ is_negated, group, unless)
        elif kind == AND or kind == OR:
            self.hold_any(handle, group, unless)
        elif kind == IFF:
            for at in range(2):
                self.push_literal(input_of(store, handle, 0) ^ (not at))
                self.push_literal(input_of(store, handle, 1) ^ at ^ is_negated)
                self.pop_clause(base, group, unless)
        elif kind == SAME:
            self.hold_same(handle, group, unless)
        elif kind == EQUALITY:
            self.hold_equality(handle, group, unless)
        elif kind == INEQUALITY:
            self.hold_inequality(handle, group, unless)
        elif not is_negated and (kept := record_of(store, handle).kept(self)) is not None:
            self.post(kept, group, unless)
        else:
            self.hold(handle_of(store, record_of(store, handle).decomposition(not is_negated)), group, unless)
        return 0

    cdef int literal_of(self, int handle) except 0:
        """A literal that can be true just when the condition is."""
        cdef Store store = self.store
        cdef int kind = kind_of(store, handle), literal = self.of(handle).literal, base = self.stack.size
        if not literal:
            if kind == TRUTH:
                literal = self.truth
            elif kind == IS:
                literal = self.integer(self.stand_ins.exactly(input_of(store, handle, 0))).takes(constant_of(store, handle))
            elif kind == REACHES:
                least = from_number(store, constant_of(store, handle))
                literal = self.integer(self.stand_ins.exactly(input_of(store, handle, 0))).reaches(least)
            else:
                if kind == FLAG:
                    self.check_own(handle & ~1)
                literal = self.new_variables(1)
            self.of(handle).literal = literal
        literal = -literal if handle & 1 else literal
        if kind > REACHES and self.mark(handle, DEFINED):
            push(&self.stack, -literal, 0)
            self.hold(handle, HARD, Unless(base, base + 1))
            self.stack.size = base
        return literal

    cdef inline int push_literal(self, int handle) except -1:
        cdef int literal = self.literal_of(handle)
        return push(&self.stack, literal, 0)

    cdef int hold_any(self, int handle, int group, Unless unless) except -1:
        """One option can be written out under the others, unless it is shared and so better off defined."""
        cdef int at, option, chosen = -1, base = self.stack.size
        self.push_options(handle)
        cdef int end = self.stack.size
        for at in range(base, end):
            option = self.stack.items[at].handle
            if kind_of(self.store, option) > REACHES and not self.of(option).marks & (DEFINED | INLINED) << (option & 1):
                chosen = at
        for at in range(base, end):
            if at != chosen:
                self.push_literal(self.stack.items[at].handle)
        if chosen < 0:
            self.pop_clause(end, group, unless)
        else:
            for at in range(unless.first, unless.end):
                push(&self.stack, self.stack.items[at].handle, 0)
            self.mark(self.stack.items[chosen].handle, INLINED)
            self.hold(self.stack.items[chosen].handle, group, Unless(end, self.stack.size))
        self.stack.size = base
        return 0

    cdef int push_options(self, int handle) except -1:
        """Those of a disjunction, seen through negations."""
        cdef int at, option
        for at in range(count_in(self.store, handle)):
            option = input_of(self.store, handle, at) ^ (handle & 1)
            if kind_of(self.store, option) == (AND if option & 1 else OR) and has_only_atoms(self.store, option):
                self.push_options(option)
            else:
                push(&self.stack, option, 0)
        return 0

    cdef int hold_same(self, int handle, int group, Unless unless) except -1:
        cdef int a = input_of(self.store, handle, 0), b = input_of(self.store, handle, 1), side
        if domain_of(self.store, a).is_numeric:
            a, b = b, a
        for side in range(1 if handle & 1 or domain_of(self.store, b).is_numeric else 2):
            first, second = self.integer(b if side else a), self.integer(a if side else b)
            for position, value in enumerate(first.domain.values):
                self.add_match(first, position, second.equals(value), handle & 1, group, unless)
        return 0

    cdef int hold_equality(self, int handle, int group, Unless unless) except -1:
        cdef Store store = self.store
        cdef int side, position, above, below, base
        cdef Number total = constant_of(store, handle), own, other, rest, partner
        cdef VariableLiterals first, second
        if count_in(store, handle) == 2 and self.stand_ins.is_short(input_of(store, handle, 0)) and self.stand_ins.is_short(input_of(store, handle, 1)):
            for side in range(1 if handle & 1 else 2):
                first = self.integer(self.stand_ins.exactly(input_of(store, handle, side)))
                second = self.integer(self.stand_ins.exactly(input_of(store, handle, 1 - side)))
                own, other = negated(store, factor_of(store, handle, side)), factor_of(store, handle, 1 - side)
                for position in range(first.size):
                    rest = added(store, total, multiplied(store, own, first.number_at(position)))
                    partner = floor_divided(store, rest, other)
                    matches = second.takes(partner) if multiplied(store, partner, other) == rest else -self.truth
                    self.add_match(first, position, matches, handle & 1, group, unless)
            return 0
        above = side_of(store, handle, 1, added(store, total, handle & 1))
        below = side_of(store, handle, -1, added(store, negated(store, total), handle & 1))
        base = store.stack.size
        push(&store.stack, above, 0)
        push(&store.stack, below, 0)
        return self.hold(store.junction(OR if handle & 1 else AND, base), group, unless)

    cdef inline int add_match(self, VariableLiterals first, int position, int matches, bint excludes, int group, Unless unless) except -1:
        """A value needs, or else excludes, its partner."""
        cdef int literal = first.at(position)
        push(&self.stack, -literal, 0)
        push(&self.stack, -matches if excludes else matches, 0)
        return self.pop_clause(self.stack.size - 2, group, unless)

    cdef int hold_inequality(self, int handle, int group, Unless unless) except -1:
        cdef Store store = self.store
        cdef int at, base = self.stack.size
        cdef Number sign = -1 if handle & 1 else 1
        cdef Number constant = added(store, multiplied(store, constant_of(store, handle), -sign), -(handle & 1))
        for at in range(count_in(store, handle)):
            constant = added(
                store, constant, self.reduce(input_of(store, handle, at), multiplied(store, factor_of(store, handle, at), sign), False)
            )
        excess = self.popped_affine(base, constant)
        if excess.integers:
            return self.post(inequality.Linear(excess), group, unless)
        self.row_literals += len(excess.literals)
        self.rows.add_row(excess.literals, -excess.constant, group, self.guard(unless))
        return 0

    # Numbers

    cdef Number reduce(self, int handle, Number factor, bint is_cost) except? -1:
        """Pushes conditions and variables whose sum, with the constant returned, can equal this multiple but never pass it."""
        cdef Store store = self.store
        cdef int at, kind = kind_of(store, handle)
        cdef Number constant = 0
        if kind == TERM:
            if (expansion := self.expansions.get(handle + is_cost)) is None:
                record = record_of(store, handle)
                expansion = record.cost_expansion() if is_cost else record.expansion()
                expansion = self.expansions[handle + is_cost] = -1 if expansion is None else handle_of(store, expansion)
            if expansion >= 0:
                return self.reduce(expansion, factor, is_cost)
            handle = self.stand_ins.bounding(handle, is_negative(store, factor))
        elif kind == SUM:
            for at in range(count_in(store, handle)):
                constant = added(
                    store, constant, self.reduce(input_of(store, handle, at), multiplied(store, factor_of(store, handle, at), factor), is_cost)
                )
            return added(store, constant, multiplied(store, constant_of(store, handle), factor))
        elif handle <= FALSE:
            return factor if handle == TRUE else 0
        elif handle & 1:
            handle, constant, factor = handle ^ 1, factor, negated(store, factor)
        push(&self.stack, handle, factor)
        return constant

    cdef object popped_affine(self, int base, Number constant):
        cdef Store store = self.store
        cdef int at, end = self.stack.size
        cdef Addend part
        cdef VariableLiterals own
        cdef dict integers = {}
        cdef list literals = []
        for at in range(base, end):
            part = self.stack.items[at]
            if kind_of(store, part.handle) == VARIABLE:
                continue
            if is_negative(store, part.factor):
                constant, part.factor, part.handle = added(store, constant, part.factor), negated(store, part.factor), part.handle ^ 1
            literals.append((from_number(store, part.factor), self.literal_of(part.handle)))
        for at in range(base, end):
            part = self.stack.items[at]
            if kind_of(store, part.handle) != VARIABLE:
                continue
            own = self.integer(part.handle)
            if not 0 < own.size <= 2:
                number = own.number()
                integers[number] = integers.get(number, 0) + from_number(store, part.factor)
                continue
            constant = added(store, constant, multiplied(store, part.factor, own.number_at(0)))
            if own.size == 2 and part.factor:
                step = added(store, own.number_at(1), negated(store, own.number_at(0)))
                literals.append((from_number(store, multiplied(store, part.factor, step)), own.first))
        self.stack.size = base
        numbers = tuple([(factor, number) for number, factor in integers.items() if factor])
        return Affine(numbers, tuple(literals), from_number(store, constant))

    cdef VariableLiterals integer(self, int variable):
        if (found := self.integers.get(variable)) is None:
            self.check_own(variable)
            found = self.integers[variable] = VariableLiterals(self, variable)
        return <VariableLiterals>found

    cdef inline int check_own(self, int variable) except -1:
        if self.store.entries[variable >> 1].first == NO_SLOT:
            self.store.variables.check_own(variable)
        return 0

    # The formula

    cdef int new_variables(self, int count) except 0:
        """Returns the first."""
        cdef int last = self.formula.variables
        self.formula.variables = last + count
        return last + 1

    cdef int pop_clause(self, int base, int group, Unless unless) except -1:
        cdef int at, literal, end = base
        for at in range(unless.first, unless.end):
            push(&self.stack, self.stack.items[at].handle, 0)
        for at in range(base, self.stack.size):
            if (literal := self.stack.items[at].handle) == self.truth:
                self.stack.size = base
                return 0
            self.stack.items[end].handle = literal
            end += literal != -self.truth
        cdef array.array literals = self.hard_literals if group == HARD else self.soft_literals
        cdef Py_ssize_t size = len(literals)
        array.resize_smart(literals, size + end - base + 1)
        for at in range(base, end):
            literals.data.as_ints[size + at - base] = self.stack.items[at].handle
        literals.data.as_ints[size + end - base], self.stack.size = 0, base
        if group == HARD:
            self.hard.count += 1
        else:
            self.soft.count += 1
            array.extend_buffer(self.owners, <char*>&group, 1)
        return 0

    cdef int post(self, constraint, int group, Unless unless) except -1:
        self.row_literals += numbers_in(constraint) // 2  # Most of them come in pairs.
        waivers = tuple([self.stack.items[at].handle for at in range(unless.first, unless.end)])
        self.formula.constraints.append(Posted(constraint, group, waivers, self.line or None))
        return 0

    cdef int guard(self, Unless unless) except? -1:
        if unless.end - unless.first < 2:
            return -self.stack.items[unless.first].handle if unless.end > unless.first else 0
        cdef int guard = self.new_variables(1)
        push(&self.stack, guard, 0)
        self.pop_clause(self.stack.size - 1, HARD, unless)
        return guard

    cdef int check_size(self) except -1:
        self.steps += 1
        if not self.steps % CHECK_EVERY:
            checkpoint()
        if (size := self.size) > self.most_literals:
            raise Error(self.refusal())
        if self.once_large is not None and size > _LARGE:
            forecast, self.once_large = self.once_large, None
            forecast()
        return 0


cdef bint has_only_atoms(Store store, int handle) noexcept:
    cdef int at
    for at in range(count_in(store, handle)):
        if kind_of(store, input_of(store, handle, at)) > REACHES:
            return False
    return True


cdef int side_of(Store store, int equality, Number sign, Number least) except -1:
    cdef int at, base = store.stack.size
    for at in range(count_in(store, equality)):
        push(&store.stack, input_of(store, equality, at), multiplied(store, factor_of(store, equality, at), sign))
    return store.inequality(base, least)


cdef int64_t numbers_in(parts) except -1:
    cdef int64_t count = 0
    for part in parts:
        count += numbers_in(part) if isinstance(part, tuple) else 1
    return count
