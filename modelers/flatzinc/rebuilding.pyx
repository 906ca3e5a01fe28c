# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""FlatZinc's items to variables and rules in the store.

Flattening names every subexpression. Putting those back in gives a model as a person would write it.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdlib cimport calloc, free

from ...core.store.store cimport *
from ..model.meaning.building cimport AT_LEAST, AT_MOST, as_condition, compared, joined, negation, times, total_of
from ..model.meaning.nodes cimport Linear, Node, Term
from ..model.rule_book cimport Heading, RuleBook
from .items cimport *
from .meanings cimport condition_of, value_of

from collections import Counter
from itertools import product
from math import inf

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.parameters import Parameters
from ..model.ground_rule import GroundRule
from ..model.meaning.arithmetic import maximum
from ..model.meaning.linear import SharedSum, possible_values
from ..model.meaning.nodes import And, Or
from ..model.meaning.values import Partial, unwrapped
from ..model.variable_domains import BOOL
from .declarations import Annotation, Declared
from .predicates import KINDS, predicate, within

include "definitions.pxi"
include "progressions.pxi"

cdef enum:
    CHECK_EVERY = 1024  # variables or constraints between looks at the clock
    DEEPEST = 40  # definitions within definitions; a longer chain is cut by a variable
    MOST_COPIES = 400  # conditions that are written out again for the further uses of one definition
    LOOSEST = 16  # times the declared span, from which an expression's own bounds are too poor to encode it by
    NARROW = 1000  # a span that is cheap however loose


@cython.final
cdef class Rebuilding(Definitions):
    cdef object problem, open_domain
    cdef RuleBook book
    cdef list values  # by variable: what stands for it, or None
    cdef dict constant_arrays, packed_arrays, headings
    cdef dict names  # of the variables that are printed
    cdef readonly dict own_names  # of those that stay variables
    cdef readonly dict firsts  # of a circuit's successors: the number of its first node

    def __init__(self, Items items, problem, open_domain):
        Definitions.__init__(self, items)
        self.problem, self.book, self.open_domain = problem, problem.rules, open_domain
        self.values, self.constant_arrays, self.packed_arrays, self.headings = [None] * items.variable_count, {}, {}, {}
        self.names, self.own_names, self.firsts = {}, {}, {}

    def run(self):
        cdef int at
        try:
            self.check()
            self.find()
            self.name_printed()
            self.note_circuits()
            for at in range(self.items.variable_count):
                self.resolve(at)
            for at in range(self.items.constraint_count):
                self.tick()
                if not self.is_needless[at]:
                    self.line = self.items.constraints[at].line
                    self.require(at, condition_of(self.predicate_of(at), self.arguments(at, -1)))
        except Error as error:
            raise Error(error.message, None, self.line) from None

    def value(self, given):
        if type(given) is Declared:
            return self.values[given.number]
        if type(given) is Annotation:
            return Annotation(given.name, self.value(given.arguments))
        return tuple([self.value(item) for item in given]) if type(given) in (tuple, list) else given

    def outputs(self):
        return [(output._replace(items=self.value_at(output.items)), self.numbers_in(output.items)) for output in self.items.outputs]

    def arrays(self):
        found = {name: self.numbers_in(array) for name, array in self.items.arrays.items()}
        return {name: numbers for name, numbers in found.items() if max(numbers, default=-1) >= 0}

    def progressions(self, arrays):
        return progressions(self, arrays)

    cdef list numbers_in(self, Value array):
        cdef int64_t at
        return [
            payload_of(member_of(self.items, array, at)) if tag_of(member_of(self.items, array, at)) == DECLARED else -1
            for at in range(length_of(self.items, array))
        ]

    cdef int name_printed(self) except -1:
        for name, shape, array, _ in self.items.outputs:
            numbers = self.numbers_in(array)
            for place, number in zip(product(*[map(str, axis) for axis in shape or ()]) if numbers else (), numbers):
                self.names.setdefault(number, f"{name}[{','.join(place)}]" if shape else name)
        return 0

    cdef int note_circuits(self) except -1:
        """Only a successor that is a plain variable from 0 gets the moves of a tour."""
        cdef int at
        for at in range(self.items.constraint_count):
            if self.sort_of(at) == CIRCUIT:
                first = self.items.in_python(self.argument(at, 1))
                self.firsts.update(dict.fromkeys(self.numbers_in(self.argument(at, 0)), first))
        return 0

    cdef object value_at(self, Value value):
        cdef int64_t at
        cdef bint is_constant = True
        if tag_of(value) == DECLARED:
            return self.values[payload_of(value)]
        if tag_of(value) != ARRAY:
            return self.items.in_python(value)
        if (known := self.constant_arrays.get(value)) is not None:
            return known
        cdef list members = []
        for at in range(length_of(self.items, value)):
            is_constant &= tag_of(member_of(self.items, value, at)) != DECLARED
            members.append(self.value_at(member_of(self.items, value, at)))
        if is_constant and value <= self.last_named:  # It has a name, so other constraints may use it too.
            known = self.constant_arrays[value] = tuple(members)
            return known
        return tuple(members)

    cdef object packed(self, Value array):
        cdef int64_t at
        cdef Value member
        if (known := self.packed_arrays.get(array)) is not None:
            return known
        cdef bytes packed = PyBytes_FromStringAndSize(NULL, length_of(self.items, array) * sizeof(int))
        cdef int* cells = <int*>PyBytes_AS_STRING(packed)
        for at in range(length_of(self.items, array)):
            member = member_of(self.items, array, at)
            if tag_of(member) != INTEGER or payload_of(member) != <int>payload_of(member):
                return self.value_at(array)
            cells[at] = payload_of(member)
        self.packed_arrays[array] = packed
        return packed

    cdef tuple arguments(self, int constraint, int left_out):
        cdef int at
        cdef str signature = (<tuple>self.predicate_of(constraint))[0]
        return tuple([
            self.packed(self.argument(constraint, at)) if signature[at] == "T" else self.value_at(self.argument(constraint, at))
            for at in range(self.arity(constraint))
            if at != left_out
        ])

    cdef int resolve(self, int root) except -1:
        """Depth first, on a stack of its own: definitions form chains as long as the file."""
        cdef int at, variable, other, own, end, base = self.stack.size
        cdef bint is_circular
        push(&self.stack, root, 0)
        while self.stack.size > base:
            self.tick()
            variable, end = self.stack.items[self.stack.size - 1].handle, self.stack.size
            if self.values[variable] is not None:
                self.stack.size -= 1
            elif self.facts[variable].definer == UNDEFINED:
                self.add_variable(variable)
            elif self.facts[variable].is_open:
                self.define(variable)
            else:
                self.facts[variable].is_open, is_circular, own = True, False, self.push_inputs(variable)
                other, self.stack.size, own = self.stack.size, end, -own
                for at in range(end, other):
                    if self.stack.items[at].handle == variable:
                        own += 1
                    elif self.is_better_cut(self.stack.items[at].handle, variable):
                        self.add_variable(self.stack.items[at].handle)
                    elif self.values[self.stack.items[at].handle] is None:
                        is_circular |= self.facts[self.stack.items[at].handle].is_open
                        self.stack.items[self.stack.size] = self.stack.items[at]
                        self.stack.size += 1
                if is_circular or own > 0:
                    self.stack.size = end
                    self.add_variable(variable)
        return 0

    cdef bint is_better_cut(self, int source, int variable) except -1:
        """Of two in a circle of definitions, the one that is used more stays a variable, since it cuts more circles."""
        return self.values[source] is None and self.facts[source].is_open and self.facts[source].uses > self.facts[variable].uses

    cdef int define(self, int variable) except -1:
        cdef Facts* facts = self.facts + variable
        cdef const Facts* source
        cdef int at, depth = 1, root = NO_ROOT, base = self.stack.size
        constraints = self.bounding[variable] if facts.definer == GREATEST else (facts.definer,)
        self.line, needs = self.items.constraints[<int>constraints[0]].line, None
        value = self.greatest(variable) if facts.definer == GREATEST else self.solved(facts.definer, variable)
        if type(value) is Partial:
            value = unwrapped(value, needs := [])
        if self.items.variables[variable].is_bool:
            value = as_condition(value)
        elif type(value) is not int and type(value) is not Linear:
            value = times(value, 1)
        self.push_inputs(variable)
        for at in range(base, self.stack.size):
            if self.stack.items[at].handle != variable:
                source = self.facts + self.stack.items[at].handle
                depth = max(depth, source.depth + 1)
                root = source.root if root == NO_ROOT else root if source.root in (root, NO_ROOT) else MANY_ROOTS
        self.stack.size = base
        if type(value) is Linear and tagged(variable, DECLARED) != self.items.goal and self.is_shared(variable, value):
            value = times(SharedSum(value), 1)
        if depth > DEEPEST or tagged(variable, DECLARED) != self.items.goal and self.is_better_named(variable, value):
            return self.add_variable(variable)
        self.values[variable], facts.depth, facts.root = value, depth, root
        for at in constraints:
            self.is_needless[at] = True
        condition = self.in_domain(variable, value)
        return self.require_domain(variable, joined(AND, [*needs, condition]) if needs else condition)

    cdef object solved(self, int constraint, int variable):
        cdef int sort = self.sort_of(constraint)
        if sort == SAME_VALUE and self.stands_in(constraint, variable):
            return self.value_at(self.argument(constraint, self.argument(constraint, 0) == tagged(variable, DECLARED)))
        if sort == EQUATION:
            return self.rest(constraint, variable)
        own = self.predicate_of(constraint)
        return value_of(own, self.arguments(constraint, (<tuple>own)[2]))

    cdef object rest(self, int constraint, int variable):
        """What a linear constraint compares the variable with."""
        members, factors, constant = self.other_side(constraint, variable)
        return total_of([True, *[self.value_at(member) for member in members]], [constant, *factors])

    cdef object greatest(self, int variable):
        sign, domain = self.signs[variable], self.domain_of(variable)
        ends = [domain.start if sign > 0 else domain.stop - 1] if type(domain) is range and domain else []
        ends += [self.rest(constraint, variable) for constraint in self.bounding[variable]]
        return times(maximum([times(end, sign) for end in ends]), sign)

    cdef bint is_shared(self, int variable, Linear total) except -1:
        return total.count >= Parameters.shared_sum_terms and self.facts[variable].uses > Parameters.shared_sum_uses

    cdef bint is_better_named(self, int variable, value) except -1:
        cdef int64_t size
        if type(value) is And or type(value) is Or:
            size = count_in((<Node>value).store, (<Node>value).handle)
            return size > 2 and (size - 2) * (self.facts[variable].uses - 2) > MOST_COPIES
        if not isinstance(value, Term) or type(domain := self.domain_of(variable)) is not range:
            return False
        return value.high - value.low > max(NARROW, LOOSEST * count_of(domain))

    cdef object in_domain(self, int variable, value):
        """True wherever that follows already, since a bound on a long sum would only slow the search."""
        if (domain := self.domain_of(variable)) is None:
            return True
        cdef int definer = self.facts[variable].definer
        if type(domain) is range and definer >= 0 and self.sort_of(definer) == EQUATION:
            low, high = self.declared_span(definer, variable)
        else:
            low, high = (value.low, value.high) if isinstance(value, Node) else (value, value)
        if type(domain) is frozenset:
            values = possible_values(value) if isinstance(value, Term) else range(low, high + 1)
            return (count_of(values) <= len(domain) and domain.issuperset(values)) or within(value, domain)
        start, stop = domain.start, domain.stop
        return joined(AND, (low >= start or compared(value, start, AT_LEAST), high < stop or compared(value, stop - 1, AT_MOST)))

    cdef str name_of(self, int variable):
        return self.names.get(variable) or self.items.name_of(variable)

    cdef int add_variable(self, int variable) except -1:
        name, domain, first = self.name_of(variable), self.domain_of(variable), self.firsts.get(variable, 0)
        self.line, self.facts[variable].root = self.items.variables[variable].line, variable
        if self.items.variables[variable].is_bool:
            domain = BOOL
        elif domain is None:
            domain = self.open_domain(self.items.in_python(tagged(variable, DECLARED)), name)
        if not domain:
            self.require_domain(variable, False)
            domain = range(1)
        if type(domain) is frozenset or first:
            domain = range(domain.start - first, domain.stop - first) if type(domain) is range else tuple([x - first for x in domain])
        name = self.own_names[variable] = f"{name}{-first:+}" if first else name
        made = self.problem.variables.add(name, domain)
        self.values[variable] = total_of((made, first), None) if first else made
        return 0

    cdef int require_domain(self, int variable, condition) except -1:
        if condition is not True:
            line = self.items.variables[variable].line
            self.problem.add_rule(GroundRule("hard", f"domain[{self.name_of(variable)}]", line, condition))
        return 0

    cdef int require(self, int constraint, condition) except -1:
        cdef ConstraintItem item = self.items.constraints[constraint]
        if condition is True:
            return 0
        if (heading := self.headings.get(item.predicate)) is None:
            heading = self.headings[item.predicate] = self.book.heading(self.items.predicates[item.predicate], 0, True)
        return self.book.add_values(HARD_RULE, heading, item.line, condition, 1, 0, True)

    def add_costs(self):
        """Each condition that is paid for becomes a soft rule, and so a group."""
        cdef int at, line = self.items.solve_line, heading = self.book.heading("objective", 1, False)
        cost = times(0 if self.items.goal == NOTHING else self.value_at(self.items.goal), self.items.sign)
        terms, constant = cost.parts if type(cost) is Linear else ((), cost) if type(cost) is int else (((cost, 1),), 0)
        for at, (term, factor) in enumerate(terms, 1):
            if isinstance(term, Term):
                self.book.add_values(MINIMIZE if factor > 0 else MAXIMIZE, heading, line, term, abs(factor), 0, True)
            else:
                self.book.add_values(SOFT_RULE, heading, line, negation(term) if factor > 0 else term, abs(factor), 0, True)
                constant += min(factor, 0)
            (<Heading>self.book.headings[heading]).add_item(at, 0)
        if constant:
            self.book.add_values(MINIMIZE, heading, line, constant, 1, 0, True)
            (<Heading>self.book.headings[heading]).add_item("constant", 0)
        if tag_of(self.items.goal) == DECLARED and (domain := self.domain_of(payload_of(self.items.goal))):
            ends = (domain.start, domain.stop - 1) if type(domain) is range else domain
            self.problem.declare_least(min([self.items.sign * end for end in ends]))
