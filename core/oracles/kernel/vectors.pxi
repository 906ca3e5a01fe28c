# The kernel's records, and growing arrays of them.
#
# Variable n has two sides: 2n is its value, and 2n + 1 is minus its value. So every bound is a lower bound
# of some side. A Boolean is a variable from 0 to 1, and its literals are its sides: true when at their highest.

from libc.string cimport memmove, memset

cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address)
    #endif
    """
    void prefetch(const void* address) noexcept


cdef enum:
    TRUE = 0  # variable 0 is always 1
    FALSE = 1


cdef struct Fact:  # that a side is at least a bound
    int64_t bound
    int side
    int event  # in an explanation, the one that made it true

cdef struct Facts:
    Fact* items
    int size
    int room


cdef struct Watch:
    int blocker  # a literal of the clause; while it is true, the clause need not be read
    int clause

cdef struct Watches:
    Watch* items
    int size
    int room


cdef struct BoundWatch:
    int64_t threshold  # from which the watched fact is false
    int64_t blocker_bound
    int blocker
    int clause

cdef struct BoundWatches:
    BoundWatch* items
    int size
    int room


cdef struct Arc:  # one of a precedence's two directions: if `guard`, then `head` is at least `tail` + `gap`
    int64_t gap
    int tail
    int head
    int guard
    int number

cdef struct Arcs:
    Arc* items
    int size
    int room


cdef struct Addend:
    int64_t coefficient
    int owner  # within a sum, the side; within a side's occurrences, the sum

cdef struct Addends:
    Addend* items
    int size
    int room


cdef struct Sum:  # if `guard`, then the terms add up to a limit at most
    int64_t slack  # the limit, less the terms at their lower bounds
    int64_t largest  # of the reaches
    int64_t spare  # the slack before any decision
    int64_t used_at  # of a learnt one, the last conflict that it had a part in; else 0
    Addend* terms
    int64_t* reaches  # how far each term can rise, falling
    int size
    int guard
    bint is_queued


cdef struct Hooks:  # what a side wakes when it rises, besides clauses of Booleans
    BoundWatches watches
    Arcs arcs
    Addends sums
    Ints propagators


cdef void* resized(void* items, Py_ssize_t count, Py_ssize_t size) except NULL:
    cdef void* moved = realloc(items, count * size + 1)
    if moved is NULL:
        raise MemoryError
    return moved


cdef void* enlarged(void* items, int* room, Py_ssize_t size) except NULL:
    if room[0] > 1 << 29:
        raise MemoryError
    items = resized(items, 2 * room[0] + 4, size)
    room[0] = 2 * room[0] + 4
    return items


cdef inline int push_fact(Facts* vector, int side, int64_t bound, int event) except -1:
    if vector.size == vector.room:
        vector.items = <Fact*>enlarged(vector.items, &vector.room, sizeof(Fact))
    vector.items[vector.size] = Fact(bound, side, event)
    vector.size += 1
    return 0


cdef inline int push_watch(Watches* vector, int blocker, int clause) except -1:
    if vector.size == vector.room:
        vector.items = <Watch*>enlarged(vector.items, &vector.room, sizeof(Watch))
    vector.items[vector.size] = Watch(blocker, clause)
    vector.size += 1
    return 0


cdef inline int push_bound_watch(BoundWatches* vector, BoundWatch watch) except -1:
    if vector.size == vector.room:
        vector.items = <BoundWatch*>enlarged(vector.items, &vector.room, sizeof(BoundWatch))
    vector.items[vector.size] = watch
    vector.size += 1
    return 0


cdef int push_arc(Arcs* vector, Arc arc) except -1:
    if vector.size == vector.room:
        vector.items = <Arc*>enlarged(vector.items, &vector.room, sizeof(Arc))
    vector.items[vector.size] = arc
    vector.size += 1
    return 0


cdef int push_addend(Addends* vector, int64_t coefficient, int owner) except -1:
    if vector.size == vector.room:
        vector.items = <Addend*>enlarged(vector.items, &vector.room, sizeof(Addend))
    vector.items[vector.size] = Addend(coefficient, owner)
    vector.size += 1
    return 0


cdef inline int64_t when_true(int literal) noexcept:
    """The bound that a Boolean's side has when it is true."""
    return 1 - (literal & 1)
