"""A greedy baseline for a plant with changeovers: the cost of each of three dispatching rules.

usage: python benchmarks/dispatch.py MODEL DATA

The data has `steps` ({"job", "family", "last", "ways"}), `jobs` ({"due", "price"}), `stands` and `changeover`.
The model prices each plan, and has the variables `start` and `machine`.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gmaxsat

Rule = Callable[
    [int, int, dict[str, int]], float
]  # of a step's end, the least that its job still takes, and the job
RULES: dict[str, Rule] = {
    "first to end": lambda end, rest, job: end,
    "least slack": lambda end, rest, job: end + (job["due"] - rest),
    "weighted modified due date": lambda end, rest, job: end + max(rest, job["due"] - end) / job["price"],
}


def dispatched(data: dict[str, Any], rule: Rule) -> dict[str, int]:
    """Of each job's next step and its machines, the one that the rule likes best goes next, as early as it can."""
    steps, plan = data["steps"], {}
    ready = {at: 0 for at in range(len(steps)) if not at or steps[at - 1]["last"]}
    done: list[list[tuple[int, int]]] = [[] for _ in data["stands"]]  # the ends and the families

    def start_of(at: int, machine: int, minutes: int) -> int:
        changes = (end + data["changeover"][family][steps[at]["family"]] for end, family in done[machine])
        start = max([ready[at], *changes])
        for first, length in data["stands"][machine]:
            start = first + length if first - minutes < start < first + length else start
        return int(start)

    def rest_of(at: int) -> int:
        return 0 if steps[at]["last"] else int(min(x for _, x in steps[at + 1]["ways"])) + rest_of(at + 1)

    while ready:
        options = [(start_of(at, *way), at, *way) for at in ready for way in steps[at]["ways"]]
        start, at, machine, minutes = min(
            options, key=lambda x: rule(x[0] + x[3], rest_of(x[1]), data["jobs"][steps[x[1]]["job"]])
        )
        plan |= {f"start[{at}]": start, f"machine[{at}]": machine}
        done[machine].append((start + minutes, steps[at]["family"]))
        del ready[at]
        if not steps[at]["last"]:
            ready[at + 1] = start + minutes
    return plan


if __name__ == "__main__":
    data = json.loads(Path(sys.argv[2]).read_text("utf-8"))
    for name, rule in RULES.items():
        verdict = gmaxsat.check(sys.argv[1], dispatched(data, rule), data=data)
        print(f"{name}: {verdict.cost if verdict.valid else verdict.faults[0]}")
