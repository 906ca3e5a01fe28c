# Soft arc consistency on binary cost tables, up to EDAC (de Givry, Heras, Zytnicki and Larrosa 2005).
# Tables never change: each side of one keeps, for each value, what has been moved out of it.

cdef enum:
    NODE = 0  # levels of consistency
    ARC = 1
    DIRECTIONAL = 2
    EXISTENTIAL = 3

cdef enum:
    # Each existential round may raise the bound by just one unit, so their number would go by the costs' size.
    MOST_EXISTENTIAL_ROUNDS = 100


cdef struct Arc:  # a table, as one of its two variables sees it
    int other
    int width  # the other's number of values
    const int64_t* costs  # by own value, then the other's
    int64_t* moved
    int* supports  # for each own value, the other's value that was cheapest last time
    Arc* back
    double* failures


cdef struct Unknown:
    int64_t size  # the first `size` of `values` are left
    int64_t is_assigned
    int count
    int degree
    int support  # the value that was fully supported last time
    int* values
    int* places
    int64_t* costs
    Arc* arcs
    bint lost_values, got_dearer, needs_check


cdef struct Change:
    int64_t* cell
    int64_t before


cdef class Consistency(Owner):
    cdef Unknown* unknowns
    cdef int count, strength
    cdef int64_t lower, upper, pruned_at, ticks
    cdef int64_t* gains
    cdef Change* trail
    cdef Py_ssize_t trail_size, trail_room
    cdef double* blamed
    cdef bint is_dirty, has_failed

    def __dealloc__(self):
        free(self.trail)

    cdef int grow_trail(self) except -1:
        cdef Change* trail = <Change*>realloc(self.trail, (2 * self.trail_room + 1024) * sizeof(Change))
        if trail is NULL:
            raise MemoryError
        self.trail, self.trail_room = trail, 2 * self.trail_room + 1024
        return 0

    cdef inline int add(self, int64_t* cell, int64_t amount) except -1:
        if self.trail_size == self.trail_room:
            self.grow_trail()
        self.trail[self.trail_size] = Change(cell, cell[0])
        self.trail_size += 1
        cell[0] += amount
        return 0

    cdef void undo_to(self, Py_ssize_t size) noexcept:
        cdef int x
        self.ticks += self.trail_size - size
        while self.trail_size > size:
            self.trail_size -= 1
            self.trail[self.trail_size].cell[0] = self.trail[self.trail_size].before
        for x in range(self.count if self.has_failed else 0):
            self.unknowns[x].lost_values = self.unknowns[x].got_dearer = self.unknowns[x].needs_check = False
        self.has_failed, self.pruned_at = False, -1

    cdef inline int remove(self, Unknown* x, int place) except -1:
        cdef int last = x.size - 1, value = x.values[place]
        x.values[place], x.places[x.values[last]] = x.values[last], place
        x.values[last], x.places[value] = value, last
        x.lost_values = x.got_dearer = self.is_dirty = True
        return self.add(&x.size, -1)

    cdef int settle(self, Unknown* x) except -1:
        """Move the least cost of x's values to the lower bound, and drop those that no longer fit."""
        cdef int64_t least = self.upper
        cdef int at
        for at in range(x.size):
            least = min(least, x.costs[x.values[at]])
        if self.lower + least >= self.upper:
            self.has_failed = True
            return 0
        if least:
            self.add(&self.lower, least)
            self.is_dirty = True
        for at in range(x.size - 1, -1, -1):
            if least:
                self.add(x.costs + x.values[at], -least)
            if self.lower + x.costs[x.values[at]] >= self.upper:
                self.remove(x, at)
        self.ticks += 2 * x.size
        return 0

    cdef inline int charged(self, Unknown* x, Arc* arc) except -1:
        x.got_dearer = self.is_dirty = True
        self.blamed = arc.failures
        return self.settle(x)

    cdef int assign(self, Unknown* x) except -1:
        """x has one value left: its tables become costs of its neighbours' values."""
        cdef int at, place, b, a = x.values[0]
        cdef int64_t cost
        cdef bint has_changed
        cdef Arc* arc
        cdef Unknown* y
        self.add(&x.is_assigned, 1)
        self.settle(x)
        for at in range(x.degree):
            arc = x.arcs + at
            y, has_changed = self.unknowns + arc.other, False
            if y.is_assigned or self.has_failed:
                continue
            for place in range(y.size):
                b = y.values[place]
                cost = arc.costs[a * arc.width + b] - arc.moved[a] - arc.back.moved[b]
                if cost:
                    self.add(y.costs + b, cost)
                    has_changed = True
            self.ticks += 4 + 2 * y.size
            if has_changed:
                self.charged(y, arc)
        return 0

    cdef inline int64_t cheapest(self, Arc* arc, int a, Unknown* y, int64_t mask) noexcept:
        """The least cost of a in the table. With all bits in `mask`, the costs of y's values count too."""
        cdef const int64_t* row = arc.costs + a * arc.width
        cdef const int64_t* moved = arc.back.moved
        cdef int64_t cost, least, floor = arc.moved[a]
        cdef int at, b = arc.supports[a]
        self.ticks += 2
        if y.places[b] < y.size and row[b] - moved[b] + (y.costs[b] & mask) == floor:
            return 0
        least = 1LL << 62
        for at in range(y.size):
            b = y.values[at]
            cost = row[b] - moved[b] + (y.costs[b] & mask)
            arc.supports[a] = b if cost < least else arc.supports[a]
            least = min(least, cost)
        self.ticks += y.size
        return least - floor

    cdef int support(self, Unknown* x, Arc* arc, bint fully) except -1:
        """Give each value of x a support at no cost, if `fully` by first drawing on the other's costs."""
        cdef Unknown* y = self.unknowns + arc.other
        cdef int at, place, a, b, short = 0
        cdef int64_t needed
        cdef int* values = <int*>(self.gains + x.count)
        for at in range(x.size):
            self.gains[short], values[short] = self.cheapest(arc, x.values[at], y, -<int64_t>fully), x.values[at]
            short += self.gains[short] > 0
        if not short:
            return 0
        for place in range(y.size if fully else 0):
            b, needed = y.values[place], 0
            if y.costs[b]:
                for at in range(short):
                    a = values[at]
                    needed = max(needed, self.gains[at] - arc.costs[a * arc.width + b] + arc.moved[a] + arc.back.moved[b])
                if needed:
                    self.add(y.costs + b, -needed)
                    self.add(arc.back.moved + b, -needed)
        for at in range(short):
            self.add(x.costs + values[at], self.gains[at])
            self.add(arc.moved + values[at], self.gains[at])
        self.ticks += short * (4 + y.size * fully)
        return self.charged(x, arc)

    cdef bint is_fully_supported(self, Unknown* x, int a) noexcept:
        cdef int at
        if x.places[a] >= x.size or x.costs[a]:
            return False
        for at in range(x.degree):
            if not self.unknowns[x.arcs[at].other].is_assigned:
                if self.cheapest(x.arcs + at, a, self.unknowns + x.arcs[at].other, -1):
                    return False
        return True

    cdef int check_existential(self, Unknown* x) except -1:
        """If no free value is fully supported in all tables at once, each costs something."""
        cdef int at
        if self.is_fully_supported(x, x.support):
            return 0
        for at in range(x.size):
            if x.values[at] != x.support and self.is_fully_supported(x, x.values[at]):
                x.support = x.values[at]
                return 0
        for at in range(x.degree):
            if not self.unknowns[x.arcs[at].other].is_assigned and not self.has_failed:
                self.support(x, x.arcs + at, True)
        return 0

    cdef int revise_neighbours(self, int number) except -1:
        """Earlier variables need full supports in this one, and later ones plain supports."""
        cdef Unknown* y = self.unknowns + number
        cdef bint lost_values = y.lost_values, directional = self.strength >= DIRECTIONAL
        cdef Arc* arc
        cdef Unknown* x
        cdef int at
        y.lost_values = y.got_dearer = False
        y.needs_check = True
        for at in range(y.degree if self.strength > NODE else 0):
            arc = y.arcs + at
            x = self.unknowns + arc.other
            if x.is_assigned or self.has_failed:
                continue
            x.needs_check = True
            if directional and arc.other < number:
                self.support(x, arc.back, True)
            elif lost_values:
                self.support(x, arc.back, False)
        self.ticks += y.degree
        return 0

    cdef int propagate(self) except -1:
        """1 if the node may still hold a cheaper solution."""
        cdef int number, rounds = 0
        cdef Unknown* x
        self.has_failed |= self.lower >= self.upper
        self.is_dirty = True
        while self.is_dirty and not self.has_failed:
            self.is_dirty = False
            for number in range(self.count if self.pruned_at != self.lower else 0):
                if not self.unknowns[number].is_assigned:
                    self.settle(self.unknowns + number)
            self.pruned_at = self.lower
            for number in range(self.count):
                x = self.unknowns + number
                if x.size == 1 and not x.is_assigned and not self.has_failed:
                    self.assign(x)
            for number in range(self.count - 1, -1, -1):
                x = self.unknowns + number
                if x.got_dearer and not x.is_assigned and not self.has_failed:
                    self.revise_neighbours(number)
            rounds += 1
            for number in range(self.count if self.strength == EXISTENTIAL and rounds < MOST_EXISTENTIAL_ROUNDS else 0):
                x = self.unknowns + number
                if x.needs_check and not x.is_assigned and not self.has_failed:
                    x.needs_check = False
                    self.check_existential(x)
            self.ticks += 3 * self.count
        return not self.has_failed
