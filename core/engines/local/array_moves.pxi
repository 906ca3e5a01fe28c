# Moves that follow the shape of an array. It is seen as lines of places, once for each axis that can be the places.
# Arrays of one shape are also seen together, as layers that move alike.

cdef enum:
    TRIES_FOR_BUSY_CELL = 30
    MOST_COMPARED = 255  # values of one variable
    LONGEST_CHAIN = 40  # lines


cdef struct View:
    int* cells  # by layer, line and place; NONE for a gap
    int* cell_of  # by variable: its line and place as one number, or NONE
    int layers, lines, places
    bint is_sparse  # most cells have one value, which means that nothing is there
    int64_t background


cdef class ArrayMoves(Changes):
    cdef View* view  # of the move in hand
    cdef int line, place  # where it starts

    cdef View* new_view(self, list cells, int lines, int places) except NULL:
        cdef View* view = <View*>self.zeroed(1, sizeof(View))
        cdef int at, variable
        view.cells, view.cell_of = self.ints(len(cells)), self.ints(self.variables)
        view.layers, view.lines, view.places = len(cells) // (lines * places), lines, places
        memset(view.cell_of, NONE, self.variables * sizeof(int))
        for at, variable in enumerate(cells):
            view.cells[at] = variable
            if variable != NONE:
                view.cell_of[variable] = at % (lines * places)
        return view

    cdef void find_background(self, View* view) noexcept:
        """Boyer and Moore's vote."""
        cdef int at, lead = 0, size = view.lines * view.places
        for at in range(size):
            if view.cells[at] != NONE:
                view.background = view.background if lead else self.values[view.cells[at]]
                lead += 1 if self.values[view.cells[at]] == view.background else -1
        lead = 0
        for at in range(size):
            lead += view.cells[at] != NONE and self.values[view.cells[at]] == view.background
        view.is_sparse = 3 * lead > 2 * size and lead < size
        self.ticks += size // 2

    cdef inline int busy_cell(self) noexcept:
        cdef const View* view = self.view
        cdef int cell, _
        for _ in range(TRIES_FOR_BUSY_CELL):
            cell = self.below(view.lines * view.places)
            if not view.is_sparse or (view.cells[cell] != NONE and self.values[view.cells[cell]] != view.background):
                break
            self.ticks += 1
        return cell

    cdef inline void begin_in(self, View* view) noexcept:
        cdef int variable = self.suspect(), cell = NONE if variable == NONE else view.cell_of[variable]
        self.view = view
        if cell == NONE:
            cell, self.has_advice = self.busy_cell(), False
        self.line, self.place = cell // view.places, cell % view.places

    cdef inline int cell(self, int line, int place) noexcept:
        return self.view.cells[line * self.view.places + place]

    cdef inline int other_than(self, int own, int count) noexcept:
        cdef int other = self.below(count - 1)
        return other + (other >= own)

    cdef inline int block_over(self, int place, int length) noexcept:
        """The start of one."""
        return max(0, min(place - self.below(length), self.view.places - length))

    cdef bint propose_blocks(self, int line, int place, int other_line, int other_place, int length) noexcept:
        cdef const View* view = self.view
        cdef const int* ours = view.cells + line * view.places + place
        cdef const int* theirs = view.cells + other_line * view.places + other_place
        cdef int layer, at, size = view.lines * view.places
        for layer in range(view.layers):
            for at in range(layer * size, layer * size + length):
                if not self.propose_swap(ours[at], theirs[at]):
                    return False
        return True

    cdef int swap_along(self, int length) except -1:
        cdef int first = self.block_over(self.place, length), second = self.below(self.view.places - length + 1)
        return self.apply(abs(first - second) >= length and self.propose_blocks(self.line, first, self.line, second, length))

    cdef int swap_across(self, int length) except -1:
        cdef int first = self.block_over(self.place, length), other = self.other_than(self.line, self.view.lines)
        return self.apply(self.propose_blocks(self.line, first, other, first, length))

    cdef int swap_across_twice(self, int length) except -1:
        """What a line gives in one block, it can get back in another."""
        cdef int cell = self.busy_cell(), other = cell // self.view.places
        cdef int first = self.block_over(self.place, length), second = self.block_over(cell % self.view.places, length)
        return self.apply(
            other != self.line
            and abs(first - second) >= length
            and self.propose_blocks(self.line, first, other, first, length)
            and self.propose_blocks(self.line, second, other, second, length)
        )

    cdef int fill(self, int length) except -1:
        cdef int at, variable = self.cell(self.line, self.place), first = self.block_over(self.place, length)
        if variable == NONE:
            return False
        cdef int64_t value = self.next_value(variable)
        for at in range(first, first + length):
            if self.cell(self.line, at) != NONE and not self.propose(self.cell(self.line, at), value):
                return self.apply(False)
        return self.apply(True)

    cdef int rotate(self, int length) except -1:
        cdef int at, source, target, first = self.block_over(self.place, length), shift = 1 if self.below(2) else length - 1
        for at in range(length):
            target, source = self.cell(self.line, first + at), self.cell(self.line, first + (at + shift) % length)
            if target == NONE or source == NONE or not self.propose(target, self.values[source]):
                return self.apply(False)
        return self.apply(True)

    cdef int mirror(self, int length) except -1:
        """A block is turned round. Counts over windows then change only near its ends."""
        cdef int at, first = self.block_over(self.place, length), variable = self.cell(self.line, first)
        for at in range(length, self.view.places - first + 1 if self.below(2) and variable != NONE else 0):
            if self.cell(self.line, first + at - 1) != NONE and self.values[self.cell(self.line, first + at - 1)] == self.values[variable]:
                length = at  # With equal ends, they change even less.
                break
        for at in range(length // 2):
            if not self.propose_swap(self.cell(self.line, first + at), self.cell(self.line, first + length - 1 - at)):
                return self.apply(False)
        return self.apply(True)

    cdef int relocate(self) except -1:
        """A swap along the line, in which what is moved also changes."""
        cdef int source = self.cell(self.line, self.place)
        cdef int target = self.cell(self.line, self.other_than(self.place, self.view.places))
        if source == NONE or target == NONE:
            return False
        return self.apply(self.propose(source, self.values[target]) and self.propose(target, self.other_value(target)))

    cdef int swap_in_chain(self) except -1:
        """Two places are swapped in one line, and then in each line that this brings into conflict, as Kempe did."""
        cdef int _, rule, variable, line = self.line, other = self.other_than(self.place, self.view.places)
        for _ in range(LONGEST_CHAIN):
            if not self.apply(self.propose_blocks(line, self.place, line, other, 1)):
                return False
            rule = self.worsened_rule()
            variable = NONE if rule == NONE else self.blame(rule)
            if variable == NONE or self.view.cell_of[variable] == NONE:
                break
            line = self.view.cell_of[variable] // self.view.places
            if self.view.cell_of[variable] % self.view.places not in (self.place, other):
                break
        return True

    cdef int relabel(self) except -1:
        """Throughout a line, one value is exchanged with another."""
        cdef int variable = self.cell(self.line, self.place)
        return variable != NONE and self.exchange(self.values[variable], self.other_value(variable))

    cdef int exchange(self, int64_t old, int64_t new) except -1:
        cdef int at, variable
        self.ticks += self.view.places // 4
        for at in range(self.view.places):
            variable = self.cell(self.line, at)
            if variable != NONE and self.values[variable] in (old, new):
                if not self.propose(variable, old + new - self.values[variable]):
                    return self.apply(False)
        return self.apply(True)

    cdef int vacate(self) except -1:
        """Throughout a line, one value is given up, each time for the best other. A cost on its use falls only then."""
        cdef int at, variable = self.cell(self.line, self.place)
        if variable == NONE:
            return False
        cdef int64_t old = self.values[variable]
        for at in range(self.view.places):
            variable = self.cell(self.line, at)
            if variable != NONE and self.values[variable] == old and self.take_best(variable, INFINITY) == old:
                return False
        return True

    cdef int attract(self, bint replaces) except -1:
        """Throughout a line, a value goes to all that gain by it, once its first use is paid for.

        If it `replaces` another, it first goes to all that have that one, and those then leave if they gain.
        """
        cdef int at, variable = self.cell(self.line, self.place), first = self.below(self.view.places)
        if variable == NONE:
            return False
        cdef int64_t old, new = self.other_value(variable)
        cdef double price
        if not (self.exchange(self.values[variable], new) if replaces else self.apply(self.propose(variable, new))):
            return False
        for at in range(self.view.places if replaces else 0):
            variable = self.cell(self.line, at)
            if variable != NONE and self.values[variable] == new:
                self.take_best(variable, self.price_so_far())
        for at in range(first, first + self.view.places):
            variable = self.cell(self.line, at % self.view.places)
            if variable != NONE:
                old, price = self.values[variable], self.price_so_far()
                if self.apply(self.propose(variable, new)) and self.price_so_far() >= price:
                    self.apply(self.propose(variable, old))
        return True

    cdef inline double price_so_far(self) noexcept:
        self.update_costs()
        return self.added_cost + self.added_penalty

    cdef int64_t take_best(self, int variable, double to_beat) except? -1:
        cdef int64_t value, old = self.values[variable], best = old, low = self.domains[variable].low
        for value in range(low, min(self.domains[variable].high, low + MOST_COMPARED) + 1):
            if value != old and self.apply(self.propose(variable, value)) and self.price_so_far() < to_beat:
                best, to_beat = value, self.price_so_far()
        self.apply(self.propose(variable, best))
        return best
