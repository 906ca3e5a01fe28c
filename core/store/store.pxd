# The store's layout, and the arithmetic that every pass inlines. store.pyx says what it all means.

from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

# A number is itself while it fits 62 bits. Any other, be it wider or a fraction, is WIDE plus its place in a list.
ctypedef int64_t Number

cdef extern from *:
    """
    #define GMAXSAT_WIDE ((int64_t)1 << 62)
    """
    const int64_t WIDE "GMAXSAT_WIDE"

cdef enum:
    # The handle of a node is twice its number, plus 1 if it is a condition and negated.
    TRUE = 0
    FALSE = 1

    # The kinds of node. Those up to GLOBAL are conditions.
    TRUTH = 0
    FLAG = 1  # a Boolean variable
    IS = 2  # Its input equals the constant. For a symbolic variable, that is a position in its domain.
    REACHES = 3  # Its input is at least the constant.
    SAME = 4  # Two variables, of which one is symbolic, are equal.
    AND = 5
    OR = 6
    IFF = 7
    INEQUALITY = 8  # The total of its addends is at least the constant.
    EQUALITY = 9
    GLOBAL = 10  # The constant is the place of its record.
    VARIABLE = 11  # Of this and of a flag, the constant is the place of its domain, and `first` is its slot.
    SUM = 12  # the total, plus the constant
    TERM = 13  # a function of other nodes; it has a record, like a global

    NO_SLOT = -1  # of a variable that is none of the user's

    # The kinds of rule.
    HARD_RULE = 0
    SOFT_RULE = 1
    MINIMIZE = 2
    MAXIMIZE = 3


cdef packed struct Addend:
    Number factor
    int handle


cdef struct Addends:
    Addend* items
    int size, room


cdef struct Entry:
    Number constant, low, high
    int first, count  # of its addends
    unsigned int hash
    int mark  # where it may stand on the stack, which is believed only if it does stand there
    unsigned short depth
    unsigned char kind


cdef packed struct Rule:
    Number weight, priority
    int body, defined, statement, line
    unsigned char kind


cdef class Modelled:
    pass


cdef class Domain:
    cdef readonly object values, size
    cdef readonly dict positions
    cdef readonly bint is_flag, is_numeric
    cdef bint is_dense  # Its values are all the machine words from `low` to `high`.
    cdef int64_t low, high
    cpdef object position(self, value)


cdef class Table:
    cdef Entry* entries
    cdef readonly int size
    cdef int room
    cdef Addends addends
    cdef int* slots
    cdef unsigned int mask, hashed
    cdef int append(self, int kind, Number constant, const Addend* items, int count) except -1
    cdef int find_or_append(self, int kind, Number constant, const Addend* items, int count) except -1
    cdef int rehash(self, unsigned int slots) except -1


cdef class Store(Table):
    cdef Addends stack  # The constructors below take their operands from its top, from `base` on, and pop them.
    cdef list wide, domains, records
    cdef dict wide_places, record_handles
    cdef public object variables  # It knows the names.
    cdef object too_deep
    cdef unsigned int requests

    cdef Number wide_number(self, value) except? -1
    cdef int node(self, int kind, Number constant, int base) except -1
    cdef int add_domain(self, Domain domain) except -1
    cdef int variable(self, int domain, int slot) except -1
    cdef int record(self, record, int kind, low, high, int base) except -1
    cdef int junction(self, int kind, int base) except -1
    cdef int pair(self, int kind, int first, int second) except -1
    cdef int atom(self, int kind, int term, Number constant) except -1
    cdef int takes(self, int variable, Number value) except -1
    cdef int64_t position(self, int variable, Number value) except -2
    cdef Number collect(self, int base) except? -1
    cdef Number make_whole(self, int base, Number constant) except? -1
    cdef int span(self, const Addend* items, int count, Number* ends) except -1
    cdef Number common_factor(self, int base) except? -1
    cdef int inequality(self, int base, Number least) except -1
    cdef int equality(self, int base, Number total) except -1
    cdef int sum(self, int base, Number constant) except -1


cdef class Rules:
    cdef readonly Store store
    cdef Rule* items
    cdef readonly int size
    cdef int room
    cdef readonly int changes  # It grows whenever a cost does.
    cdef int add(self, Rule rule) except -1


cdef inline int push(Addends* stack, int handle, Number factor) except -1:
    cdef Addend* moved
    if stack.size == stack.room:
        moved = <Addend*>realloc(stack.items, (stack.room + <size_t>stack.room // 2 + 64) * sizeof(Addend)) if stack.room < 1 << 30 else NULL
        if moved is NULL:
            raise MemoryError
        stack.items, stack.room = moved, stack.room + stack.room // 2 + 64
    stack.items[stack.size].handle, stack.items[stack.size].factor = handle, factor
    stack.size += 1
    return 0


cdef inline int kind_of(Store store, int handle) noexcept:
    return store.entries[handle >> 1].kind


cdef inline int count_in(Store store, int handle) noexcept:
    return store.entries[handle >> 1].count


cdef inline Number constant_of(Store store, int handle) noexcept:
    return store.entries[handle >> 1].constant


cdef inline int input_of(Store store, int handle, int at) noexcept:
    return store.addends.items[store.entries[handle >> 1].first + at].handle


cdef inline Number factor_of(Store store, int handle, int at) noexcept:
    return store.addends.items[store.entries[handle >> 1].first + at].factor


cdef inline Domain domain_of(Store store, int variable):
    return <Domain>store.domains[store.entries[variable >> 1].constant]


cdef inline object record_of(Store store, int handle):
    return store.records[store.entries[handle >> 1].constant]


cdef extern from "Python.h":
    long long PyLong_AsLongLongAndOverflow(object, int*) except? -1


cdef inline bint read_word(value, int64_t* word) except -1:
    """Whether it is an `int` that fits a number by itself."""
    cdef int overflow
    if type(value) is not int:
        return False
    word[0] = PyLong_AsLongLongAndOverflow(value, &overflow)
    return not overflow and -WIDE < word[0] < WIDE


cdef inline Number to_number(Store store, value) except? -1:
    cdef int64_t word
    return word if read_word(value, &word) else store.wide_number(value)


cdef inline object from_number(Store store, Number number):
    if number < WIDE:
        return number
    return store.wide[number - WIDE]


cdef inline Number added(Store store, Number a, Number b) except? -1:
    if a < WIDE and b < WIDE and -WIDE < a + b < WIDE:
        return a + b
    return to_number(store, from_number(store, a) + from_number(store, b))


cdef inline bint is_half_word(int64_t number) noexcept:
    return -0x7FFFFFFF <= number <= 0x7FFFFFFF


cdef inline Number multiplied(Store store, Number a, Number b) except? -1:
    if is_half_word(a) and is_half_word(b):
        return a * b
    return to_number(store, from_number(store, a) * from_number(store, b))


cdef inline Number negated(Store store, Number a) except? -1:
    return -a if a < WIDE else to_number(store, -from_number(store, a))


cdef inline Number floor_divided(Store store, Number a, Number b) except? -1:
    if a < WIDE and b < WIDE and a >= 0 and b > 0:
        return a // b
    if b == 1 and a < WIDE or b == -1 and a < WIDE:
        return a * b
    return to_number(store, from_number(store, a) // from_number(store, b))


cdef inline bint is_less(Store store, Number a, Number b) except -1:
    return a < b if a < WIDE and b < WIDE else from_number(store, a) < from_number(store, b)


cdef inline bint is_negative(Store store, Number a) except -1:
    return is_less(store, a, 0)


cdef inline void* grown_by_node(Store store, void* table, int* room, size_t item_size) except NULL:
    """A pass's own table, with zeros for every node that the store has gained."""
    cdef void* larger = calloc(2 * <size_t>store.size, item_size)
    if larger is NULL:
        raise MemoryError
    if room[0]:
        memcpy(larger, table, room[0] * item_size)
    free(table)
    room[0] = 2 * store.size
    return larger
