"""What 16 workers gain on two, on a counted clock. The machine's own cores and its load do not matter.

usage: python benchmarks/cores.py [--effort SECONDS] FILE[:DATA]...
With no limit on the effort, it compares the effort for each worker to a proof, and else the costs.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

import gmaxsat
from gmaxsat.core.portfolio.coordinator import Coordinator
from gmaxsat.core.runtime.deadline import Stopped
from gmaxsat.core.runtime.parameters import Parameters


def solved(source: str, jobs: int, seconds: float) -> gmaxsat.Result:
    file, _, data = source.partition(":")
    turn = Coordinator._turn

    def limited_turn(coordinator: Coordinator) -> None:
        if coordinator.search.stats["effort"] >= 1e6 * seconds:
            raise Stopped("effort")
        turn(coordinator)

    with patch.object(Parameters, "simulates_cores", True), patch.object(Coordinator, "_turn", limited_turn):
        return gmaxsat.solve(file, data=data or None, jobs=jobs)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--effort", type=float, default=float("inf"))
    parser.add_argument("sources", nargs="+")
    options, ratios = parser.parse_args(), []
    for source in options.sources:
        few, many = (solved(source, jobs, options.effort) for jobs in (2, 16))
        efforts = [result.stats.get("effort", 0) / 1e6 for result in (few, many)]
        print(
            f"{Path(source).name:40} costs {few.cost}, {many.cost}; efforts {efforts[0]}, {efforts[1]}",
            flush=True,
        )
        if few.status == many.status != "feasible" and all(efforts):
            ratios.append(efforts[1] / efforts[0])
    if ratios:
        print(f"{len(ratios)} proved, with {geometric_mean(ratios):.2f} of the effort by the geometric mean")


if __name__ == "__main__":
    main()
