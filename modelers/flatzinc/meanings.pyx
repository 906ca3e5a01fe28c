# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""How a predicate is applied, and the meanings of those that make up most of a file."""

cimport cython

from ...core.store.store cimport *
from ..model.meaning.building cimport (
    ABOVE, AT_LEAST, AT_MOST, BELOW, EQUAL, UNEQUAL, as_condition, compared, has_value, joined, negation, times, total_of
)
from ..model.meaning.nodes cimport Variable

from ...core.runtime.errors import Error
from ..model.meaning.arithmetic import multiplied as multiplied_numbers
from ..model.meaning.building import equivalence
from ..model.meaning.comparison import equal
from ..model.meaning.values import unwrapped

RELATIONS = {"eq": EQUAL, "ne": UNEQUAL, "le": AT_MOST, "lt": BELOW, "ge": AT_LEAST, "gt": ABOVE}


cpdef object condition_of(predicate, tuple values):
    signature, meaning, result = <tuple>predicate
    if result is None:
        return as_condition(meaning(*values))
    defined = []
    value = unwrapped(meaning(*values[:result], *values[result + 1 :]), defined)
    same = equivalence(values[result], value) if signature[result] == "b" else equal(values[result], value)
    return joined(AND, [*defined, same]) if defined else same


cdef object value_of(predicate, tuple others):
    return (<tuple>predicate)[1](*others)


@cython.final
cdef class Truth:
    cdef object predicate

    def __init__(self, predicate):
        self.predicate = predicate

    def __call__(self, *values):
        return condition_of(self.predicate, values)


@cython.final
cdef class Implied:
    cdef object predicate

    def __init__(self, predicate):
        self.predicate = predicate

    def __call__(self, *values):
        return joined(OR, (negation(values[len(values) - 1]), condition_of(self.predicate, values[: len(values) - 1])))


@cython.final
cdef class Comparing:
    cdef int relation

    def __init__(self, name):
        self.relation = RELATIONS[name]

    def __call__(self, *values):
        left, right = (weighted(values[0], values[1]), values[2]) if len(values) == 3 else values
        if self.relation > UNEQUAL or type(left) is not Variable or type(right) is not int:
            return compared(left, right, self.relation)
        return has_value(left, right) if self.relation == EQUAL else negation(has_value(left, right))


cpdef object weighted(tuple factors, tuple values):
    if len(factors) != len(values):
        raise Error(f"there are {len(factors)} coefficients for {len(values)} variables")
    return total_of(values, factors)


def product(a, b):
    return times(b, a) if type(a) is int else times(a, b) if type(b) is int else multiplied_numbers(a, b)


def clause(tuple positive, tuple negative):
    return joined(OR, [*positive, *[negation(value) for value in negative]])
