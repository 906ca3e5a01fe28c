# A table, by simple tabular reduction (Ullmann 2007): it keeps the rows that can still match. A literal that none
# of them has is false, and a number lies between their least and greatest cells. The reason is why the others died.

cdef int64_t FAR = 1LL << 62


cdef struct Column:
    int side  # It is -1 if the column has literals.
    int first, count  # of its literals
    int64_t state  # how many values it had when it last killed rows; -1 after a backjump


cdef class LiveRows(Propagator):
    cdef object given  # It owns the cells.
    cdef const int64_t* cells
    cdef Column* columns
    cdef int width, row_count, live_count, stamp
    cdef int* live  # the rows, those that have died last
    cdef Ints* earlier_counts  # one for each callback that is due
    cdef Fact* causes  # by row that has died; the `event` is a place among the stamps
    cdef int* literals
    cdef int* stamps  # by literal, and then two for each column
    cdef int64_t* strongest  # likewise: the bound that an explanation needs
    cdef int literal_count
    cdef bint has_run  # before any decision, so that only the death of a row can tell it more
    cdef dict columns_of  # by literal that it has made true: the column and the position that were denied

    def __init__(self, list columns, array.array cells):
        cdef int at
        self.given, self.cells, self.width = cells, <const int64_t*>cells.data.as_voidptr, len(columns)
        self.row_count = self.live_count = len(cells) // self.width
        self.columns, self.sides, self.columns_of, literals = <Column*>self.zeroed(self.width, sizeof(Column)), [], {}, []
        for at, column in enumerate(columns):
            if isinstance(column, list):
                self.columns[at] = Column(-1, len(literals), len(column), -1)
                literals += column
                self.sides += [literal ^ 1 for literal in column]
            else:
                self.columns[at] = Column(column, 0, 0, -1)
                self.sides += [column, column ^ 1]
        self.literals, self.literal_count = self.copied(literals), len(literals)
        self.stamps, self.strongest = self.ints(len(literals) + 2 * self.width), self.longs(len(literals) + 2 * self.width)
        self.live, self.earlier_counts = self.ints(self.row_count), self.vectors(1)
        for at in range(self.row_count):
            self.live[at] = at
        self.causes, self.priority = <Fact*>self.zeroed(self.row_count, sizeof(Fact)), COSTLY

    cdef void backjumped(self) noexcept:
        cdef int at
        for at in range(self.width):
            self.columns[at].state = -1
        self.earlier_counts.size -= 1
        self.live_count = self.earlier_counts.items[self.earlier_counts.size]

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at, known = self.live_count
        push(self.earlier_counts, known)
        bounds.call_back_on_backjump(self.number)
        for at in range(self.width):
            self.reduce_by(bounds, at)
        if self.live_count == known and self.has_run:
            return 1
        self.has_run |= not bounds.level()
        if not self.live_count:
            self.cite_deaths(bounds, 0, -FAR, FAR)
            return self.refute(bounds)
        for at in range(self.width):
            if not (self.deny_unsupported(bounds, at) if self.columns[at].side < 0 else self.narrow(bounds, at)):
                return 0
        return 1

    cdef bint may_kill(self, Bounds bounds, int number) noexcept:
        """Whether the column has lost a value, if that is quicker to see than its rows are."""
        cdef Column* column = self.columns + number
        cdef int64_t state = 0
        cdef int at
        if column.count > self.live_count:
            return True
        for at in range(column.first, column.first + column.count):
            state += bounds.value[self.literals[at]] >= 0
        state = state if column.side < 0 else bounds.high(column.side) - bounds.low[column.side] + 1
        state, column.state = column.state - state, state
        return state != 0

    cdef void reduce_by(self, Bounds bounds, int number) noexcept:
        cdef Column column = self.columns[number]
        cdef int at, row, place
        cdef int64_t cell
        if not self.may_kill(bounds, number):
            return
        bounds.ticks += 2 * self.live_count
        for at in range(self.live_count - 1, -1, -1):
            row = self.live[at]
            cell = self.cells[<Py_ssize_t>row * self.width + number]
            if column.side < 0 and bounds.value[self.literals[column.first + cell]] < 0:
                place = column.first + cell
                self.causes[row] = Fact(when_true(self.literals[place] ^ 1), self.literals[place] ^ 1, place)
            elif column.side >= 0 and cell < bounds.low[column.side]:
                self.causes[row] = Fact(cell + 1, column.side, self.literal_count + 2 * number)
            elif column.side >= 0 and cell > bounds.high(column.side):
                self.causes[row] = Fact(1 - cell, column.side ^ 1, self.literal_count + 2 * number + 1)
            else:
                continue
            self.live_count -= 1
            self.live[at], self.live[self.live_count] = self.live[self.live_count], row

    cdef int deny_unsupported(self, Bounds bounds, int number) except -1:
        cdef Column column = self.columns[number]
        cdef int at, literal
        self.stamp += 1
        cdef int supported = self.stamp
        for at in range(self.live_count):
            self.stamps[column.first + self.cells[<Py_ssize_t>self.live[at] * self.width + number]] = supported
        bounds.ticks += column.count + 2 * self.live_count
        cdef list denied = [at for at in range(column.count) if self.stamps[column.first + at] != supported and bounds.value[self.literals[column.first + at]] >= 0]
        for at in denied:
            literal = self.literals[column.first + at] ^ 1
            if bounds.value[literal] <= 0 and not self.deny_cell(bounds, literal, number, at):
                return 0
        return 1

    cdef int narrow(self, Bounds bounds, int number) except -1:
        cdef int at, side = self.columns[number].side
        cdef int64_t cell, least = FAR, greatest = -FAR
        for at in range(self.live_count):
            cell = self.cells[<Py_ssize_t>self.live[at] * self.width + number]
            least, greatest = min(least, cell), max(greatest, cell)
        bounds.ticks += 2 * self.live_count
        if least > bounds.low[side]:
            self.cite_deaths(bounds, number, -FAR, least - 1)
            if not self.infer(bounds, side, least):
                return 0
        if greatest < bounds.high(side):
            self.cite_deaths(bounds, number, greatest + 1, FAR)
            return self.infer(bounds, side ^ 1, -greatest)
        return 1

    cdef int deny_cell(self, Bounds bounds, int literal, int number, int position) except -1:
        """The literal is the negation of the cell's. Unless that fails at once, the cell is kept for the explanation."""
        if bounds.value[literal]:
            self.cite_deaths(bounds, number, position, position)
            return self.infer(bounds, literal, when_true(literal))
        self.columns_of[literal] = number, position
        return self.infer_lazily(bounds, literal, when_true(literal))

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        number, position = self.columns_of[side]
        return self.cite_deaths(bounds, number, position, position)

    cdef int cite_deaths(self, Bounds bounds, int number, int64_t least, int64_t greatest) except -1:
        """Of the rows whose cells in that column are in this range."""
        cdef int at
        cdef Fact* cause
        self.stamp += 1
        for at in range(self.live_count, self.row_count):
            if least <= self.cells[<Py_ssize_t>self.live[at] * self.width + number] <= greatest:
                cause = self.causes + self.live[at]
                if self.stamps[cause.event] != self.stamp and cause.event < self.literal_count:
                    bounds.cite(cause.side, cause.bound)
                if self.stamps[cause.event] != self.stamp or cause.bound > self.strongest[cause.event]:
                    self.stamps[cause.event], self.strongest[cause.event] = self.stamp, cause.bound
        for at in range(2 * self.width):
            if self.stamps[self.literal_count + at] == self.stamp:
                bounds.cite(self.columns[at >> 1].side ^ (at & 1), self.strongest[self.literal_count + at])
        bounds.ticks += 2 * (self.row_count - self.live_count)
        return 0
