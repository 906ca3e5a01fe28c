import random
from itertools import product

import pytest
from pysat.solvers import Solver

from gmaxsat.core.encoding.lowering import lower
from gmaxsat.core.encoding.lowering.limit import LimitedSum
from gmaxsat.core.formula.group_formula import GroupFormula
from gmaxsat.core.oracles.oracle import Oracle
from gmaxsat.core.runtime.switches import Switches
from tests.brute_force import assignments, cost_of, holds, random_formula

ENCODINGS = ["auto", "totalizer", "network", "bdd", "adder"]


def assert_same_solutions(formula, encoding):
    """Each assignment extends to the hard clauses, and to each group, just when it keeps them in the source."""
    lowered = lower(formula, Switches({"pb_encoding": encoding}))
    assert not lowered.rows and not lowered.domains
    first = lowered.variables + 1
    with Solver(name="m22", bootstrap_with=[[first, -first]]) as solver:
        for clause in lowered.hard:
            solver.add_clause(clause)
        for clause, group in zip(lowered.soft, lowered.owners):
            solver.add_clause([*clause, -(first + group)])
        probe = formula.copy()
        probe.offset, probe.top, probe.weights = (
            0,
            None,
            [1 << group for group in range(len(formula.weights))],
        )
        for assignment in assignments(formula.variables):
            fixed = [v if assignment[v] else -v for v in range(1, formula.variables + 1)]
            broken = cost_of(probe, assignment)
            assert solver.solve(fixed) == (broken is not None)
            for group in range(len(formula.weights)) if broken is not None else ():
                assert solver.solve([*fixed, first + group]) == (not broken >> group & 1)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_rows_beside_domains_and_ladders(encoding, seeds):
    for seed in seeds(150):
        assert_same_solutions(random_formula(random.Random(seed), 6), encoding)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_longer_rows_and_equations(encoding, seeds):
    for seed in seeds(60):
        rng, formula = random.Random(seed), GroupFormula()
        variables = formula.new_variables(rng.randint(5, 9))
        if rng.random() < 0.4:
            rng.choice((formula.add_domain, formula.add_ladder))(variables[:4])
        size = rng.choice(
            (lambda at: 1, lambda at: rng.randint(1, 20), lambda at: 2**at, lambda at: 3**50 + at)
        )
        terms = [(size(at) * rng.choice((1, -1)), v) for at, v in enumerate(variables)]
        bound, group = sum(c for c, _ in terms if rng.random() < 0.5), rng.choice((-1, formula.new_group(1)))
        formula.add_row(terms, bound, group)
        if rng.random() < 0.5:
            formula.add_row([(-c, v) for c, v in terms], -bound, group)
        assert_same_solutions(formula, encoding)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("size, most", [(40, 1), (70, 9), (70, 60), (300, 150)])
def test_long_cardinality_rows_at_their_bound(encoding, size, most):
    rng, formula = random.Random(size), GroupFormula()
    variables = formula.new_variables(size)
    formula.add_row([(-1, v) for v in variables], -most)
    with Solver(
        name="m22", bootstrap_with=lower(formula, Switches({"pb_encoding": encoding})).hard
    ) as solver:
        for count in (most, most + 1) * 5:
            true = set(rng.sample(variables, count))
            assert solver.solve([v if v in true else -v for v in variables]) == (count == most)


def test_adders_keep_a_wild_row_small():
    rng, formula = random.Random(1), GroupFormula()
    terms = [(rng.getrandbits(40), v) for v in formula.new_variables(100)]
    formula.add_row(terms, sum(c for c, _ in terms) // 2)
    assert len(lower(formula, Switches()).hard) < 100 * 40 * 20


def test_a_sum_under_changing_limits_and_merges(seeds):
    for seed in seeds(40):
        rng, oracle = random.Random(seed), Oracle()
        weight = rng.choice((lambda: 3, lambda: rng.randint(1, 9), lambda: rng.getrandbits(70) + 1))
        costs = {oracle.new_variable(): weight() for _ in range(6)}
        first = LimitedSum(oracle, {v: costs[v] for v in (1, 2, 3)})
        first.at_most(costs[1])
        total = LimitedSum(oracle, {v: costs[v] for v in (4, 5, 6)}, [first])
        for limit in (rng.randint(-1, sum(costs.values())) for _ in range(4)):
            for bits in product((0, 1), repeat=6):
                fixed = [v if holds((0, *bits), v) else -v for v in costs]
                expected = sum(costs[v] for v in fixed if v > 0) <= limit
                assert oracle.solve([*fixed, total.at_most(limit)]) == expected
