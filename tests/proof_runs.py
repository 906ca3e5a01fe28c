"""Random inputs of every kind, whose proofs VeriPB must accept with brute force's optimum as their conclusion.

usage: python -m tests.proof_runs COUNT [FIRST_SEED]
"""

import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import gmaxsat
from gmaxsat.core.runtime.parameters import Parameters
from tests.brute_force import optimum, random_formula
from tests.random_files import WRITERS, least, random_file
from tests.random_models import ASSIGNMENTS, exact, random_model

VERIPB = shutil.which("veripb") or shutil.which("veripb", path=str(Path(sys.executable).parent))
WAYS = [("auto", x) for x in ("auto", "auto", "straight", "top", "double")] + [
    (solver, "auto") for solver in ("oll", "boosted", "cuts", "cuts", "ilp", "ilp")
]


def verdict(result):
    """The bounds that VeriPB has checked, with None for infinity; or its complaint."""
    proof = result.stats["proof"]
    assert not re.search(r"(?m)^\s*a ", Path(proof["file"]).read_text()), "a step is an assumption"
    run = subprocess.run([VERIPB, proof["formula"], proof["file"]], capture_output=True, text=True)
    found = re.search(
        r"s VERIFIED (?:BOUNDS (\S+) <= obj <= (\S+)|(UN)?SATISFIABLE|(NO CONCLUSION))", run.stdout
    )
    if run.returncode or not found:
        return run.stdout + run.stderr
    if found[1]:
        return tuple(None if x == "INF" else int(x) for x in found.groups()[:2])
    return (0, None) if found[4] else (None, None) if found[3] else (0, 0)


def plain_file(rng, format):
    """One that VeriPB reads itself, and large enough to take some search."""
    count = rng.randint(4, 11)
    points = list(product((0, 1), repeat=count))

    def literals(most):
        return [rng.choice((1, -1)) * rng.randint(1, count) for _ in range(rng.randint(1, most))]

    def total(terms, bits):
        return sum(c for c, x in terms if bits[abs(x) - 1] == (x > 0))

    def written(terms):
        return " ".join(f"{c:+} {'~' * (x < 0)}x{abs(x)}" for c, x in terms)

    if format == "wcnf":
        weights = rng.choice(([1], [1, 2, 3], [4, 8, 30, 100]))
        clauses = [(rng.choice(weights), literals(3)) for _ in range(rng.randint(count, 5 * count))]
        clauses += [("h", literals(2) + literals(1)) for _ in range(rng.randint(0, count))]
        rng.shuffle(clauses)
        lines = [" ".join(map(str, [weight, *clause, 0])) for weight, clause in clauses]
        broken = (
            [w for w, clause in clauses if not total([(1, x) for x in clause], bits)] for bits in points
        )
        return "\n".join(lines), least(None if "h" in own else sum(own) for own in broken)
    largest, sign = rng.choice((1, 3, 9, 10**6, 10**12, 10**20)), rng.choice((1, 1, -1))
    objective, rows = [(rng.randint(-3, 20), x) for x in literals(2 * count)], []
    for _ in range(rng.randint(1, count)):
        terms, relation = (
            [(rng.randint(1, largest), x) for x in literals(count)],
            rng.choice([">=", "<="] * 4 + ["="]),
        )
        rows.append((terms, relation, total(terms, rng.choice(points[:2] if rng.random() < 0.8 else points))))
    lines = [
        f"{'min' if sign > 0 else 'max'}: {written(objective)} ;",
        *(f"{written(t)} {r} {b} ;" for t, r, b in rows),
    ]
    holds = {">=": int.__ge__, "<=": int.__le__, "=": int.__eq__}
    best = least(
        sign * total(objective, x) for x in points if all(holds[r](total(t, x), b) for t, r, b in rows)
    )
    return "\n".join(lines), None if best is None else sign * best


def sample(rng, folder):
    """Its kind, the source, and its optimum."""
    kind = rng.choice(
        [*WRITERS, "formula", "formula", "dsl", "dsl", "dsl", "plain wcnf", "plain wcnf", *["plain opb"] * 4]
    )
    if kind == "formula":
        return kind, (formula := random_formula(rng, 9)), optimum(formula)
    if kind == "dsl":
        text, cost = random_model(rng)
        best = min(filter(None, map(cost, ASSIGNMENTS)), default=None)
    else:
        text, best = plain_file(rng, kind[6:]) if " " in kind else random_file(rng, kind)
    (path := folder / f"input.{kind.split()[-1]}").write_text(text, "utf-8")
    return kind, path, best


def check(seed):
    rng = random.Random(f"proof {seed}")
    with TemporaryDirectory() as folder, patch.object(Parameters, "file_first_try", rng.choice((0, 10_000))):
        kind, source, best = sample(rng, Path(folder))
        (solver, encoding), switches = (
            rng.choice(WAYS),
            {x: rng.random() < 0.8 for x in ("minimise", "exhaust", "harden")},
        )
        try:
            result = gmaxsat.solve(
                source, solver=solver, encoding=encoding, set=switches, jobs=1, proof=Path(folder, "proof")
            )
        except gmaxsat.Error as error:
            if encoding == "straight" and "one unsat property" in error.message:
                return Counter(refused=1)
            raise AssertionError((seed, kind, solver, encoding)) from error
        assert (exact(result.cost) if kind == "dsl" else result.cost) == best, (seed, kind, solver, encoding)
        assert result.status == ("infeasible" if best is None else "optimal"), (seed, kind, solver, encoding)
        problem = result._problem
        own = None if best is None else problem.price(result.values).cost
        assert own is None or problem.source_cost(own) == result.cost
        assert (found := verdict(result)) == (own, own), (seed, kind, solver, encoding, found)
        is_own = result.stats["proof"]["formula"] == str(source)
        assert is_own or " " not in kind
        return Counter(
            [kind, solver, encoding, *["about its own file"] * is_own, *["infeasible"] * (best is None)]
        )


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    print(f"all {count} right:", dict(sum(map(check, range(first, first + count)), Counter())))
