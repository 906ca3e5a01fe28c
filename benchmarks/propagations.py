"""Propagations a second, of the kernel and of python-sat's MiniSat, on the hard clauses of files or on made-up ones.

usage: python benchmarks/propagations.py [FILE...]
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import combinations
from random import Random
from statistics import geometric_mean
from time import process_time

import gmaxsat
from gmaxsat.core.encoding.lowering import lower
from gmaxsat.core.formula.clauses import Clauses
from gmaxsat.core.kernel.kernel import Kernel
from gmaxsat.core.oracles.pysat_backends import MiniSat
from gmaxsat.core.runtime.switches import Switches

SECONDS = 1.5
SHORTEST = 0.05  # seconds; a search that ends sooner measures only its start


def as_clauses(lists: list[list[int]]) -> Clauses:
    clauses = Clauses()
    for clause in lists:
        clauses.add(clause)
    return clauses


def made_up() -> Iterator[tuple[str, Clauses]]:
    rng = Random(1)
    for size in (300, 5000):
        triples = [
            [rng.choice((x, -x)) for x in rng.sample(range(1, size), 3)] for _ in range(int(4.26 * size))
        ]
        yield f"random 3-SAT, {size} variables", as_clauses(triples)
    pigeons = [list(range(11 * p + 1, 11 * p + 12)) for p in range(12)]
    apart = [[-a, -b] for hole in zip(*pigeons) for a, b in combinations(hole, 2)]
    yield "12 pigeons", as_clauses(pigeons + apart)
    model = gmaxsat.Model()
    model.hard(model.var("x", range(2, 2**24)) * model.var("y", range(2, 2**24)) == 2**46 - 21)
    for name, source in (
        ("factoring a prime", model),
        ("quasigroup of order 40", gmaxsat.generate.qcp(40, 58)),
    ):
        yield name, all_clauses(source)


def all_clauses(source: object) -> Clauses:
    from gmaxsat.api.sources import as_problem
    from gmaxsat.modelers.instances.boolean_view import in_booleans

    formula = lower(in_booleans(as_problem(source, Switches()), Switches()).formula, Switches())
    clauses = formula.hard.copy()
    if getattr(source, "format", None) == "pls":
        clauses.extend(formula.soft)
    return clauses


def rates(clauses: Clauses) -> list[float]:
    """The two take short turns, so that a busy machine slows both alike. Nothing, if either ends too soon."""
    solvers, seconds = (Kernel(), MiniSat()), [0.0, 0.0]
    for solver in solvers:
        solver.load(clauses)
        solver.assume(())
    before, answer = [solver.propagations for solver in solvers], None
    while answer is None and min(seconds) < SECONDS:
        turn, start = seconds.index(min(seconds)), process_time()
        answer = solvers[turn].solve(2000, 0)
        seconds[turn] += process_time() - start
    if min(seconds) < SHORTEST:
        return []
    return [(solver.propagations - first) / spent for solver, first, spent in zip(solvers, before, seconds)]


def main(files: list[str]) -> None:
    ratios = []
    for name, clauses in ((file, all_clauses(file)) for file in files) if files else made_up():
        if found := rates(clauses):
            ours, theirs = found
            ratios.append(ours / theirs)
            print(f"{name[-50:]:50} {ours / 1e6:6.2f} against {theirs / 1e6:6.2f} million: {ratios[-1]:.2f}")
    print(f"geometric mean {geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])
