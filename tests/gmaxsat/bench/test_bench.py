import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from gmaxsat.bench import study
from tests.gmaxsat.cli.test_faults import eventually
from tests.support import COMMAND, ROOT

STUDY = [
    "bench",
    "--generate",
    "maxcsp 6 3 60 50,70",
    "--count",
    "2",
    "--solvers",
    "bc,bcd",
    "--encodings",
    "top,double",
]


def rows_of(path):
    return (
        [json.loads(line) for line in Path(path).read_text().split("\n")[:-1]] if os.path.exists(path) else []
    )


def outcomes(path):
    return sorted(
        (row["file"], row["solver"], row["encoding"], row["status"], row["cost"]) for row in rows_of(path)
    )


def test_a_killed_study_resumes_and_reports(folder, cli):
    with subprocess.Popen([*COMMAND, *STUDY, "-o", "runs.jsonl", "--jobs", "1"]) as process:
        eventually(lambda: len(rows_of("runs.jsonl")) >= 2)
        process.kill()
    before = rows_of("runs.jsonl")
    with open("runs.jsonl", "a") as log:
        log.write('{"format": 1, "fi')
    run = cli(*STUDY, "-o", "runs.jsonl", "--csv", "a.csv", "--markdown", "a.md", "--plots", "plots")
    assert run.code == 0 and rows_of("runs.jsonl")[: len(before)] == before
    assert len(set(outcomes("runs.jsonl"))) == len(rows_of("runs.jsonl")) == 16
    assert "PAR2" in run.out and "| maxcsp-6-3-60-70 | 2 | 2 (" in Path("a.md").read_text()
    assert "maxcsp-6-3-60-50,bcd-double,2,2," in Path("a.csv").read_text()
    assert [Path(f"plots/{name}.png").read_bytes()[1:4] for name in ("cactus", "scatter")] == [b"PNG"] * 2


def test_crashes_are_rows_and_disagreements_fail(folder, cli):
    folder("a.wcnf", "2 1 0\n3 -1 0\n")
    folder("liar.sh", "echo s OPTIMUM FOUND; echo v 1")
    folder("killer.sh", "kill -9 $PPID")
    solvers = f"oll,exec:sh {Path('liar.sh').resolve()},exec:sh {Path('killer.sh').resolve()}"
    run = cli("bench", "a.wcnf", "--solvers", solvers, "-o", "runs.jsonl")
    assert sorted(row["status"] for row in rows_of("runs.jsonl")) == ["crash", "optimal", "optimal"]
    assert run.code == 1 and "solvers disagree on a.wcnf" in run.err


def test_a_file_that_is_no_log_is_left_alone(folder, cli):
    assert cli(*STUDY, "-o", folder("notes.txt", "my notes")).code == 2
    assert Path("notes.txt").read_text() == "my notes"


def test_a_device_is_no_log(folder, cli):
    run = cli("bench", "--generate", "qcp 3 50", "-o", os.devnull)
    assert (run.code, run.err) == (2, f"{os.devnull}: cannot be used as the log: it is not a plain file\n")


def test_a_log_of_format_1_is_read_whole(folder, cli):
    shutil.copy(ROOT / "tests/data/runs-format-1.jsonl", "runs.jsonl")
    assert cli("bench", "--generate", "qcp 4 50", "--solvers", "oll,bnb", "-o", "runs.jsonl").code == 0
    assert Path("runs.jsonl").read_bytes() == (ROOT / "tests/data/runs-format-1.jsonl").read_bytes()


def test_the_study_has_the_papers_designs():
    runs = list(study.runs(study.PAPER, [], 0, None))
    for family, solver, instances in (
        ("qcp", "bc", 120),
        ("crafted", "wpm1", 130),
        ("maxcsp", "bnb", 120),
        ("maxcsp", "wpm1", 120),
    ):
        assert (
            len(
                {
                    source.name
                    for source, setup in runs
                    if source.name.startswith(family) and setup.solver == solver
                }
            )
            == instances
        )
    assert {setup.settings["qcp_encoding"] for _, setup in runs} == {"minimum"}


def test_a_cluster_that_loses_a_worker_gives_the_same_results(folder, cli):
    arguments = [*STUDY, folder("a.wcnf", "2 1 0\n3 -1 0\n")]
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{probe.getsockname()[1]}"
    os.mkdir("elsewhere")  # the workers cannot see a.wcnf
    with ExitStack() as stack:

        def start(*words, **options):
            process = stack.enter_context(subprocess.Popen(words, stderr=subprocess.DEVNULL, **options))
            stack.callback(process.kill)
            return process

        dask, quiet = [sys.executable, "-m", "dask"], ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start(*dask, "scheduler", "--host", address, *quiet, cwd="elsewhere")
        flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", *quiet]
        first = start(*dask, "worker", address, *flags, cwd="elsewhere")
        bench = start(
            *COMMAND, *arguments, "--scheduler", address, "-o", "cluster.jsonl", stdout=subprocess.DEVNULL
        )
        eventually(lambda: rows_of("cluster.jsonl"))
        first.send_signal(signal.SIGSTOP)  # so that it still holds runs when the second has joined
        done = len(rows_of("cluster.jsonl"))
        start(*dask, "worker", address, *flags, cwd="elsewhere")
        eventually(lambda: len(rows_of("cluster.jsonl")) > done)
        assert bench.poll() is None
        first.kill()
        assert bench.wait(120) == 0
    assert cli(*arguments, "-o", "local.jsonl").code == 0
    assert outcomes("cluster.jsonl") == outcomes("local.jsonl")
