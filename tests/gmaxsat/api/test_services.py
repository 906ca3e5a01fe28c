"""Stopping and following a run, and the values that are still possible."""

import asyncio
import random
import threading

import psutil
import pytest

import gmaxsat
from tests.gmaxsat.api.test_failures import QUEENS
from tests.random_models import ASSIGNMENTS, DECLARATIONS, DOMAINS, condition
from tests.support import parsed

ENDLESS = QUEENS.replace("hard", "soft")


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_event_stops_the_run_with_its_best_so_far(jobs):
    stop, heard, before = threading.Event(), [], psutil.Process().children()

    def hear(progress):
        heard.append(progress)
        if progress.cost is not None and len(heard) > 2:
            stop.set()

    result = gmaxsat.solve(parsed(ENDLESS), jobs=jobs, stop=stop, on_progress=hear)
    assert (result.status, result.stats["stopped_by"]) == ("feasible", "stop")
    assert heard[-1].lower_bound <= result.cost <= heard[-1].cost and psutil.Process().children() == before
    assert gmaxsat.Solver(parsed(ENDLESS)).solve(stop=stop).status == "unknown"


def test_cancelling_leaves_no_process():
    async def cancel_once_it_searches():
        loop, has_solution = asyncio.get_running_loop(), asyncio.Event()
        task = asyncio.create_task(
            gmaxsat.solve_async(
                parsed(ENDLESS), jobs=2, on_solution=lambda _: loop.call_soon_threadsafe(has_solution.set)
            )
        )
        await has_solution.wait()
        while psutil.Process().children() == before:
            await asyncio.sleep(0.01)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        assert psutil.Process().children() == before

    before = psutil.Process().children()
    asyncio.run(cancel_once_it_searches())


def test_the_possible_values_are_those_of_brute_force(seeds):
    for seed in seeds(100):
        rng = random.Random(seed)
        rules = [condition(rng, rng.randint(1, 2)) for _ in range(rng.randint(1, 3))]
        solver = gmaxsat.Solver(
            parsed(DECLARATIONS + "".join(f"hard: {text}\n" for text, _ in rules) + "minimize: x")
        )
        feasible = [x for x in ASSIGNMENTS if all(holds(x) for _, holds in rules)]
        for assumed, holds in [condition(rng, 1), ({"y": 3}, lambda x: x["y"] == 3), ((), lambda x: True)]:
            left = list(filter(holds, feasible))
            expected = {
                name: [v for v in own if any(x[name] == v for x in left)] for name, own in DOMAINS.items()
            }
            assert solver.possible(assume=assumed) == expected, (rules, assumed)


def test_the_possible_values_of_other_problems():
    formula = gmaxsat.GroupFormula()
    formula.add_hard([1, 2])
    formula.add_group([[3]])
    solver = gmaxsat.Solver(formula)
    assert solver.possible(assume=[-1]) == {"x1": [False], "x2": [True], "x3": [False, True]}
    formula.add_hard([-3])
    assert solver.possible()["x3"] == [False]
    routes = gmaxsat.Solver(parsed("var r[0..1]: sequence(1..3) hard: 2 in r[0] and len(r[0]) == 1"))
    assert routes.possible() == {"r[0]": [2], "r[1]": [1, 3]}
    with pytest.raises(gmaxsat.Error, match="past the limit"):
        gmaxsat.Solver(parsed("var x: 0..1000000000")).possible()
    with pytest.raises(gmaxsat.Error, match="stopped by time limit"):
        gmaxsat.Solver(parsed(QUEENS)).possible(time_limit=0.2)
