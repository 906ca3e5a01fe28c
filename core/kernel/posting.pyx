# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""Linear forms on the kernel's sides, and the cheapest way to say that one is not negative."""

cimport cython

from .propagator cimport Bounds, int64_t, when_true

from collections import namedtuple
from math import gcd

from ..runtime.errors import KernelError

TRUE = 0
LARGEST = 2**60  # of any sum; the kernel adds up a few of them at most

Form = namedtuple("Form", ("terms", "constant"))
cdef object new_tuple = tuple.__new__


cpdef object form_of(terms, constant=0):
    cdef dict net = {}
    cdef int side
    for coefficient, side in terms:
        key = side & ~1
        net[key] = net.get(key, 0) + (-coefficient if side & 1 else coefficient)
    return new_tuple(Form, (tuple([(c, side) if c > 0 else (-c, side + 1) for side, c in net.items() if c]), constant))


cpdef tuple true_fact(int literal):
    return literal, when_true(literal)


cpdef check_size(number):
    if abs(number) >= LARGEST:
        raise KernelError("these numbers are too large for machine words")


@cython.final
cdef class Poster:
    cdef readonly Bounds kernel
    cdef readonly set integers
    cdef dict aliases, totals, guards

    def __init__(self, kernel):
        self.kernel, self.integers, self.aliases, self.totals, self.guards = kernel, set(), {}, {}, {}

    cpdef int new_integer(self, low, high, bint is_ranked=False) except -1:
        check_size(max(-low, high))
        cdef int side = self.kernel.new_integer(low, high)
        self.kernel.set_ranked(side, is_ranked)
        self.integers.add(side >> 1)
        return side

    cpdef int64_t low(self, int side) noexcept:
        return self.kernel.floor[side]

    cpdef int64_t high(self, int side) noexcept:
        return -self.kernel.floor[side ^ 1]

    def magnitude(self, int side):
        return max(-self.low(side), self.high(side))

    cpdef tuple bounds(self, form):
        cdef int side
        terms, low = form
        high = low
        for coefficient, side in <tuple>terms:
            low, high = low + coefficient * self.low(side), high + coefficient * self.high(side)
        return low, high

    def form(self, value, list integer_sides, const int[::1] image):
        cdef int literal, side
        integers, literals, constant = value
        cdef list terms = [(coefficient, integer_sides[number]) for coefficient, number in <tuple>integers]
        for coefficient, literal in <tuple>literals:
            side = self.kernel.side_of(image[literal] if literal > 0 else -image[-literal])
            terms.append((coefficient, side))
            if side & 1:
                constant += coefficient
        return form_of(terms, constant)

    cpdef add_clause(self, literals):
        self.kernel.add_facts([true_fact(literal) for literal in literals])

    def guard(self, tuple unless):
        if len(unless) < 2:
            return unless[0] ^ 1 if unless else TRUE
        if (guard := self.guards.get(unless)) is None:
            guard = self.guards[unless] = self.kernel.new_flag()
            self.add_clause([guard, *unless])
            self.kernel.add_implications([guard] * len(unless), [literal ^ 1 for literal in unless])
        return guard

    def tie(self, int literal, int side, bound):
        self.kernel.add_facts([true_fact(literal ^ 1), (side, bound)])
        self.kernel.add_facts([true_fact(literal), (side ^ 1, 1 - bound)])

    cpdef require(self, form, int guard=0):
        cdef list terms = []
        cdef int side
        cdef int64_t low, high
        cdef bint are_units = True
        given, limit = form
        least = greatest = size = 0
        for coefficient, side in <tuple>given:
            low, high = self.low(side), self.high(side)
            if side >> 1 == guard >> 1:
                low = high = high if side == guard else low
            if low == high:
                limit += coefficient * low
                continue
            terms.append((coefficient, side ^ 1))
            are_units &= coefficient == 1
            least, greatest, size = least + coefficient * low, greatest + coefficient * high, size + coefficient * max(-low, high)
        if limit + greatest < 0:
            return self.add_clause([guard ^ 1])
        if limit + least >= 0:
            return
        if not are_units and (factor := gcd(*[term[0] for term in terms])) > 1:
            terms, limit, size = [(term[0] // factor, term[1]) for term in terms], limit // factor, size // factor
        check_size(size)
        if len(terms) == 1:
            self.kernel.add_facts([true_fact(guard ^ 1), (terms[0][1] ^ 1, -limit)])
        elif len(terms) == 2 and self.is_plain(terms[0]) and self.is_plain(terms[1]):
            self.kernel.add_precedence(terms[0][1], terms[1][1] ^ 1, -limit, guard)
        else:
            self.kernel.add_limit(terms, limit, guard)

    cdef bint is_plain(self, tuple term) except -1:
        return term[0] == 1 and <int>term[1] >> 1 in self.integers

    def sum_of(self, terms):
        form = form_of(terms)
        if len(form.terms) == 1 and self.is_plain(form.terms[0]):
            return form.terms[0][1]
        if (total := self.totals.get(form)) is None:
            low, high = self.bounds(form)
            total = self.totals[form] = self.new_integer(low, high)
            self.require(Form((*[(c, side ^ 1) for c, side in form.terms], (1, total)), 0))
        return total

    def side_for(self, form):
        terms, constant = form
        if len(terms) == 1 and not constant and self.is_plain(terms[0]):
            return terms[0][1]
        if (alias := self.aliases.get(form)) is None:
            low, high = self.bounds(form)
            alias = self.aliases[form] = self.new_integer(low, high)
            self.require(Form((*terms, (1, alias ^ 1)), constant))
            self.require(Form((*[(c, side ^ 1) for c, side in terms], (1, alias)), -constant))
        return alias
