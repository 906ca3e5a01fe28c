# The cheapest place for a stop that is in no route. Each place takes constant time, unless it makes later stops late.

cdef enum:
    DEEPEST_GLANCE = 4  # nodes on the way from an owner to a rule or a cost
    WIDEST_GLANCE = 24  # listeners of one of those
    EMPTY_TRIES = 2  # Most empty routes are alike.
    BLINK = 42_949_673  # One place in a hundred is passed over, so that the same ruin can end in another way.


cdef struct Place:
    double price, bias  # The bias is what its partner will pay in the same route.
    int route, rank  # It goes in after the node of this rank.


cdef class Insertion(RouteGuides):
    cdef public int near_stops
    cdef double widest_arc  # Few detours cost more, so a dearer place is likely to break a rule or to be late.
    cdef double strictness  # by which the weights of the rules are multiplied
    cdef char* is_waiting  # by stop: it is about to be inserted
    cdef int64_t* tried_at  # by route: the last look at it
    cdef int64_t looks
    cdef double least_base  # of the routes in this look, before the price of the place

    cdef Place best_place(self, int stop, double bar) noexcept:
        """One with a price below the bar, or else with no route. The routes of its neighbours come first."""
        cdef const Fleet* fleet = self.fleet
        cdef Place best = Place(bar, 0, NONE, 0)
        cdef int at, number, empties = 0, first = self.below(fleet.route_count)
        cdef double base = self.price_of_being_in(stop)
        self.looks, self.least_base = self.looks + 1, INFINITY
        for at in range(min(self.near_stops, fleet.near)):
            number = fleet.route_of[fleet.nearest[stop * fleet.near + at]]
            if number != NONE and self.tried_at[number] != self.looks:
                self.try_route(stop, number, base, &best)
        for at in range(fleet.route_count):
            number = first + at - fleet.route_count * (first + at >= fleet.route_count)
            if not fleet.routes[number].size:
                self.try_route(stop, number, base, &best)
                empties += 1
                if empties == EMPTY_TRIES:
                    break
        if best.route == NONE or not fleet.routes[best.route].size or best.price > self.least_base + self.widest_arc:
            for number in range(fleet.route_count):
                if self.tried_at[number] != self.looks and (fleet.routes[number].size or best.route == NONE or fleet.is_deep):
                    self.try_route(stop, number, base, &best)
        self.ticks += 10 + self.near_stops // 3
        return best

    cdef inline double price_of_being_in(self, int stop) noexcept:
        """Whatever the route: of no longer being absent, and of being apart from its partners."""
        cdef const Fleet* fleet = self.fleet
        cdef const Partner* partner
        cdef int at, atom = self.atom_of(stop, fleet.route_count) if fleet.has_owners else 0
        cdef double price = self.glance(atom, -1, 0) if atom else 0
        for at in range(fleet.first_partner[stop], fleet.first_partner[stop + 1]):
            partner = fleet.partners + at
            if fleet.route_of[partner.stop] == NONE:
                price += self.price_of(partner, partner.alone)
            else:
                price += self.price_of(partner, partner.apart) - self.price_of(partner, partner.other_alone)
        return price

    cdef inline double price_of(self, const Partner* partner, Relation relation) noexcept:
        return relation.cost + relation.breaks * self.weights[partner.rule] * self.strictness

    cdef void try_route(self, int stop, int number, double base, Place* best) noexcept:
        cdef const Fleet* fleet = self.fleet
        cdef const Route* route = fleet.routes + number
        cdef const Partner* partner
        cdef int at, split = route.size + 1  # The places from here on are after a partner.
        cdef double bias = 0, later = 0, apart
        cdef Place found
        self.tried_at[number], self.ticks = self.looks, self.ticks + 2
        base += self.price_of_owner(stop, number)
        for at in range(fleet.first_partner[stop], fleet.first_partner[stop + 1]):
            partner = fleet.partners + at
            if fleet.route_of[partner.stop] == number:
                apart = self.price_of(partner, partner.apart)
                base += self.price_of(partner, partner.before) - apart
                later += self.price_of(partner, partner.after) - self.price_of(partner, partner.before)
                split = fleet.rank[partner.stop]
            elif partner.is_tied and self.is_waiting[partner.stop] and base < best.price + best.bias:
                found = Place(INFINITY, 0, NONE, 0)
                self.scan(partner.stop, number, 0, route.size + 1, 0, &found)
                bias += found.price / (2 - (route.size > 0))
        found, self.least_base = Place(best.price + best.bias - bias, 0, NONE, 0), min(self.least_base, base + min(later, 0))
        if base < found.price:
            self.scan(stop, number, 0, split, base, &found)
        if split <= route.size and base + later < found.price:
            self.scan(stop, number, split, route.size + 1, base + later, &found)
        if found.route != NONE and fleet.is_deep:
            found.price += self.price_of_legs(stop, route, found.rank)
        if found.route != NONE and found.price + bias < best.price + best.bias:
            best[0] = Place(found.price, bias, number, found.rank)

    cdef inline double price_of_owner(self, int stop, int number) noexcept:
        cdef const Fleet* fleet = self.fleet
        if not fleet.has_owners:
            return 0
        if fleet.fits:
            return self.price_of_fit(fleet.fits + stop * fleet.route_count + number)
        cdef int owner = fleet.owners[stop]
        if not self.allows(owner, number):
            return INFINITY
        cdef int atom = self.atom_of(stop, number)
        cdef double price = self.glance(atom, 1, 0) if atom else 0
        if self.nodes[owner].first_edge < self.nodes[owner].last_edge or self.nodes[owner].price:
            price += self.glance(owner, number - fleet.route_count, 0)
        return price

    cdef inline double price_of_fit(self, const Fit* fit) noexcept:
        cdef double price = fit.price
        cdef const Edge* edge
        cdef Node after
        cdef int at
        for at in range(fit.first_edge, fit.end):
            edge = self.fleet.fit_edges + at
            after = self.nodes[edge.target]
            after.total += edge.factor
            if edge.kind == RULE:
                price += (excess(&after) - after.value) * self.weights[edge.target] * self.strictness
            else:
                price += <double>(of_total(&after, edge.kind) - after.value) * after.price
        return price

    cdef inline double price_of_legs(self, int stop, const Route* route, int rank) noexcept:
        """Of what listens to their totals. The guide has their own prices."""
        cdef const Legs* legs
        cdef int at, size = self.fleet.stops, tail = route.nodes[rank], head = route.nodes[rank + 1]
        cdef int64_t change
        cdef double price = 0
        for at in range(route.leg_count):
            legs = route.legs + at
            change = legs.between[tail * size + stop] if tail < size else legs.firsts[stop]
            change += legs.between[stop * size + head] if head < size else legs.lasts[stop]
            if route.size:
                change -= legs.firsts[head] if tail >= size else legs.lasts[tail] if head >= size else legs.between[tail * size + head]
            price += self.glance(legs.node, change, 0) - <double>self.nodes[legs.node].price * change
        return price

    cdef double glance(self, int index, int64_t change, int depth) noexcept:
        """Roughly what it would cost to change a node, with each way from there followed by itself."""
        cdef Node* node = self.nodes + index
        cdef Node* target
        cdef const Edge* edge
        cdef double price = <double>node.price * change
        cdef int64_t before, after
        cdef int at
        if depth > DEEPEST_GLANCE or node.last_edge - node.first_edge > WIDEST_GLANCE:
            return price
        node.value += change
        for at in range(node.first_edge, node.last_edge):
            edge = self.edges + at
            if self.is_pairwise[edge.target] or edge.kind > LOOKUP or edge.kind == LOOKUP and depth:
                continue
            target = self.nodes + edge.target
            before = of_total(target, edge.kind) if edge.kind <= RULE else target.value
            target.total += edge.factor * change
            after = of_total(target, edge.kind) if edge.kind <= RULE else self.evaluated(edge.target)
            target.total -= edge.factor * change
            if edge.kind == RULE:
                price += (after - before) * self.weights[edge.target] * self.strictness
            elif after != before:
                price += self.glance(edge.target, after - before, depth + 1)
        node.value -= change
        self.ticks += 2
        return price

    cdef inline void scan(self, int stop, int number, int first, int end, double base, Place* best) noexcept:
        cdef const Fleet* fleet = self.fleet
        cdef const Route* route = fleet.routes + number
        cdef const int* nodes = route.nodes
        cdef const float* inward = route.inward + stop * fleet.size
        cdef const float* outward = route.outward + stop * fleet.size
        cdef const Clock* clock
        cdef double detour, price, bar = (best.price - base) / route.scale
        cdef int at, rank
        for at in range(fleet.clock_count):
            clock = fleet.clocks + at
            if clock.is_limited and clock.is_rising and clock.counted[number]:
                while first < end and first < route.size and clock.latest[nodes[first + 1]] < clock.earliest[stop]:
                    first += 1
                while first < end and clock.time[nodes[end - 1]] > clock.limit[stop]:
                    end -= 1
        for rank in range(first, end):
            detour = <double>inward[nodes[rank]] + outward[nodes[rank + 1]] - route.arcs[rank]
            if detour < bar:
                price = base + detour * route.scale
                for at in range(fleet.clock_count):
                    if price < best.price and fleet.clocks[at].counted[number]:
                        price += self.delay_price(fleet.clocks + at, stop, route, rank, best.price - price)
                if price < best.price and self.random() > BLINK:
                    best.price, best.route, best.rank, bar = price, number, rank, (price - base) / route.scale
        self.ticks += 3 + (end - first) // 3

    cdef inline double delay_price(self, const Clock* clock, int stop, const Route* route, int rank, double bar) noexcept:
        if not clock.is_limited and not clock.is_priced:
            return 0
        cdef int size = self.fleet.size, tail = route.nodes[rank], head = route.nodes[rank + 1]
        cdef int64_t time = max(clock.earliest[stop], clock.time[tail] + clock.steps_into[stop * size + tail])
        self.ticks += 1
        if time > clock.limit[stop] or time + clock.steps[stop * size + head] > clock.latest[head]:
            return INFINITY
        if not clock.is_priced:
            return 0
        cdef double price = lateness(clock, stop, time)
        time += clock.steps[stop * size + head]
        while time > clock.calm[head] and price < bar and rank < route.size:
            price += lateness(clock, head, time) - lateness(clock, head, clock.time[head])
            rank += 1
            tail, head = head, route.nodes[rank + 1]
            time += clock.steps[tail * size + head]
        return price


cdef inline double lateness(const Clock* clock, int stop, int64_t time) noexcept:
    return clock.fine[stop] + clock.slope[stop] * (time - clock.due[stop]) if time > clock.due[stop] else 0
