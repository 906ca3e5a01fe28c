"""What writing a proof costs: python benchmarks/logging_cost.py FILE...

Each prover runs alone on each file, with its log and without, until it ends or has done a fixed amount of work.
"""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from unittest.mock import patch

import gmaxsat
from gmaxsat.core.engines.certified.provers import Brief, prove
from gmaxsat.core.engines.certified.relaxed_descent import RelaxedDescent
from gmaxsat.core.engines.core_guided.counts import RowSums, Totalizers
from gmaxsat.core.engines.core_guided.cuts import Alternation
from gmaxsat.core.engines.core_guided.oll import Oll
from gmaxsat.core.kernel.posting import check_size
from gmaxsat.core.oracles.stated_oracle import StatedOracle
from gmaxsat.core.portfolio import proving
from gmaxsat.core.proof.proof import Proof
from gmaxsat.core.runtime.errors import KernelError
from gmaxsat.core.search import Engine, Search, run

PROVERS = ("oll", "cuts", "ilp")
WORK = 500_000  # about a second
SHORTEST = 0.1  # Shorter runs are also left out of a second median, since they are mostly loading.


class NoProof(Proof):
    """The descent on the relaxation exists only as a prover, so it gets steps that write nothing."""

    def write(self, text: str, steps: int = 1) -> int:
        return 0

    def clause(self, literals: Iterable[int], rule: str = "", hint: str = "") -> int:
        return 0

    def at_most_one(self, literals: Sequence[int]) -> int:
        return 0


class StatedAlternation(Alternation):
    def follow(self, solution: bytes) -> None:
        self.kernel.follow(solution[: self.search.formula.variables + 1], [], [])


def unlogged(name: str, brief: Brief, search: Search) -> None:
    statement, costs, constant = brief.statement, brief.statement.costs, brief.statement.constant
    oracle = StatedOracle(statement, None, brief.lift, search.stats, search.tick)
    oracle.kernel.configure(search.parameters, search.options.seed)
    oracle.load_groups(statement.groups)
    oracle.prefer([-literal for literal in costs])
    if name == "oll":
        Oll(search, Totalizers(oracle), costs, constant).run()
    elif name == "ilp":
        RelaxedDescent(search, oracle, NoProof(statement, io.BytesIO())).run()
    else:
        check_size(sum(costs.values()))
        oracle.kernel.learn_rows()
        cores = Oll(search, RowSums(oracle), costs, constant)
        StatedAlternation(search, cores, oracle.kernel, costs, constant).alternate()


def seconds_of(engine: Engine, like: Search) -> float:
    search, start = Search(like.source, like.options), perf_counter()
    run(search, engine, WORK)
    return perf_counter() - start


def compare(times: dict[str, list[tuple[float, float]]], search: Search, brief: Brief) -> None:
    for name in PROVERS:
        engines = partial(unlogged, name, brief), partial(prove, name, brief)
        try:
            rounds = [[seconds_of(engine, search) for engine in engines] for _ in range(2)]
        except KernelError:
            continue
        without, logged = map(min, zip(*rounds))
        times[name].append((without, logged))
        print(f"  {name} {without:.3f} to {logged:.3f} s", end="")


def main() -> None:
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in PROVERS}
    for file in sys.argv[1:]:
        print(f"{Path(file).name[:30]:30}", end="")
        with TemporaryDirectory() as folder, patch.object(proving, "solve", partial(compare, times)):
            gmaxsat.solve(file, proof=Path(folder, "proof"))
        print(flush=True)
    for name, pairs in (*times.items(), ("all", [pair for own in times.values() for pair in own])):
        for least in (0, SHORTEST):
            if ratios := [logged / without for without, logged in pairs if without >= least]:
                print(f"{name}: median {median(ratios):.2f} over {len(ratios)} runs of {least} s or more")


if __name__ == "__main__":
    main()
