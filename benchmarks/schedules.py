"""Seeded data for examples/jobshop.dsl and examples/project.dsl, each also with its lengths a million times as long.

usage: python benchmarks/schedules.py SEED FOLDER
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

SHOPS = ((10, 10), (15, 10), (20, 5), (12, 12), (14, 14), (15, 15))  # jobs and machines
PROJECTS = ((30, 4, 0.2), (30, 4, 0.3), (30, 3, 0.2), (45, 2, 0.2), (60, 2, 0.2), (60, 3, 0.35))
Stretch = Callable[[int], int]


def shop(rng: Random, stretch: Stretch, jobs: int, machines: int) -> dict[str, Any]:
    """As Taillard's: lengths from 1 to 99, and the machines in a random order."""
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return {"jobs": [[(machine, stretch(rng.randint(1, 99))) for machine in route] for route in routes]}


def project(rng: Random, stretch: Stretch, size: int, resources_used: int, strength: float) -> dict[str, Any]:
    """As PSPLIB's: at strength 0 a capacity is the largest need, and at 1 the peak of the earliest schedule."""
    tasks: list[dict[str, Any]] = []
    starts = [0] * size
    for number in range(size):
        used, later = rng.sample(range(4), resources_used), range(number + 2, size)
        needs = [rng.randint(1, 10) if resource in used else 0 for resource in range(4)]
        before, length = rng.sample(later, min(len(later), rng.randint(1, 2))), rng.randint(1, 10)
        tasks.append({"length": length, "needs": needs, "before": before})
        for other in before:
            starts[other] = max(starts[other], starts[number] + length)
    capacities = []
    for r in range(4):
        spans = [(start, start + task["length"], task["needs"][r]) for start, task in zip(starts, tasks)]
        peak = max(sum(need for start, end, need in spans if start <= time < end) for time in starts)
        largest = max(need for _, _, need in spans)
        capacities.append(largest + round(strength * (peak - largest)))
    return {"capacities": capacities, "tasks": [task | {"length": stretch(task["length"])} for task in tasks]}


def main(seed: str, folder: Path) -> None:
    noise = Random(seed)
    stretches: dict[str, Stretch] = {
        "plain": int,
        "wide": lambda length: length * 10**6 + noise.randrange(1000),
    }
    for name, stretch in stretches.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        for model, make, sizes in (("jobshop", shop, SHOPS), ("project", project, PROJECTS)):
            for size in sizes:
                label = "_".join(map(str, (seed, *size)))
                data = make(Random(label), stretch, *size)
                (folder / name / f"{model}-{label}.json").write_text(json.dumps(data))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
