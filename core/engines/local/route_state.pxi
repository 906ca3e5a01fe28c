# Routes as lists of stops. A move edits the lists, and then writes all that follows from them into the invariants,
# which price it. core/formula/routes.py says what the nodes and the clocks are.

cdef int64_t NEVER = <int64_t>1 << 60


cdef struct Clock:
    int* variables
    int64_t* earliest
    const int64_t* steps
    int64_t* steps_into  # They are the same, by head and then tail.
    char* counted  # by route
    int64_t* limit  # A later time breaks a rule.
    int64_t* due  # A later time costs the fine, and the slope for each unit.
    double* fine
    double* slope
    int64_t* time
    int64_t* latest  # Up to this time at a node, no limit is passed there or later in its route.
    int64_t* calm  # Up to this one, no cost rises.
    bint is_carried, is_limited, is_priced, is_rising


cdef struct Legs:
    int node
    const int64_t* between
    int64_t* firsts
    int64_t* lasts


cdef struct Route:
    int* nodes  # Its stops stand between its anchors.
    int* saved  # the nodes as they were before this move
    float* arcs  # what the guide says of the arc out of each place
    const float* outward  # The guide is a price for each arc, by its tail and then its head.
    const float* inward  # It is the same, by head and then tail.
    double scale  # of the guide
    Legs* legs
    int size, saved_size, leg_count
    bint is_touched


cdef struct Relation:  # what the rules on two stops cost, against both being absent
    double cost
    int breaks


cdef struct Partner:
    int stop, rule
    bint is_tied  # The two are taken out, and put in, together.
    Relation alone, other_alone, apart, before, after


cdef struct Fit:  # what it means for a stop to have an owner, where only sums listen
    double price
    int first_edge, end


cdef struct Fleet:
    int stops, size, route_count, clock_count, touched_count, near, key_count
    bint has_owners, is_deep  # The second says that more than rules on sums listens to the owners or the legs.
    Route* routes
    Clock* clocks
    int* successors
    int64_t* labels
    int* owners
    int* route_of  # by stop, or NONE
    int* rank
    int* touched  # routes
    int* nearest  # `near` for each stop
    float* keys  # by which the stops that a ruin took out may be sorted
    int* first_partner  # by stop
    Partner* partners
    Fit* fits  # by stop and then route
    Edge* fit_edges  # They are copies, so that those of one stop lie together.


cdef class RouteState(ScheduleMoves):
    cdef Fleet* fleets
    cdef int fleet_count
    cdef Fleet* fleet  # of the move in hand
    cdef list kept_tables

    def __cinit__(self):
        self.kept_tables = []

    cdef int new_fleet(self, Fleet* fleet, routes) except -1:
        cdef int at, size = len(routes.labels)
        cdef Route* route
        fleet.stops, fleet.size, fleet.route_count = routes.stops, size, len(routes.ends)
        fleet.successors, fleet.labels = self.copied_ints(routes.successors), self.copied_longs(routes.labels)
        fleet.owners, fleet.has_owners = self.copied_ints(routes.owners), bool(routes.owners)
        fleet.route_of, fleet.rank, fleet.touched = self.ints(size), self.ints(size), self.ints(fleet.route_count)
        memset(fleet.route_of, NONE, size * sizeof(int))
        fleet.routes = <Route*>self.zeroed(fleet.route_count, sizeof(Route))
        for at, (first, last) in enumerate(routes.ends):
            route = fleet.routes + at
            route.nodes, route.saved = self.ints(fleet.stops + 2), self.ints(fleet.stops + 2)
            route.arcs = <float*>self.zeroed(fleet.stops + 2, sizeof(float))
            route.nodes[0], route.nodes[1] = first, last
            self.add_legs(route, routes.successors[first])
        fleet.clock_count, fleet.clocks = len(routes.clocks), <Clock*>self.zeroed(len(routes.clocks), sizeof(Clock))
        for at, clock in enumerate(routes.clocks):
            self.new_clock(fleet, fleet.clocks + at, clock)
        for at in routes.variables():
            self.domains[at].is_worked_out = True
        return 0

    cdef int add_legs(self, Route* route, int successor) except -1:
        own = [(node, prices) for node, prices in self.source.legs.items() if self.inputs[self.starts[<int>node]] == successor]
        route.legs = <Legs*>self.zeroed(len(own), sizeof(Legs))
        for node, (between, firsts, lasts) in own:
            route.legs[route.leg_count] = Legs(node, self.words(between), self.copied_longs(firsts), self.copied_longs(lasts))
            route.leg_count += 1
        return 0

    cdef int new_clock(self, const Fleet* fleet, Clock* clock, source) except -1:
        cdef int node, route
        cdef Py_ssize_t arc
        clock.variables, clock.earliest = self.copied_ints(source.variables), self.copied_longs(source.earliest)
        clock.steps, clock.is_carried, clock.time = self.words(source.steps), source.is_carried, self.copied_longs(source.earliest)
        clock.counted = <char*>self.zeroed(fleet.route_count, 1)
        clock.limit, clock.due = self.longs(fleet.size), self.longs(fleet.size)
        clock.latest, clock.calm = self.longs(fleet.size), self.longs(fleet.size)
        clock.fine, clock.slope = <double*>self.zeroed(fleet.size, sizeof(double)), <double*>self.zeroed(fleet.size, sizeof(double))
        for route in source.counted:
            clock.counted[route] = True
        for node in range(fleet.size):
            clock.limit[node] = clock.due[node] = NEVER
        clock.is_rising, clock.steps_into = True, self.longs(fleet.size * fleet.size)
        for arc in range(<Py_ssize_t>fleet.size * fleet.size):
            clock.is_rising &= clock.steps[arc] >= 0 or clock.steps[arc] == -NEVER
            clock.steps_into[arc % fleet.size * fleet.size + arc // fleet.size] = clock.steps[arc]
        return 0

    cdef const int64_t* words(self, array.array table) except? NULL:
        self.kept_tables.append(table)
        return <const int64_t*>table.data.as_voidptr

    cdef int* copied_ints(self, items) except NULL:
        cdef int* made = self.ints(len(items))
        for at, item in enumerate(items):
            made[<Py_ssize_t>at] = item
        return made

    cdef int64_t* copied_longs(self, items) except NULL:
        cdef int64_t* made = self.longs(len(items))
        for at, item in enumerate(items):
            made[<Py_ssize_t>at] = item
        return made

    # Editing

    cdef inline Route* edited(self, int number) noexcept:
        cdef Fleet* fleet = self.fleet
        cdef Route* route = fleet.routes + number
        if not route.is_touched:
            route.is_touched, route.saved_size, fleet.touched[fleet.touched_count] = True, route.size, number
            fleet.touched_count += 1
            memcpy(route.saved, route.nodes, (route.size + 2) * sizeof(int))
        return route

    cdef inline void splice(self, int number, int rank, int dropped, const int* stops, int count) noexcept:
        """These stops replace so many from this rank on. The route then has to be refreshed."""
        cdef Route* route = self.edited(number)
        cdef int at
        for at in range(rank, rank + dropped):
            if self.fleet.route_of[route.nodes[at]] == number:
                self.fleet.route_of[route.nodes[at]] = NONE
        memmove(route.nodes + rank + count, route.nodes + rank + dropped, (route.size + 2 - rank - dropped) * sizeof(int))
        for at in range(count):
            route.nodes[rank + at] = stops[at]
        route.size += count - dropped

    cdef void refresh(self, int number) noexcept:
        """Brings up to date what prices an insertion in constant time."""
        cdef const Fleet* fleet = self.fleet
        cdef const Route* route = fleet.routes + number
        cdef const int* nodes = route.nodes
        cdef int at
        for at in range(1, route.size + 1):
            fleet.route_of[nodes[at]], fleet.rank[nodes[at]] = number, at
        for at in range(route.size + 1):
            route.arcs[at] = route.outward[nodes[at] * fleet.size + nodes[at + 1]]
        for at in range(fleet.clock_count):
            run_clock(fleet.clocks + at, nodes, route.size, fleet.size, fleet.clocks[at].counted[number])
        self.ticks += 2 + route.size * (1 + 2 * fleet.clock_count) // 2

    cdef inline int64_t total_of(self, const Legs* legs, const Route* route) noexcept:
        cdef int at
        cdef int64_t total = legs.firsts[route.nodes[1]] + legs.lasts[route.nodes[route.size]] if route.size else 0
        for at in range(1, route.size):
            total += legs.between[route.nodes[at] * self.fleet.stops + route.nodes[at + 1]]
        return total

    # The invariants

    cdef int publish(self) except -1:
        """Whether there is a move to judge."""
        cdef const Fleet* fleet = self.fleet
        cdef const Route* route
        cdef int number, at
        cdef bint is_new = False, is_allowed = True
        for number in fleet.touched[: fleet.touched_count]:
            route = fleet.routes + number
            if route.size == route.saved_size and not memcmp(route.nodes, route.saved, (route.size + 2) * sizeof(int)):
                continue
            is_new = True
            for at in range(route.size + 2):
                is_allowed &= self.publish_node(route.nodes[at], number, route.nodes[at + 1] if at <= route.size else NONE)
            for at in range(1, route.saved_size + 1):
                if fleet.route_of[route.saved[at]] == NONE:
                    self.publish_node(route.saved[at], NONE, route.saved[at])
            self.publish_legs(route)
        self.settle()
        return is_new and is_allowed

    cdef inline int settle(self) except -1:
        self.update_rules()
        self.update_costs()
        return 0

    cdef inline int publish_legs(self, const Route* route) except -1:
        cdef int at
        cdef int64_t total
        for at in range(route.leg_count):
            if (total := self.total_of(route.legs + at, route)) != self.nodes[route.legs[at].node].value:
                self.set_value(route.legs[at].node, total)
        return 0

    cdef inline int publish_node(self, int node, int number, int successor) except -1:
        """Whether it may be in that route. On a tour, a value that is not allowed is left out, and a rule then breaks."""
        cdef const Fleet* fleet = self.fleet
        cdef const Clock* clock
        cdef int at, variable = fleet.successors[node]
        cdef int64_t time
        if successor != NONE and variable != NONE and self.values[variable] != fleet.labels[successor]:
            if fleet.has_owners or self.allows(variable, fleet.labels[successor]):
                self.assign(variable, fleet.labels[successor])
        for at in range(fleet.clock_count):
            clock = fleet.clocks + at
            variable, time = clock.variables[node], clock.earliest[node] if number == NONE else clock.time[node]
            if variable != NONE and self.values[variable] != time:
                self.assign(variable, time if fleet.has_owners else self.first_allowed(variable, time))
        self.ticks += 1
        return node >= fleet.stops or self.publish_owner(node, number)

    cdef inline int publish_owner(self, int stop, int number) except -1:
        cdef const Fleet* fleet = self.fleet
        if not fleet.has_owners:
            return True
        if number != NONE and not self.allows(fleet.owners[stop], number):
            return False
        self.assign(fleet.owners[stop], fleet.route_count if number == NONE else number)
        return True

    cdef void undo(self) noexcept:
        cdef const Fleet* fleet = self.fleet
        cdef Route* route
        cdef int number, at
        if fleet and fleet.touched_count:
            for number in fleet.touched[: fleet.touched_count]:
                route = fleet.routes + number
                for at in range(1, route.size + 1):
                    fleet.route_of[route.nodes[at]] = NONE
                route.nodes, route.saved, route.size = route.saved, route.nodes, route.saved_size
            for number in fleet.touched[: fleet.touched_count]:
                self.refresh(number)
            self.end_edits()
        InvariantState.undo(self)

    cdef void commit(self) noexcept:
        if self.fleet:
            self.end_edits()
        InvariantState.commit(self)

    cdef inline void end_edits(self) noexcept:
        cdef int number
        for number in self.fleet.touched[: self.fleet.touched_count]:
            self.fleet.routes[number].is_touched = False
        self.fleet.touched_count = 0

    # From scratch

    cdef int read_routes(self, Fleet* fleet, int64_t* values) except -1:
        """Takes the routes from the successors, as far as they are routes, and rewrites all values that follow."""
        cdef int number, node, at
        cdef Route* route
        self.fleet, nodes = fleet, {fleet.labels[node]: node for node in range(fleet.size)}
        memset(fleet.route_of, NONE, fleet.size * sizeof(int))
        for number in range(fleet.route_count):
            route = fleet.routes + number
            last, node, route.size = route.nodes[route.size + 1], route.nodes[0], 0
            while True:
                node = nodes.get(values[fleet.successors[node]], last) if fleet.successors[node] != NONE else last
                if node >= fleet.stops or fleet.route_of[node] != NONE:
                    break
                if fleet.has_owners and not self.allows(fleet.owners[node], number):
                    break
                route.size += 1
                route.nodes[route.size], fleet.route_of[node] = node, number
            route.nodes[route.size + 1] = last
            self.refresh(number)
            for at in range(route.size + 2):
                self.write_node(values, route.nodes[at], number, route.nodes[at + 1] if at <= route.size else NONE)
            for at in range(route.leg_count):
                self.nodes[route.legs[at].node].value = self.total_of(route.legs + at, route)
        for node in range(fleet.stops):
            if fleet.route_of[node] == NONE:
                self.write_node(values, node, NONE, node)
        return 0

    cdef void write_node(self, int64_t* values, int node, int number, int successor) noexcept:
        cdef const Fleet* fleet = self.fleet
        cdef int at, variable = fleet.successors[node]
        if successor != NONE and variable != NONE:
            values[variable] = self.first_allowed(variable, fleet.labels[successor])
        for at in range(fleet.clock_count):
            if (variable := fleet.clocks[at].variables[node]) != NONE:
                values[variable] = self.first_allowed(
                    variable, fleet.clocks[at].earliest[node] if number == NONE else fleet.clocks[at].time[node]
                )
        if fleet.has_owners and node < fleet.stops:
            values[fleet.owners[node]] = fleet.route_count if number == NONE else number


cdef inline void run_clock(const Clock* clock, const int* nodes, int stops, int size, bint is_counted) noexcept:
    cdef int at, node, last = nodes[stops + 1]
    cdef int64_t step, time = clock.time[nodes[0]]
    for at in range(1, stops + 2):
        node = nodes[at]
        step = clock.steps[nodes[at - 1] * size + node] if is_counted else -NEVER
        time = clock.time[node] = min(max(clock.earliest[node], step + time * clock.is_carried), NEVER)
    if not clock.is_limited and not clock.is_priced:
        return
    cdef int64_t latest = max(clock.limit[last], time), calm = max(clock.due[last], time)
    clock.latest[last], clock.calm[last] = latest, calm
    for at in range(stops, 0, -1):
        node = nodes[at]
        step, time = clock.steps[node * size + nodes[at + 1]], clock.time[node]
        latest = clock.latest[node] = max(min(clock.limit[node], latest - step), time)
        calm = clock.calm[node] = max(min(clock.due[node], calm - step), time)
