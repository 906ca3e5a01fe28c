"""Signals, limits, lost workers and failing output, on real processes."""

import gc
import itertools
import json
import os
import pty
import re
import resource
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import Mock

import pytest

import gmaxsat
from gmaxsat.core.engines.core_guided import oll_solver as oll
from gmaxsat.core.engines.core_guided.sat_based import Relaxation
from gmaxsat.core.portfolio.features import Features
from gmaxsat.core.portfolio.plan import plan
from gmaxsat.core.runtime import deadline
from gmaxsat.core.runtime.deadline import memory_in_use
from gmaxsat.core.runtime.options import SOLVERS, Options
from gmaxsat.core.search import Search
from tests.support import COMMAND, EXAMPLES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def endless(folder):
    gmaxsat.write(gmaxsat.generate.maxcsp(30, 8, 60, 60), "endless.wcsp")
    return "endless.wcsp"


def eventually(test):
    for _ in range(1200):
        if found := test():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def alive(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()[0] != "Z"
    return False


def workers_of(process):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if path.read_text().rpartition(") ")[2].split()[1] == str(process.pid):
                found.append(int(path.parent.name))
    return sorted(found)


@contextmanager
def running(file, jobs, command=COMMAND, **streams):
    """Once it has a solution on disk."""
    arguments = [*command, file, "--json", "--jobs", str(jobs), "-o", "best.json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, **streams) as process:
        try:
            eventually(Path("best.json").exists)
            yield (
                process,
                eventually(lambda: len(found := workers_of(process)) >= jobs and found) if jobs > 1 else [],
            )
        finally:
            process.kill()


@pytest.mark.parametrize("jobs, number", [(1, signal.SIGINT), (2, signal.SIGINT), (2, signal.SIGTERM)])
def test_a_signal_prints_the_best_answer(jobs, number, endless):
    with running(endless, jobs) as (process, workers):
        process.send_signal(number)
        answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["status"], len(answer["values"])) == (0, "feasible", 30)
    assert not any(map(alive, workers))


def test_each_better_cost_is_printed_at_once(endless):
    with subprocess.Popen(
        [*COMMAND, endless, "--competition", "--time-limit=60"], stdout=subprocess.PIPE, text=True
    ) as process:
        first = process.stdout.readline()
        was_running = process.poll() is None
        process.terminate()
        lines = [first, *process.stdout]
    costs = [int(line[2:]) for line in lines if line.startswith("o ")]
    assert was_running and first.startswith("o ") and "s SATISFIABLE\n" in lines
    assert costs == sorted(set(costs), reverse=True)


def test_no_worker_outlives_a_killed_parent_and_the_answer_is_on_disk(endless, cli):
    with running(endless, 2) as (process, workers):
        process.kill()
    eventually(lambda: not any(map(alive, workers)))
    assert cli("check", endless, "best.json").code == 0


def test_a_killed_worker_is_replaced(endless):
    formula = gmaxsat.read(endless).formula
    with running(endless, 2) as (process, workers):
        os.kill(workers[0], signal.SIGKILL)
        eventually(lambda: workers[0] not in workers_of(process))
        eventually(lambda: len(workers_of(process)) >= len(plan(Features(Search(formula, Options())))))
        process.terminate()
        answer = json.loads(process.communicate(timeout=60)[0])
    assert (answer["status"], answer["stats"]["workers_lost"]) == ("feasible", 1)


def test_a_terminal_gets_a_live_line(endless):
    screen, terminal = pty.openpty()
    with running(endless, 1, stderr=terminal, env=os.environ | {"TERM": "xterm"}):
        eventually(lambda: b"searching   best " in os.read(screen, 4096))
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_hears_the_time_limit(solver, endless):
    result = gmaxsat.solve(endless, solver=solver, time_limit=0.3)
    assert result.stats["stopped_by"] == "time limit" and result.status in ("feasible", "unknown")


def test_a_solver_that_never_looks_at_the_clock_is_ended(endless, monkeypatch):
    def stuck(search):
        Relaxation(search).solve([])
        time.sleep(3600)

    monkeypatch.setattr("gmaxsat.core.engines.bounding.lsu.solve", stuck)
    result = gmaxsat.solve(endless, solver="lsu", jobs=1, time_limit=3)
    assert (result.status, result.solver, result.encoding) == ("feasible", "lsu", "top")


def test_the_time_limit_holds_while_reading_and_grounding(folder):
    folder(
        "slow.dsl", "var x[1..2000]: bool\nhard [i in 1..2000, j in 1..2000]: x[i] or x[j] or i * j % 7 == 3"
    )
    os.mkfifo("stuck.wcnf")
    for name in ("slow.dsl", "stuck.wcnf"):
        run = subprocess.run(
            [*COMMAND, name, "--json", "--time-limit", "0.3"], capture_output=True, timeout=60
        )
        assert (run.returncode, json.loads(run.stdout)["status"]) == (0, "unknown")


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.dsl", "var x[range(300)]: 0..299 hard: circuit(x)"),
        ("a.dsl", "var x[range(300)]: 0..100000 hard: no_overlap(x, [3 for i in x])"),
        ("a.dsl", "var w[0..1]: 0..1e90 hard: w[0] * w[1] == 1e100 + 1"),
        ("a.wcsp", "a 3 50 1 99\n50 50 50\n3 0 1 2 1 1\n0 0 0 0\n"),
    ],
    ids=["circuit", "no_overlap", "product", "table"],
)
def test_encoding_one_large_constraint_looks_at_the_clock(name, text, folder, monkeypatch):
    """Time is counted in calls of Python functions, so that no machine is too slow for this test."""
    problem, calls, looks = gmaxsat.read(folder(name, text)), itertools.count(), [0]

    def clock():
        looks.append(next(calls))
        return looks[-1] / 1e5

    monkeypatch.setattr("gmaxsat.core.runtime.deadline.monotonic", clock)
    sys.setprofile(lambda frame, event, argument: event == "call" and next(calls))
    try:
        result = gmaxsat.solve(problem, time_limit=1, set={"anneal": False})  # which needs no encoding
    finally:
        sys.setprofile(None)
    assert result.status == "unknown"
    assert looks[-1] < 200_000


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_memory_limit_ends_a_run_with_its_best_answer(jobs, endless):
    gc.collect()  # The ballast of an earlier test must not count.
    ballast, limit = [], memory_in_use() / 2**20 + 150

    def fill_memory(result):
        ballast[:] = ballast or [b"x" * 400 * 2**20]

    result = gmaxsat.solve(endless, jobs=jobs, memory_limit=limit, on_solution=fill_memory, time_limit=60)
    assert (result.status, result.stats["stopped_by"]) == ("feasible", "memory limit")


def test_workers_are_heard_though_each_look_at_the_memory_outlasts_a_turn(endless, monkeypatch):
    def slow_look():
        time.sleep(2e-6 * Options().parameters.turn_microseconds * bool(deadline.running_workers))
        return 0

    monkeypatch.setattr(deadline, "memory_in_use", slow_look)
    monkeypatch.setattr(deadline, "_PAUSE_PER_CHECK", 0)
    monkeypatch.setattr(deadline, "_MEMORY_CHECK_SECONDS", 0)
    result = gmaxsat.solve(endless, jobs=2, memory_limit=100, on_solution=lambda _: True, time_limit=60)
    assert (result.status, result.stats["stopped_by"]) == ("feasible", "callback")


def test_a_full_disk_leaves_the_old_file(folder):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    arguments = [*COMMAND, "convert", EXAMPLES / "exams.dsl", folder("out.wcnf", "old")]
    run = subprocess.run(arguments, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert (run.returncode, run.stderr) == (2, "out.wcnf: cannot be written: file too large\n")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.wcnf": "old"}


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_gives_one_line(options):
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run(
        [*COMMAND, EXAMPLES / "exams.dsl", *options], stdout=writing, stderr=subprocess.PIPE, text=True
    )
    os.close(writing)
    assert (run.returncode, run.stderr) == (2, "gmaxsat: cannot write the output: broken pipe\n")


HOLDS_THE_LOCK = """
import ctypes, gmaxsat.cli, gmaxsat.core.engines.bounding.lsu as lsu
from gmaxsat.core.engines.core_guided.sat_based import Relaxation
lsu.solve = lambda search: (Relaxation(search).solve([]), ctypes.PyDLL(None).sleep(3600))
gmaxsat.cli.run()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_library_call_that_holds_pythons_lock_ends_with_the_command(number, endless):
    with running(endless, 1, [sys.executable, "-c", HOLDS_THE_LOCK, "--solver", "lsu"]) as (process, _):
        workers = eventually(lambda: workers_of(process))
        process.send_signal(number)
        output = process.communicate(timeout=60)[0]
    assert (b'"feasible"' in output) == (number == signal.SIGINT)
    eventually(lambda: not any(map(alive, workers)))


@pytest.mark.parametrize("arguments", [["--solver", "exec:sh -c 'sleep 3600' {}"], ["--time-limit", "3600"]])
def test_no_other_program_outlives_a_killed_parent(arguments, endless):
    command = "solve" if "--solver" in arguments else "bench"
    with subprocess.Popen([*COMMAND, command, endless, *arguments], stdout=subprocess.DEVNULL) as process:
        try:
            children = eventually(lambda: workers_of(process))
            time.sleep(0.5)  # it is tied just after it starts
        finally:
            process.kill()
    eventually(lambda: not any(map(alive, children)))


@pytest.mark.parametrize(
    "arguments, code, output, errors",
    [
        ("a.wcnf >&-", 2, "", "gmaxsat: cannot write the output: bad file descriptor\n"),
        ("- --format wcnf <&-", 2, "", "<stdin>: cannot be read: bad file descriptor\n"),
        ("a.wcnf 2>&-", 0, "o 2\ns OPTIMUM FOUND\nv 1\n", ""),
        ("missing.wcnf 2>&-", 2, "", ""),
    ],
)
def test_a_standard_stream_that_is_closed(arguments, code, output, errors, folder):
    folder("a.wcnf", "h 1 0\n2 -1 0\n")
    run = subprocess.run(f"{shlex.join(COMMAND)} {arguments}", shell=True, capture_output=True, text=True)
    assert (run.returncode, re.sub("(?m)^c .*\n", "", run.stdout), run.stderr) == (code, output, errors)


@pytest.mark.parametrize("solver", ["auto", "oll"])
@pytest.mark.parametrize("pipes", [1, 2, 3])
def test_a_machine_with_no_process_or_pipe_to_spare(solver, pipes, endless, monkeypatch):
    def pipe(make=os.pipe):
        if next(made) >= pipes:
            raise OSError
        return make()

    made = itertools.count()
    monkeypatch.setattr(os, "pipe", pipe)
    monkeypatch.setattr(os, "fork", Mock(side_effect=BlockingIOError))
    descriptors = len(os.listdir("/proc/self/fd"))
    result = gmaxsat.solve(endless, solver=solver, jobs=2, on_solution=lambda result: True)
    assert (result.status, len(os.listdir("/proc/self/fd"))) == ("feasible", descriptors)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_machine_with_no_thread_to_spare(jobs, monkeypatch):
    instance = gmaxsat.generate.maxcsp(8, 3, 60, 60)
    optimum = gmaxsat.solve(instance, solver="bnb").cost
    monkeypatch.setattr("gmaxsat.core.runtime.parameters.Parameters.small_file", 0)
    monkeypatch.setattr("threading.Thread.start", Mock(side_effect=RuntimeError))
    monkeypatch.setattr("gmaxsat.core.runtime.children.start_new_thread", Mock(side_effect=RuntimeError))
    result = gmaxsat.solve(instance, jobs=jobs)
    assert (result.status, result.cost) == ("optimal", optimum)


def test_more_jobs_than_a_search_can_use_are_not_started(endless, monkeypatch):
    monkeypatch.setattr(os, "fork", fork := Mock(side_effect=BlockingIOError))
    gmaxsat.solve(endless, solver="oll", jobs=1000, on_solution=lambda result: True)
    assert fork.call_count == 31


@pytest.mark.parametrize("shortage", [MemoryError, ImportError])
def test_a_run_that_loses_all_its_workers_says_so(shortage, endless, monkeypatch, cli):
    monkeypatch.setattr("gmaxsat.core.engines.bounding.lsu.solve", Mock(side_effect=shortage))
    run = cli(endless, "--solver", "lsu", "--competition")
    assert (run.code, run.out.splitlines()[1:]) == (
        0,
        ["c stopped by lost workers", "c bound 0", "s UNKNOWN"],
    )
    assert "None" not in run.out


def test_a_worker_that_runs_out_of_memory_costs_only_its_share(monkeypatch, tmp_path):
    def greedy(search):
        (tmp_path / "ran").touch()
        raise MemoryError

    instance = gmaxsat.generate.maxcsp(10, 4, 60, 60)
    optimum = gmaxsat.solve(instance, solver="bnb").cost
    monkeypatch.setattr("gmaxsat.core.runtime.parameters.Parameters.small_file", 0)
    monkeypatch.setattr("gmaxsat.core.engines.branch_and_bound.bnb.solve", greedy)
    solve = oll.solve
    monkeypatch.setattr(oll, "solve", lambda search: (eventually((tmp_path / "ran").exists), solve(search)))
    result = gmaxsat.solve(instance, jobs=2)
    assert (result.status, result.cost) == ("optimal", optimum)


def test_a_missing_library_is_named_and_not_called_a_lack_of_memory(endless, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    (warning,) = gmaxsat.solve(endless, solver="ilp", time_limit=60).warnings
    assert re.match("ilp was lost: cannot load a library: .*highspy", warning)


def test_the_last_words_of_a_crashed_worker_are_kept(endless, monkeypatch):
    def crash(search):
        os.write(2, b"fatal error: invalid API usage\n")
        os.kill(os.getpid(), signal.SIGKILL)

    monkeypatch.setattr("gmaxsat.core.engines.bounding.lsu.solve", crash)
    result = gmaxsat.solve(endless, solver="lsu", time_limit=60)
    assert result.warnings == ["the worker for lsu was killed by signal 9: fatal error: invalid API usage"]


def test_no_more_workers_run_at_once_than_there_are_jobs(endless):
    def states(process):
        return [Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] for pid in workers_of(process)]

    with running(endless, 2) as (process, _):
        eventually(lambda: len(found := states(process)) > 3 and len(found) - found.count("T") <= 2)


AS_ON_WINDOWS = """
import os, signal, time
del os.fork, signal.setitimer, signal.SIGALRM
import gmaxsat.cli, gmaxsat.core.engines.bounding.lsu as lsu
from gmaxsat.core.engines.core_guided.sat_based import Relaxation
def deaf(search):
    Relaxation(search).solve([])
    time.sleep(0.4), search.tick(0)
    while True:
        time.sleep(0.01)
lsu.solve = deaf
gmaxsat.cli.run()
"""


@pytest.mark.parametrize("solver", ["auto", "lsu"])
def test_ctrl_c_keeps_the_best_answer_where_there_is_no_setitimer(solver, endless):
    with running(endless, 1, [sys.executable, "-c", AS_ON_WINDOWS, "--solver", solver]) as (process, _):
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["status"], answer["stats"]["stopped_by"]) == (0, "feasible", "Ctrl-C")


def test_minizincs_folder_on_windows(folder, cli, monkeypatch):
    monkeypatch.setattr("gmaxsat.cli.minizinc_command.sys", Mock(platform="win32", executable="python"))
    monkeypatch.setenv("APPDATA", "roaming")
    assert cli("minizinc").code == 0 and Path("roaming/MiniZinc/solvers/gmaxsat.msc").exists()
