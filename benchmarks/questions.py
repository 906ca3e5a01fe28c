"""How long `explain` and what-if questions take, against solving afresh.

usage: python benchmarks/questions.py MODEL.dsl DATA
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from random import Random
from time import perf_counter

import gmaxsat


def seconds(action: Callable[[], object]) -> float:
    start = perf_counter()
    action()
    return perf_counter() - start


def main(model: str, data: str) -> None:
    best = gmaxsat.solve(model, data=data)
    solving = sorted(seconds(lambda: gmaxsat.solve(model, data=data)) for _ in range(5))[2]

    def explain(rule: str) -> None:
        gmaxsat.Solver(model, data=data).explain(rule)

    broken = gmaxsat.Solver(model, data=data).solve().violated
    slowest = max(seconds(partial(explain, rule.name)) for rule in broken)
    print(
        f"solving {solving:.3f} s; the slowest of {len(broken)} explanations {slowest:.3f} s ({slowest / solving:.1f}x)"
    )
    others = set(best.values.values())
    questions = [
        {name: min(others - {best.values[name]})} for name in Random(0).sample(sorted(best.values), 10)
    ]

    def through_one_solver() -> None:
        solver = gmaxsat.Solver(model, data=data)
        solver.solve()
        for question in questions:
            solver.solve(assume=question)

    warm = seconds(through_one_solver)
    fresh = seconds(lambda: [gmaxsat.solve(model, data=data, assume=question) for question in questions])
    print(f"ten what-ifs: {warm:.2f} s through one solver, {fresh:.2f} s afresh ({warm / fresh:.2f})")


if __name__ == "__main__":
    main(*sys.argv[1:3])
