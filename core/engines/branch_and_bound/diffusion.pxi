# Virtual arc consistency at the root, by passes of sequential message passing (Kolmogorov 2006; Werner 2007).
#
# Each variable draws costs from the tables behind it, and spreads what its values then cost over those ahead.

cdef class Diffusion(Consistency):
    def diffuse(self):
        cdef int number
        for number in range(self.count):
            self.pass_on(number, 1)
        for number in range(self.count - 1, -1, -1):
            self.pass_on(number, -1)
        return self.upper if self.has_failed else self.lower

    cdef int pass_on(self, int number, int direction) except -1:
        cdef Unknown* x = self.unknowns + number
        cdef int at, place, value, ahead = 0
        cdef int64_t share
        self.settle(x)
        for at in range(x.degree):
            if direction * (x.arcs[at].other - number) > 0:
                ahead += 1
            elif not self.has_failed:
                self.support(x, x.arcs + at, False)
        for place in range(x.size if ahead else 0):
            value = x.values[place]
            share = x.costs[value] // max(ahead, x.degree - ahead)
            x.costs[value] -= ahead * share
            for at in range(x.degree if share else 0):
                if direction * (x.arcs[at].other - number) > 0:
                    x.arcs[at].moved[value] -= share
        self.ticks += 2 * x.size * x.degree
        self.trail_size, x.lost_values, x.got_dearer = 0, True, True
        return 0
