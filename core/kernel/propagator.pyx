# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""What the kernel and a propagator each have to provide. propagator.pxd has the rest of their interface."""

include "proof_log.pxi"


cdef void* enlarged(void* items, int* room, Py_ssize_t size) except NULL:
    if room[0] > 1 << 29:
        raise MemoryError
    items = resized(items, 2 * room[0] + 4, size)
    room[0] = 2 * room[0] + 4
    return items


cdef class Bounds(Owner):
    """The kernel's variables, as a propagator sees them."""

    cdef int lift_eagerly(self, int side, int64_t bound, int author) except -1:
        raise NotImplementedError

    cdef int lift_lazily(self, int side, int64_t bound, int author) except -1:
        raise NotImplementedError

    cdef int64_t low_when(self, int side, int event) noexcept:
        """The side's bound just before that event."""
        return self.floor[side]

    cdef int call_back_on_backjump(self, int author) except -1:
        """That propagator's `backjumped` is called once, when the present level is undone."""
        raise NotImplementedError

    cdef int next_event(self) noexcept:
        return 0

    cdef int level(self) noexcept:
        """The number of decisions."""
        return 0


cdef class Propagator(Owner):
    """It runs while its guard is true. The guard is added to each of its reasons."""

    cdef int propagate(self, Bounds bounds) except -1:
        """Gives 1, or 0 on a conflict. With all its variables fixed, it must find any conflict."""
        raise NotImplementedError

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        """Cite facts from before the event that give this bound, which may be weaker than the one inferred."""
        raise NotImplementedError

    cdef int hears(self, Bounds bounds, int side) except -1:
        """Whether it has to run, now that this side has risen."""
        return 1

    cdef void backjumped(self) noexcept:
        self.is_entailed = False

    cdef int* copied(self, sides) except NULL:
        cdef int* copy = self.ints(len(sides))
        cdef int at
        for at in range(len(sides)):
            copy[at] = sides[at]
        return copy


cdef class Brancher(Owner):
    """It takes turns with the kernel's own choice by activity, a restart at a time."""

    cdef int choose(self, Bounds bounds, Fact* decision) except -1:
        """Gives 1 with a fact that is neither true nor false, or 0 to leave the choice to the kernel."""
        return 0

    cdef int advice(self, Bounds bounds, int variable, int64_t pivot) noexcept:
        """Of a variable that the kernel chose: 1 if it should reach the pivot, 0 if not, and -1 for no opinion."""
        return -1

    cdef void backjumped(self) noexcept:
        pass
