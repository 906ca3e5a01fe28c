"""What gmaxsat relies on in its libraries, and where they would mislead it."""

import subprocess
import sys
from itertools import combinations

import highspy
import pytest

import gmaxsat
from gmaxsat.core.oracles.oracle import Oracle
from tests.support import EXAMPLES, parsed

KNAPSACK = (
    "var x[1..6]: bool hard: sum((i + 2) * x[i] for i in 1..6) <= 14 maximize: sum(i * x[i] for i in 1..6)"
)


@pytest.mark.parametrize("backend", ["minisat", "cadical"])
def test_a_budget_of_no_conflicts_is_not_an_endless_one(backend):
    oracle, holes = Oracle(backend), 7
    pigeons = [[oracle.new_variable() for _ in range(holes)] for _ in range(holes + 1)]
    for pigeon in pigeons:
        oracle.add_clause(pigeon)
    for hole in zip(*pigeons):
        for a, b in combinations(hole, 2):
            oracle.add_clause([-a, -b])
    assert oracle.solve((), 0) is None
    assert oracle.conflicts < 100


def test_infeasible_from_highs_proves_nothing_while_it_has_a_solution(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kInfeasible)
    monkeypatch.setattr("gmaxsat.core.engines.ilp.highs_run.HighsRun._take", lambda self, values: None)
    assert gmaxsat.solve(parsed(KNAPSACK), solver="ilp").cost == -10


def test_the_callers_own_use_of_highs_is_left_alone():
    assert gmaxsat.solve(parsed(KNAPSACK), solver="ilp").solver == "ilp"
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
    highspy.Highs.resetGlobalScheduler(True)


def test_no_token_of_lark_reaches_a_result():
    result = gmaxsat.solve(parsed("var x: bool soft rule: false show name = 1"))
    assert {type(name) for name in (*result.values, *result.shown, result.violated[0].name)} == {str}


def test_first_runs_at_once_leave_one_cache_and_a_damaged_one_is_mended(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    command = [sys.executable, "-c", f"import gmaxsat; gmaxsat.read({str(EXAMPLES / 'exams.dsl')!r})"]
    assert [run.wait() for run in [subprocess.Popen(command) for _ in range(2)]] == [0, 0]
    (cache,) = (tmp_path / "gmaxsat").iterdir()
    cache.write_bytes(cache.read_bytes()[:1000])
    run = subprocess.run(command, capture_output=True)
    assert (run.returncode, run.stderr, cache.stat().st_size > 1000) == (0, b"", True)
