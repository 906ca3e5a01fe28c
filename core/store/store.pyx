# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""A ground model as one graph in flat arrays. Equal nodes are one, and each knows its bounds.

The constructors fold what constants and bounds decide, so that no pass has to. The kinds of node that make up
nearly all of a large model lie here whole. A rarer one, such as a maximum or a global constraint, has its inputs
here and a record in Python, which says what it means.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, memcpy, memmove

from math import gcd, lcm

from ..runtime.deadline import checkpoint
from ..runtime.errors import Error

include "entries.pxi"
include "rule_table.pxi"

cdef enum:
    CHECK_EVERY = 4096  # requests for a node between looks at the clock
    DEEPEST = 4000  # The passes recurse, and this many of their frames fit a thread's stack.


cdef class Modelled:
    pass


cdef class Domain:
    """The values of a variable. They rise if they are whole numbers. If they are not, it is symbolic."""

    def __init__(self, values, is_flag=False):
        self.values, self.is_flag = values, is_flag
        if type(values) is range:
            self.is_numeric, self.positions, self.size = True, {}, -((values.start - values.stop) // values.step)
        else:
            self.is_numeric, self.size = all([type(value) is int for value in values]), len(values)
            self.positions = {value: at for at, value in enumerate(values)}
        if self.is_numeric and read_word(values[0], &self.low) and read_word(values[self.size - 1], &self.high):
            self.is_dense = self.size == <object>self.high - self.low + 1

    def __reduce__(self):
        return Domain, (self.values, self.is_flag)

    cpdef object position(self, value):
        if self.positions:
            found = self.positions.get(value)
            if found is not None and type(value) is int and isinstance(self.values[found], str):
                self.check_sole(value, found)
            return found
        value = getattr(value, "number", value)  # An amount of money stands for its number.
        return self.values.index(value) if isinstance(value, int) and value in self.values else None

    def check_sole(self, number, found):
        """A number equals that sum of money in every currency."""
        for other in self.values[found + 1 :]:
            if hash(other) == hash(number) and other == number:
                raise Error(f'{number} may mean "{self.values[found]}" or "{other}" here: give its currency')


cdef class Store(Table):
    def __init__(self, too_deep=""):
        self.wide, self.domains, self.records, self.too_deep = [], [], [], too_deep
        self.wide_places, self.record_handles = {}, {}
        self.entries[0].low, self.entries[0].high = 0, 1

    def __dealloc__(self):
        free(self.stack.items)

    def __reduce__(self):
        arrays = (<char*>self.entries)[: self.size * sizeof(Entry)], as_bytes(&self.addends)
        return Store, (self.too_deep,), (*arrays, self.wide, self.domains, self.records, self.variables)

    def __setstate__(self, state):
        entries, addends, self.wide, self.domains, self.records, self.variables = state
        restore(self, entries, addends)
        self.wide_places, self.record_handles = {x: WIDE + at for at, x in enumerate(self.wide)}, None

    cdef Number wide_number(self, value) except? -1:
        cdef int64_t word
        if value.denominator == 1 and read_word(value := int(value.numerator), &word):
            return word
        if (place := self.wide_places.get(value)) is None:
            place = self.wide_places[value] = WIDE + len(self.wide)
            self.wide.append(value)
        return place

    cdef int node(self, int kind, Number constant, int base) except -1:
        cdef int at, depth = 0, size = self.size
        for at in range(base, self.stack.size):
            depth = max(depth, self.entries[self.stack.items[at].handle >> 1].depth)
        if depth >= DEEPEST:
            raise Error(self.too_deep)
        cdef int node = self.find_or_append(kind, constant, self.stack.items + base, self.stack.size - base)
        if node == size:
            self.entries[node].depth, self.entries[node].high = depth + 1, 1
        self.stack.size = base
        self.requests += 1
        if not self.requests % CHECK_EVERY:
            checkpoint()
        return 2 * node

    cdef int add_domain(self, Domain domain) except -1:
        self.domains.append(domain)
        return len(self.domains) - 1

    cdef int variable(self, int place, int slot) except -1:
        cdef Domain domain = self.domains[place]
        cdef Number low = 0, high = 1
        if domain.is_dense:
            low, high = domain.low, domain.high
        elif domain.is_numeric:
            low, high = to_number(self, domain.values[0]), to_number(self, domain.values[domain.size - 1])
        cdef int node = self.append(FLAG if domain.is_flag else VARIABLE, place, NULL, 0)
        self.entries[node].first, self.entries[node].low, self.entries[node].high = slot, low, high
        return 2 * node

    cdef int record(self, record, int kind, low, high, int base) except -1:
        """An equal record keeps its node."""
        if self.record_handles is None:  # Records cannot be hashed while they are being unpickled.
            self.record_handles = {
                self.records[self.entries[node].constant]: 2 * node
                for node in range(self.size)
                if self.entries[node].kind in (GLOBAL, TERM)
            }
        if (known := self.record_handles.get(record)) is not None:
            self.stack.size = base
            return known
        cdef Number least = to_number(self, low), most = to_number(self, high)
        cdef int handle = self.node(kind, len(self.records), base)
        self.entries[handle >> 1].low, self.entries[handle >> 1].high = least, most
        self.records.append(record)
        self.record_handles[record] = handle
        return handle

    cdef int junction(self, int kind, int base) except -1:
        """A conjunction or a disjunction. Nested ones of the same kind are flattened, and repeats dropped."""
        cdef int at, inner, handle, end = self.stack.size, neutral = TRUE if kind == AND else FALSE
        for at in range(base, end):
            handle = self.stack.items[at].handle
            if handle == neutral ^ 1:
                self.stack.size = base
                return handle
            if not handle & 1 and kind_of(self, handle) == kind:
                for inner in range(count_in(self, handle)):
                    push_once(self, input_of(self, handle, inner), end)
            elif handle != neutral:
                push_once(self, handle, end)
        cdef int count = self.stack.size - end
        if count < 2:
            self.stack.size = base
            return self.stack.items[end].handle if count else neutral
        memmove(self.stack.items + base, self.stack.items + end, count * sizeof(Addend))
        self.stack.size = base + count
        return self.node(kind, 0, base)

    cdef int pair(self, int kind, int first, int second) except -1:
        """An equivalence, or two variables that are the same."""
        if first <= FALSE or second <= FALSE:
            return first ^ second
        push(&self.stack, first, 0)
        push(&self.stack, second, 0)
        return self.node(kind, 0, self.stack.size - 2)

    cdef int atom(self, int kind, int term, Number constant) except -1:
        push(&self.stack, term, 0)
        return self.node(kind, constant, self.stack.size - 1)

    cdef int takes(self, int variable, Number value) except -1:
        """That a numeric variable has this value."""
        cdef Domain domain = domain_of(self, variable)
        if not (domain.low <= value <= domain.high if domain.is_dense else domain.position(from_number(self, value)) is not None):
            return FALSE
        return TRUE if self.entries[variable >> 1].low == self.entries[variable >> 1].high else self.atom(IS, variable, value)

    cdef int64_t position(self, int variable, Number value) except -2:
        """In a short domain, or -1. A symbolic variable's values are their positions here."""
        cdef Domain domain = domain_of(self, variable)
        if domain.is_dense:
            return value - domain.low if domain.low <= value <= domain.high else -1
        if not domain.is_numeric:
            return value
        found = domain.position(from_number(self, value))
        return -1 if found is None else found

    cdef Number collect(self, int base) except? -1:
        """Leaves each node once, not negated, and with a factor that is not 0. Returns the constant that is left."""
        cdef int at, mark, handle, end = base
        cdef Number factor, constant = 0
        cdef Addend* items = self.stack.items
        for at in range(base, self.stack.size):
            handle, factor = items[at].handle, items[at].factor
            if handle & 1 and handle != FALSE or handle == TRUE:
                constant, factor = added(self, constant, factor), negated(self, factor)
            if handle <= FALSE:
                continue
            handle &= ~1
            mark = self.entries[handle >> 1].mark
            if base <= mark < end and items[mark].handle == handle:
                items[mark].factor = added(self, items[mark].factor, factor)
            else:
                items[end].handle, items[end].factor, self.entries[handle >> 1].mark = handle, factor, end
                end += 1
        self.stack.size = base
        for at in range(base, end):
            items[self.stack.size] = items[at]
            self.stack.size += items[at].factor != 0
        return constant

    cdef Number make_whole(self, int base, Number constant) except? -1:
        """Multiplies the factors and the constant by the least scale that leaves no fraction."""
        cdef int at
        scale = from_number(self, constant).denominator if constant >= WIDE else 1
        for at in range(base, self.stack.size):
            if self.stack.items[at].factor >= WIDE:
                scale = lcm(scale, from_number(self, self.stack.items[at].factor).denominator)
        cdef Number factor = to_number(self, scale)
        for at in range(base, self.stack.size if factor != 1 else base):
            self.stack.items[at].factor = multiplied(self, self.stack.items[at].factor, factor)
        return constant if factor == 1 else multiplied(self, constant, factor)

    cdef int span(self, const Addend* items, int count, Number* ends) except -1:
        """Adds the least and the greatest total to the two ends."""
        cdef int at
        cdef bint falls
        cdef const Entry* entry
        for at in range(count):
            entry, falls = self.entries + (items[at].handle >> 1), is_negative(self, items[at].factor)
            ends[falls] = added(self, ends[falls], multiplied(self, items[at].factor, entry.low))
            ends[not falls] = added(self, ends[not falls], multiplied(self, items[at].factor, entry.high))
        return 0

    cdef Number common_factor(self, int base) except? -1:
        cdef int at
        cdef Number found = 0, other
        for at in range(base, self.stack.size):
            other = self.stack.items[at].factor
            if found >= WIDE or other >= WIDE:
                found = to_number(self, gcd(from_number(self, found), from_number(self, other)))
            else:
                other = max(other, -other)
                while other:
                    found, other = other, found % other
            if found == 1:
                break
        return found

    cdef int inequality(self, int base, Number least) except -1:
        """Of whole addends that are collected."""
        cdef Number[2] ends = [0, 0]
        cdef int at
        self.span(self.stack.items + base, self.stack.size - base, ends)
        if not is_less(self, ends[0], least) or is_less(self, ends[1], least):
            self.stack.size = base
            return FALSE if is_less(self, ends[0], least) else TRUE
        cdef Number factor = self.common_factor(base)
        if factor != 1:
            for at in range(base, self.stack.size):
                self.stack.items[at].factor = floor_divided(self, self.stack.items[at].factor, factor)
            least = negated(self, floor_divided(self, negated(self, least), factor))
        cdef Addend only = self.stack.items[base]
        if self.stack.size > base + 1 or kind_of(self, only.handle) == TERM:
            return self.node(INEQUALITY, least, base)
        self.stack.size = base
        if kind_of(self, only.handle) == VARIABLE:
            only.handle = self.atom(REACHES, only.handle, least if only.factor > 0 else added(self, 1, negated(self, least)))
        return only.handle ^ (only.factor < 0)

    cdef int equality(self, int base, Number total) except -1:
        """Of whole addends that are collected."""
        cdef Number[2] ends = [0, 0]
        if self.stack.size == base:
            return FALSE if total else TRUE
        self.span(self.stack.items + base, self.stack.size - base, ends)
        cdef Number factor = self.common_factor(base)
        if (
            is_less(self, total, ends[0])
            or is_less(self, ends[1], total)
            or multiplied(self, floor_divided(self, total, factor), factor) != total
        ):
            self.stack.size = base
            return FALSE
        if self.stack.size > base + 1:
            return self.node(EQUALITY, total, base)
        cdef Addend only = self.stack.items[base]
        self.stack.size, total = base, floor_divided(self, total, only.factor)
        if kind_of(self, only.handle) <= GLOBAL:
            return only.handle ^ (total == 0)
        return self.takes(only.handle, total) if kind_of(self, only.handle) == VARIABLE else self.atom(IS, only.handle, total)

    cdef int sum(self, int base, Number constant) except -1:
        """Of addends that are collected."""
        cdef Number[2] ends = [constant, constant]
        self.span(self.stack.items + base, self.stack.size - base, ends)
        cdef int handle = self.node(SUM, constant, base)
        self.entries[handle >> 1].low, self.entries[handle >> 1].high = ends[0], ends[1]
        return handle


cdef inline int push_once(Store store, int handle, int base) except -1:
    cdef int at, mark = store.entries[handle >> 1].mark
    if base <= mark < store.stack.size and store.stack.items[mark].handle >> 1 == handle >> 1:
        for at in range(mark, store.stack.size):  # The mark is that of the first of its two signs.
            if store.stack.items[at].handle == handle:
                return 0
    else:
        store.entries[handle >> 1].mark = store.stack.size
    return push(&store.stack, handle, 0)
