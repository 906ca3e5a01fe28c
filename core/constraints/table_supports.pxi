# A table: each literal in it is true only if, in some row that has it, all are. Each remembers its last such row.

cdef class TableSupports(Propagator):
    cdef int width, count
    cdef int* cells  # row by row
    cdef int* literals
    cdef int* supports  # of each literal, a position in its `rows`
    cdef Ints* rows

    def __init__(self, rows):
        rows_with = {}
        for number, row in enumerate(rows):
            for literal in row:
                rows_with.setdefault(literal, []).append(number)
        self.width, self.count = len(rows[0]), len(rows_with)
        self.cells, self.literals = self.copied([x for row in rows for x in row]), self.copied(list(rows_with))
        self.supports, self.rows = self.ints(self.count), self.vectors(self.count)
        for at, numbers in enumerate(rows_with.values()):
            for number in numbers:
                push(self.rows + <int>at, number)
        self.sides, self.priority = [literal ^ 1 for literal in rows_with], COSTLY

    cdef inline int false_in(self, Bounds bounds, int row) noexcept:
        """One of its literals, or `TRUE` if none is false."""
        cdef int at
        bounds.ticks += self.width
        for at in range(row * self.width, (row + 1) * self.width):
            if bounds.value[self.cells[at]] < 0:
                return self.cells[at]
        return TRUE

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int number, at, tried
        cdef Ints* rows
        for number in range(self.count):
            if bounds.value[self.literals[number]] < 0:
                continue
            rows, at, tried = self.rows + number, self.supports[number], 0
            while tried < rows.size and self.false_in(bounds, rows.items[at]) != TRUE:
                at, tried = (at + 1) % rows.size, tried + 1
            self.supports[number] = at
            if tried == rows.size:
                for at in range(rows.size):
                    bounds.note_true(self.false_in(bounds, rows.items[at]) ^ 1)
                if not self.deny(bounds, self.literals[number]):
                    return 0
        return 1
