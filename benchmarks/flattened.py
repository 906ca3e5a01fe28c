"""MiniZinc's versions of three models against their .dsl ones, and against Gecode. Flattening is not timed.

Usage: python benchmarks/flattened.py FOLDER, which has jobshop.dsl and jobshop-NAME.json, and so for project and tour.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

GMAXSAT = [sys.executable, "-P", "-m", "gmaxsat"]
SECONDS, GECODE_SECONDS, REPEATS = 20, 10, 3


def parameters(model: str, data: dict[str, Any]) -> dict[str, Any]:
    if model == "tour":
        return {"n": len(data["distance"]), "distance": data["distance"]}
    if model == "jobshop":
        machine, hours = ([[step[at] for step in job] for job in data["jobs"]] for at in (0, 1))
        return {"n": len(hours), "m": len(hours[0]), "machine": machine, "hours": hours}
    tasks, capacity = data["tasks"], data["capacities"]
    order = [[i + 1, j + 1] for i, task in enumerate(tasks) for j in task["before"]]
    hours, need = ([task[key] for task in tasks] for key in ("length", "needs"))
    return {
        "n": len(tasks),
        "m": len(capacity),
        "capacity": capacity,
        "hours": hours,
        "need": need,
        "order": order,
    }


def timed(command: list[Any]) -> tuple[float, str]:
    """Twice the limit if it proves nothing; and the cost."""
    start = perf_counter()
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds = perf_counter() - start
    costs = re.findall(r'(?:"cost": )(\d+)', out)
    return seconds if re.search('"optimal"|==========', out) else 2 * SECONDS, costs[0] if costs else "?"


def median(command: list[Any]) -> tuple[float, str]:
    first = timed([*command, "-r", "0"])
    others = [timed([*command, "-r", str(seed)]) for seed in range(1, REPEATS if first[0] < SECONDS else 1)]
    return sorted([first, *others])[len(others) // 2]


def main(folder: Path, scratch: Path) -> None:
    subprocess.run([*GMAXSAT, "minizinc", scratch], check=True, capture_output=True)
    os.environ["MZN_SOLVER_PATH"], limit = str(scratch), ["-t", str(1000 * SECONDS)]
    for model in ("jobshop", "project", "tour"):
        for data in sorted(folder.glob(f"{model}-*.json")):
            (scratch / "data.json").write_text(json.dumps(parameters(model, json.loads(data.read_text()))))
            source = [Path(__file__).with_name("minizinc") / f"{model}.mzn", scratch / "data.json"]
            for solver, *flags in (["gmaxsat"], ["gecode", "-G", "std"]):
                command = ["minizinc", "-c", "-O-", "--solver", solver, *flags, "--output-objective", *source]
                subprocess.run(
                    [*command, "--fzn", scratch / f"{solver}.fzn"], check=True, capture_output=True
                )
            runs = {
                ".dsl": median([*GMAXSAT, folder / f"{model}.dsl", "--data", data, "--json", *limit]),
                ".fzn": median([*GMAXSAT, scratch / "gmaxsat.fzn", "--json", *limit]),
            }
            if "--alone" not in sys.argv:
                runs["Gecode"] = timed(
                    ["fzn-gecode", "-p", "2", "-t", str(1000 * GECODE_SECONDS), scratch / "gecode.fzn"]
                )
            print(
                data.stem,
                *(f"{name} {s:.2f} s ({cost})" for name, (s, cost) in runs.items()),
                sep="  ",
                flush=True,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))
