# What guides the insertion of a stop: a price for each arc, the limits and prices of its times, and its partners.
#
# They are measured on the invariants, by trying values, so it does not matter how a rule is written. They only
# advise: each move is priced by the invariants in the end.

cdef enum:
    MOST_NEAREST = 100
    MANY = -2  # stops that a node depends on

cdef float FORBIDDEN = 1e15


cdef struct Support:
    int first, second


cdef inline Support joined(Support support, int stop) noexcept:
    if stop == NONE or support.first == MANY or stop == support.first or stop == support.second:
        return support
    if stop == MANY or support.second != NONE:
        return Support(MANY, NONE)
    return Support(stop, NONE) if support.first == NONE else Support(min(stop, support.first), max(stop, support.first))


cdef class RouteGuides(RouteState):
    cdef Support* supports  # by node: the stops of the fleet in hand that it depends on
    cdef char* is_pairwise  # by node

    # Arcs

    cdef int make_guides(self, Fleet* fleet) except -1:
        """Routes whose legs are priced in the same proportions share a guide."""
        cdef int number, at
        cdef Route* route
        cdef float* guide
        cdef bint is_priced = any([self.nodes[<int>node].price for node in self.source.legs])
        made, prices = {}, [0.0] * fleet.route_count
        for number in range(fleet.route_count):
            route = fleet.routes + number
            prices = [self.nodes[route.legs[at].node].price if is_priced else 1 for at in range(route.leg_count)]
            route.scale = max(map(abs, prices), default=0) or 1
            key = tuple([(<size_t>route.legs[at].between, prices[at] / route.scale) for at in range(route.leg_count) if prices[at]])
            if key not in made:
                made[key] = <size_t>self.new_guide(fleet, key, route.scale)
            route.outward = guide = <float*><size_t>made[key]
            route.inward = guide + fleet.size * fleet.size
            for at in range(route.leg_count):
                self.add_ends(fleet, route, guide, route.legs + at, prices[at] / route.scale)
        for address in made.values():
            transpose(<float*><size_t>address, fleet.size)
        return 0

    cdef float* new_guide(self, const Fleet* fleet, tuple tables, double scale) except NULL:
        cdef float* guide = <float*>self.zeroed(2 * fleet.size * fleet.size, sizeof(float))
        cdef const int64_t* between
        cdef int tail, head
        cdef double share
        for address, share in tables:
            between = <const int64_t*><size_t>address
            for tail in range(fleet.stops):
                for head in range(fleet.stops):
                    guide[tail * fleet.size + head] += share * between[tail * fleet.stops + head]
        for tail in range(fleet.size):
            if fleet.successors[tail] != NONE:
                self.add_successor_prices(fleet, fleet.successors[tail], guide + tail * fleet.size, scale)
        return guide

    cdef void add_successor_prices(self, const Fleet* fleet, int variable, float* row, double scale) noexcept:
        cdef int head, at, atom
        cdef const Node* node
        for head in range(fleet.size if self.atoms[variable] or not fleet.has_owners else 0):
            if not self.allows(variable, fleet.labels[head]):
                row[head] = FORBIDDEN if head < fleet.stops else 0
                continue
            if self.atoms[variable] and (atom := self.atoms[variable][fleet.labels[head] - self.least[variable]]):
                row[head] += self.nodes[atom].price / scale
            for at in range(self.nodes[variable].first_edge, self.nodes[variable].last_edge):
                node = self.nodes + self.edges[at].target
                if self.edges[at].kind == LOOKUP and node.price and self.fan_in(self.edges[at].target) == 1:
                    row[head] += node.price * self.tables[fleet.labels[head] + node.low] / scale

    cdef void add_ends(self, const Fleet* fleet, const Route* route, float* guide, const Legs* legs, double share) noexcept:
        cdef int stop
        for stop in range(fleet.stops):
            guide[route.nodes[0] * fleet.size + stop] += share * legs.firsts[stop]
            guide[stop * fleet.size + route.nodes[route.size + 1]] += share * legs.lasts[stop]

    cdef int find_nearest(self, Fleet* fleet) except -1:
        """Where arcs have no prices, the steps of a clock tell what is near."""
        cdef int stop, other, step, at, count, size = fleet.size
        cdef const Route* route = fleet.routes
        cdef const int64_t* steps = NULL
        cdef double[MOST_NEAREST + 1] distances
        cdef double distance
        cdef int* row
        for at in range(fleet.clock_count if not self.usual_arc(fleet, True) else 0):
            steps = fleet.clocks[at].steps if not steps and fleet.clocks[at].is_carried else steps
        fleet.near = min(MOST_NEAREST, max(fleet.stops - 1, 0))
        fleet.nearest = self.ints(fleet.stops * fleet.near + 1)
        for stop in range(fleet.stops):
            row, count = fleet.nearest + stop * fleet.near, 0
            for step in range(1, fleet.stops):
                other = stop + step - fleet.stops * (stop + step >= fleet.stops)
                distance = min(route.outward[stop * size + other], route.inward[stop * size + other])
                distance += min(steps[stop * size + other], steps[other * size + stop]) if steps else 0
                if count == fleet.near and distance >= distances[count - 1]:
                    continue
                at = count = min(count + 1, fleet.near)
                while at > 1 and distances[at - 2] > distance:
                    distances[at - 1], row[at - 1] = distances[at - 2], row[at - 2]
                    at -= 1
                distances[at - 1], row[at - 1] = distance, other
        return 0

    cdef double usual_arc(self, const Fleet* fleet, bint of_any) except -1:
        """The mean price of those between stops: of the routes as they are, or of a sample of all."""
        cdef int number, at
        cdef const Route* route = fleet.routes
        if of_any:
            prices = [fabs(route.outward[at * fleet.size + at + 1]) for at in range(fleet.stops - 1)]
        else:
            prices = [
                fabs(fleet.routes[number].arcs[at] * fleet.routes[number].scale)
                for number in range(fleet.route_count)
                for at in range(1, fleet.routes[number].size)
            ]
        prices = [price for price in prices if price < FORBIDDEN / 2]
        return sum(prices) / len(prices) if prices else 0

    # Rules on one stop, and on two

    cdef int find_supports(self, const Fleet* fleet) except -1:
        cdef int index, at, stop
        cdef Support* supports = self.supports
        for index in range(self.size):
            supports[index] = Support(MANY if self.kinds[index] == LEGS else NONE, NONE)
        for index in range(fleet.size):
            stop = index if index < fleet.stops else MANY
            for at in [fleet.successors[index], *[fleet.clocks[at].variables[index] for at in range(fleet.clock_count)]]:
                if at != NONE:
                    supports[at].first = stop
            if fleet.has_owners and stop != MANY:
                supports[fleet.owners[index]].first = stop
        for index in range(self.variables, self.size):
            for at in range(self.starts[index], self.starts[index + 1]):
                supports[index] = joined(joined(supports[index], supports[self.inputs[at]].first), supports[self.inputs[at]].second)
            self.is_pairwise[index] |= supports[index].second != NONE
        return 0

    cdef Relation measured(self, int first, int second) noexcept:
        """What this move has changed, of the rules and costs on just these stops."""
        cdef Relation found = Relation(0, 0)
        cdef const Logged* entry
        cdef const Node* node
        cdef int at
        for at in range(self.logged):
            entry, node = self.log + at, self.nodes + self.log[at].node
            if self.supports[entry.node].first == first and self.supports[entry.node].second == second:
                found.cost += <double>node.price * (node.value - entry.value)
                found.breaks += (self.kinds[entry.node] == RULE) * ((node.value != 0) - (entry.value != 0))
        return found

    cdef int route_for(self, int stop, int other, int avoided) noexcept:
        """The first that may hold both, or NONE."""
        cdef int number
        for number in range(self.fleet.route_count):
            if number != avoided and self.allows(self.fleet.owners[stop], number) and self.allows(self.fleet.owners[other], number):
                return number
        return NONE

    cdef int append(self, int stop, int number) except -1:
        if number != NONE:
            self.splice(number, self.fleet.routes[number].size + 1, 0, &stop, 1)
            self.refresh(number)
        return 0

    cdef int measure_clock(self, Clock* clock) except -1:
        """While all routes are empty."""
        cdef int node, variable
        for node in range(self.fleet.size if clock.is_carried else 0):
            variable = clock.variables[node]
            if not self.fleet.has_owners:
                clock.limit[node] = clock.earliest[node] if variable == NONE else self.domains[variable].high
            if variable != NONE and node < self.fleet.stops and self.has_own_rules(variable):
                self.measure_time(clock, node)
            clock.is_limited |= clock.limit[node] < NEVER
            clock.is_priced |= clock.due[node] < NEVER
        return 0

    cdef bint has_own_rules(self, int variable) noexcept:
        cdef int at
        for at in range(self.nodes[variable].first_edge, self.nodes[variable].last_edge):
            if self.supports[self.edges[at].target].first >= 0 and self.supports[self.edges[at].target].second == NONE:
                return True
        return self.nodes[variable].price != 0

    cdef int measure_time(self, Clock* clock, int stop) except -1:
        cdef int64_t low = clock.earliest[stop], high = self.domains[clock.variables[stop]].high, due
        if self.fleet.has_owners:
            self.append(stop, self.route_for(stop, stop, NONE))
            self.publish()
        cdef Relation early = self.at_time(clock, stop, low), late = self.at_time(clock, stop, high)
        if late.breaks > early.breaks:
            high = clock.limit[stop] = self.last_as_good(clock, stop, low, high, Relation(INFINITY, early.breaks))
            late = self.at_time(clock, stop, high)
        if late.cost > early.cost:
            due = clock.due[stop] = self.last_as_good(clock, stop, low, high, Relation(early.cost, late.breaks + early.breaks + self.size))
            clock.fine[stop] = self.at_time(clock, stop, due + 1).cost - early.cost
            clock.slope[stop] = self.at_time(clock, stop, min(due + 2, high)).cost - early.cost - clock.fine[stop]
            clock.fine[stop] -= clock.slope[stop]
        self.undo()
        return 0

    cdef Relation at_time(self, const Clock* clock, int stop, int64_t time) except *:
        self.assign(clock.variables[stop], self.first_allowed(clock.variables[stop], time))
        self.settle()
        return self.measured(stop, NONE)

    cdef int64_t last_as_good(self, const Clock* clock, int stop, int64_t low, int64_t high, Relation worst) except? -1:
        cdef Relation found
        while low + 1 < high:
            found = self.at_time(clock, stop, low + (high - low) // 2)
            if found.cost > worst.cost or found.breaks > worst.breaks:
                high = low + (high - low) // 2
            else:
                low += (high - low) // 2
        return low

    cdef int find_partners(self, Fleet* fleet) except -1:
        """While all routes are empty."""
        cdef int index, stop, count = 0
        cdef Partner partner
        rules = [{} for _ in range(fleet.stops)]
        for index in range(self.size if fleet.has_owners else 0):
            if self.supports[index].second != NONE and (self.kinds[index] == RULE or self.nodes[index].price):
                for stop, other in ((self.supports[index].first, self.supports[index].second), (self.supports[index].second, self.supports[index].first)):
                    rules[stop][other] = index if self.kinds[index] == RULE else rules[stop].get(other, index)
        fleet.first_partner = self.ints(fleet.stops + 1)
        fleet.partners = <Partner*>self.zeroed(sum(map(len, rules)), sizeof(Partner))
        for stop in range(fleet.stops):
            for other, rule in rules[stop].items():
                fleet.partners[count] = self.partner(stop, other, rule)
                count += 1
            fleet.first_partner[stop + 1] = count
        return 0

    cdef Partner partner(self, int stop, int other, int rule) except *:
        cdef Partner made
        cdef int own = self.route_for(stop, stop, NONE), both = self.route_for(stop, other, NONE)
        cdef Relation together
        made.stop, made.rule = other, rule
        made.alone = self.relation(stop, own, other, NONE)
        made.other_alone = self.relation(other, self.route_for(other, other, NONE), stop, NONE)
        made.before, made.after = self.relation(stop, both, other, both), self.relation(other, both, stop, both)
        together = made.before if is_better(made.before, made.after) else made.after
        both = self.route_for(other, other, own)
        made.apart = together if both == NONE else self.relation(stop, own, other, both)
        made.is_tied = is_better(together, made.apart) or min(made.alone.breaks, made.other_alone.breaks) > max(together.breaks, 0)
        return made

    cdef Relation relation(self, int first, int its_route, int second, int other_route) except *:
        self.append(first, its_route)
        self.append(second, other_route)
        self.publish()
        cdef Relation found = self.measured(min(first, second), max(first, second))
        self.undo()
        return found

    # What an insertion has to look at

    cdef int find_keys(self, Fleet* fleet) except -1:
        """The bulky first, the far first, the near first, and for each clock with limits, three orders by its windows."""
        cdef int stop, at, atom, anchor = fleet.routes[0].nodes[0]
        cdef const Clock* clock
        bulk, far = [0.0] * fleet.stops, [fleet.routes[0].outward[anchor * fleet.size + stop] for stop in range(fleet.stops)]
        for stop in range(fleet.stops):
            atom = self.atom_of(stop, self.route_for(stop, stop, NONE)) if fleet.has_owners else 0
            for at in range(self.nodes[atom].first_edge, self.nodes[atom].last_edge if atom else 0):
                bulk[stop] -= self.edges[at].factor * (self.supports[self.edges[at].target].first == MANY)
        keys = [far, [-x for x in far], [-x for x in far]]
        for at in range(fleet.clock_count):
            clock = fleet.clocks + at
            if not clock.is_limited and not clock.is_priced:
                continue
            ends = [min(clock.limit[stop], clock.due[stop]) for stop in range(fleet.stops)]
            if len(set(ends)) > 1:
                keys += [ends, [-x for x in ends], [ends[stop] - clock.earliest[stop] for stop in range(fleet.stops)]]
            elif not any(bulk):
                bulk = [-clock.steps[anchor * fleet.size + stop] for stop in range(fleet.stops)]
        keys += [bulk] * 4
        fleet.key_count, fleet.keys = len(keys), <float*>self.zeroed(len(keys) * fleet.stops, sizeof(float))
        for at, key in enumerate([key for row in keys for key in row]):
            fleet.keys[at] = key
        return 0

    cdef inline int atom_of(self, int stop, int number) noexcept:
        """The node that asks whether the stop has this owner, or 0."""
        cdef int owner = self.fleet.owners[stop]
        return self.atoms[owner][number - self.least[owner]] if self.atoms[owner] and number >= self.least[owner] else 0

    cdef bint is_heard_deeply(self, const Fleet* fleet) noexcept:
        cdef int index, at, number
        cdef const Node* node
        for number in range(fleet.route_count):
            for at in range(fleet.routes[number].leg_count):
                node = self.nodes + fleet.routes[number].legs[at].node
                if node.first_edge < node.last_edge:
                    return True
        for index in range(self.variables, self.size if fleet.has_owners else 0):
            if self.supports[index].first == MANY and self.kinds[index] != RULE and self.kinds[index] != LEGS:
                return True
        return False

    cdef int find_fits(self, Fleet* fleet) except -1:
        """None are made if anything but rules and prices on sums listens to an owner."""
        cdef int stop, number, atom, at, count = 0
        cdef Edge* edges = <Edge*>self.zeroed(self.starts[self.size], sizeof(Edge))
        cdef Fit* fits = <Fit*>self.zeroed(fleet.stops * fleet.route_count, sizeof(Fit))
        cdef const Node* node
        for stop in range(fleet.stops):
            node = self.nodes + fleet.owners[stop]
            for at in range(node.first_edge, node.last_edge):
                if not self.is_pairwise[self.edges[at].target]:
                    return 0
            for number in range(fleet.route_count):
                fits[stop * fleet.route_count + number].first_edge = count
                atom = self.atom_of(stop, number)
                for at in range(self.nodes[atom].first_edge, self.nodes[atom].last_edge if atom else 0):
                    if self.is_pairwise[self.edges[at].target]:
                        continue
                    if self.edges[at].kind > RULE or self.nodes[self.edges[at].target].first_edge < self.nodes[self.edges[at].target].last_edge:
                        return 0
                    edges[count], count = self.edges[at], count + 1
                fits[stop * fleet.route_count + number].end = count
                fits[stop * fleet.route_count + number].price = (
                    (self.nodes[atom].price if atom else 0) + <double>node.price * (number - fleet.route_count)
                    if self.allows(fleet.owners[stop], number)
                    else INFINITY
                )
        fleet.fits, fleet.fit_edges = fits, edges
        return 0

    cdef int study(self, Fleet* fleet) except -1:
        """While all routes are empty."""
        cdef int at
        self.fleet = fleet
        self.find_supports(fleet)
        for at in range(fleet.clock_count):
            self.measure_clock(fleet.clocks + at)
        self.find_partners(fleet)
        self.find_nearest(fleet)
        self.find_keys(fleet)
        fleet.is_deep = self.is_heard_deeply(fleet)
        if fleet.has_owners and not fleet.is_deep:
            self.find_fits(fleet)
        return 0


cdef inline bint is_better(Relation a, Relation b) noexcept:
    return a.breaks < b.breaks or a.breaks == b.breaks and a.cost < b.cost


cdef void transpose(float* guide, int size) noexcept:
    """Into the second half."""
    cdef int tail, head
    for tail in range(size):
        for head in range(size):
            guide[(size + head) * size + tail] = guide[tail * size + head]
