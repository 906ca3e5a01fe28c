# cython: boundscheck=False, wraparound=False, cdivision=True
# All that a propagator or a brancher knows of the kernel, and the kernel of them.
#
# Variable n has two sides: 2n is its value, and 2n + 1 is minus its value. So every bound is a lower bound
# of some side. A Boolean is a variable from 0 to 1, and its literals are its sides: true when at their highest.

from ..runtime.owner cimport *

cdef enum:
    TRUE = 0  # Variable 0 is always 1.
    FALSE = 1

cdef enum:  # A propagator runs only once all those of an earlier priority are done.
    CHEAP = 0
    COSTLY = 1
    LAST = 2
    PRIORITIES = 3


cdef struct Fact:  # The side is at least the bound.
    int64_t bound
    int side
    int event  # In an explanation, this event made it true.

cdef struct Facts:
    Fact* items
    int size
    int room


cdef inline void* resized(void* items, Py_ssize_t count, Py_ssize_t size) except NULL:
    cdef void* moved = realloc(items, count * size + 1)
    if moved is NULL:
        raise MemoryError
    return moved


cdef void* enlarged(void* items, int* room, Py_ssize_t size) except NULL


cdef inline int push_fact(Facts* vector, int side, int64_t bound, int event) except -1:
    if vector.size == vector.room:
        vector.items = <Fact*>enlarged(vector.items, &vector.room, sizeof(Fact))
    vector.items[vector.size] = Fact(bound, side, event)
    vector.size += 1
    return 0


cdef inline int64_t when_true(int literal) noexcept:
    """The bound that a Boolean's side has when it is true."""
    return 1 - (literal & 1)


cdef struct Text:
    char* letters
    Py_ssize_t size, room


cdef class ProofLog:
    cdef Text lines  # These are whole steps.
    cdef Text sum  # It is a sum of rows that is being written, in reverse Polish notation.
    cdef list names
    cdef int64_t* units
    cdef int unit_room
    cdef bint has_failed
    cdef readonly int64_t last  # the number of the last step
    cdef public int64_t limit  # the step that limits the cost, or 0

    cdef bint make_room(self, Text* text, Py_ssize_t more) noexcept
    cdef void put_letters(self, Text* text, const char* letters, Py_ssize_t count) noexcept
    cdef void put(self, Text* text, const char* words) noexcept
    cdef void put_number(self, Text* text, int64_t number) noexcept
    cdef void put_literal(self, Text* text, int literal) noexcept
    cdef void put_member(self, int literal) noexcept
    cdef int64_t close_clause(self) noexcept
    cdef void add_times(self, int64_t factor) noexcept
    cdef int64_t close_sum(self) noexcept
    cdef void forget_range(self, int64_t first, int64_t end) noexcept
    cdef int64_t unit(self, int literal) noexcept
    cdef void fix(self, int literal) noexcept
    cdef str taken_sum(self)


cdef class Bounds(Owner):
    cdef public ProofLog log  # It is None unless a proof is written, which only a kernel of Booleans can do.
    cdef int64_t* low  # by side
    cdef int64_t* floor  # by side: `low` before any decision
    cdef signed char* value  # by literal: 1, -1 or 0
    cdef Facts reasons  # These are the reasons that were written out, each closed by its length and its author.
    cdef int open_reason  # Those of the next inference start here.
    cdef int64_t ticks  # A propagator adds the work that it does.

    cdef int lift_eagerly(self, int side, int64_t bound, int author) except -1
    cdef int lift_lazily(self, int side, int64_t bound, int author) except -1
    cdef int64_t low_when(self, int side, int event) noexcept
    cdef int call_back_on_backjump(self, int author) except -1
    cdef int next_event(self) noexcept
    cdef int level(self) noexcept

    cdef inline int64_t high(self, int side) noexcept:
        return -self.low[side ^ 1]

    cdef inline int cite(self, int side, int64_t bound) except -1:
        """The next inference, or the one that is being explained, rests on this true fact."""
        return push_fact(&self.reasons, side, bound, 0) if bound > self.floor[side] else 0

    cdef inline int cite_true(self, int literal) except -1:
        return self.cite(literal, when_true(literal))

    cdef inline int cite_low(self, int side) except -1:
        return self.cite(side, self.low[side])


cdef class Propagator(Owner):
    cdef readonly list sides  # These wake it when they rise.
    cdef int priority, guard, number
    cdef bint is_queued, is_entailed
    cdef bint is_selective  # It is woken only if it `hears` the side that rose.

    cdef int propagate(self, Bounds bounds) except -1
    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1
    cdef int hears(self, Bounds bounds, int side) except -1
    cdef void backjumped(self) noexcept
    cdef int* copied(self, sides) except NULL

    cdef inline int infer(self, Bounds bounds, int side, int64_t bound) except -1:
        """Raise a side, for the facts that have been cited. Gives 1, or 0 on a conflict."""
        if bound <= bounds.low[side]:
            bounds.reasons.size = bounds.open_reason
            return 1
        bounds.cite_true(self.guard)
        return bounds.lift_eagerly(side, bound, self.number)

    cdef inline int infer_lazily(self, Bounds bounds, int side, int64_t bound) except -1:
        """The same with no facts. `explain` is asked for them if a conflict comes to need them."""
        return bound <= bounds.low[side] or bounds.lift_lazily(side, bound, self.number)

    cdef inline int deny(self, Bounds bounds, int literal) except -1:
        return self.infer(bounds, literal ^ 1, when_true(literal ^ 1))

    cdef inline int refute(self, Bounds bounds) except -1:
        return self.deny(bounds, TRUE)

    cdef inline int retire(self, Bounds bounds) except -1:
        """The constraint can no longer fail, so nothing wakes it until this level is undone."""
        self.is_entailed = True
        bounds.call_back_on_backjump(self.number)
        return 1


cdef class Brancher(Owner):
    cdef int choose(self, Bounds bounds, Fact* decision) except -1
    cdef int advice(self, Bounds bounds, int variable, int64_t pivot) noexcept
    cdef void backjumped(self) noexcept
