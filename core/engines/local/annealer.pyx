# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Simulated annealing on the user's variables. annealer.pyi says what each method means."""

from libc.math cimport INFINITY, NAN, fabs, isnan, log, pow

from ...runtime.owner cimport *
include "invariant_nodes.pxi"
include "invariant_state.pxi"
include "changes.pxi"
include "array_moves.pxi"
include "tour_moves.pxi"
include "schedule_moves.pxi"
include "route_state.pxi"
include "route_guides.pxi"
include "insertion.pxi"
include "route_moves.pxi"
include "shop_state.pxi"
include "shop_tabu.pxi"
include "shop_moves.pxi"
include "chain_moves.pxi"
include "league_moves.pxi"

cdef enum:
    TICKS_PER_WORK = 100  # so that a unit of work takes about a microsecond
    TICKS_PER_MOVE = 6  # to choose one
    OLDEST = 10_000_000  # ticks, beyond which a change is no greater news
    STRICT = 100  # times the widest cost, at which a rule comes before all costs
    WHEEL = 4096  # slots, shared among the kinds of move by their odds

cdef enum:
    CHANGE, STEP, REPAIR, HAND_OVER
    SWAP_ALONG, SWAP_ACROSS, SWAP_TWICE, FILL, ROTATE, MIRROR, RELOCATE, CHAIN, RELABEL, VACATE, ATTRACT, REPLACE
    SWAP_HOSTS, SWAP_TEAMS, SWAP_TEAMS_PARTLY, SWAP_ROUNDS
    REVERSE, MOVE_SHORT, MOVE_LONG
    REINSERT, SWAP_TIMES, RESHAPE
    MOVE_ANY, SWAP_TASKS, SHIFT_JOB, TABU, KEMPE, RECOLOUR
    RUIN, EXCHANGE_TAILS, SWAP_ROUTES, SHIFT_STOP

NAMES = """change step repair hand_over swap_along swap_across swap_twice fill rotate mirror relocate chain relabel vacate
attract replace swap_hosts swap_teams swap_teams_partly swap_rounds
reverse move_short move_long reinsert swap_times reshape
move_any swap_tasks shift_job tabu kempe recolour ruin exchange_tails swap_routes shift_stop""".split()


cdef struct Way:  # a kind of move, on one structure
    int kind, shortest, longest
    View* view
    Tour* tour
    int fleet
    double gain, ticks, tries  # since they were last taken


cdef class Annealer(LeagueMoves):
    cdef Way* ways
    cdef int way_count
    cdef unsigned short wheel[WHEEL]
    cdef Ints* rules
    cdef double* units  # by rule: the least weight that it may have, over `hardness`
    cdef int64_t* best_values
    cdef readonly int64_t best_cost
    cdef bint has_improved
    cdef int64_t rounds  # Each makes one move, which may try several.
    cdef readonly int64_t climbs
    cdef readonly double climbed
    cdef public double most_gain
    cdef int64_t* changed_at  # by node with a price, in ticks

    def __init__(self, source, list moves, seed):
        cdef int at, rule
        cdef Way* way
        cdef Way* twin
        Changes.__init__(self, source)
        self.seed, self.best_cost = seed % 2**64, 2**62
        self.best_values, self.units = self.longs(self.variables), <double*>self.zeroed(self.size, sizeof(double))
        self.way_count, self.ways = len(moves), <Way*>self.zeroed(len(moves), sizeof(Way))
        made, self.changed_at, self.rules = {}, self.longs(self.size), self.vectors(1)
        for at, (name, structure, shortest, longest, _) in enumerate(moves):
            way = self.ways + at
            way.kind, way.shortest, way.longest = NAMES.index(name), shortest, longest
            if way.kind >= RUIN:
                way.fleet = structure
            if structure is None or way.kind >= RUIN:
                continue
            if id(structure) in made:
                twin = self.ways + <int>made[id(structure)]
                way.view, way.tour = twin.view, twin.tour
            elif way.kind >= REVERSE:
                way.tour = self.new_tour(structure.node, structure.nearest)
            else:
                way.view = self.new_view(structure.cells, structure.lines, structure.places)
            made[id(structure)] = at
        for rule in range(self.size):
            if self.kinds[rule] == RULE:
                self.weights[rule] = self.units[rule] = 1 / self.usual_step(rule)
                push(self.rules, rule)
        self.set_odds([1] * len(moves))

    cdef double usual_step(self, int rule) noexcept:
        """By how much one change moves its total."""
        cdef int at
        cdef double total = 0
        for at in range(self.starts[rule], self.starts[rule + 1]):
            total += fabs(self.factors[at])
        return max(total, 1) / max(self.fan_in(rule), 1)

    @property
    def work(self):
        return self.ticks // TICKS_PER_WORK

    def start_at(self, int64_t[::1] values, bint dispatches=False):
        cdef int variable
        for variable in range(self.variables):  # no rule stands for what a variable's domain has lost
            values[variable] = self.first_allowed(variable, values[variable])
        for variable in range(self.fleet_count):
            self.read_routes(self.fleets + variable, &values[0])
        InvariantState.start_at(self, values)
        if self.vertices:
            self.read_graph()
        if self.task_count:
            self.read_shop(dispatches)
        self.accept()

    def start_routes(self):
        cdef int at
        self.strictness = STRICT * (1.0 + self.source.widest_cost)
        for at in range(self.fleet_count):
            self.fleet = self.fleets + at
            self.insert_all()
            self.accept()

    def start_schedule(self):
        self.sort_times()
        self.shift_left()
        self.update_costs()
        self.accept()

    def set_odds(self, list odds):
        cdef int slot, way = 0
        cdef double total = sum(odds), reached = odds[0]
        cdef View* last = NULL
        for slot in range(WHEEL):
            while reached < (slot + 0.5) * total / WHEEL:
                way += 1
                reached += odds[way]
            self.wheel[slot] = way
        for way in range(self.way_count):
            if self.ways[way].view and self.ways[way].view != last:
                last = self.ways[way].view
                self.find_background(last)

    def take_yields(self):
        cdef int at
        found = []
        for at in range(self.way_count):
            found.append((self.ways[at].gain, self.ways[at].ticks / TICKS_PER_WORK, self.ways[at].tries))
            self.ways[at].gain = self.ways[at].ticks = self.ways[at].tries = 0
        return found

    def values_now(self):
        return (<char*>self.values)[: 8 * self.variables]

    def improvement(self):
        if not self.has_improved:
            return None
        self.has_improved = False
        return (<char*>self.best_values)[: 8 * self.variables]

    def usual_price(self):
        cdef int index
        cdef const Node* node
        paid = []
        for index in range(self.size):
            node = self.nodes + index
            if node.price > 0 and node.value > 0:
                paid.append((node.price, node.price * node.value))
            elif node.price < 0 and not node.value:
                paid.append((-node.price, -node.price))
        paid.sort(reverse=True)
        rest = sum([amount for _, amount in paid]) // 3
        for price, amount in paid:
            rest -= amount
            if rest <= 0:
                return price
        return 0

    def around_costs(self, int count):
        cdef int _, index, start = self.below(self.size)
        cdef Node* node
        for index in range(start, start + self.size):
            node = self.nodes + index % self.size
            if node.price and (node.value if node.price > 0 else node.value != 1):
                break
        found, chosen, index = set(), [], node - self.nodes
        for _ in range(8 * count):
            while index >= self.variables and self.fan_in(index):
                index = self.inputs[self.starts[index] + self.below(self.fan_in(index))]
            if index < self.variables and index not in found:
                found.add(index)
                chosen.append(index)
            if len(chosen) >= count:
                break
            index = self.rule_above(chosen[self.below(len(chosen))] if chosen else self.below(self.variables))
        return chosen

    cdef int rule_above(self, int index) noexcept:
        """A random rule or cost that depends on a variable, as its value is."""
        cdef const Node* node
        if self.atoms[index] and self.atoms[index][self.values[index] - self.least[index]] and self.below(4):
            index = self.atoms[index][self.values[index] - self.least[index]]
        node = self.nodes + index
        while node.first_edge < node.last_edge:
            node = self.nodes + self.edges[node.first_edge + self.below(node.last_edge - node.first_edge)].target
        return node - self.nodes

    # Weights of the rules

    def set_weights(self, double hardness):
        cdef int rule
        for rule in self.rules.items[: self.rules.size]:
            self.weights[rule] = hardness * self.units[rule]

    def fade_weights(self, double factor, double hardness):
        cdef int rule
        for rule in self.rules.items[: self.rules.size]:
            self.weights[rule] = max(factor * self.weights[rule], hardness * self.units[rule])
        self.ticks += self.size // 16

    cdef inline void raise_weights(self, double factor) noexcept:
        cdef int at
        for at in range(self.broken_count):
            self.weights[self.broken[at]] = min(factor * self.weights[self.broken[at]], 1e30)
        self.ticks += self.broken_count

    # Search

    def run(self, int64_t work, double temperature, double growth, int period, bint heeds_costs):
        cdef int64_t end = self.ticks + work * TICKS_PER_WORK, before
        cdef Way* way
        self.strictness = 1 if heeds_costs else STRICT * (1.0 + self.source.widest_cost)
        self.temperature, self.heeds_costs = temperature, heeds_costs
        while self.ticks <= end and (heeds_costs or self.broken_count):
            way, before = self.ways + self.wheel[self.random() % WHEEL], self.ticks
            self.ticks += TICKS_PER_MOVE
            self.tried, self.allowance, self.rounds = self.tried + 1, NAN, self.rounds + 1
            if self.make(way):
                self.judge(way, heeds_costs)
            else:
                self.undo()
            way.ticks, way.tries = way.ticks + self.ticks - before, way.tries + 1
            if self.broken_count and not self.rounds % period:
                self.raise_weights(growth)

    cdef inline void judge(self, Way* way, bint heeds_costs) noexcept:
        cdef double allowance = self.allowed_rise(), rise = self.added_penalty
        if rise > allowance + (self.most_gain if heeds_costs else 0):  # no fall in cost could make up for it
            self.undo()
            return
        self.update_costs()
        rise += self.added_cost if heeds_costs else 0
        if rise > allowance:
            self.undo()
            return
        if 0 < rise and allowance < INFINITY:
            self.climbs += 1
            self.climbed += rise
        way.gain += self.news() if heeds_costs else max(-rise, 0)
        self.accept()

    cdef double news(self) noexcept:
        """For how long the costs that this move changes had stood. So one that flickers counts no more than another."""
        cdef int at, index
        cdef double ages = 0
        for at in range(self.logged):
            index = self.log[at].node
            if self.nodes[index].price and self.nodes[index].value != self.log[at].value:
                ages += min(self.ticks - self.changed_at[index], OLDEST)
                self.changed_at[index] = self.ticks
        return ages

    cdef inline void accept(self) noexcept:
        self.commit()
        self.accepted += 1
        self.note_solution()

    cdef inline void note_solution(self) noexcept:
        if self.cost < self.best_cost and not self.broken_count:
            self.best_cost, self.has_improved = self.cost, True
            memcpy(self.best_values, self.values, self.variables * sizeof(int64_t))
            self.ticks += self.variables // 16

    cdef inline int make(self, const Way* way) except -1:
        """Whether there is a move to judge."""
        cdef int kind = way.kind, length = way.shortest
        if way.view:
            self.begin_in(way.view)
            length += self.below(way.longest - way.shortest + 1)
        elif way.tour and not self.begin_on(way.tour):
            return False
        if kind >= RUIN:
            self.fleet = self.fleets + way.fleet
            return self.make_on_routes(kind)
        elif kind == CHANGE:
            return self.change()
        elif kind == STEP:
            return self.step()
        elif kind == REPAIR or kind == HAND_OVER:
            return self.change_and_repair(kind == HAND_OVER)
        elif kind == SWAP_ALONG:
            return self.swap_along(length)
        elif kind == SWAP_ACROSS:
            return self.swap_across(length)
        elif kind == SWAP_TWICE:
            return self.swap_across_twice(length)
        elif kind == FILL:
            return self.fill(length)
        elif kind == ROTATE:
            return self.rotate(length)
        elif kind == MIRROR:
            return self.mirror(length)
        elif kind == RELOCATE:
            return self.relocate()
        elif kind == CHAIN:
            return self.swap_in_chain()
        elif kind == RELABEL:
            return self.relabel()
        elif kind == VACATE:
            return self.vacate()
        elif kind == ATTRACT or kind == REPLACE:
            return self.attract(kind == REPLACE)
        elif kind == SWAP_HOSTS:
            return self.swap_hosts(length)
        elif kind == SWAP_TEAMS:
            return self.swap_teams()
        elif kind == SWAP_TEAMS_PARTLY:
            return self.swap_teams_partly()
        elif kind == SWAP_ROUNDS:
            return self.swap_rounds()
        elif kind == REVERSE:
            return self.reverse_stretch()
        elif kind == MOVE_SHORT or kind == MOVE_LONG:
            return self.move_stretch(kind == MOVE_SHORT)
        elif kind == SWAP_TASKS:
            return self.swap_tasks()
        elif kind == SHIFT_JOB:
            return self.shift_job()
        elif kind == MOVE_ANY:
            return self.move_any()
        elif kind == TABU:
            return self.tabu_step()
        elif kind == RECOLOUR:
            return self.recolour_suspect()
        elif kind == KEMPE:
            return self.exchange_in_chain(way.shortest, way.longest)
        elif kind == RESHAPE:
            return self.change_and_shift(length)
        return self.reorder(kind == SWAP_TIMES)

    cdef inline int make_on_routes(self, int kind) except -1:
        if kind == RUIN:
            return self.ruin_and_recreate()
        if kind == EXCHANGE_TAILS:
            return self.exchange_tails()
        return self.swap_routes() if kind == SWAP_ROUTES else self.shift_stop()
