"""VeriPB is the judge here. It shares no code with the solver."""

import random
import subprocess
from collections import Counter
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import pytest

import gmaxsat
from gmaxsat.core.engines.certified.accounts import Accounts
from gmaxsat.core.engines.core_guided.oll import Oll
from gmaxsat.core.runtime.parameters import Parameters
from tests.proof_runs import VERIPB, check, verdict
from tests.support import COMMAND, EXAMPLES

needs_checker = pytest.mark.skipif(not VERIPB, reason="veripb is not installed")
EXAMS = EXAMPLES / "exams.dsl"
TRIANGLE = "h 1 2 0\nh 2 3 0\nh 1 3 0\n3 -1 0\n4 -2 0\n5 -3 0\n"  # Its cheapest cover costs 7.
ROUND = """var r: sequence(1..3)
hard: len(r) == 3
minimize: sum(a * b for (a, b) in legs(r))
"""  # The cheapest order is 2, 1, 3.


def random_cut(nodes, edges):
    pairs = random.Random(1).sample(list(combinations(range(1, nodes + 1), 2)), edges)
    return "".join(f"1 {a} {b} 0\n1 -{a} -{b} 0\n" for a, b in pairs)


def files():
    return sorted(path.name for path in Path().iterdir())


@needs_checker
@pytest.mark.parametrize("first", [0, 10**6])
def test_random_proofs_conclude_brute_forces_optimum(seeds, first):
    seen = sum((check(first + seed) for seed in seeds(100)), Counter())
    assert {"dsl", "formula", "plain opb", "straight", "double", "cuts", "ilp", "infeasible"} <= set(seen)


@needs_checker
def test_a_wrong_core_is_rejected(folder):
    with patch.object(Oll, "core", lambda self, core=Oll.core: core(self)[:1]):
        result = gmaxsat.solve(
            folder("a.wcnf", "h 1 2 0\n1 -1 0\n1 -2 0\nh 3 4 5 0\n1 -3 0\n1 -4 0\n1 -5 0\n"),
            solver="oll",
            set={"at_most_ones": False},
            proof="proof",
        )
    assert "not implied by reverse unit propagation" in verdict(result)


@needs_checker
def test_a_wrong_bound_is_rejected(folder):
    """The cores are right, but the sum of them that closes the proof leaves them out."""
    with patch.object(Accounts, "bound", lambda self: str(self.parts[0][0])):
        result = gmaxsat.solve(folder("a.wcnf", TRIANGLE), solver="oll", set={"harden": False}, proof="proof")
    assert result.cost == 7
    assert "Error" in verdict(result)


@needs_checker
def test_a_proof_is_rejected_for_a_cheaper_problem(folder):
    result = gmaxsat.solve(folder("a.wcnf", TRIANGLE), proof="proof")
    assert verdict(result) == (7, 7)
    assert files() == ["a.wcnf", "proof"]
    folder("a.wcnf", TRIANGLE.replace("h 1 3 0", "h 1 2 3 0"))
    assert "Error" in verdict(result)


@needs_checker
@pytest.mark.parametrize(("jobs", "spawns"), [(1, False), (2, False), (2, True)])
def test_the_whole_portfolio_proves(folder, jobs, spawns):
    with patch.object(Parameters, "file_first_try", 0), patch.object(Parameters, "spawns", spawns):
        result = gmaxsat.solve(EXAMS, jobs=jobs, proof="proof")
    assert (result.status, verdict(result)) == ("optimal", (7, 7))
    assert files() == ["proof", "proof.opb"]


@needs_checker
@pytest.mark.parametrize("solver", ["auto", "oll", "cuts", "ilp"])
def test_a_limit_leaves_the_bounds_that_the_answer_gives(folder, solver):
    result = gmaxsat.solve(
        folder("cut.wcnf", random_cut(150, 1200)), solver=solver, time_limit=0.5, proof="proof"
    )
    assert result.status in ("feasible", "unknown")
    assert verdict(result) == (result.lower_bound, result.cost)


@needs_checker
@pytest.mark.parametrize(
    ("name", "text", "bounds"),
    [
        ("a.cnf", "p cnf 2 2\n1 2 0\n-1 0\n", (0, 0)),
        ("a.opb", "+1 x1 +1 x2 >= 2 ;\n-1 x1 >= 0 ;\n", (None, None)),
        (
            "a.fzn",
            "var 0..9: x;\nvar 0..9: y;\nconstraint int_lin_le([-2,-1],[x,y],-14);\nsolve minimize x;\n",
            (3, 3),
        ),
        ("a.dsl", ROUND, (5, 5)),
    ],
)
def test_other_kinds_of_source(folder, name, text, bounds):
    assert verdict(gmaxsat.solve(folder(name, text), proof="proof")) == bounds


@needs_checker
def test_assumptions_are_part_of_the_statement(folder):
    result = gmaxsat.solve(folder("a.wcnf", TRIANGLE), assume=[3], proof="proof")
    assert (result.stats["proof"]["formula"], verdict(result)) == ("proof.opb", (8, 8))


def test_the_statement_names_the_rules(folder, cli):
    run = cli(EXAMS, "--proof", "my proof")
    assert run.err == "to check the proof: veripb 'my proof.opb' 'my proof'\n"
    text = Path("my proof.opb").read_text()
    assert all(
        words in text
        for words in ("slot[algebra]_is_1", "breaks_apart[algebra_drama_2]", "* two_halls (line")
    )


def test_only_our_own_stale_statement_is_removed(folder):
    gmaxsat.solve(EXAMS, proof="proof")
    folder("other.opb", "+1 x1 >= 1 ;\n")
    for name in ("proof", "other"):
        gmaxsat.solve(folder("a.wcnf", TRIANGLE), proof=name)
    assert files() == ["a.wcnf", "other", "other.opb", "proof"]


@pytest.mark.parametrize("largest", [100, 100_000])
def test_a_full_disk_is_one_line_and_keeps_the_old_proof(folder, largest):
    resource = pytest.importorskip("resource")
    folder("proof", "old")
    run = subprocess.run(
        [*COMMAND, folder("cut.wcnf", random_cut(150, 1200)), "--proof", "proof", "--time-limit", "20"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (largest, largest)),
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr) == (2, "proof: cannot be written: file too large\n")
    assert (files(), Path("proof").read_text()) == (["cut.wcnf", "proof"], "old")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--solver", "bnb"], "the solver 'bnb' cannot write a proof"),
        (["--solver", "cuts", "--encoding", "double"], "only in the encoding top"),
        (["--solutions", "2"], "a proof is of one optimum"),
        (["--scheduler", "tcp://127.0.0.1:1"], "written on one machine"),
        (["--proof", "."], "a proof needs a plain file"),
        (["--proof", "missing/proof"], "cannot be written"),
        (["--proof", "a.wbo"], "is an input of this run"),
    ],
)
def test_refusals(folder, cli, arguments, words):
    run = cli(folder("a.wbo", "soft: ;\n[2] +1 x1 >= 1 ;\n"), "--proof", "proof", *arguments)
    assert (run.code, files()) == (2, ["a.wbo"])
    assert words in run.err


def test_the_statement_never_takes_the_place_of_the_input(folder):
    with pytest.raises(gmaxsat.Error, match="is an input of this run"):
        gmaxsat.solve(folder("a.opb", text := "min: +1 x1 x2 ;\n+1 x1 >= 1 ;\n"), proof="a")
    assert (files(), Path("a.opb").read_text()) == (["a.opb"], text)
