# Moves that keep a circuit one tour. Each joins a place to one of those that it costs least to go to next.

cdef enum:
    LONGEST_STRETCH = 3  # of those that are moved at random, as Or chose


cdef struct Tour:
    const int* successors  # variables
    int* nearest  # `near` for each place
    int* order
    int* rank  # of each place in the order
    int node, size, near
    int64_t ordered_at


cdef class TourMoves(ArrayMoves):
    cdef Tour* tour
    cdef readonly int64_t accepted

    cdef Tour* new_tour(self, int node, list nearest) except NULL:
        cdef Tour* tour = <Tour*>self.zeroed(1, sizeof(Tour))
        cdef int at, size = self.fan_in(node)
        tour.successors, tour.nearest = self.inputs + self.starts[node], self.ints(len(nearest))
        tour.order, tour.rank, tour.ordered_at = self.ints(size), self.ints(size), -1
        tour.node, tour.size, tour.near = node, size, len(nearest) // size
        for at in range(len(nearest)):
            tour.nearest[at] = nearest[at]
        for at in range(size):
            self.domains[tour.successors[at]].keeper = node
        return tour

    cdef bint begin_on(self, Tour* tour) noexcept:
        """Whether it is whole."""
        cdef int at, place = 0
        if self.nodes[tour.node].value:
            return False
        if tour.ordered_at != self.accepted:
            for at in range(tour.size):
                tour.order[at], tour.rank[place] = place, at
                place = self.values[tour.successors[place]]
            tour.ordered_at = self.accepted
            self.ticks += tour.size // 2
        self.tour, self.kept = tour, tour.node
        return True

    cdef inline int stop(self, int rank) noexcept:
        return self.tour.order[rank % self.tour.size]

    cdef inline int rank_near(self, int rank) noexcept:
        """Of a place that is near this one: the next such rank, counting on past the end of the order."""
        cdef const Tour* tour = self.tour
        cdef int place = tour.nearest[self.stop(rank) * tour.near + min(self.below(tour.near), self.below(tour.near))]
        return rank + (tour.rank[place] - rank % tour.size + tour.size) % tour.size

    cdef inline bint link(self, int tail, int head) noexcept:
        """By their ranks."""
        return self.propose(self.tour.successors[self.stop(tail)], self.stop(head))

    cdef bint turn_round(self, int first, int last) noexcept:
        cdef int rank
        for rank in range(first, last):
            if not self.link(rank + 1, rank):
                return False
        return True

    cdef int reverse_stretch(self) except -1:
        """2-opt, on the shorter of the two stretches."""
        cdef int size = self.tour.size, before = size + self.below(size), last = self.rank_near(before)
        if self.below(2):
            before, last = before - 1, last - 1
        if 2 * (last - before) > size:
            before, last = last, before + size
        return self.apply(
            last - before > 1
            and self.link(before, last)
            and self.link(before + 1, last + 1)
            and self.turn_round(before + 1, last)
        )

    cdef int move_stretch(self, bint is_short) except -1:
        """A stretch is put after another place, either way round if it is short."""
        cdef int size = self.tour.size, before = self.below(size), first = self.rank_near(before), last
        cdef bint is_turned = is_short and self.below(2)
        if is_turned:
            first, last = first - self.below(LONGEST_STRETCH), first
        else:
            last = first + self.below(LONGEST_STRETCH) if is_short else self.rank_near(first - 1 + size) - 1 - size
        if not before + 1 < first <= last < before + size or not self.link(first - 1, last + 1):
            return self.apply(False)
        if is_turned:
            return self.apply(self.link(before, last) and self.link(first, before + 1) and self.turn_round(first, last))
        return self.apply(self.link(before, first) and self.link(last, before + 1))
