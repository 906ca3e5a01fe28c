"""`--scheduler`, on a local Dask cluster."""

import json
import signal
import socket
import subprocess
import threading
import time

import distributed
import pytest

import gmaxsat
from gmaxsat.core.portfolio.coordinator import Coordinator
from gmaxsat.core.portfolio.exchange import relay
from gmaxsat.core.runtime.parameters import Parameters
from tests import cluster_runs
from tests.support import COMMAND, EXAMPLES, parsed


@pytest.fixture
def unused_port():
    """It is ours for the test, and nothing listens on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture(scope="module")
def machines():
    with cluster_runs.local_cluster() as made:
        yield made


def eventually(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def test_machines_are_lost_and_join(machines, seeds):
    for seed in seeds(4):
        cluster_runs.check(seed, machines)
    eventually(lambda: not machines.workers())


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_is_left_running_when_the_command_ends(ending, machines, tmp_path):
    gmaxsat.write(gmaxsat.generate.maxcsp(60, 8, 60, 60), path := tmp_path / "endless.wcnf")
    answer = tmp_path / "answer.json"
    command = [*COMMAND, path, "--scheduler", machines.address, "-o", answer]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
        eventually(lambda: machines.workers() and answer.exists())
        run.send_signal(ending)
    assert run.returncode == (0 if ending == signal.SIGINT else -ending)
    assert json.loads(answer.read_text())["status"] == "feasible"
    eventually(lambda: not machines.workers())


def test_another_version_is_refused(machines, monkeypatch):
    (other := lambda: "other").__module__ = relay.__name__
    monkeypatch.setattr(relay, "fingerprint", other)
    with pytest.raises(gmaxsat.Error, match="another version of gmaxsat"):
        gmaxsat.solve(EXAMPLES / "exams.dsl", scheduler=machines.address)


@pytest.mark.parametrize(
    "source",
    [
        gmaxsat.generate.maxcsp(60, 8, 60, 60),
        parsed("var x[0..399]: 0..3 soft [a in 0..399, k in 1..9]: x[a] != x[(a * 7 + k * k) % 400]"),
    ],
)
def test_a_solution_is_priced_again(source, machines, monkeypatch):
    take = Coordinator._take_report

    def cheapened(self, member, report):
        if solution := report.solution:
            report = report._replace(solution=solution._replace(cost=solution.cost - 1000))
        take(self, member, report)

    monkeypatch.setattr(Coordinator, "_take_report", cheapened)
    with pytest.raises(gmaxsat.Error, match="dearer than it claimed"):
        gmaxsat.solve(source, scheduler=machines.address, time_limit=60)


def test_reports_are_heard_when_a_message_takes_longer_than_a_turn(machines, monkeypatch):
    put, stop = distributed.Queue.put, threading.Event()

    def slow_put(*arguments):
        time.sleep(0.1)
        put(*arguments)

    monkeypatch.setattr(distributed.Queue, "put", slow_put)
    monkeypatch.setattr(Coordinator, "_take_report", lambda *_: stop.set())
    gmaxsat.solve(
        gmaxsat.generate.maxcsp(60, 8, 60, 60), scheduler=machines.address, stop=stop, time_limit=60
    )
    assert stop.is_set()


def test_a_silent_machine_does_not_hold_up_the_start(machines, monkeypatch):
    monkeypatch.setattr(Parameters, "scheduler_seconds", 3)
    machines.processes[0].send_signal(signal.SIGSTOP)
    try:
        assert gmaxsat.solve(EXAMPLES / "exams.dsl", scheduler=machines.address, time_limit=60).cost == 7
    finally:
        machines.processes[0].send_signal(signal.SIGCONT)


def test_a_scheduler_that_is_lost_at_the_start_is_an_error(machines, monkeypatch):
    def lost(self):
        raise ConnectionResetError

    monkeypatch.setattr(distributed.Client, "nthreads", lost)
    with pytest.raises(gmaxsat.Error, match="lost the scheduler"):
        gmaxsat.solve(EXAMPLES / "exams.dsl", scheduler=machines.address, time_limit=60)


def test_an_unreachable_scheduler_and_a_named_solver_are_errors(cli, monkeypatch, unused_port):
    monkeypatch.setattr(Parameters, "scheduler_seconds", 1)
    run = cli(EXAMPLES / "exams.dsl", "--scheduler", address := f"tcp://127.0.0.1:{unused_port}")
    assert run.code == 2 and f"cannot reach the scheduler {address}" in run.err
    assert "no other solver" in cli(EXAMPLES / "exams.dsl", "--scheduler", address, "--solver", "oll").err
