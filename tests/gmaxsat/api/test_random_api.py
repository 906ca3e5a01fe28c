"""Random sequences of calls on one `Solver`, each answer against a fresh brute force."""

from itertools import islice, product

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

import gmaxsat

DOMAINS = {"a": range(3), "b": range(-1, 3), "c": [0, 2, 5], "d": range(2)}

# Each works on expressions and on numbers alike.
SHAPES = [
    lambda x, y, k: x + y >= k,
    lambda x, y, k: x - y != k,
    lambda x, y, k: x * y <= k,
    lambda x, y, k: (x == k) | (y > x),
    lambda x, y, k: (x <= k) & (y >= 1),
    lambda x, y, k: abs(x - y) == k,
]
names = st.sampled_from(list(DOMAINS))
conditions = st.builds(
    lambda shape, x, y, k: lambda values: shape(values[x], values[y], k),
    st.sampled_from(SHAPES),
    names,
    names,
    st.integers(0, 3),
)
weights = st.sampled_from((0, 1, 2, 3, -2, 10**6, 10**6 + 1, 2**70, 2**70 + 1))


class OneSolver(RuleBasedStateMachine):
    @initialize(solver=st.sampled_from(("auto", "auto", "oll", "oll", "wpm3", "bcd2", "msu3", "bnb", "ilp")))
    def start(self, solver):
        self.model = gmaxsat.Model()
        self.variables = {name: self.model.var(name, domain) for name, domain in DOMAINS.items()}
        self.solver = gmaxsat.Solver(self.model, solver=solver, jobs=1)
        self.hard, self.amounts, self.weights, self.last = [], {}, {}, None

    def costs(self, assumed):
        """Of every solution, by its values."""
        every = (dict(zip(DOMAINS, values)) for values in product(*DOMAINS.values()))
        return {
            tuple(values.values()): sum(
                self.weights[n] * amount(values) for n, amount in self.amounts.items()
            )
            for values in every
            if all(holds(values) for holds in (*self.hard, *assumed))
        }

    @rule(condition=conditions)
    def add_hard(self, condition):
        self.model.hard(condition(self.variables))
        self.hard.append(condition)

    @rule(condition=conditions, weight=weights)
    def add_soft(self, condition, weight):
        name = self.model.soft(condition(self.variables), weight)
        self.amounts[name], self.weights[name] = lambda values: not condition(values), weight

    @rule(x=names, y=names, weight=weights)
    def add_cost_term(self, x, y, weight):
        name = self.model.minimize(abs(self.variables[x] - 2 * self.variables[y]), weight)
        self.amounts[name], self.weights[name] = lambda values: abs(values[x] - 2 * values[y]), weight

    @precondition(lambda self: self.weights)
    @rule(data=st.data(), weight=weights)
    def change_a_weight(self, data, weight):
        name = data.draw(st.sampled_from(list(self.weights)))
        self.model.set_weight(name, weight)
        self.weights[name] = weight

    @rule(assumed=st.lists(conditions, max_size=2), is_hinted=st.booleans())
    def solve(self, assumed, is_hinted):
        costs = self.costs(assumed)
        assume = [condition(self.variables) for condition in assumed]
        self.last = self.solver.solve(assume=assume, hint=self.last if is_hinted else None)
        assert self.last.status == ("optimal" if costs else "infeasible")
        if costs:
            assert self.last.cost == costs[tuple(self.last.values.values())] == min(costs.values())

    @rule(assumed=st.lists(conditions, max_size=1), count=st.integers(1, 5))
    def enumerate(self, assumed, count):
        costs = self.costs(assumed)
        results = self.solver.solutions(assume=[condition(self.variables) for condition in assumed])
        found = {tuple(result.values.values()): result.cost for result in islice(results, count)}
        assert list(found.values()) == sorted(costs.values())[:count]
        assert found.items() <= costs.items()

    @rule()
    def stop_at_the_first_solution(self):
        result, costs = self.solver.solve(on_solution=lambda result: True), self.costs(())
        assert result.cost == costs.get(tuple(result.values.values()))


OneSolver.TestCase.settings = settings(max_examples=60, stateful_step_count=20)
TestOneSolver = OneSolver.TestCase
