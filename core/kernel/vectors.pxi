# The kernel's records, and growing arrays of them.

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
    int clause  # Its bits are flipped if the blocker is all the rest of it.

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
    BoundWatches* buckets  # Each has the watches for 2 ** shift thresholds, from the first on.
    int64_t first
    int shift, bucket_count
    Arcs arcs
    Addends sums
    Ints propagators


cdef inline int bucket_of(const Hooks* hooks, int64_t threshold) noexcept:
    return min(max(threshold - hooks.first, 0) >> hooks.shift, hooks.bucket_count - 1)


cdef void free_buckets(BoundWatches* buckets, int count) noexcept:
    cdef int at
    for at in range(count):
        free(buckets[at].items)
    free(buckets)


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
