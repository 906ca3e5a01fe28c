"""Each solver's results on a folder of instances, and the papers' claims about them.

usage: python benchmarks/claims.py FOLDER LOG.jsonl SECONDS
"""

from __future__ import annotations

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from gmaxsat.bench import runners, summary
from gmaxsat.bench.jobs import Job, Row, Setup, Source, from_paths
from gmaxsat.bench.log import Log
from gmaxsat.core.runtime.options import SOLVERS
from gmaxsat.core.runtime.processors import cores

NO_BOUNDS = {"lower_bound": "none", "upper_bound": "none"}
BEST_BOUNDS = {"lower_bound": "sat-lb-s", "upper_bound": "sat-ub+s"}
SETUPS = [
    *(Setup(solver, "auto") for solver in SOLVERS),
    Setup("msu3", "auto", {"lower_bound": "sat-lb-s"}, "bounds"),
    Setup("msu4", "auto", BEST_BOUNDS, "bounds"),
    Setup("bc", "auto", NO_BOUNDS, "nobounds"),
    Setup("wpm3", "auto", {"core_shaped": "false"}, "flat"),
]


def print_solvers(rows: list[Row], seconds: float) -> None:
    by_setup = summary.grouped(rows, summary.setup_of)
    for setup, runs in by_setup.items():
        _, solved, _, par2 = summary.score(runs)
        with_solution = sum(row["cost"] is not None for row in runs)
        late = max(row["seconds"] for row in runs) - seconds
        print(
            f"{setup:20} proved {solved}  with a solution {with_solution}  PAR2 {par2:.2f}  latest {late:+.2f} s"
        )
    old, new = (
        {r["file"]: r["stats"]["sat_calls"] for r in by_setup[s] if summary.is_solved(r)}
        for s in ("bcd-auto", "bcd2-auto")
    )
    both = old.keys() & new.keys()
    print(
        f"SAT calls on {len(both)} files: bcd {sum(old[f] for f in both)}, bcd2 {sum(new[f] for f in both)}"
    )
    print(
        "disagreements:", summary.disagreements(rows), "failures:", [row for row in rows if "message" in row]
    )


def print_bounds(sources: list[Source], seconds: float) -> None:
    def bounds(source: Source) -> dict[str, int | None]:
        command = [
            sys.executable,
            "-m",
            "gmaxsat",
            "bounds",
            source.name,
            "--json",
            f"--time-limit={seconds}",
        ]
        return dict(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))

    with ThreadPoolExecutor(cores()) as pool:
        found = list(pool.map(bounds, sources))
    for new, old in (("sat-lb-s", "sat-lb"), ("sat-ub+s", "sat-ub")):
        gaps = [a - b for each in found if (a := each[new]) is not None and (b := each[old]) is not None]
        print(
            f"{new} against {old}: higher {sum(g > 0 for g in gaps)},",
            f"equal {gaps.count(0)}, lower {sum(g < 0 for g in gaps)}",
        )


def main(folder: str, log_path: str, seconds: float) -> None:
    sources, log = from_paths([folder]), Log(log_path)
    jobs = [Job(source, setup, seconds, 4096, 0) for setup in SETUPS for source in sources]
    for row in runners.locally([job for job in jobs if not log.row_of(job)], cores()):
        log.add(row)
    print_solvers([row for row in map(log.row_of, jobs) if row], seconds)
    print_bounds(sources, seconds)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
