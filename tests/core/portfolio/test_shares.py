"""How the time is shared among workers, on a counted clock."""

from contextlib import closing, suppress
from types import SimpleNamespace

import pytest

from gmaxsat import GroupFormula
from gmaxsat.core.portfolio.coordinator import Coordinator
from gmaxsat.core.portfolio.exchange.threads import Threads
from gmaxsat.core.portfolio.shares import Account
from gmaxsat.core.portfolio.workers import Rank, Worker
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.search import Search, Solved, run

JUDGED = Rank(patience=100_000)
FLAGS = 1000


def work_of(workers, slots, work=5_000_000):
    """Each worker is a rank, and what it does after each thousand units of its work."""
    formula, done = GroupFormula(), [0] * len(workers)
    for flag in formula.new_variables(FLAGS):
        formula.add_cost(flag, 1)

    def stepping(at, step):
        def solve(search):
            while True:
                search.tick(1000)
                done[at] += 1
                step(search, done[at])

        return solve

    def coordinated(search):
        with closing(Coordinator(search, Threads(slots))) as coordinator:
            for at, (rank, step) in enumerate(workers):
                coordinator.add(Worker("sls", seed=at, rank=rank), stepping(at, step))
            coordinator.run()

    search = Search(formula, Options())
    with suppress(Solved):
        search.offer(bytes([1]) * (FLAGS + 1))
    assert not run(search, coordinated, work)
    return [1000 * steps / work for steps in done]


def idle(search, steps):
    pass


def improving(search, steps):
    if steps % 20 == 0:
        search.offer(bytes(FLAGS + 2 - search.upper) + bytes([1]) * (search.upper - 1))


def proving(search, steps):
    search.raise_lower(steps // 6)


def test_unjudged_workers_get_their_shares():
    assert work_of([(Rank(3), idle), (Rank(1), idle)], 1) == pytest.approx([0.75, 0.25], abs=0.02)


def test_no_worker_gets_more_than_a_core_and_none_is_wasted():
    shares = work_of([(Rank(50), idle), (Rank(), idle), (Rank(), idle)], 2)
    assert shares == pytest.approx([1, 0.5, 0.5], abs=0.03)


def test_a_delayed_worker_waits():
    assert work_of([(Rank(), idle), (Rank(delay=1_000_000), idle)], 1, 900_000)[1] == 0


@pytest.mark.parametrize("progress", [improving, proving])
def test_progress_earns_time_and_the_others_keep_a_little(progress):
    gaining, stalled = work_of([(JUDGED, progress), (JUDGED, idle)], 1)
    assert gaining > 0.85 and stalled > 0.02


def charge_for_stalled_cores(best_bound):
    source = SimpleNamespace(least_cost=0, size=0)
    search = SimpleNamespace(lower=0, upper=1000, solution=True, source=source)
    account = Account(Rank(patience=100_000, least=0.7), search, needs_solution=False, finds_cores=True)
    account.note(200, has_improved=False)
    search.lower = best_bound
    account.spend(5_000_000, 1)
    return account.used


def test_cores_give_way_to_a_bound_that_is_far_nearer():
    assert charge_for_stalled_cores(200) == charge_for_stalled_cores(600)
    assert charge_for_stalled_cores(995) > 5 * charge_for_stalled_cores(200)
