"""Problems that the whole portfolio has to work on, judged by single solvers that share nothing.

usage: python -m tests.medium_runs COUNT [FIRST_SEED] [simulated|forked|spawned]
"""

import random
import sys
from collections import Counter
from contextlib import contextmanager
from itertools import combinations
from unittest.mock import patch

import gmaxsat
from gmaxsat.core.runtime.parameters import Parameters
from tests.support import parsed


def shop(rng):
    jobs, machines = rng.randint(10, 12), rng.randint(8, 10)
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    times = [[rng.randint(1, 30) for _ in range(machines)] for _ in range(jobs)]
    text = f"""let route = {routes} let time = {times} let jobs = range({jobs}) let steps = range({machines})
        var start[jobs, steps]: 0..{sum(map(sum, times))}
        hard [j in jobs, k in steps if k > 0]: start[j, k] >= start[j, k - 1] + time[j][k - 1]
        let on(m) = [(j, k) for j in jobs for k in steps if route[j][k] == m]
        hard [m in steps]: no_overlap([start[j, k] for (j, k) in on(m)], [time[j][k] for (j, k) in on(m)])
        minimize weight 3: max(start[j, {machines - 1}] + time[j][{machines - 1}] for j in jobs)
        soft [j in jobs] weight 1 + j: start[j, 1] <= 60"""
    return parsed(text), "lsu"


def colouring(rng):
    size = rng.randint(19, 22)
    pairs = [pair for pair in combinations(range(size), 2) if rng.random() < 0.4]
    text = f"""var colour[range({size})]: 0..2
        soft apart[(a, b) in {pairs}] weight 1 + (a + b) % 4: colour[a] != colour[b]
        hard even[c in 0..2]: count(x == c for x in colour) <= {size // 3 + 1}"""
    return parsed(text), "bnb"


def depots(rng):
    shops, sites = rng.randint(20, 28), rng.randint(5, 7)
    needs, rents = [rng.randint(1, 20) for _ in range(shops)], [rng.randint(20, 90) for _ in range(sites)]
    fares, room = (
        [[rng.randint(0, 30) for _ in rents] for _ in needs],
        sum(needs) * rng.randint(11, 18) // (10 * sites),
    )
    text = f"""var at[range({shops})]: range({sites})
        hard room[d in range({sites})]: sum({needs}[s] * (at[s] == d) for s in range({shops})) <= {room}
        soft shut[d in range({sites})] weight {rents}[d]: all(x != d for x in at)
        minimize fare[s in range({shops})]: {fares}[s][at[s]]"""
    return parsed(text), "ilp"


def tour(rng):
    size = rng.randint(9, 11)
    far = [[rng.randint(1, 40) + 25 * (i % 3 != j % 3) for j in range(size)] for i in range(size)]
    text = f"""var next[range({size})]: range({size})
        hard: circuit(next)
        soft [i in range({size - 2})] weight 15: next[i] < next[i + 2]
        minimize leg[i in range({size})]: {far}[i][next[i]]"""
    return parsed(text), "ilp"


def integers(rng):
    count = rng.randint(16, 20)

    def total():
        return " + ".join(f"({rng.randint(-9, 9)}) * x[{at}]" for at in rng.sample(range(count), 8))

    rules = [f"hard: {total()} <= {rng.randint(5, 60)}" for _ in range(count // 2)]
    rules += [f"soft weight {rng.randint(5, 60)}: {total()} == {rng.randint(0, 40)}" for _ in range(4)]
    rules += [f"minimize: abs({total()} - {rng.randint(0, 50)})" for _ in range(3)] + [f"minimize: {total()}"]
    return parsed(f"var x[range({count})]: 0..6\n" + "\n".join(rules)), "boosted"


def tables(rng):
    return gmaxsat.generate.maxcsp(
        rng.randint(21, 24), 4, 70, rng.randint(45, 70), seed=rng.getrandbits(30)
    ), "bnb"


def soft_rows(rng):
    return gmaxsat.generate.wbo(rng.randint(26, 31), 45, 8, 5, seed=rng.getrandbits(30)), "bnb"


def cover(rng):
    formula = gmaxsat.GroupFormula()
    sets = formula.new_variables(rng.randint(34, 38))
    for literal in sets:
        formula.add_cost(literal, rng.randint(8, 12))
    for _ in range(90):
        formula.add_row([(rng.randint(1, 3), literal) for literal in rng.sample(sets, 7)], rng.randint(1, 3))
    return formula, "bnb"


MAKERS = (shop, colouring, depots, tour, integers, tables, soft_rows, cover)


@contextmanager
def whole_portfolio(transport="forked"):
    """No first try gets anywhere."""
    tries = {"file_first_try": 0, "model_first_try": 0, "kernel_first_try": 0}
    with patch.multiple(
        Parameters, **tries, spawns=transport == "spawned", simulates_cores=transport == "simulated"
    ):
        yield


def check(seed, transport="forked", **options):
    """Raises unless every bound on the way, and the optimum, agree with a single solver. Gives the result."""
    rng, bounds = random.Random(seed), []
    problem, judge = MAKERS[seed % len(MAKERS)](rng)
    expected = gmaxsat.solve(problem, solver=judge, jobs=1)
    with whole_portfolio(transport):
        result = gmaxsat.solve(
            problem,
            jobs=rng.randint(2, 8),
            seed=seed,
            on_solution=lambda result: bounds.append((result.lower_bound, result.cost)),
            **options,
        )
    assert expected.status in ("optimal", "infeasible"), seed
    assert (result.status, result.cost) == (expected.status, expected.cost), seed
    assert all(lower <= expected.cost <= cost for lower, cost in bounds), seed
    return result


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    finishers = Counter(check(seed, *sys.argv[3:]).solver for seed in range(first, first + count))
    print(f"all {count} right; finished by", dict(finishers))
