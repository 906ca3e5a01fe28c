"""Programs with few rows, listed by reduced costs."""

import random

import pytest

from gmaxsat import GroupFormula
from gmaxsat.core.engines.ilp import few_rows
from gmaxsat.core.portfolio.features import Features
from gmaxsat.core.portfolio.plan import plan
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, run
from tests.brute_force import optimum
from tests.support import solved


def listed(formula):
    run(search := Search(formula, Options()), few_rows.solve)
    return search


def random_program(rng, size):
    formula, largest = GroupFormula(), rng.choice((1, 5, 1000, 10**9))
    variables = formula.new_variables(size)

    def literals(count):
        return [v * rng.choice((1, -1)) for v in rng.sample(variables, count)]

    for _ in range(rng.randint(1, 4)):
        terms = [(rng.randint(1, largest), x) for x in literals(rng.randint(2, size))]
        bound = sum(c for c, _ in terms if rng.random() < 0.5)
        formula.add_row(terms, bound, -1 if rng.random() < 0.9 else formula.new_group(largest))
        if rng.random() < 0.3:
            formula.add_row([(c, -x) for c, x in terms], sum(c for c, _ in terms) - bound)
    for _ in range(rng.randint(0, 2)):
        rng.choice((formula.add_clause, formula.add_domain))(literals(3))
    dearest = rng.choice((1, 20, 10**9))
    for literal in literals(size - 1):
        formula.add_cost(literal, rng.randint(1, dearest))
    return formula


@pytest.mark.parametrize("noise", [0, 3])
def test_the_optimum_is_that_of_brute_force_whatever_the_duals(seeds, monkeypatch, noise):
    priced, rng, proved = few_rows._priced, random.Random(0), []

    def disturbed(program, duals):
        return priced(program, [dual + rng.uniform(-noise, noise) * (1 + abs(dual)) / 9 for dual in duals])

    monkeypatch.setattr(few_rows, "_priced", disturbed)
    for seed in seeds(80):
        formula = random_program(random.Random(seed), 9)
        search, best = listed(formula), optimum(formula)
        assert best is None or search.lower <= best, seed
        if search.is_solved:
            assert (search.upper if search.best else None) == best, seed
        proved.append(search.is_solved)
    assert sum(proved) > 0.6 * len(proved)


def knapsacks(rng, size):
    formula = GroupFormula()
    items = formula.new_variables(size)
    rows = [[rng.randint(1, 100) for _ in items] for _ in range(3)]
    for row in rows:
        formula.add_row([(weight, -item) for weight, item in zip(row, items)], sum(row) // 2)
    for item, weights in zip(items, zip(*rows)):
        formula.add_cost(-item, sum(weights) // 3 + rng.randint(1, 30))
    return formula


def test_knapsacks_with_several_rows_get_the_optimum_of_highs(seeds):
    for seed in seeds(4):
        formula = knapsacks(random.Random(seed), 25)
        search = listed(formula)
        assert search.is_solved and search.upper == solved(formula, "ilp"), seed


def test_numbers_past_a_word_are_left_to_others():
    formula = knapsacks(random.Random(0), 8)
    formula.add_cost(1, 2**70)
    assert not listed(formula).is_solved


@pytest.mark.parametrize("is_on", [True, False])
def test_auto_plans_it_unless_it_is_switched_off(is_on):
    search = Search(knapsacks(random.Random(0), 25), Options(switches=Switches({"few_rows": is_on})))
    assert ("few_rows" in [row.worker.engine for row in plan(Features(search))]) == is_on
