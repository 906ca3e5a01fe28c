"""Branch and bound on cost tables of any arity, against brute force."""

import random
from itertools import product

import pytest

from gmaxsat.core.engines.branch_and_bound import bnb_domains
from gmaxsat.core.presolve.cost_network import as_network
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, run
from gmaxsat.modelers.instances.weighted_csp import CostFunction, WeightedCsp
from tests.support import solved


def random_problem(rng, variables, functions, arities, scale=1):
    sizes, top = [rng.randint(2, 4) for _ in range(variables)], 10_000 * scale

    def function(scope):
        tuples = product(*(range(sizes[x]) for x in scope))
        costs = {
            t: top if rng.random() < 0.03 else rng.randint(0, 30) * scale + rng.randint(0, 2) for t in tuples
        }
        return CostFunction(scope, 0, costs)

    scopes = [tuple(rng.sample(range(variables), rng.choice(arities))) for _ in range(functions)]
    return WeightedCsp("random", sizes, list(map(function, scopes)), top)


def by_tables(problem, best, **switches):
    search = Search(problem.formula, Options("bnb", switches=Switches(switches)))

    def on_progress():
        assert best is None or search.lower <= best

    search.on_progress = on_progress
    run(search, lambda search: bnb_domains.solve_network(search, as_network(problem.formula, 4)))
    assert search.is_solved
    return search.best and search.upper


@pytest.fixture(params=["plain", "diffused"])
def short_dives(request, monkeypatch):
    monkeypatch.setattr(Parameters, "slice_work", 1)
    monkeypatch.setattr(Parameters, "dive_returning", 0)
    if request.param == "diffused":
        monkeypatch.setattr(Parameters, "diffusion_wait", -(10**9))
        monkeypatch.setattr(Parameters, "diffusion_worthwhile", 10**30)


def test_tables_of_up_to_four_variables(short_dives, seeds):
    for seed in seeds(40):
        rng = random.Random(seed)
        problem = random_problem(rng, 6, rng.randint(3, 9), (1, 2, 3, 4), rng.choice((1, 1, 2**70)))
        least = min(
            sum(costs[tuple(values[x] for x in scope)] for scope, _, costs in problem.functions)
            for values in product(*map(range, problem.sizes))
        )
        best = least if least < problem.top else None
        assert by_tables(problem, best, eliminate=seed % 2) == best, seed


def test_many_open_nodes_lose_no_solution(short_dives, seeds):
    for seed in seeds(8):
        problem = random_problem(random.Random(seed), 14, 45, (1, 2, 2, 2))
        best = solved(problem.formula, "ilp")
        assert by_tables(problem, best) == by_tables(problem, best, best_first=False) == best, seed


def test_diffusing_bounds_a_chain_exactly():
    """On a tree, virtual arc consistency is the optimum."""
    rng, size = random.Random(1), 30
    tables = [{pair: rng.randint(0, 50) for pair in product(range(3), repeat=2)} for _ in range(size - 1)]
    least = [0, 0, 0]
    for table in tables:
        least = [min(least[a] + table[a, b] for a in range(3)) for b in range(3)]
    functions = [CostFunction((at, at + 1), 0, table) for at, table in enumerate(tables)]
    formula = WeightedCsp("chain", [3] * size, functions, 10**6).formula
    search = bnb_domains.TableSearch(Search(formula, Options("bnb")), as_network(formula), fraction_bits=10)
    assert search.cost_of([search.engine.diffuse() for _ in range(200)][-1]) == min(least)
