"""Through MiniZinc itself, with Gecode as the judge."""

import os
import random
import re
import shutil
import subprocess
import tomllib

import pytest

from gmaxsat.cli import main
from tests.random_flatzinc import STANDARD, check_output, random_flatzinc
from tests.support import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs minizinc")
MODELS = tomllib.loads((ROOT / "tests/data/minizinc.toml").read_text())
OURS, GECODE = ("--solver", "gmaxsat", "-p", "1"), ("--solver", "gecode", "-G", "std")


@pytest.fixture(scope="module")
def minizinc(tmp_path_factory):
    solvers = tmp_path_factory.mktemp("it's a folder")
    assert main(["minizinc", str(solvers)]) == 0

    def run(*arguments):
        settings = os.environ | {"MZN_SOLVER_PATH": str(solvers), "HOME": str(solvers)}
        done = subprocess.run(["minizinc", *arguments], env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("name", MODELS)
def test_gecodes_optimum_or_solutions(name, minizinc, folder):
    model = folder("model.mzn", f'include "globals.mzn";\n{MODELS[name]}')
    ours, theirs = (minizinc(*x, "-a", "--non-unique", "--output-objective", model) for x in (OURS, GECODE))
    assert ours.endswith("----------\n==========\n")
    if "satisfy" in MODELS[name]:
        assert sorted(ours.split("----------\n")) == sorted(theirs.split("----------\n"))
    else:
        assert re.findall("_objective = .*", ours)[-1] == re.findall("_objective = .*", theirs)[-1]


def test_the_library_keeps_globals_whole(minizinc, folder):
    kept = {"queens": "fzn_all_different_int", "tour": "gmaxsat_circuit", "job shop": "fzn_disjunctive"}
    kept |= {"project with modes": "fzn_cumulative", "shift patterns": "gmaxsat_regular"}
    for name, predicate in (kept | {"configurations": "gmaxsat_table_reif"}).items():
        model = folder("model.mzn", f'include "globals.mzn";\n{MODELS[name]}')
        assert f"constraint {predicate}" in minizinc(*OURS, "-c", "--output-fzn-to-stdout", "-O-", model)


def test_random_files(minizinc, folder, seeds):
    known = [entry for entry in STANDARD if not entry[0].endswith("_imp")]  # MiniZinc makes those itself
    for seed in seeds(10):
        sample = random_flatzinc(random.Random(seed), known)
        check_output(sample, minizinc(*OURS, "-a", folder("random.fzn", sample.text)))


def test_gecode_agrees_with_the_meanings_that_the_reader_is_tested_on(folder, seeds):
    lacking = {
        "int_pow iii",
        "int_pow_fixed ici",
        "bool_xor bb",
        "bool_clause_imp BBb",
    }  # it gets the last wrong
    known = [(name, entry) for name, entry in STANDARD if f"{name} {entry[0]}" not in lacking]
    for seed in seeds(200):
        sample = random_flatzinc(random.Random(seed), known)
        if "bool2int" in sample.text and "int_lin_ne_reif" in sample.text:
            continue  # Gecode 6.2 loses a solution where the two share their variables.
        command = ["fzn-gecode", "-a", folder("random.fzn", sample.text)]
        check_output(sample, subprocess.run(command, capture_output=True, text=True).stdout)
