# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The value of any node under a solution. Answers are priced by this, and no engine uses it."""

from libc.stdlib cimport free

from ....core.store.store cimport *
from .nodes cimport Node, handle_of

from ....core.runtime.deadline import checkpoint

include "blame.pxi"

cdef enum:
    UNKNOWN, IS_WORD, IS_WIDE


cdef packed struct Known:
    int64_t word
    unsigned int blamed, listed  # the last visits of the two walks in blame.pxi
    char state


cdef class Evaluation:
    cdef Store store
    cdef list numbers
    cdef Known* known  # by node
    cdef int room
    cdef unsigned int visits
    cdef dict wide, picked

    def __init__(self, Store store=None, list numbers=None):
        self.store, self.numbers, self.wide, self.picked = store, numbers, {}, {}

    def __dealloc__(self):
        free(self.known)

    def __call__(self, value):
        if not isinstance(value, Node):
            return tuple([self(item) for item in value]) if isinstance(value, tuple) else value
        if self.store is None or not hasattr(value, "low") and (<Node>value).given is not None:
            if id(value) not in self.picked:
                self.picked[id(value)] = (value, value.evaluate(self))
            return self.picked[id(value)][1]
        cdef int handle = handle_of(self.store, value)
        self.make_room()
        if kind_of(self.store, handle) <= GLOBAL:
            return self.holds(handle)
        return self.outward(handle)

    def price(self, Rules rules):
        cdef int number
        cdef Rule rule
        broken, costing, amounts = [], [], []
        self.make_room()
        for number in range(rules.size):
            rule = rules.items[number]
            try:
                if not self.holds(rule.body if rule.kind == HARD_RULE else rule.defined):
                    broken.append(number)
                elif rule.kind != HARD_RULE:
                    if amount := int(not self.holds(rule.body)) if rule.kind == SOFT_RULE else self.exact(rule.body):
                        costing.append(number)
                        amounts.append(amount)
            except RecursionError as error:
                error.rule = number
                raise
        return broken, costing, amounts

    def blamed(self, Rules rules, int number):
        if not 0 <= number < rules.size:
            raise IndexError(number)
        self.make_room()
        return blamed(self, rules.items[number].body) if rules.items[number].kind <= SOFT_RULE else []

    cdef inline unsigned int new_visit(self) noexcept:
        self.visits += 1
        return self.visits

    cdef inline bint is_first_visit(self, int handle, unsigned int visit) noexcept:
        cdef bint is_first = self.known[handle >> 1].blamed != visit
        self.known[handle >> 1].blamed = visit
        return is_first

    cdef int make_room(self) except -1:
        """A record's meaning may add nodes to the store."""
        if self.room < self.store.size:
            self.known = <Known*>grown_by_node(self.store, self.known, &self.room, sizeof(Known))
        return 0

    cdef object outward(self, int handle):
        """A symbolic variable gives its value, and not the position of that."""
        if kind_of(self.store, handle) == VARIABLE and not domain_of(self.store, handle).is_numeric:
            return domain_of(self.store, handle).values[self.exact(handle)]
        return self.exact(handle)

    cdef object exact(self, int handle):
        if self.worked_out(handle) == IS_WORD:
            return self.known[handle >> 1].word
        return self.wide[handle >> 1]

    cdef bint holds(self, int handle) except -1:
        self.worked_out(handle)
        return self.known[handle >> 1].word != handle & 1

    cdef inline int worked_out(self, int handle) except -1:
        if self.known[handle >> 1].state == UNKNOWN:
            self.work_out(handle & ~1)
        return self.known[handle >> 1].state

    cdef int work_out(self, int handle) except -1:
        cdef Store store = self.store
        cdef int at, kind = kind_of(store, handle), count = count_in(store, handle), slot
        cdef Number constant = constant_of(store, handle)
        cdef int64_t word = 1
        if kind == AND or kind == OR:
            word = kind == AND
            for at in range(count):
                if self.holds(input_of(store, handle, at)) != word:
                    word = not word
                    break
        elif kind == IFF:
            word = self.holds(input_of(store, handle, 0)) == self.holds(input_of(store, handle, 1))
        elif kind == SAME:
            word = self.outward(input_of(store, handle, 0)) == self.outward(input_of(store, handle, 1))
        elif kind == IS or kind == REACHES:
            at = input_of(store, handle, 0)
            if self.worked_out(at) == IS_WORD and constant < WIDE:
                word = self.known[at >> 1].word == constant if kind == IS else self.known[at >> 1].word >= constant
            else:
                word = self.exact(at) == from_number(store, constant) if kind == IS else self.exact(at) >= from_number(store, constant)
        elif kind in (INEQUALITY, EQUALITY, SUM):
            total, bound = self.total(handle), from_number(store, constant)
            if kind == SUM:
                return self.keep(handle, total + bound)
            word = total >= bound if kind == INEQUALITY else total == bound
        elif kind == FLAG or kind == VARIABLE:
            if not 0 <= (slot := store.entries[handle >> 1].first) < len(self.numbers):
                raise KeyError(store.variables.name_at(handle))
            return self.keep(handle, self.numbers[slot])
        elif kind != TRUTH:
            checkpoint()
            value = record_of(store, handle).evaluate(self)
            return self.keep(handle, int(value) if type(value) is bool else value)
        self.known[handle >> 1].word, self.known[handle >> 1].state = word, IS_WORD
        return 0

    cdef int keep(self, int handle, value) except -1:
        cdef int64_t word = 0
        cdef bint is_word = read_word(value, &word)
        if not is_word:
            self.wide[handle >> 1] = value
        self.known[handle >> 1].word, self.known[handle >> 1].state = word, IS_WORD if is_word else IS_WIDE
        return 0

    cdef object total(self, int handle):
        cdef Store store = self.store
        cdef int at, term
        cdef int64_t words = 0, factor
        rest = 0
        for at in range(count_in(store, handle)):
            term, factor = input_of(store, handle, at), factor_of(store, handle, at)
            if (
                self.worked_out(term) == IS_WORD
                and is_half_word(factor)
                and is_half_word(self.known[term >> 1].word)
                and -WIDE < words < WIDE
            ):
                words += factor * self.known[term >> 1].word
            else:
                rest += from_number(store, factor) * self.exact(term)
        return rest + words
