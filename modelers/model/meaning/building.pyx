# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Conditions, sums and comparisons of numbers, from any values. Each is made in the store of its first node."""

from ....core.store.store cimport *
from .nodes cimport Condition, Linear, Node, Variable, handle_of, is_number, popped_sum, push_number, view

from ....core.runtime.errors import Error
from ...data.amounts import Amount
from ...data.records import simplest
from ...data.times import Time
from .values import described


cpdef object as_condition(value):
    if type(value) is bool or isinstance(value, Condition):
        return value
    if isinstance(value, int) and value in (0, 1):
        return bool(value)
    if type(value) is Variable and is_number(value) and (value.low, value.high) == (0, 1):
        return has_value(value, 1)
    raise Error(f"expected a condition, not {described(value)}").about(value)


cpdef object negation(value):
    condition = as_condition(value)
    if type(condition) is bool:
        return not condition
    cdef Store store = (<Node>condition).store
    return view(store, handle_of(store, condition) ^ 1)


cdef Store first_store(values):
    for value in values:
        if isinstance(value, Node):
            return (<Node>value).store
    return None


cdef object joined(int kind, values):
    """Of a list or a tuple."""
    cdef Store store = first_store(values)
    if store is None:
        truths = [as_condition(value) for value in values]
        return all(truths) if kind == AND else any(truths)
    cdef int handle, base = store.stack.size
    for value in values:
        handle = handle_of(store, as_condition(value))
        push(&store.stack, handle, 0)
    return view(store, store.junction(kind, base))


def conjunction(values):
    return joined(AND, list(values))


def disjunction(values):
    return joined(OR, list(values))


def implication(premise, conclusion):
    return joined(OR, (negation(premise), conclusion))


def equivalence(left, right):
    a, b = as_condition(left), as_condition(right)
    cdef Store store = first_store((a, b))
    return a == b if store is None else view(store, store.pair(IFF, handle_of(store, a), handle_of(store, b)))


def exclusion(left, right):
    return negation(equivalence(left, right))


cdef inline object as_addend(value):
    if is_number(value):
        return value
    if type(value) is Amount:
        return value.number
    advice = "; minutes(t) makes it one" if type(value) is Time else ""
    raise Error(f"expected a number, not {described(value)}{advice}").about(value)


cdef object total_of(values, factors):
    """Of a list or a tuple. With no factors, each is 1."""
    cdef Store store = first_store(values)
    cdef Py_ssize_t at = 0
    if store is None:
        total = 0
        for value in values:
            total += as_addend(value) if factors is None else as_addend(value) * factors[at]
            at += 1
        return total if type(total) is int else simplest(total)
    cdef int base = store.stack.size
    for value in values:
        push_number(store, as_addend(value), 1 if factors is None else to_number(store, factors[at]))
        at += 1
    return popped_sum(store, base, store.collect(base))


def combination(addends):
    pairs = list(addends)
    return total_of([value for value, _ in pairs], [factor for _, factor in pairs])


def plus(*values):
    return total_of(values, None)


def minus(left, right):
    return total_of((left, right), (1, -1))


cpdef object times(value, factor):
    if not isinstance(value, Node):
        return total_of((value,), (factor,))
    cdef Store store = (<Node>value).store
    cdef int base = store.stack.size
    if type(factor) is int and factor == 1 and (type(value) is Linear or type(value) is Variable and is_number(value)):
        return value
    push_number(store, as_addend(value), to_number(store, factor))
    return popped_sum(store, base, store.collect(base))


def as_number(value):
    return value if type(value) is int or type(value) is Linear else times(value, 1)


cpdef object has_value(variable, value):
    cdef Store store = (<Variable?>variable).store
    cdef int handle = (<Node>variable).handle
    cdef Domain domain = domain_of(store, handle)
    cdef int64_t word
    if domain.is_numeric and read_word(value, &word):
        return view(store, store.takes(handle, word))
    if (position := domain.position(value)) is None:
        return False
    if domain.is_numeric:
        return view(store, store.takes(handle, to_number(store, domain.values[position])))
    return len(domain.positions) == 1 or view(store, store.atom(IS, handle, position))


def reaches(Node term, least):
    return view(term.store, term.store.atom(REACHES, handle_of(term.store, term), to_number(term.store, least)))


def same(Node a, b):
    return view(a.store, a.store.pair(SAME, a.handle, handle_of(a.store, b)))


def new_flag(Store store):
    return view(store, store.variable(store.variables.flags, NO_SLOT))


cdef object compared(a, b, int relation):
    """Of two numbers."""
    cdef Store store = first_store((a, b))
    if store is None:
        a, b = as_addend(a), as_addend(b)
        return (a == b, a != b, a >= b, a > b, a <= b, a < b)[relation]
    if relation >= AT_MOST:
        a, b, relation = b, a, relation - (AT_MOST - AT_LEAST)
    elif relation <= UNEQUAL and not isinstance(a, Node):
        a, b = b, a
    cdef int base = store.stack.size
    push_number(store, as_addend(a), 1)
    push_number(store, as_addend(b), -1)
    return view(store, compare_on_stack(store, base, relation))


cdef int compare_on_stack(Store store, int base, int relation) except -1:
    """That the addends from `base` on are equal to 0, unequal to it, at least 0, or above it."""
    cdef Number bound = negated(store, store.make_whole(base, store.collect(base)))
    if relation <= UNEQUAL:
        return store.equality(base, bound) ^ (relation == UNEQUAL)
    return store.inequality(base, added(store, bound, relation == ABOVE))


def weighted(list values, list factors):
    return total_of(values, factors)


def pairwise_in_bulk(list lefts, list rights, str symbol, general):
    cdef int relation = {"==": EQUAL, "!=": UNEQUAL, ">=": AT_LEAST, ">": ABOVE, "<=": AT_MOST, "<": BELOW}.get(symbol, -1)
    cdef bint is_sum = symbol in ("+", "-"), is_product = symbol == "*", is_junction = symbol in ("&", "|")
    cdef tuple signs = (1, -1 if symbol == "-" else 1)
    cdef int junction = AND if symbol == "&" else OR
    cdef list made = []
    for a, b in zip(lefts, rights):
        found = None
        if 0 <= relation <= UNEQUAL and type(a) is Variable and (type(b) is int or type(b) is str):
            atom = has_value(a, b)
            found = None if type(atom) is bool else atom if relation == EQUAL else negation(atom)
        elif not is_number(a) or not is_number(b):
            pass
        elif is_sum:
            found = total_of((a, b), signs)
        elif is_product and (type(a) is int or type(b) is int):
            found = times(b, a) if type(a) is int else times(a, b)
        elif isinstance(a, (Condition, bool)) and isinstance(b, (Condition, bool)):
            found = joined(junction, (a, b)) if is_junction else None
        elif relation >= 0:
            found = compared(a, b, relation)
        made.append(general(a, b) if found is None else found)
    return made


def numbers_equal(a, b):
    return compared(a, b, EQUAL)


def number_at_least(a, b, bint strictly):
    return compared(a, b, ABOVE if strictly else AT_LEAST)
