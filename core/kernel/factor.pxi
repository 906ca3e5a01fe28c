# The basis of the simplex method as sparse triangular factors, by Markowitz's rule, with an eta for each exchange.
#
# After factoring, each basic variable stands at the row of its pivot. A row's own slack always has that row.

cdef struct Entry:
    double value
    int index

cdef struct Entries:
    Entry* items
    int size
    int room

cdef double TINY = 1e-13  # Smaller numbers are rounding errors.
cdef double LEAST_PIVOT = 1e-9
cdef double THRESHOLD = 0.1  # of the largest entry in its row, that a pivot must reach


cdef inline int push_entry(Entries* vector, int index, double value) except -1:
    if vector.size == vector.room:
        vector.items = <Entry*>enlarged(vector.items, &vector.room, sizeof(Entry))
    vector.items[vector.size] = Entry(value, index)
    vector.size += 1
    return 0


cdef inline void subtract(double* dense, double times, const Entry* entry, const Entry* end) noexcept:
    while entry < end:
        dense[entry.index] -= times * entry.value
        entry += 1


cdef inline double dot(const double* dense, const Entry* entry, const Entry* end) noexcept:
    cdef double total = 0
    while entry < end:
        total += dense[entry.index] * entry.value
        entry += 1
    return total


cdef class Factor(Owner):
    cdef int rows, columns, row_room  # Variable `columns + i` is the slack of row i.
    cdef Entries* by_column  # the rows of the program that are in use
    cdef Entries* by_row
    cdef int* basic  # by row
    cdef int64_t ticks

    cdef Entries* upper_rows
    cdef Entries* upper_columns
    cdef double* pivots
    cdef int* order  # the rows by their pivots, slacks first
    cdef int slacks
    cdef Entries lower, lower_heads  # A head has the row of a pivot, and as its value the end of its entries.
    cdef Entries etas, eta_heads  # The last entry of each is its pivot.
    cdef int64_t factor_size

    cdef Ints* holders  # by column: the rows that have had an entry there
    cdef int* counts  # by column: those that still have
    cdef int* row_of  # by column, once it has its pivot; else -1
    cdef int* spots  # by column: its place in the row at hand, from 1
    cdef Ints* open_columns
    cdef Ints* singles  # columns, and rows with their bits flipped, that may have one entry left

    def __dealloc__(self):
        cdef int at
        for at in range(self.columns if self.by_column else 0):
            free(self.by_column[at].items)
        for at in range(self.row_room):
            free(self.by_row[at].items)
            free(self.upper_rows[at].items)
            free(self.upper_columns[at].items)
        free(self.lower.items)
        free(self.lower_heads.items)
        free(self.etas.items)
        free(self.eta_heads.items)

    cdef void* longer(self, void* items, Py_ssize_t count, Py_ssize_t more, Py_ssize_t size) except NULL:
        cdef void* copy = self.zeroed(count + more, size)
        return memcpy(copy, items, count * size) if items else copy

    cdef int make_room(self, int more) except -1:
        """For so many further rows."""
        cdef int known = self.row_room
        if not self.by_column:
            self.by_column, self.holders = <Entries*>self.zeroed(self.columns, sizeof(Entries)), self.vectors(self.columns)
            self.counts, self.row_of, self.spots = self.ints(self.columns), self.ints(self.columns), self.ints(self.columns)
            self.open_columns, self.singles = self.vectors(1), self.vectors(1)
        self.by_row = <Entries*>self.longer(self.by_row, known, more, sizeof(Entries))
        self.upper_rows = <Entries*>self.longer(self.upper_rows, known, more, sizeof(Entries))
        self.upper_columns = <Entries*>self.longer(self.upper_columns, known, more, sizeof(Entries))
        self.basic, self.order = <int*>self.longer(self.basic, known, more, sizeof(int)), self.ints(known + more)
        self.pivots, self.row_room = <double*>self.zeroed(known + more, sizeof(double)), known + more
        return 0

    cdef int factor(self) except -1:
        """Where the basis is singular, slacks take the place of some columns."""
        cdef int at, row, column, done
        cdef Entry* entry
        self.lower.size = self.lower_heads.size = self.etas.size = self.eta_heads.size = 0
        self.open_columns.size = self.singles.size = self.slacks = 0
        for row in range(self.rows):
            self.upper_rows[row].size = self.upper_columns[row].size = 0
            self.pivots[row] = 0
        for at in range(self.rows):
            if self.basic[at] >= self.columns:
                self.order[self.slacks] = row = self.basic[at] - self.columns
                self.pivots[row], self.slacks = 1, self.slacks + 1
            else:
                push(self.open_columns, self.basic[at])
        for column in self.open_columns.items[: self.open_columns.size]:
            self.holders[column].size, self.row_of[column] = 0, -1
            for at in range(self.by_column[column].size):
                entry = self.by_column[column].items + at
                push_entry(self.upper_rows + entry.index, column, entry.value)
                if not self.pivots[entry.index]:
                    push(self.holders + column, entry.index)
            self.counts[column] = self.holders[column].size
            if self.counts[column] == 1:
                push(self.singles, column)
        for row in range(self.rows):
            self.basic[row] = self.columns + row
            if not self.pivots[row] and self.upper_rows[row].size == 1:
                push(self.singles, ~row)
        done = self.slacks
        while (row := self.next_pivot(&column)) >= 0:
            self.eliminate(row, column)
            self.order[done], self.basic[row], done = row, column, done + 1
        if done < self.rows:
            return self.factor()
        return self.transpose()

    cdef int transpose(self) except -1:
        cdef int at, row
        cdef Entry* entry
        self.factor_size = self.lower.size
        for row in range(self.rows):
            self.factor_size += self.upper_rows[row].size
            for at in range(self.upper_rows[row].size):
                entry = self.upper_rows[row].items + at
                entry.index = self.row_of[entry.index]
                push_entry(self.upper_columns + entry.index, row, entry.value)
        self.ticks += 10 * (self.factor_size + self.rows)
        return 0

    cdef int next_pivot(self, int* column) noexcept:
        """Gives its row, or -1 if none is left."""
        cdef int at, single, row, sparsest
        cdef Ints* open = self.open_columns
        while self.singles.size:
            self.singles.size -= 1
            if (single := self.singles.items[self.singles.size]) >= 0:
                if self.row_of[single] < 0 and (row := self.pivot_in(single, 0)) >= 0:
                    column[0] = single
                    return row
            elif not self.pivots[~single] and self.upper_rows[~single].size == 1:
                if fabs(self.upper_rows[~single].items[0].value) > LEAST_PIVOT:
                    column[0] = self.upper_rows[~single].items[0].index
                    return ~single
        while True:
            at, sparsest = 0, -1
            while at < open.size and (sparsest < 0 or self.counts[open.items[sparsest]] > 2):
                if self.row_of[open.items[at]] >= 0:
                    open.size -= 1
                    open.items[at] = open.items[open.size]
                    continue
                if sparsest < 0 or self.counts[open.items[at]] < self.counts[open.items[sparsest]]:
                    sparsest = at
                at += 1
            self.ticks += at
            if sparsest < 0:
                return -1
            column[0], open.size = open.items[sparsest], open.size - 1
            open.items[sparsest] = open.items[open.size]
            if (row := self.pivot_in(column[0], THRESHOLD)) >= 0:
                return row

    cdef int pivot_in(self, int column, double threshold) noexcept:
        """The shortest row whose entry is large enough; else the one where it comes nearest."""
        cdef int at, row, best = -1
        cdef double own, largest, score, best_score = 0
        cdef Entries* entries
        for row in self.holders[column].items[: self.holders[column].size]:
            if self.pivots[row]:
                continue
            entries, own, largest = self.upper_rows + row, 0, 0
            self.ticks += entries.size
            for at in range(entries.size):
                largest = max(largest, fabs(entries.items[at].value))
                own = fabs(entries.items[at].value) if entries.items[at].index == column else own
            if own > LEAST_PIVOT:
                score = 1 + 1 / <double>entries.size if own >= threshold * largest else own / largest
                if score > best_score:
                    best, best_score = row, score
        return best

    cdef int eliminate(self, int pivot_row, int column) except -1:
        cdef Entries* own = self.upper_rows + pivot_row
        cdef Entries* entries
        cdef int at, row, other, first = self.lower.size
        cdef double times
        self.pivots[pivot_row], self.row_of[column] = self.taken(own, column), pivot_row
        for row in self.holders[column].items[: self.holders[column].size]:
            if self.pivots[row]:
                continue
            entries = self.upper_rows + row
            times = self.taken(entries, column) / self.pivots[pivot_row]
            self.ticks += 2 * (entries.size + own.size)
            if fabs(times) > TINY:
                push_entry(&self.lower, row, times)
                for at in range(entries.size if own.size else 0):
                    self.spots[entries.items[at].index] = at + 1
                for at in range(own.size):
                    other = own.items[at].index
                    if self.spots[other]:
                        entries.items[self.spots[other] - 1].value -= times * own.items[at].value
                    else:
                        push_entry(entries, other, -times * own.items[at].value)
                        push(self.holders + other, row)
                        self.counts[other] += 1
                for at in range(entries.size if own.size else 0):
                    self.spots[entries.items[at].index] = 0
            if entries.size == 1:
                push(self.singles, ~row)
        for at in range(own.size):
            self.counts[own.items[at].index] -= 1
            if self.counts[own.items[at].index] == 1:
                push(self.singles, own.items[at].index)
        return push_entry(&self.lower_heads, pivot_row, self.lower.size) if self.lower.size > first else 0

    cdef inline double taken(self, Entries* entries, int column) noexcept:
        cdef int at = 0
        while entries.items[at].index != column:
            at += 1
        cdef double value = entries.items[at].value
        entries.size -= 1
        entries.items[at] = entries.items[entries.size]
        return value

    cdef void solve_column(self, double* dense) noexcept:
        """From a column of the program to its weights on the basic variables."""
        cdef int at, row, start = 0, end
        cdef int64_t ticks = self.rows
        cdef Entries* entries
        for at in range(self.lower_heads.size):
            row, end = self.lower_heads.items[at].index, <int>self.lower_heads.items[at].value
            if fabs(dense[row]) > TINY:
                subtract(dense, dense[row], self.lower.items + start, self.lower.items + end)
                ticks += end - start
            start = end
        for at in range(self.rows - 1, self.slacks - 1, -1):
            row = self.order[at]
            if fabs(dense[row]) > TINY:
                dense[row] /= self.pivots[row]
                entries = self.upper_columns + row
                subtract(dense, dense[row], entries.items, entries.items + entries.size)
                ticks += entries.size
        start = 0
        for at in range(self.eta_heads.size):
            row, end = self.eta_heads.items[at].index, <int>self.eta_heads.items[at].value
            if fabs(dense[row]) > TINY:
                dense[row] /= self.etas.items[end - 1].value
                subtract(dense, dense[row], self.etas.items + start, self.etas.items + end - 1)
                ticks += end - start
            start = end
        self.ticks += ticks // 2

    cdef void solve_row(self, double* dense) noexcept:
        """From weights on the basic variables to the multipliers of the rows that give them."""
        cdef int at, row, start, end
        cdef int64_t ticks = 2 * self.rows + self.etas.size + self.lower.size
        cdef Entries* entries
        for at in range(self.eta_heads.size - 1, -1, -1):
            row, end = self.eta_heads.items[at].index, <int>self.eta_heads.items[at].value
            start = <int>self.eta_heads.items[at - 1].value if at else 0
            dense[row] -= dot(dense, self.etas.items + start, self.etas.items + end - 1)
            dense[row] /= self.etas.items[end - 1].value
        for row in self.order[: self.rows]:
            if fabs(dense[row]) > TINY:
                dense[row] /= self.pivots[row]
                entries = self.upper_rows + row
                subtract(dense, dense[row], entries.items, entries.items + entries.size)
                ticks += entries.size
        for at in range(self.lower_heads.size - 1, -1, -1):
            row, end = self.lower_heads.items[at].index, <int>self.lower_heads.items[at].value
            start = <int>self.lower_heads.items[at - 1].value if at else 0
            dense[row] -= dot(dense, self.lower.items + start, self.lower.items + end)
        self.ticks += ticks // 2
