"""The relaxation of assignments, against HiGHS on the same model."""

import random

import gmaxsat
from gmaxsat.core.engines.local.flows import relaxed_values
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.search import Search, run
from gmaxsat.modelers.model.model_source import ModelSource
from tests.support import parsed


def assignment(rng):
    people, jobs = rng.randint(2, 9), rng.randint(3, 5)
    prices = [[rng.randint(-5, 20) for _ in range(jobs)] for _ in range(people)]
    least = [rng.choice((0, 0, 1, 2)) for _ in range(jobs)]
    text = f"let ps = range({people})\nlet js = range({jobs})\nlet prices = {prices}\n"
    if rng.random() < 0.5:
        text += "var x[ps, js]: bool\nlet takes(p, j) = x[p, j]\n"
        text += f"hard one[p in ps]: {rng.choice(('1 ==', '2 >=', '1 <='))} count(x[p])\n"
        text += "minimize: sum(prices[p][j] * x[p, j] for p in ps for j in js)\n"
    else:
        text += "var x[ps]: js\nlet takes(p, j) = x[p] == j\nminimize cost[p in ps]: prices[p][x[p]]\n"
    text += f"hard room[j in js]: {least}[j] <= count(takes(p, j) for p in ps) <= {least}[j] + 2\n"
    return text + rng.choice(("", "hard: not takes(0, 0)\n"))


def relaxed(problem):
    search = Search(source := ModelSource(problem), Options())
    run(search, lambda search: relaxed_values(search, source.invariants))
    return search


def test_a_pure_flow_is_proved_and_one_with_more_rules_is_bounded(seeds):
    proved = bounded = 0
    for seed in seeds(100):
        rng = random.Random(seed)
        problem = parsed(text := assignment(rng))
        search, optimum = relaxed(problem), gmaxsat.solve(parsed(text), solver="ilp").cost
        if search.solution:
            price = problem.price(problem.values_for(search.values))
            assert (search.lower, search.upper, price.cost, price.broken_hard) == (
                optimum,
                optimum,
                optimum,
                [],
            )
            proved += 1
        text += rng.choice(("hard: takes(0, 1) -> takes(1, 2)", "soft weight -3: takes(0, 1) or takes(1, 0)"))
        search, optimum = relaxed(parsed(text)), gmaxsat.solve(parsed(text), solver="ilp").cost
        assert search.solution is None and (optimum is None or search.lower <= optimum)
        bounded += search.lower > search.source.least_cost
    assert min(proved, bounded) > len(seeds(100)) // 2
