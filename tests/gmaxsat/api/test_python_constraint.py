import random
from fractions import Fraction
from itertools import product
from math import inf, prod

import constraint as c
import numpy as np
import pytest

import gmaxsat


def random_constraint(rng):
    scope, total = rng.sample("abcd", rng.randint(2, 3)), rng.randint(2, 9)
    factors = rng.choice((None, [rng.randint(1, 3) for _ in scope]))
    return rng.choice(
        [
            (c.AllDifferentConstraint(), scope),
            (c.AllEqualConstraint(), scope),
            (
                rng.choice((c.ExactSumConstraint, c.MinSumConstraint, c.MaxSumConstraint))(total, factors),
                scope,
            ),
            (rng.choice((c.ExactProdConstraint, c.MinProdConstraint, c.MaxProdConstraint))(total), scope),
            (
                rng.choice(
                    (c.VariableExactSumConstraint, c.VariableMinSumConstraint, c.VariableMaxSumConstraint)
                )("a", "bc"),
                "abc",
            ),
            (
                rng.choice(
                    (c.VariableExactProdConstraint, c.VariableMinProdConstraint, c.VariableMaxProdConstraint)
                )("d", "bc"),
                "dbc",
            ),
            (rng.choice((c.InSetConstraint, c.NotInSetConstraint))({1, 2}), scope[:1]),
            (
                rng.choice((c.SomeInSetConstraint, c.SomeNotInSetConstraint))({1, 4}, 1, rng.random() < 0.5),
                scope,
            ),
            (lambda *values: sum(values) % 3 != 1, scope),
            ("a != b + 1", None),
        ]
    )


def random_problem(seed, solver):
    rng, problem = random.Random(seed), c.Problem(solver)
    for name in "abcd":
        problem.addVariable(name, sorted(rng.sample(range(1, 6), 3)))
    for _ in range(rng.randint(1, 3)):
        problem.addConstraint(*random_constraint(rng))
    return problem


def test_the_same_solutions_as_the_librarys_own_solver(seeds):
    for seed in seeds(150):
        try:
            theirs = random_problem(seed, c.BacktrackingSolver()).getSolutions()
        except ValueError:  # its pruning emptied a domain, before any solver was called
            assert gmaxsat.solve(random_problem(seed, None)).status == "infeasible"
            continue
        ours = random_problem(seed, gmaxsat.ConstraintSolver(jobs=1)).getSolutions()
        assert sorted(sorted(s.items()) for s in ours) == sorted(sorted(s.items()) for s in theirs), seed
        assert gmaxsat.solve(random_problem(seed, None)).values in (theirs or [{}])


def test_weights_and_all_optimal_solutions():
    problem = c.Problem(gmaxsat.ConstraintSolver())
    problem.addVariables("ab", range(3))
    problem.addConstraint(gmaxsat.Soft(lambda a, b: a > b, weight=2), "ab")
    problem.addConstraint(gmaxsat.Soft(lambda a: a == 0, weight=1, name="zero"), "a")
    assert sorted((s["a"], s["b"]) for s in problem.getSolutions()) == [(1, 0), (2, 0), (2, 1)]
    assert [(rule.name, rule.weight) for rule in gmaxsat.solve(problem).violated] == [("zero", 1)]


def test_all_soft_is_maxcsp():
    problem = c.Problem(gmaxsat.ConstraintSolver())
    problem.addVariables("ab", range(3))
    for rule in ("a > 5", "a == b", "a != b"):
        problem.addConstraint(rule)
    problem.addConstraint(c.ExactSumConstraint(4))
    gmaxsat.Soft.make_all(problem)
    assert problem.getSolution() == {"a": 2, "b": 2}
    assert gmaxsat.solve(problem).cost == 2


def test_built_in_constraints_scale_and_functions_have_a_limit():
    problem = c.Problem(gmaxsat.ConstraintSolver())
    problem.addVariables(list(product(range(5), range(6))), range(32))
    problem.addConstraint(c.AllDifferentConstraint())
    problem.addConstraint(c.ExactSumConstraint(470))
    values = problem.getSolution().values()
    assert (len(set(values)), sum(values)) == (30, 470)
    problem.addConstraint(lambda *values: True)
    with pytest.raises(gmaxsat.Error, match="max_table_size"):
        problem.getSolution()


def test_negative_numbers_are_not_pruned_as_the_library_would(seeds):
    rules = [
        (c.ExactProdConstraint(-6), "ab", lambda a, b, t: a * b == -6),
        (c.MaxProdConstraint(-4), "ab", lambda a, b, t: a * b <= -4),
        (c.VariableExactSumConstraint("t", "ab", [2, 3, 1]), "abt", lambda a, b, t: 2 * a + 3 * b == t),
        (c.ExactSumConstraint(2), "aab", lambda a, b, t: 2 * a + b == 2),
    ]
    for seed in seeds(80):
        rng, problem = random.Random(seed), c.Problem()
        domains = [rng.sample(range(rng.choice((-4, 1)), 5), 3) for _ in "abt"]
        for name, domain in zip("abt", domains):
            problem.addVariable(name, domain)
        rule, scope, holds = rng.choice(rules)
        problem.addConstraint(rule, scope)
        found = {tuple(result.values.values()) for result in gmaxsat.Solver(problem, jobs=1).solutions()}
        assert found == {values for values in product(*domains) if holds(*values)}, seed


@pytest.mark.parametrize(
    "rule, domain",
    [
        (c.ExactSumConstraint(1), [1 / 3, 0.5, 0]),
        (c.MinSumConstraint(1), [1 / 3, 0.1]),
        (c.MaxSumConstraint(2, [2 / 3] * 3), [1, 2]),
        (c.MinProdConstraint(1), [1 / 3, 3, 1]),
        (c.AllEqualConstraint(), [[1], [2]]),
    ],
)
def test_values_that_are_no_whole_numbers(rule, domain):
    problem = c.Problem()
    problem.addVariables("abc", domain)
    problem.addConstraint(rule)
    found = [list(result.values.values()) for result in gmaxsat.Solver(problem, jobs=1).solutions()]
    expected = [list(v) for v in product(domain, repeat=3) if rule("abc", {}, dict(zip("abc", v)))]
    assert sorted(found) == sorted(expected) != []


NUMBERS = {
    "halves": [0.5, 1.0, 1.5, -0.5, 2],
    "tenths": [0.1, 0.2, 0.3, 0.7, -0.1, 1 / 3],
    "large": [1e9 + 0.1, 0.2, 1e9 + 0.3, -1e9, 3],
    "numpy": [np.float64(0.1), np.float64(0.2), np.float32(0.3), np.int64(2), np.float64(0.3)],
    "exact": [Fraction(1, 3), Fraction(2, 3), 1, -2, 0],
    "endless": [inf, 1.0, 2.5, 3],
}


def random_arithmetic(rng, numbers):
    side, kind = rng.choice(("Exact", "Min", "Max")), rng.choice(("Sum", "Prod"))
    scope, factors = rng.choice(("ab", "abc", "aab")), rng.choice((None, None, [2, -1, 0.5]))
    if rng.random() < 0.3:
        arguments = [[*factors[:2], 1]] if factors and kind == "Sum" else []
        return getattr(c, f"Variable{side}{kind}Constraint")("c", "ab", *arguments), "abc"
    goal = (sum if kind == "Sum" else prod)(rng.choice(numbers) for _ in scope)
    goal = rng.choice((goal, goal, goal + 1e-12, goal - 1e-12, round(goal, 10), inf, -inf))
    return getattr(c, f"{side}{kind}Constraint")(goal, *([factors] if kind == "Sum" else [])), scope


@pytest.mark.parametrize(
    "kind, most_tuples", [*((kind, 20_000) for kind in NUMBERS), ("halves", 0), ("tenths", 0), ("endless", 0)]
)
def test_every_sum_and_product_means_what_the_library_says(kind, most_tuples, seeds, monkeypatch):
    """With no tuples allowed, these take the route of large problems."""
    monkeypatch.setattr("gmaxsat.modelers.instances.folds._MOST_TUPLES_OF_FLOATS", most_tuples)
    for seed in seeds(60):
        rng, problem = random.Random(seed), c.Problem()
        domains = {name: rng.sample(NUMBERS[kind], 3) for name in "abc"}
        for name, domain in domains.items():
            problem.addVariable(name, domain)
        rule, scope = random_arithmetic(rng, NUMBERS[kind])
        if not most_tuples and type(rule) in (c.VariableMinProdConstraint, c.VariableMaxProdConstraint):
            continue  # the library does not round these, so its answer turns on the last bit
        problem.addConstraint(rule, scope)
        found = {tuple(result.values.values()) for result in gmaxsat.Solver(problem, jobs=1).solutions()}
        expected = {v for v in product(*domains.values()) if rule(scope, domains, dict(zip("abc", v)))}
        assert found == expected, seed


@pytest.mark.parametrize("rule, count", [("a+b < 2", 3), ("a+b > 2", 3), ("a*b < 1", 5), ("a+b <= 2", 6)])
def test_strict_comparisons_of_floats(rule, count):
    problem = c.Problem(gmaxsat.ConstraintSolver())
    problem.addVariables("ab", [0.5, 1.0, 1.5])
    problem.addConstraint(rule)
    assert len(list(gmaxsat.Solver(problem).solutions())) == len(problem.getSolutions()) == count


def test_a_square_needs_no_table():
    problem = c.Problem(gmaxsat.ConstraintSolver())
    problem.addVariables("us", range(10, 1000))
    problem.addConstraint("u == s*s")
    assert sorted(solution["s"] for solution in problem.getSolutions()) == list(range(10, 32))


def test_the_time_limit_covers_translating():
    problem, calls = c.Problem(gmaxsat.ConstraintSolver(time_limit=0)), []
    problem.addVariables("ab", range(1000))
    problem.addConstraint(lambda a, b: calls.append(a) is None, "ab")
    with pytest.raises(gmaxsat.Error, match="time limit"):
        problem.getSolution()
    assert not calls


def test_a_product_of_wide_domains_needs_no_table():
    problem = c.Problem()
    problem.addVariables("abc", range(2, 500))
    problem.addConstraint(c.ExactProdConstraint(101 * 211 * 307), "abc")
    result = gmaxsat.solve(problem, set={"max_table_size": 100}, jobs=1)
    assert sorted(result.values.values()) == [101, 211, 307]
