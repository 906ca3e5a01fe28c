# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The rules with their names. A name is made from its statement and its binding, when someone asks for it."""

from ...core.store.store cimport *
from .meaning.nodes cimport Condition, Linear, handle_of, view

import array
from itertools import product
from math import lcm

from ..data.records import Record
from ..decimals import decimal
from ..problem import Violation
from .ground_rule import KINDS, GroundRule
from .meaning.labels import labels_of

cdef enum:
    NO_LINE = 0


cdef class Heading:
    """What the rules of one statement share."""

    def __init__(self, name, arity, first, has_line, is_plain, kept=None):
        self.name, self.arity, self.first, self.has_line, self.is_plain = name, arity, first, has_line, is_plain
        if arity:
            self.codes, self.items, self.positions = kept or (array.array("i"), [], array.array("i"))

    def __reduce__(self):
        kept = self.codes, self.items, self.positions
        return Heading, (self.name, self.arity, self.first, self.has_line, self.is_plain, kept)

    cdef int add_item(self, item, int position) except -1:
        cdef int64_t word
        cdef int code = -1 - len(self.items)
        if read_word(item, &word) and word >= 0 and is_half_word(word):
            code = word
        else:
            self.items.append(item)
            array.extend_buffer(self.positions, <char*>&position, 1)
        return array.extend_buffer(self.codes, <char*>&code, 1)


cdef class RuleBook(Rules):
    def __init__(self, Store store):
        self.store, self.headings, self.made_names = store, [], []
        self.numbers, self.repeats, self.uses, self.handed_out = {}, {}, {}, {}

    def __getstate__(self):
        return Rules.__getstate__(self), self.headings[:], dict(self.uses)

    def __setstate__(self, state):
        items, self.headings, self.uses = state
        Rules.__setstate__(self, items)

    def __iter__(self):
        self.name_all()
        return iter(self.made_names)

    def __contains__(self, name):
        if name not in self.handed_out:
            self.name_all()
        return name in self.handed_out or name in self.numbers

    def __getitem__(self, name):
        return self.at(self.number_of(name))

    def number_of(self, name):
        if (number := self.handed_out.get(name)) is not None:
            return number
        self.name_all()
        return self.numbers[name]

    def values(self):
        self.name_all()
        return map(self.at, range(self.size))

    def at(self, int number):
        cdef Rule own = self.items[checked(self, number)]
        rule = GroundRule.__new__(GroundRule)
        rule.kind, rule.name, rule.line, rule.number = KINDS[own.kind], self.name(number), own.line or None, number
        rule.body, rule.defined, rule.currency = view(self.store, own.body), view(self.store, own.defined), None
        rule.weight, rule.priority = from_number(self.store, own.weight), from_number(self.store, own.priority)
        return rule

    def line(self, int number):
        return self.items[checked(self, number)].line or None

    def violations(self, list numbers, list amounts):
        cdef int number
        cdef Rule own
        cdef list made = []
        cdef dict costs = {}
        for number, amount in zip(numbers, amounts):
            own = self.items[checked(self, number)]
            cost, priority = from_number(self.store, own.weight) * amount, from_number(self.store, own.priority)
            cost = -cost if own.kind == MAXIMIZE else cost
            costs[priority] = costs.get(priority, 0) + cost
            fields = self.name(number), cost if type(cost) is int else decimal(cost), own.line or None, priority
            made.append(tuple.__new__(Violation, fields))
        return made, costs

    def is_cost(self, int number):
        return self.items[checked(self, number)].kind >= MINIMIZE

    def records(self, int number):
        cdef Heading heading = self.headings[self.items[checked(self, number)].statement]
        cdef Py_ssize_t first = <Py_ssize_t>heading.arity * (number - heading.first)
        if not heading.items:
            return []
        items = [heading.items[-1 - code] for code in heading.codes[first : first + heading.arity] if code < 0]
        return [item for item in items if type(item) is Record]

    def append(self, rule):
        cdef int heading = self.heading(rule.name, 0, False)
        (<Heading>self.headings[heading]).is_plain = False
        kind, line = KINDS.index(rule.kind), rule.line or NO_LINE
        return self.add_values(kind, heading, line, rule.body, rule.weight, rule.priority, rule.defined)

    def extend(self, int kind, str name, int line, axes, bodies, weights, priority, general):
        cdef int place = self.heading(name, len(axes), False)
        cdef Heading heading = self.headings[place]
        heading.is_plain = False
        for key, body, weight in zip(product(*map(enumerate, axes)), bodies, weights):
            defined = True
            if type(weight) is not int or not (isinstance(body, Condition) if kind <= SOFT_RULE else type(body) is Linear):
                rule = general(body, weight)
                body, weight, defined = rule.body, rule.weight, rule.defined
            self.add_values(kind, place, line, body, weight, priority, defined)
            for position, item in <tuple>key:
                heading.add_item(item, position)

    def without(self, dropped):
        cdef RuleBook rest = RuleBook(self.store)
        cdef Heading old, new = None
        cdef int number, at, code, last = -1
        cdef Rule rule
        self.name_all()
        for number in range(self.size):
            if number in dropped:
                continue
            rule, old = self.items[number], self.headings[self.items[number].statement]
            if self.made_names[number] != self.first_name(number):  # It keeps the number that it got as a repeat.
                rest.heading(self.made_names[number], 0, False)
                last = -1
            else:
                if rule.statement != last:
                    new, last = rest.headings[rest.heading(old.name, old.arity, old.has_line)], rule.statement
                for at in range(old.arity):
                    code = old.codes[old.arity * (number - old.first) + at]
                    new.add_item(code if code >= 0 else old.items[-1 - code], 0 if code >= 0 else old.positions[-1 - code])
            rule.statement = len(rest.headings) - 1
            (<Heading>rest.headings[rule.statement]).is_plain = False
            rest.add(rule)
        rest.changes = self.changes + 1
        return rest

    def statements(self):
        cdef int number
        cdef dict runs = {}
        for number in range(self.size):
            if not number or self.items[number].statement != self.items[number - 1].statement:
                name = (<Heading>self.headings[self.items[number].statement]).name.partition("[")[0]
                own = runs.setdefault((name, self.items[number].line or None), [])
            (<list>own).append(number)
        return runs

    cdef int heading(self, str name, int arity, bint has_line) except -1:
        self.uses[name] = self.uses.get(name, 0) + 1
        self.headings.append(Heading(name, arity, self.size, has_line, not has_line))
        return len(self.headings) - 1

    cdef int add_values(self, int kind, int heading, int line, body, weight, priority, defined) except -1:
        cdef Store store = self.store
        cdef int handle = handle_of(store, body), guard = handle_of(store, defined)
        return self.add(Rule(to_number(store, weight), to_number(store, priority), handle, guard, heading, line, kind))

    cpdef str name(self, int number):
        if checked(self, number) >= len(self.made_names):
            heading = <Heading>self.headings[self.items[number].statement]
            if heading.is_plain and self.uses[heading.name] == 1:
                name = self.first_name(number)
                self.handed_out[name] = number
                return name
            self.name_all()
        return self.made_names[number]

    cdef str first_name(self, int number):
        cdef Heading heading = self.headings[self.items[number].statement]
        cdef Py_ssize_t at, first = <Py_ssize_t>heading.arity * (number - heading.first)
        cdef int code
        if not heading.arity:
            return f"{heading.name}@{self.items[number].line}" if heading.has_line else heading.name
        cdef list labels = []
        for at in range(first, first + heading.arity):
            if (code := heading.codes.data.as_ints[at]) >= 0:
                labels.append(f"{code}")
            elif type(item := heading.items[-1 - code]) is str:
                labels.append(item)
            else:
                labels += labels_of(item, heading.positions.data.as_ints[-1 - code])
        return f"{heading.name}[{','.join(labels)}]"

    cdef int name_all(self) except -1:
        """Bindings may repeat, as two equal rows of data do. The later ones are numbered."""
        cdef int number
        for number in range(len(self.made_names), self.size):
            name = first = self.first_name(number)
            while name in self.numbers:
                self.repeats[first] = self.repeats.get(first, 1) + 1
                name = f"{first}#{self.repeats[first]}"
            self.numbers[name] = number
            self.made_names.append(name)
        return 0

    def cost_spans(self):
        cdef Store store = self.store
        cdef int number, at
        cdef Rule rule
        cdef Number factor, low, high, priority = 0
        cdef int64_t least = 0, most = 0  # what has not yet been added to the span of that priority
        spans, span = {}, None
        for number in range(self.size):
            rule = self.items[number]
            if rule.kind == HARD_RULE:
                continue
            if span is None or rule.priority != priority or not (-WIDE < least <= most < WIDE):
                if span is not None:
                    span[1], span[2] = span[1] + least, span[2] + most
                priority, least, most = rule.priority, 0, 0
                span = spans.setdefault(from_number(store, priority), [1, 0, 0])
            factor = negated(store, rule.weight) if rule.kind == MAXIMIZE else rule.weight
            low, high = 0, factor
            if rule.kind != SOFT_RULE:
                low = multiplied(store, factor, store.entries[rule.body >> 1].low)
                high = multiplied(store, factor, store.entries[rule.body >> 1].high)
            if is_less(store, high, low):
                low, high = high, low
            if low < WIDE and high < WIDE:
                least, most = least + low, most + high
            else:
                span[1], span[2] = span[1] + from_number(store, low), span[2] + from_number(store, high)
            if kind_of(store, rule.body) != SUM:
                make_whole(store, span, factor)
                continue
            make_whole(store, span, multiplied(store, factor, constant_of(store, rule.body)))
            for at in range(count_in(store, rule.body)):
                make_whole(store, span, multiplied(store, factor, factor_of(store, rule.body, at)))
        if span is not None:
            span[1], span[2] = span[1] + least, span[2] + most
        return spans

    def used_slots(self, int slots):
        cdef Store store = self.store
        cdef int node, at
        cdef bytearray marks = bytearray(store.size), found = bytearray(slots)
        cdef char* is_reached = marks
        for at in range(self.size):
            is_reached[self.items[at].body >> 1] = is_reached[self.items[at].defined >> 1] = True
        for node in range(store.size - 1, 0, -1):  # A node comes after its inputs.
            if not is_reached[node]:
                continue
            if kind_of(store, 2 * node) in (FLAG, VARIABLE) and 0 <= store.entries[node].first < slots:
                found[store.entries[node].first] = True
            for at in range(count_in(store, 2 * node)):
                is_reached[input_of(store, 2 * node, at) >> 1] = True
        return found

    def conjuncts(self):
        cdef int number, at, body
        cdef array.array handles = array.array("i"), numbers = array.array("i")
        for number in range(self.size):
            body = self.items[number].body
            if self.items[number].kind == HARD_RULE or (
                self.items[number].kind == SOFT_RULE and is_less(self.store, 0, self.items[number].weight)
            ):
                if body & 1 or kind_of(self.store, body) != AND:
                    append_pair(handles, body, numbers, number)
                    continue
                for at in range(count_in(self.store, body)):
                    append_pair(handles, input_of(self.store, body, at), numbers, number)
        return handles, numbers


cdef inline int append_pair(array.array firsts, int first, array.array seconds, int second) except -1:
    array.extend_buffer(firsts, <char*>&first, 1)
    return array.extend_buffer(seconds, <char*>&second, 1)


cdef inline int make_whole(Store store, list span, Number price) except -1:
    if price >= WIDE:
        span[0] = lcm(span[0], from_number(store, price).denominator)
    return 0


cdef inline int checked(RuleBook rules, int number) except -1:
    if not 0 <= number < rules.size:
        raise IndexError(number)
    return number
