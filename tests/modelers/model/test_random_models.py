import random
from fractions import Fraction

import pytest
from pysat.solvers import Solver

import gmaxsat
from gmaxsat.core.encoding.lowering import lower
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.modelers.instances.boolean_view import in_booleans
from tests.random_models import ASSIGNMENTS, DECLARATIONS, condition, exact, random_model
from tests.support import parsed


@pytest.fixture(params=["enumerated", "binary"])
def coding(request, monkeypatch):
    if request.param == "binary":
        monkeypatch.setattr(Parameters, "widest_enumerated", 2)
        monkeypatch.setattr(Parameters, "product_cases", 2)
        monkeypatch.setattr(Parameters, "small_product", 0)


def test_a_hard_rule_allows_just_the_values_that_keep_it(coding, seeds):
    for seed in seeds(150):
        rng = random.Random(seed)
        text, holds = condition(rng, rng.randint(1, 3))
        for negated in (False, True):
            problem = in_booleans(parsed(f"{DECLARATIONS} hard: {'not ' * negated}{text}"), Switches())
            with Solver(name="m22", bootstrap_with=lower(problem.formula, Switches()).hard) as solver:
                for values in rng.sample(ASSIGNMENTS, 60):
                    expected = bool(holds(values)) != negated
                    assert (not problem.price(values).broken_hard) == expected, (text, values)
                    assert solver.solve(problem.literals_of(values)) == expected, (negated, text, values)


def test_the_optimum_is_that_of_brute_force(coding, seeds):
    for seed in seeds(100):
        text, cost = random_model(random.Random(seed))
        result = gmaxsat.solve(parsed(text), solver="oll", jobs=1, set={"oracle": "minisat"})
        assert exact(result.cost) == min(filter(None, map(cost, ASSIGNMENTS)), default=None), text
        if result.cost is not None:
            assert cost(result.values) == exact(result.cost)
            assert sum(Fraction(rule.weight) for rule in result.violated) == sum(exact(result.cost))


def test_the_best_solutions_come_in_order_and_differ(seeds):
    for seed in seeds(15):
        text, cost = random_model(random.Random(f"order {seed}"))
        found = gmaxsat.solve(parsed(text), solutions=40, jobs=1).solutions
        assert [exact(solution.cost) for solution in found] == sorted(filter(None, map(cost, ASSIGNMENTS)))[
            :40
        ], text
        assert len({tuple(solution.values.values()) for solution in found}) == len(found)


def test_conflicts_are_infeasible_and_minimal_and_the_drop_is_least(seeds):
    conflicts = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        rules = {f"r{number}": condition(rng, 1) for number in range(8)}
        result = gmaxsat.solve(
            parsed(DECLARATIONS + "".join(f"hard {n}: {r[0]}\n" for n, r in rules.items())), jobs=1
        )
        kept = {
            frozenset(name for name, (_, holds) in rules.items() if holds(values)) for values in ASSIGNMENTS
        }
        assert (result.status == "infeasible") == (frozenset(rules) not in kept)
        if result.status == "infeasible":
            conflicts += 1
            names, dropped = ({rule.name for rule in part} for part in (result.conflict, result.drop))
            assert not any(names <= other for other in kept)
            assert all(any(names - {name} <= other for other in kept) for name in names)
            assert rules.keys() - dropped in kept and len(dropped) == len(rules) - max(map(len, kept))
    assert conflicts > 10


def test_one_solver_answers_changing_questions(seeds):
    for seed in seeds(25):
        rng = random.Random(f"again {seed}")
        text, cost = random_model(rng)
        solver = gmaxsat.Solver(parsed(text), jobs=1)
        for assumed, holds in [condition(rng, 1) for _ in range(3)] + [("true", lambda values: True)] * 2:
            expected = min(filter(None, map(cost, filter(holds, ASSIGNMENTS))), default=None)
            hint = rng.choice((None, rng.choice(ASSIGNMENTS)))
            assert exact(solver.solve(assume=assumed, hint=hint).cost) == expected, (text, assumed)
