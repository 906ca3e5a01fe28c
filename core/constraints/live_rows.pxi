# A table, which keeps the rows that can still match (Ullmann 2007). A literal that none of them has is false, and
# a number lies between their least and greatest cells. The reason is why the other rows with such cells died.
#
# Each column also has all rows in the order of its cells. Every step takes the shorter way: through a stretch
# of that order, or through the live rows.

cdef enum:
    DIGIT_BITS = 11  # The counts of a radix sort then fit the fastest cache.


cdef struct Column:
    int side  # It is -1 if the column has literals.
    int first, count  # of its literals
    int* order


cdef struct Inference:
    int event, column, place


cdef class LiveRows(Propagator):
    cdef object given  # It owns the cells.
    cdef const int64_t* cells
    cdef Column* columns
    cdef int width, row_count, live_count, literal_count, stamp
    cdef int* live  # the rows, those that have died last
    cdef int* places  # by row: where it is in `live`
    cdef Fact* causes  # by row that has died; the `event` is a place among the stamps
    cdef int* literals
    cdef int* residues  # by literal: the row that supported it last
    # The next four are by literal, and then have two places for each column: for its least and its greatest cell.
    cdef int* starts  # in the column's order
    cdef int* passed  # how many of its rows are known to be dead, from that end
    cdef int* stamps
    cdef int64_t* strongest  # the bound that an explanation needs
    cdef Ints* undoing  # These are pairs of a place in `passed` and what it held.
    cdef Ints* inferences
    cdef Ints* frames  # For each callback that is due, these are the sizes of those two, and the live rows.
    cdef bint has_run  # before any decision, so that only the death of a row can tell it more

    def __init__(self, list columns, array.array cells):
        cdef int at
        self.given, self.cells, self.width = cells, <const int64_t*>cells.data.as_voidptr, len(columns)
        self.row_count = self.live_count = len(cells) // self.width
        self.live, self.places = self.ints(self.row_count), self.ints(self.row_count)
        self.columns, self.sides, literals = <Column*>self.zeroed(self.width, sizeof(Column)), [], []
        for at, column in enumerate(columns):
            if isinstance(column, list):
                self.columns[at] = Column(-1, len(literals), len(column), self.sorted_by(at))
                literals += column
                self.sides += [literal ^ 1 for literal in column]
            else:
                self.columns[at] = Column(column, 0, 0, self.sorted_by(at))
                self.sides += [column, column ^ 1]
        self.literals, self.literal_count, size = self.copied(literals), len(literals), len(literals) + 2 * self.width
        self.residues, self.starts, self.passed = self.ints(size), self.ints(size), self.ints(size)
        self.stamps, self.strongest = self.ints(size), self.longs(size)
        self.undoing, self.inferences, self.frames = self.vectors(1), self.vectors(1), self.vectors(1)
        for at in range(self.row_count):
            self.live[at] = self.places[at] = at
        for at in range(self.width):
            for position in range(self.columns[at].count):
                self.starts[self.columns[at].first + position] = self.rank_of(at, position)
        self.causes, self.priority = <Fact*>self.zeroed(self.row_count, sizeof(Fact)), COSTLY

    cdef int* sorted_by(self, int number) except NULL:
        """By radix. Until the search starts, `live` is free to hold the rows between passes."""
        cdef int* order = self.ints(self.row_count)
        cdef int[(1 << DIGIT_BITS) + 1] starts
        cdef int at, digit, shift = 0, mask = (1 << DIGIT_BITS) - 1
        cdef int64_t least = self.cell(0, number) if self.row_count else 0, greatest = least
        for at in range(self.row_count):
            order[at], least, greatest = at, min(least, self.cell(at, number)), max(greatest, self.cell(at, number))
        while shift < 63 and (greatest - least) >> shift:
            memset(starts, 0, sizeof(starts))
            for at in range(self.row_count):
                self.live[at] = order[at]
                starts[1 + ((self.cell(at, number) - least) >> shift & mask)] += 1
            for digit in range(min(mask, (greatest - least) >> shift)):
                starts[digit + 1] += starts[digit]
            for at in range(self.row_count):
                digit = (self.cell(self.live[at], number) - least) >> shift & mask
                order[starts[digit]] = self.live[at]
                starts[digit] += 1
            shift += DIGIT_BITS
        return order

    cdef inline int64_t cell(self, int row, int number) noexcept:
        return self.cells[<Py_ssize_t>row * self.width + number]

    cdef inline bint is_live(self, int row) noexcept:
        return self.places[row] < self.live_count

    cdef int rank_of(self, int number, int64_t value) noexcept:
        """How many rows have a smaller cell."""
        cdef int middle, first = 0, end = self.row_count
        while first < end:
            middle = (first + end) >> 1
            if self.cell(self.columns[number].order[middle], number) < value:
                first = middle + 1
            else:
                end = middle
        return first

    cdef inline int end_of(self, const Column* column, int place) noexcept:
        return self.starts[place + 1] if place + 1 < column.first + column.count else self.row_count

    cdef inline int pass_to(self, int place, int count) except -1:
        push(self.undoing, place)
        push(self.undoing, self.passed[place])
        self.passed[place] = count
        return 0

    cdef void backjumped(self) noexcept:
        self.frames.size -= 3
        cdef const int* frame = self.frames.items + self.frames.size
        while self.undoing.size > frame[0]:
            self.undoing.size -= 2
            self.passed[self.undoing.items[self.undoing.size]] = self.undoing.items[self.undoing.size + 1]
        self.inferences.size, self.live_count = frame[1], frame[2]

    cdef int propagate(self, Bounds bounds) except -1:
        cdef int at, known = self.live_count
        push(self.frames, self.undoing.size)
        push(self.frames, self.inferences.size)
        push(self.frames, known)
        bounds.call_back_on_backjump(self.number)
        for at in range(self.width):
            self.reduce_by_literals(bounds, at) if self.columns[at].side < 0 else self.reduce_by_bounds(bounds, at)
        if not self.live_count:
            return self.fail(bounds)
        if self.live_count == known and self.has_run:
            return 1
        self.has_run |= not bounds.level()
        for at in range(self.width):
            if not (self.deny_unsupported(bounds, at) if self.columns[at].side < 0 else self.narrow(bounds, at)):
                return 0
        return 1

    # Killing rows

    cdef int reduce_by_literals(self, Bounds bounds, int number) except -1:
        cdef const Column* column = self.columns + number
        cdef int at, place, doomed = 0, first_new = self.undoing.size
        bounds.ticks += column.count
        for place in range(column.first, column.first + column.count):
            if bounds.value[self.literals[place]] < 0 and not self.passed[place]:
                self.pass_to(place, self.end_of(column, place) - self.starts[place] or 1)
                doomed += self.passed[place]
        if doomed > self.live_count:
            return self.test_rows(bounds, number, self.live, self.live_count)
        for at in range(first_new, self.undoing.size, 2):
            place = self.undoing.items[at]
            self.test_rows(bounds, number, column.order + self.starts[place], self.end_of(column, place) - self.starts[place])
        return 0

    cdef int reduce_by_bounds(self, Bounds bounds, int number) except -1:
        cdef const Column* column = self.columns + number
        cdef int place = self.literal_count + 2 * number, first = self.passed[place], end = self.row_count - self.passed[place + 1]
        cdef int64_t low = bounds.low[column.side], high = bounds.high(column.side)
        bounds.ticks += 4
        if first == end or (low <= self.cell(column.order[first], number) and self.cell(column.order[end - 1], number) <= high):
            return 0
        cdef int new_first = self.rank_of(number, low), new_end = self.rank_of(number, high + 1)
        self.pass_to(place, new_first)
        self.pass_to(place + 1, self.row_count - new_end)
        if new_first - first + end - new_end > self.live_count:
            return self.test_rows(bounds, number, self.live, self.live_count)
        self.test_rows(bounds, number, column.order + first, new_first - first)
        return self.test_rows(bounds, number, column.order + new_end, end - new_end)

    cdef int test_rows(self, Bounds bounds, int number, const int* rows, int count) except -1:
        """It goes from the last, so the rows may be the live ones themselves."""
        cdef Column column = self.columns[number]
        cdef int at, row, place
        cdef int64_t cell
        bounds.ticks += 3 * count
        for at in range(count - 1, -1, -1):
            if not self.is_live(row := rows[at]):
                continue
            cell = self.cell(row, number)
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
            place = self.places[self.live[self.live_count]] = self.places[row]
            self.live[place] = self.live[self.live_count]
            self.live[self.live_count], self.places[row] = row, self.live_count
        return 0

    # Inferences

    cdef int deny_unsupported(self, Bounds bounds, int number) except -1:
        cdef const Column* column = self.columns + number
        cdef int at, place, literal, end
        cdef bint are_fresh = False
        bounds.ticks += column.count
        for place in range(column.first, column.first + column.count):
            if bounds.value[self.literals[place]] < 0 or self.is_supported(number, place):
                continue
            if not are_fresh and (end := self.end_of(column, place)) - self.starts[place] < self.live_count:
                at = self.starts[place]
                while at < end and not self.is_live(column.order[at]):
                    at += 1
                bounds.ticks += at - self.starts[place]
                self.residues[place] = column.order[min(at, self.row_count - 1)]
            elif not are_fresh:
                for at in range(self.live_count):
                    self.residues[column.first + self.cell(self.live[at], number)] = self.live[at]
                are_fresh, bounds.ticks = True, bounds.ticks + 2 * self.live_count
            literal = self.literals[place] ^ 1
            if not self.is_supported(number, place) and not self.conclude(bounds, number, place, literal, when_true(literal)):
                return 0
        return 1

    cdef inline bint is_supported(self, int number, int place) noexcept:
        return self.is_live(self.residues[place]) and self.cell(self.residues[place], number) == place - self.columns[number].first

    cdef int narrow(self, Bounds bounds, int number) except -1:
        cdef int side = self.columns[number].side, place = self.literal_count + 2 * number
        if not self.conclude(bounds, number, place, side, self.outermost(bounds, number, self.passed[place], 1)):
            return 0
        return self.conclude(bounds, number, place + 1, side ^ 1, self.outermost(bounds, number, self.row_count - 1 - self.passed[place + 1], -1))

    cdef int64_t outermost(self, Bounds bounds, int number, int rank, int sign) noexcept:
        """The least of the live rows' cells, each times the sign. None lies beyond this rank."""
        cdef int at, row
        cdef int64_t least = sign * self.cell(self.live[0], number)
        for at in range(self.live_count):
            if self.is_live(row := self.columns[number].order[rank + sign * at]):
                bounds.ticks += 2 + at
                return sign * self.cell(row, number)
        for at in range(self.live_count):
            least = min(least, sign * self.cell(self.live[at], number))
        bounds.ticks += 3 * self.live_count
        return least

    cdef int conclude(self, Bounds bounds, int number, int place, int side, int64_t bound) except -1:
        if bound <= bounds.low[side]:
            return 1
        push(self.inferences, bounds.next_event())
        push(self.inferences, number)
        push(self.inferences, place)
        return self.infer_lazily(bounds, side, bound)

    cdef int fail(self, Bounds bounds) except -1:
        """The column whose open values have the fewest rows is the quickest to explain."""
        cdef int at, place, count, number = 0, fewest = self.row_count
        for at in range(self.width):
            count = self.row_count - self.passed[self.literal_count + 2 * at] - self.passed[self.literal_count + 2 * at + 1]
            for place in range(self.columns[at].first, self.columns[at].first + self.columns[at].count):
                count -= self.passed[place]
            if count < fewest:
                number, fewest = at, count
        cdef const Column* column = self.columns + number
        self.stamp += 1
        if column.side >= 0:
            self.cite_range(bounds, number, bounds.low[column.side], bounds.high(column.side), True, True)
        for place in range(column.first, column.first + column.count):
            if bounds.value[self.literals[place]] >= 0:
                self.cite_deaths(bounds, number, self.starts[place], self.end_of(column, place))
            elif self.starts[place] < self.end_of(column, place):
                bounds.cite_true(self.literals[place] ^ 1)
        self.cite_strongest(bounds)
        return self.refute(bounds)

    # Explanations

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        """A bound rests on the one before it, and on the deaths of the rows between the two."""
        cdef const Inference* made = <const Inference*>(self.inferences.items + self.inferences.size) - 1
        while made.event != event:
            made -= 1
        cdef const Column* column = self.columns + made.column
        cdef int64_t before = bounds.low_when(side, event)
        self.stamp += 1
        if column.side < 0:
            self.cite_deaths(bounds, made.column, self.starts[made.place], self.end_of(column, made.place))
        elif side == column.side:
            self.cite_range(bounds, made.column, before, bound - 1, True, False)
        else:
            self.cite_range(bounds, made.column, 1 - bound, -before, False, True)
        return self.cite_strongest(bounds)

    cdef int cite_range(self, Bounds bounds, int number, int64_t low, int64_t high, bint cites_low, bint cites_high) except -1:
        cdef const Column* column = self.columns + number
        cdef int first = self.rank_of(number, low), end = self.rank_of(number, high + 1)
        if cites_low and first:
            bounds.cite(column.side, self.cell(column.order[first - 1], number) + 1)
        if cites_high and end < self.row_count:
            bounds.cite(column.side ^ 1, 1 - self.cell(column.order[end], number))
        return self.cite_deaths(bounds, number, first, end)

    cdef int cite_deaths(self, Bounds bounds, int number, int first, int end) except -1:
        """Of a stretch of the column's order. Bounds wait for `cite_strongest`."""
        cdef int at
        cdef const Fact* cause
        for at in range(first, end):
            cause = self.causes + self.columns[number].order[at]
            if self.stamps[cause.event] != self.stamp and cause.event < self.literal_count:
                bounds.cite(cause.side, cause.bound)
            if self.stamps[cause.event] != self.stamp or cause.bound > self.strongest[cause.event]:
                self.stamps[cause.event], self.strongest[cause.event] = self.stamp, cause.bound
        bounds.ticks += 3 * max(0, end - first)
        return 0

    cdef int cite_strongest(self, Bounds bounds) except -1:
        cdef int at
        for at in range(2 * self.width):
            if self.stamps[self.literal_count + at] == self.stamp:
                bounds.cite(self.columns[at >> 1].side ^ (at & 1), self.strongest[self.literal_count + at])
        return 0
