# Moves on routes: ruin and recreate by strings (Christiaens and Vanden Berghe 2020), and the exchanges that it cannot make.

cdef enum:
    SELDOM = 16  # One move in so many opens a route, which no single stop would pay for.

cdef double ANY_PLACE = 1e300  # It is the bar for a stop that goes wherever it can.


cdef class RouteMoves(Insertion):
    cdef public int stops_ruined, longest_string
    cdef int* loose  # the stops that wait to be inserted
    cdef int loose_count
    cdef int* spare  # room for two routes
    cdef int* stop_of  # by variable: the stop that it belongs to

    def add_routes(self, list all_routes):
        """It leaves them empty."""
        cdef int at, variable, most = max([len(routes.labels) for routes in all_routes])
        cdef array.array values = array.array("q", [spans[0][0] for spans in self.source.domains])
        self.fleets = <Fleet*>self.zeroed(len(all_routes), sizeof(Fleet))
        self.supports, self.is_pairwise = <Support*>self.zeroed(self.size, sizeof(Support)), <char*>self.zeroed(self.size, 1)
        self.loose, self.spare, self.stop_of = self.ints(most), self.ints(2 * most), self.ints(self.variables)
        self.is_waiting, self.tried_at, self.strictness = <char*>self.zeroed(most, 1), self.longs(most), 1
        for at, routes in enumerate(all_routes):
            self.new_fleet(self.fleets + at, routes)
            self.make_guides(self.fleets + at)
            for first, last in routes.ends:
                if routes.successors[first] != NONE:
                    values[routes.successors[first]] = routes.labels[last]
            for row in (routes.successors, routes.owners, *[clock.variables for clock in routes.clocks]):
                for stop, variable in enumerate(row[: routes.stops]):
                    if variable != NONE:
                        self.stop_of[variable] = stop
        self.fleet_count = len(all_routes)
        self.start_at(values)
        for at in range(self.fleet_count):
            self.study(self.fleets + at)
            self.widest_arc = max(self.widest_arc, 2 * self.usual_arc(self.fleets + at, True) * self.fleets[at].routes.scale)
        self.list_movable()

    def usual_leg(self):
        """0 if the legs have no prices."""
        cdef int at
        is_priced = not self.source.legs or any([self.nodes[<int>node].price for node in self.source.legs])
        return max([self.usual_arc(self.fleets + at, False) for at in range(self.fleet_count)], default=0) * is_priced

    cdef int insert_all(self) except -1:
        cdef int stop
        for stop in range(self.fleet.stops):
            if self.fleet.route_of[stop] == NONE:
                self.set_loose(stop)
        return self.recreate(0)

    cdef inline int any_stop(self) noexcept:
        cdef int variable = self.suspect()
        if variable != NONE and self.stop_of[variable] < self.fleet.stops and self.domains[variable].is_worked_out:
            return self.stop_of[variable]
        return self.below(self.fleet.stops)

    cdef inline int stop_near(self, int stop) noexcept:
        cdef const Fleet* fleet = self.fleet
        cdef int count = min(fleet.near, self.near_stops)
        return fleet.nearest[stop * fleet.near + min(self.below(count), self.below(count))] if count else stop

    # Ruin

    cdef int ruin_and_recreate(self) except -1:
        cdef const Fleet* fleet = self.fleet
        cdef int at, stop, number, used = 0, present = 0, seed = self.any_stop(), absent = 0
        for number in range(fleet.route_count):
            used, present = used + (fleet.routes[number].size > 0), present + fleet.routes[number].size
        cdef double longest = min(self.longest_string, <double>present / max(used, 1))
        cdef double most_strings = 4.0 * self.stops_ruined / (1 + longest) - 1
        cdef int strings = <int>(1 + self.uniform() * most_strings), most_absent = 1 + self.below(self.stops_ruined)
        for at in range(-1, fleet.near):
            stop = seed if at < 0 else fleet.nearest[seed * fleet.near + at]
            number = fleet.route_of[stop]
            if number == NONE and not self.is_waiting[stop] and absent < most_absent:
                absent += 1
                self.set_loose(stop)
            elif number != NONE and (not fleet.routes[number].is_touched or used < most_strings):
                self.take_string(stop, longest)
                strings -= 1
                if not strings:
                    break
        if not fleet.has_owners and present < fleet.stops:
            self.loosen_any_absent()
        self.take_partners()
        if not self.below(SELDOM):
            self.open_route()
        self.ticks += 4 + fleet.route_count // 8
        # A far cluster of optional stops pays only as a whole, so they are sometimes lured in.
        return self.recreate(self.uniform() * self.widest_arc if absent and self.below(2) else 0)

    cdef inline int empty_route(self) noexcept:
        cdef int at, count = self.fleet.route_count, first = self.below(count)
        for at in range(first, first + count):
            if not self.fleet.routes[at % count].size:
                return at % count
        return NONE

    cdef int open_route(self) except -1:
        """With one of the loose stops."""
        cdef int number = self.empty_route(), stop = self.loose[self.below(self.loose_count)]
        if number != NONE and self.loose_count and self.publish_owner(stop, number):
            self.is_waiting[stop] = False
            self.splice(number, 1, 0, &stop, 1)
            self.after_edit(number)
        return 0

    cdef inline void set_loose(self, int stop) noexcept:
        self.loose[self.loose_count], self.is_waiting[stop] = stop, True
        self.loose_count += 1

    cdef void loosen_any_absent(self) noexcept:
        cdef int at, stop, first = self.below(self.fleet.stops)
        for at in range(self.fleet.stops):
            stop = (first + at) % self.fleet.stops
            if self.fleet.route_of[stop] == NONE and not self.is_waiting[stop]:
                self.set_loose(stop)
                return

    cdef int take_string(self, int stop, double longest) except -1:
        """Half the time, a stretch in its middle stays."""
        cdef int number = self.fleet.route_of[stop], rank = self.fleet.rank[stop], size = self.fleet.routes[number].size
        cdef int length = min(size, <int>(1 + self.uniform() * min(size, longest))), kept = 0
        if 1 < length < size and self.below(2):
            kept = size - length if self.below(2) else 1 + self.below(min(size - length, self.longest_string))
        cdef int lowest = max(1, rank - length - kept + 1), highest = min(rank, size - length - kept + 1)
        cdef int first = lowest + self.below(highest - lowest + 1), front = 1 + self.below(length - 1) if kept else length
        self.take_out(number, first + front + kept, length - front)
        self.take_out(number, first, front)
        return self.after_edit(number)

    cdef inline int take_out(self, int number, int rank, int count) except -1:
        cdef int stop
        for stop in self.fleet.routes[number].nodes[rank : rank + count]:
            self.set_loose(stop)
            self.publish_owner(stop, NONE)
        self.splice(number, rank, count, NULL, 0)
        return 0

    cdef inline int after_edit(self, int number) except -1:
        self.refresh(number)
        if self.fleet.is_deep:
            self.publish_legs(self.fleet.routes + number)
        return 0

    cdef int take_partners(self) except -1:
        cdef const Fleet* fleet = self.fleet
        cdef int at, stop, other, number, count = self.loose_count
        for stop in self.loose[:count]:
            for at in range(fleet.first_partner[stop], fleet.first_partner[stop + 1]):
                other = fleet.partners[at].stop
                if not fleet.partners[at].is_tied or self.is_waiting[other]:
                    continue
                if (number := fleet.route_of[other]) == NONE:
                    self.set_loose(other)
                else:
                    self.take_out(number, fleet.rank[other], 1)
                    self.after_edit(number)
        return 0

    # Recreate

    cdef int recreate(self, double lure) except -1:
        """A stop goes in if that costs less than the lure, against its staying out."""
        cdef int stop, count = self.loose_count
        self.loose_count = 0
        self.sort_loose(count)
        self.settle()
        for stop in self.loose[:count]:
            if self.is_waiting[stop]:
                self.insert_with_partners(stop, lure if self.fleet.has_owners else FORBIDDEN / 2)
        return self.publish()

    cdef void sort_loose(self, int count) noexcept:
        cdef int at, place, stop, key = self.below(self.fleet.key_count + 4)
        cdef const float* keys = self.fleet.keys + key * self.fleet.stops
        for at in range(1, count):
            place = self.below(at + 1)
            self.loose[at], self.loose[place] = self.loose[place], self.loose[at]
        for at in range(1, count if key < self.fleet.key_count else 0):
            stop, place = self.loose[at], at
            while place and keys[self.loose[place - 1]] > keys[stop]:
                self.loose[place] = self.loose[place - 1]
                place -= 1
            self.loose[place] = stop

    cdef int insert_with_partners(self, int stop, double bar) except -1:
        """Tied stops go in wherever they can, and come out again unless they are below the bar together."""
        cdef const Fleet* fleet = self.fleet
        cdef int at, number, count = 1
        cdef double price = 0
        self.spare[0] = stop
        for at in range(fleet.first_partner[stop], fleet.first_partner[stop + 1]):
            if fleet.partners[at].is_tied and self.is_waiting[fleet.partners[at].stop]:
                self.spare[count] = fleet.partners[at].stop
                count += 1
        for stop in self.spare[:count]:
            price += self.insert(stop, bar if count == 1 else ANY_PLACE)
        for stop in self.spare[: count if price >= bar else 0]:
            if (number := fleet.route_of[stop]) != NONE:
                self.publish_owner(stop, NONE)
                self.splice(number, fleet.rank[stop], 1, NULL, 0)
                self.after_edit(number)
        return 0

    cdef inline double insert(self, int stop, double bar) except? -1:
        """Returns its price."""
        if self.fleet.is_deep:
            self.settle()
        cdef Place place = self.best_place(stop, bar)
        self.is_waiting[stop] = False
        if place.route == NONE:
            return 0
        self.splice(place.route, place.rank + 1, 0, &stop, 1)
        self.publish_owner(stop, place.route)
        self.after_edit(place.route)
        return place.price

    # Exchanges

    cdef int exchange_tails(self) except -1:
        """A stop is joined to a near one. In one route that turns a stretch round; in two, they exchange their tails."""
        cdef const Fleet* fleet = self.fleet
        cdef int stop = self.any_stop(), other = self.stop_near(stop), at
        cdef int ours = fleet.route_of[stop], theirs = fleet.route_of[other], rank = fleet.rank[stop], far = fleet.rank[other]
        if ours != NONE and not self.below(SELDOM) and (at := self.empty_route()) != NONE:
            return self.swap_stretches(ours, rank, fleet.routes[ours].size - rank + 1, at, 1, 0)
        if ours == NONE or theirs == NONE:
            return False
        if ours == theirs:
            at = self.below(2)
            return self.turn_stretch(ours, min(rank, far) + at, max(rank, far) + at - 1)
        return self.swap_stretches(ours, rank + 1, fleet.routes[ours].size - rank, theirs, far, fleet.routes[theirs].size - far + 1)

    cdef int turn_stretch(self, int number, int first, int last) except -1:
        cdef int at
        if first >= last:
            return False
        cdef int* nodes = self.edited(number).nodes
        for at in range((last - first + 1) // 2):
            nodes[first + at], nodes[last - at] = nodes[last - at], nodes[first + at]
        self.refresh(number)
        return self.publish()

    cdef int swap_stretches(self, int ours, int rank, int count, int theirs, int far, int other_count) except -1:
        cdef const Fleet* fleet = self.fleet
        memcpy(self.spare, fleet.routes[ours].nodes + rank, count * sizeof(int))
        memcpy(self.spare + count, fleet.routes[theirs].nodes + far, other_count * sizeof(int))
        self.splice(ours, rank, count, self.spare + count, other_count)
        self.splice(theirs, far, other_count, self.spare, count)
        self.refresh(ours)
        self.refresh(theirs)
        return self.publish()

    cdef int swap_routes(self) except -1:
        """Vans may differ."""
        cdef int ours = self.fleet.route_of[self.any_stop()]
        if ours == NONE:
            return False
        cdef int theirs = self.other_than(ours, self.fleet.route_count)
        return self.swap_stretches(ours, 1, self.fleet.routes[ours].size, theirs, 1, self.fleet.routes[theirs].size)

    cdef int shift_stop(self) except -1:
        """To any place, or out, whatever the guides say: they may know nothing of what the rules want."""
        cdef const Fleet* fleet = self.fleet
        cdef int stop = self.any_stop(), other = self.stop_near(stop), ours = fleet.route_of[stop], rank = fleet.rank[stop]
        cdef int theirs = fleet.route_of[other], way = self.below(8)
        if way < 3 and ours != NONE and other != stop:
            return self.swap_stops(stop, other)
        if ours != NONE:
            self.splice(ours, rank, 1, NULL, 0)
            self.refresh(ours)
        if way == 3 and ours != NONE and fleet.has_owners:
            return self.publish()
        if way == 4 or theirs == NONE or other == stop:
            theirs = self.below(fleet.route_count)
            rank = 1 + self.below(fleet.routes[theirs].size + 1)
        else:
            rank = fleet.rank[other] + self.below(2)
        self.splice(theirs, rank, 0, &stop, 1)
        self.refresh(theirs)
        return self.publish()

    cdef int swap_stops(self, int stop, int other) except -1:
        """The second may be absent."""
        cdef const Fleet* fleet = self.fleet
        cdef int ours = fleet.route_of[stop], theirs = fleet.route_of[other], rank = fleet.rank[stop], far = fleet.rank[other]
        self.splice(ours, rank, 1, &other, 1)
        if theirs != NONE:
            self.splice(theirs, far, 1, &stop, 1)
            self.refresh(theirs)
        self.refresh(ours)
        return self.publish()
