"""The weighting search and the knapsack solver, against brute force and known optima."""

import random
from itertools import combinations

import pytest

from gmaxsat.core.engines import knapsack
from gmaxsat.core.engines.local import tactics
from gmaxsat.core.engines.local.single_rules import in_single_rules
from gmaxsat.core.engines.local.weighting import Weighting
from gmaxsat.core.formula import pricing
from gmaxsat.core.formula.group_formula import GroupFormula
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.search import Search, run
from tests.brute_force import optimum, random_formula


@pytest.mark.parametrize("tactic", sorted({*tactics._WITH_HARD, *tactics._ALL_SOFT}), ids=str)
def test_the_cost_that_it_keeps_is_that_of_its_solution(tactic, seeds):
    found = 0
    for seed in seeds(100):
        source = random_formula(random.Random(seed))
        if source.rows.wide or sum(source.weights) > 2**50:
            continue
        formula = in_single_rules(source)
        walk = Weighting(formula, formula.weights, seed)
        walk.start(None, *tactic)
        walk.run(10_000, 300)
        if (solution := walk.improvement()) is not None:
            assert pricing.cost(formula, solution) == walk.least_cost + formula.offset, seed
            assert pricing.is_feasible(source, solution) or source.top is not None, seed
            found += 1
    assert found > len(seeds(100)) // 10


def test_it_covers_the_lines_of_an_affine_space_with_the_fewest_points():
    """Fulkerson, Nemhauser and Trotter's Steiner system on 27 points needs 18."""
    formula, points = GroupFormula(), [(n // 9, n // 3 % 3, n % 3) for n in range(27)]
    for line in combinations(range(27), 3):
        if all(sum(axis) % 3 == 0 for axis in zip(*(points[n] for n in line))):
            formula.add_hard([n + 1 for n in line])
    for n in range(27):
        formula.add_group([[-n - 1]])
    search = Search(formula, Options("sls"))
    run(search, lambda search: tactics.Runs(search, formula).run(2**62), 50_000)
    assert search.upper == 18


def test_knapsacks(seeds):
    for seed in seeds(300):
        rng, formula = random.Random(seed), GroupFormula()
        most = rng.choice((3, 50, 2**70))
        literals = [x * rng.choice((1, -1)) for x in formula.new_variables(rng.randint(2, 9))]
        terms = [(rng.randint(1, most), literal) for literal in literals[rng.randint(0, 1) :]]
        formula.add_row(terms, rng.randint(1, sum(weight for weight, _ in terms)))
        for literal in rng.choices(literals, k=12):
            formula.add_group([[literal * rng.choice((1, -1, -1, -1))]], rng.randint(1, most))
        if formula.rows:
            search = Search(formula, Options())
            run(search, knapsack.solve)
            assert (search.is_solved, search.upper) == (True, optimum(formula)), seed
