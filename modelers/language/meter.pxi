# The count of what has been ground, and the loops that are running. budget.py judges them.

cdef struct Progress:
    int64_t rounds, done, spent_before


cdef class Meter:
    cdef public int64_t spent, next_check
    cdef public object folded  # the items of the ranges that stand in lists
    cdef Progress* loops
    cdef public int depth
    cdef int room
    cdef dict folds

    def __cinit__(self):
        self.folds, self.folded = {}, 0

    def __dealloc__(self):
        free(self.loops)

    cdef void write_off(self, int64_t units) noexcept:
        """What is spent only once says nothing of a loop's later rounds, so its end is projected without that."""
        cdef int at
        for at in range(self.depth):
            self.loops[at].spent_before += units

    def running(self):
        return [(self.loops[at].rounds, self.loops[at].done, self.loops[at].spent_before) for at in range(self.depth)]

    cdef inline int pay(self, int64_t units) except -1:
        self.spent += units
        if self.spent >= self.next_check:
            (<object>self).check()
        return 0

    cdef int enter_loop(self, int64_t rounds) except -1:
        cdef Progress* larger
        if self.depth == self.room:
            if (larger := <Progress*>realloc(self.loops, (self.room + 16) * sizeof(Progress))) is NULL:
                raise MemoryError
            self.loops, self.room = larger, self.room + 16
        self.loops[self.depth] = Progress(rounds, 0, self.spent)
        self.depth += 1
        return self.depth - 1

    cpdef tuple listed(self, tuple items):
        for item in items:
            if type(item) is range:
                self.folded += count_of(item)
        return items

    cdef object fold(self, text):
        """Strings that differ only in letter case or spaces give the same object."""
        if (found := self.folds.get(text)) is None:
            words = tuple(text.casefold().split())
            found = self.folds[text] = self.folds.setdefault(words, object())
        return found
