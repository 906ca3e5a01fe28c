"""Cutting planes in the kernel, and the solver on top of them."""

import random
from itertools import product

from gmaxsat import GroupFormula
from gmaxsat.core.kernel.kernel import Kernel
from gmaxsat.core.portfolio import solvers
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.core.search import Search
from tests.brute_force import optimum
from tests.support import solved


def searched(formula):
    solvers.run(search := Search(formula, Options("cuts")))
    assert search.is_solved and search.solver == "cuts"
    return search


def random_rows(rng, size, largest):
    formula = GroupFormula()
    variables = formula.new_variables(size)

    def literals(count):
        return [v * rng.choice((1, -1)) for v in rng.sample(variables, min(size, count))]

    for _ in range(rng.randint(2, size)):
        terms = [(rng.randint(1, largest), x) for x in literals(rng.randint(3, 14))]
        group = -1 if rng.random() < 0.8 else formula.new_group(rng.randint(1, largest))
        formula.add_row(terms, int(sum(c for c, _ in terms) * rng.uniform(0.2, 0.55)), group)
    for _ in range(rng.randint(0, size)):
        formula.add_clause(literals(3))
    dearest = rng.choice((1, 5, largest))
    for literal in literals(size):
        formula.add_cost(literal, rng.randint(1, dearest))
    return formula


def test_rows_of_any_weight_get_the_optimum(seeds, monkeypatch):
    for seed in seeds(200):
        rng = random.Random(seed)
        size = rng.choice((9, 20, 30))
        formula = random_rows(rng, size, rng.choice((1, 3, 10, 1000, 10**9, 10**15)))
        monkeypatch.setattr(Parameters, "cuts_first_turn", rng.choice((10, 300, 30_000)))
        search = searched(formula)
        best = optimum(formula) if size < 10 else solved(formula, "bnb")
        assert (search.best and search.upper) == best, seed


def test_a_search_that_forgets_rows_agrees_with_highs(seeds):
    conflicts = 0
    for seed in seeds(3):
        rng, formula = random.Random(seed), GroupFormula()
        items = formula.new_variables(28)
        for item in items:
            formula.add_cost(-item, rng.randint(20, 60))
        for _ in range(4):
            formula.add_row([(-rng.randint(20, 60), item) for item in items], -550)
        search = searched(formula)
        conflicts += search.stats["conflicts"]
        assert search.upper == solved(formula, "ilp")
    assert conflicts > 3000


def test_the_pigeonhole_takes_few_conflicts():
    formula = GroupFormula()
    pigeons = [formula.new_variables(30) for _ in range(31)]
    for holes in pigeons:
        formula.add_clause(holes)
    for hole in zip(*pigeons):
        formula.add_row([(-1, x) for x in hole], -1)
    search = searched(formula)
    assert search.best is None and search.stats["conflicts"] < 1000


def test_one_core_counts_all_that_a_row_needs():
    formula = GroupFormula()
    for variable in (variables := formula.new_variables(60)):
        formula.add_cost(variable, 1)
    formula.add_row([(1, x) for x in variables], 25)
    search = searched(formula)
    assert (search.upper, search.stats["cores"]) == (25, 1)


def test_conflicts_above_thousands_of_assumptions(seeds):
    """The kernel then makes no far jumps, and learns its units late."""
    size, padding = 10, list(range(11, 6000))
    for seed in seeds(40):
        rng, kernel = random.Random(seed), Kernel()
        if seed % 2:
            kernel.learn_rows()
        left = list(product((False, True), repeat=size))
        while left:
            literals = [v * rng.choice((1, -1)) for v in rng.sample(range(1, size + 1), 5)]
            weights = [rng.randint(1, 3) for _ in literals]
            kernel.add_row(weights, literals, 3)
            left = [
                v for v in left if sum(w * (v[abs(x) - 1] == (x > 0)) for w, x in zip(weights, literals)) >= 3
            ]
            kernel.assume(padding)
            assert kernel.solve(1000, 0) == bool(left), seed
