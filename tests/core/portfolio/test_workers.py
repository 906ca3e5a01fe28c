"""The whole portfolio, over each transport on this machine."""

import os
import pickle
import random
import re
import signal
import subprocess
import sys

import psutil
import pytest

import gmaxsat
from gmaxsat.core.engines.core_guided import descent
from gmaxsat.core.engines.core_guided.on_kernel import loaded
from gmaxsat.core.portfolio import plan
from gmaxsat.core.portfolio.features import Features
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.core.search import Lemmas, Search
from tests import medium_runs
from tests.medium_runs import MAKERS, whole_portfolio
from tests.support import COMMAND, EXAMPLES, ROOT, parsed


@pytest.mark.parametrize("transport", ["simulated", "forked", "spawned"])
def test_medium_problems_get_the_optimum_of_a_single_solver(transport, seeds):
    for seed in seeds(len(MAKERS)):
        assert not medium_runs.check(seed, transport).warnings


@pytest.mark.parametrize("transport", ["forked", "spawned"])
def test_a_killed_worker_is_replaced_and_none_is_left(transport):
    known, killed = set(psutil.Process().children()), []

    def kill_workers(result):
        for worker in set(psutil.Process().children()) - known if not killed else ():
            killed.append(worker)
            worker.send_signal(signal.SIGKILL)

    with whole_portfolio(transport):
        result = gmaxsat.solve(
            gmaxsat.generate.maxcsp(22, 5, 70, 60, seed=1), jobs=2, on_solution=kill_workers
        )
    assert result.status == "optimal" and "killed by signal 9" in result.warnings[0]
    assert set(psutil.Process().children()) == known


def test_a_vast_model_has_a_solution_before_it_has_a_formula(monkeypatch):
    monkeypatch.setattr(Parameters, "vast_model", 3000)
    monkeypatch.setattr(Parameters, "vast_model_wait", 10**6)
    monkeypatch.setattr(Features, "__init__", lambda *_: pytest.fail("the formula was asked for"))
    model = parsed("var x[0..999]: 0..3 soft [a in 0..999, k in 1..9]: x[a] != x[(a * 7 + k * k) % 1000]")
    assert gmaxsat.solve(model, jobs=2, gap=1).stats.stopped_by == "gap"


def test_workers_load_their_own_kernel_where_the_first_try_would_take_too_long(monkeypatch):
    monkeypatch.setattr(Parameters, "largest_first_try", 0)
    monkeypatch.setattr(descent, "solve_and_leave", lambda _: pytest.fail("the kernel was loaded here"))
    medium_runs.check(MAKERS.index(medium_runs.shop))


def test_spawned_workers_do_not_run_the_users_script_again(tmp_path):
    script = tmp_path / "script.py"
    call = "gmaxsat.solve(gmaxsat.generate.maxcsp(9, 4, 70, 60), jobs=2)"
    script.write_text(f"import gmaxsat\nprint('start')\nprint({call}.status)")
    environment = os.environ | {"GMAXSAT_PARAMETERS": "spawns=1,small_file=0"}
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (run.stdout, run.stderr) == ("start\noptimal\n", "")


def test_workers_share_clauses_and_a_simulated_run_repeats():
    def counts():
        with whole_portfolio("simulated"):
            result = gmaxsat.solve(medium_runs.shop(random.Random(5))[0], jobs=8)
        return result.values, result.stats | {"seconds": 0, "phases": 0}

    first = counts()
    assert first == counts() and first[1]["lemmas_taken"]


def kernel_with(lemmas, upper):
    search = Search(
        parsed("var x[0..7]: 0..6 hard: all_different(x[i] + 0 * i for i in 0..6)").formula, Options()
    )
    search.inbox, search.upper = list(lemmas), upper
    return search, loaded(search)


def test_lemmas_are_taken_only_under_their_limit_and_none_leave_after_hardening():
    search, oracle = kernel_with([], 5)
    oracle.add_clause([2])
    oracle.solve()
    (lemmas,) = search.outbox
    assert lemmas.limit == 5
    for upper, is_taken in ((5, True), (6, False)):
        search, other = kernel_with([Lemmas(5, lemmas.packed)], upper)
        other.tick(0)
        assert search.stats["lemmas_taken"] == is_taken
    search, oracle = kernel_with([], 5)
    oracle.harden(2)
    oracle.solve()
    assert not search.outbox


def test_no_property_of_ours_takes_the_standard_lock():
    sources = (path for top in ("core", "modelers") for path in (ROOT / top).rglob("*.py"))
    assert [
        path.name for path in sources if re.search("functools import .*cached_property", path.read_text())
    ] == ["caching.py"]


def test_a_worker_is_plain_data_and_each_row_asks_for_known_features():
    features = Features(Search(medium_runs.cover(random.Random(0))[0], Options()))
    for row in (*plan._TABLE, *plan._SPARES):
        assert pickle.loads(pickle.dumps(row.worker)) == row.worker
        assert all(hasattr(features, word.split()[-1]) for word in row.conditions.split(", "))
        assert all(hasattr(features.parameters, name) for name, _ in row.worker.parameters)


def test_verbose_prints_the_plan_and_what_each_worker_gave(cli):
    with whole_portfolio():
        lines = cli(EXAMPLES / "workshop.dsl", "--verbose", "--jobs", 2).err.splitlines()
    assert "plan: anneal for is_model" in lines
    assert any(line.startswith("worker ") and "better solutions" in line for line in lines)


def test_verbose_says_when_no_worker_was_needed(cli):
    assert "a short first try has ended the search" in cli(EXAMPLES / "exams.dsl", "--verbose").err


def test_a_mistyped_parameter_is_named():
    environment = os.environ | {"GMAXSAT_PARAMETERS": "lns_wrok=1"}
    run = subprocess.run([*COMMAND, EXAMPLES / "exams.dsl"], capture_output=True, text=True, env=environment)
    assert run.returncode == 2 and "did you mean 'lns_work'" in run.stderr
