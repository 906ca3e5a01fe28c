# Kempe chains (Thompson and Dowsland 1998), on variables that `!=` rules join into a graph. Two values are exchanged
# throughout one connected piece of those that have either, which breaks none of those rules.
#
# Where costs are tables on pairs of them, each variable keeps what each of its values would cost. Most chains are then
# refused before the invariants hear of them.

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t word) noexcept

cdef enum:
    CHAIN_TRIES = 64  # in one move
    MOST_REDRAWS = 8  # of a vertex
    SETTLED = 30  # temperatures at stake, from which a vertex is always taken


cdef struct Link:  # The cost is the price times the entry at `own * value + other * its value`.
    const int64_t* table
    int64_t own, other
    double price
    int vertex, twin  # The twin is the next link between the same two, or NONE.


cdef class ChainMoves(ShopMoves):
    cdef int vertices, colours, row_words
    cdef int64_t first_colour
    cdef int* variable_at
    cdef int* vertex_of  # by variable, or NONE
    cdef int* first_rival  # by vertex
    cdef int* rivals
    cdef int* first_link
    cdef Link* links
    cdef int* link_between  # by both vertices; 1 more than the first link
    cdef uint64_t* rival_bits
    cdef uint64_t* link_bits
    cdef uint64_t* class_bits  # by colour
    cdef uint64_t* chain_bits
    cdef int* chain
    cdef int* clashes  # by vertex and colour: its rivals that have it
    cdef double* outlooks  # by vertex and colour
    cdef double* difference
    cdef double* stakes  # by vertex: about the most that its tables can cost
    cdef bint is_alone

    def add_graph(self, list variables, list rivals, list links, bint is_alone):
        """If it is alone, the invariants have none of its rules and prices, and only chains move its variables."""
        cdef int vertex, other, node, at, count = 0, size = len(variables), words = (size + 63) // 64
        cdef Link* link
        self.vertices, self.row_words, self.variable_at = size, words, self.copied_ints(variables)
        self.first_colour = min([self.source.ranges[x][0] for x in variables])
        self.colours = max([self.source.ranges[x][1] for x in variables]) - self.first_colour + 1
        self.vertex_of = self.copied_ints([NONE] * self.variables)
        self.first_rival, self.rivals = self.ints(size + 1), self.copied_ints([x for row in rivals for x in row])
        self.first_link, self.links = self.ints(size + 1), <Link*>self.zeroed(sum(map(len, links)), sizeof(Link))
        self.rival_bits, self.link_bits = <uint64_t*>self.longs(size * words), <uint64_t*>self.longs(size * words)
        self.class_bits, self.chain_bits = <uint64_t*>self.longs(self.colours * words), <uint64_t*>self.longs(words)
        self.chain, self.clashes, self.link_between = self.ints(size), self.ints(size * self.colours), self.ints(size * size)
        self.outlooks = <double*>self.zeroed(size * self.colours, sizeof(double))
        self.difference = <double*>self.zeroed(self.colours, sizeof(double))
        self.stakes, self.is_alone = <double*>self.zeroed(size, sizeof(double)), is_alone
        for vertex in range(size):
            self.vertex_of[self.variable_at[vertex]] = vertex
            self.first_rival[vertex + 1] = self.first_rival[vertex] + len(rivals[vertex])
            for other in rivals[vertex]:
                flip(self.rival_bits + vertex * words, other)
            for node, price, other in links[vertex]:
                at, link = self.starts[node] + (self.inputs[self.starts[node]] != self.variable_at[vertex]), self.links + count
                link.table, link.price, link.vertex = self.tables + self.nodes[node].low, price, other
                link.own, link.other = self.factors[at], self.factors[2 * self.starts[node] + 1 - at]
                link.twin, count = self.link_between[vertex * size + other] - 1, count + 1
                self.link_between[vertex * size + other] = count
                self.link_bits[vertex * words + (other >> 6)] |= <uint64_t>1 << (other & 63)
                self.stakes[vertex] += self.stake_of(link)
            self.first_link[vertex + 1] = count
            self.domains[self.variable_at[vertex]].is_worked_out |= is_alone
        self.list_movable()

    cdef double stake_of(self, const Link* link) noexcept:
        cdef int64_t value, middle = self.first_colour + self.colours // 2, most = 0
        for value in range(self.first_colour, self.first_colour + self.colours):
            most = max(most, abs(entry(link, middle, value) - entry(link, middle, middle)))
        return fabs(link.price) * most

    def usual_links(self):
        cdef int vertex, at
        cdef double total = 0
        for vertex in range(self.vertices):
            for at in range(self.first_link[vertex], self.first_link[vertex + 1]):
                total += self.price_above_least(self.links + at, self.values[self.variable_at[vertex]])
        return total / max(2 * self.vertices, 1)

    cdef double price_above_least(self, const Link* link, int64_t own) noexcept:
        cdef double now = link.price * entry(link, own, self.values[self.variable_at[link.vertex]]), least = now
        cdef int colour
        for colour in range(self.colours):
            least = min(least, link.price * entry(link, own, self.first_colour + colour))
        return now - least

    cdef void read_graph(self) noexcept:
        cdef int vertex
        cdef double total = 0
        memset(self.class_bits, 0, self.colours * self.row_words * sizeof(uint64_t))
        memset(self.clashes, 0, self.vertices * self.colours * sizeof(int))
        memset(self.outlooks, 0, self.vertices * self.colours * sizeof(double))
        for vertex in range(self.vertices):
            self.recolour(vertex, 0, self.values[self.variable_at[vertex]], False)
        for vertex in range(self.vertices if self.is_alone else 0):
            total += self.outlooks[vertex * self.colours + self.values[self.variable_at[vertex]] - self.first_colour] / 2
        self.cost += <int64_t>total

    cdef void commit(self) noexcept:
        cdef int at, node
        for at in range(self.logged if self.vertices else 0):
            node = self.log[at].node
            if node < self.variables and self.vertex_of[node] != NONE and self.log[at].value != self.values[node]:
                self.recolour(self.vertex_of[node], self.log[at].value, self.values[node], True)
        ShopState.commit(self)

    cdef void recolour(self, int vertex, int64_t old, int64_t new, bint had_one) noexcept:
        """Linked variables all have the same range, so each table has an entry for every pair of colours."""
        cdef int at, colour, colours = self.colours
        cdef const Link* link
        cdef const Link* last = NULL
        cdef double* row
        cdef double* difference = self.difference
        cdef double price
        flip(self.class_bits + (new - self.first_colour) * self.row_words, vertex)
        if had_one:
            flip(self.class_bits + (old - self.first_colour) * self.row_words, vertex)
        for at in self.rivals[self.first_rival[vertex] : self.first_rival[vertex + 1]]:
            self.clashes[at * colours + new - self.first_colour] += 1
            if had_one:
                self.clashes[at * colours + old - self.first_colour] -= 1
        for at in range(self.first_link[vertex], self.first_link[vertex + 1]):
            link = self.links + at
            if not last or link.table != last.table or link.own != last.own or link.other != last.other:
                for colour in range(colours):
                    difference[colour] = entry(link, new, self.first_colour + colour)
                    difference[colour] -= entry(link, old, self.first_colour + colour) if had_one else 0
            last, row, price = link, self.outlooks + link.vertex * colours, link.price
            for colour in range(colours):
                row[colour] += price * difference[colour]
        self.ticks += (self.first_link[vertex + 1] - self.first_link[vertex]) * (8 + colours) // 24

    cdef int exchange_in_chain(self, int shortest, int longest) except -1:
        cdef int _, vertex, own, other, length, at, variable
        cdef int64_t value
        cdef double rise
        for _ in range(CHAIN_TRIES):
            vertex = self.weighty_vertex()
            own = self.values[self.variable_at[vertex]] - self.first_colour
            other = self.other_than(own, self.colours)
            self.ticks, self.tried = self.ticks + 1, self.tried + 1
            if self.clashes[vertex * self.colours + other] >= longest:
                continue
            if (length := self.find_chain(vertex, own, other, longest)) < shortest:
                continue
            if (rise := self.price_of_chain(length, own, other)) > 0 and self.heeds_costs:
                self.allowance = NAN
                if rise > LEAST_LIKELY * self.temperature or rise > self.allowed_rise():
                    continue
            self.added_cost += <int64_t>rise * self.is_alone
            for at in range(length):
                variable = self.variable_at[self.chain[at]]
                value = own + other + 2 * self.first_colour - self.values[variable]
                if not self.allows(variable, value) or self.domains[variable].is_worked_out != self.is_alone:
                    return self.apply(False)
                self.proposal[at], self.proposed = Change(value, variable), at + 1
            return self.apply(True)
        return False

    cdef inline int weighty_vertex(self) noexcept:
        """One with little at stake changes freely at this temperature, to no purpose, so it is picked less often."""
        cdef int _, vertex = self.below(self.vertices)
        for _ in range(MOST_REDRAWS if self.is_alone else 0):
            if self.stakes[vertex] >= SETTLED * self.temperature * self.uniform():
                break
            vertex = self.below(self.vertices)
        return vertex

    cdef int recolour_suspect(self) except -1:
        """To one of the values that fewest of its rivals have."""
        cdef int variable = self.any_variable(), vertex = self.vertex_of[variable], colour, best = NONE, ties = 0
        cdef const int* clashes = self.clashes + vertex * self.colours
        for colour in range(self.colours if vertex != NONE else 0):
            if colour + self.first_colour != self.values[variable] and (best == NONE or clashes[colour] <= clashes[best]):
                ties = ties + 1 if best != NONE and clashes[colour] == clashes[best] else 1
                best = best if self.below(ties) else colour
        self.ticks += self.colours // 4
        return best != NONE and self.apply(self.propose(variable, self.first_colour + best))

    cdef inline int find_chain(self, int vertex, int own, int other, int longest) noexcept:
        """Its length, or 0 if it is too long."""
        cdef int word, at = 0, length = 1, words = self.row_words
        cdef const uint64_t* rivals
        cdef const uint64_t* opposite
        cdef uint64_t fresh
        self.chain[0] = vertex
        if not self.clashes[vertex * self.colours + other]:
            return 1
        memset(self.chain_bits, 0, words * sizeof(uint64_t))
        flip(self.chain_bits, vertex)
        while at < length:
            vertex, at = self.chain[at], at + 1
            rivals = self.rival_bits + vertex * words
            opposite = self.class_bits + (own + other + self.first_colour - self.values[self.variable_at[vertex]]) * words
            self.ticks += 2 + words // 8
            for word in range(words):
                fresh = rivals[word] & opposite[word] & ~self.chain_bits[word]
                self.chain_bits[word] |= fresh
                while fresh:
                    if length == longest:
                        return 0
                    self.chain[length], fresh = 64 * word + lowest_bit(fresh), fresh & (fresh - 1)
                    length += 1
        return length

    cdef inline double price_of_chain(self, int length, int own, int other) noexcept:
        """Each variable's outlook takes the others to stay, so the links within the chain are put right."""
        cdef int vertex, word, at, old, words = self.row_words
        cdef int64_t was, theirs, both = own + other + 2 * self.first_colour
        cdef const Link* link
        cdef uint64_t inside
        cdef double rise = 0
        for vertex in self.chain[:length]:
            was = self.values[self.variable_at[vertex]]
            old = was - self.first_colour
            rise += self.outlooks[vertex * self.colours + own + other - old] - self.outlooks[vertex * self.colours + old]
            for word in range(vertex >> 6, words if length > 1 else 0):
                inside = self.link_bits[vertex * words + word] & self.chain_bits[word]
                inside &= ~<uint64_t>0 << (vertex & 63) if word == vertex >> 6 else inside
                while inside:
                    at, inside = self.link_between[vertex * self.vertices + 64 * word + lowest_bit(inside)] - 1, inside & (inside - 1)
                    while at != NONE:
                        link, at = self.links + at, self.links[at].twin
                        theirs = self.values[self.variable_at[link.vertex]]
                        rise += link.price * (
                            entry(link, both - was, both - theirs) + entry(link, was, theirs)
                            - entry(link, both - was, theirs) - entry(link, was, both - theirs)
                        )
                        self.ticks += 2
        self.ticks += 2 * length
        return rise


cdef inline int64_t entry(const Link* link, int64_t own, int64_t other) noexcept:
    return link.table[link.own * own + link.other * other]


cdef inline void flip(uint64_t* bits, int at) noexcept:
    bits[at >> 6] ^= <uint64_t>1 << (at & 63)
