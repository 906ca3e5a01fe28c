"""What a service or a configurator waits for: arrays, a stop in each phase, and the possible values.

usage: python benchmarks/services.py STUDENTS.json [MODEL.dsl DATA]...
"""

from __future__ import annotations

import asyncio
import json
import sys
import threading
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from random import Random
from time import perf_counter
from typing import Any

import numpy
import psutil

import gmaxsat
from gmaxsat import functions

MOMENTS = (0.05, 0.2, 0.5, 1, 2, 3.5)


def students(path: str) -> None:
    data = json.loads(Path(path).read_text())
    misfit = numpy.array(data["misfit"])
    least, most = (numpy.array([project[key] for project in data["projects"]]) for key in ("least", "most"))
    start, model = perf_counter(), gmaxsat.Model()
    takes = model.array("takes", *misfit.shape)
    model.hard(takes.sum(axis=1) == 1, name="one")
    taken = takes.sum(axis=0)
    model.hard((least <= taken) & (taken <= most), name="places")
    model.minimize((takes * misfit).sum())
    print(f"{misfit.size:,} variables built in {perf_counter() - start:.2f} s")


def stopped(model: str, data: str | None, moment: float) -> tuple[str, float, float]:
    """The phase, how long the stop took, and the longest silence before it."""
    stop, heard, start = threading.Event(), list[Any](), perf_counter()
    threading.Timer(moment, stop.set).start()
    result = gmaxsat.solve(model, data=data, stop=stop, on_progress=heard.append)
    late = perf_counter() - start - moment
    assert not psutil.Process().children()
    phase = [name for name, seconds in result.stats["phases"].items() if seconds > 0.005]
    silence = max((b.seconds - a.seconds for a, b in pairwise(heard)), default=0)
    return f"{phase[-1] if phase else 'read'}, {result.status}", late, silence


async def cancelled(model: str, data: str | None, moment: float) -> float:
    start, task = perf_counter(), asyncio.create_task(gmaxsat.solve_async(model, data=data))
    await asyncio.sleep(moment)
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task
    assert not psutil.Process().children()
    return perf_counter() - start - moment


def configurator() -> None:
    """Forty features of five options each, with tables between them and a budget."""
    rng, model = Random(1), gmaxsat.Model()
    option = model.array("option", 40, domain=range(5))
    for _ in range(170):
        a, b = rng.sample(range(40), 2)
        model.hard((option[a] == rng.randrange(5)).implies(option[b].is_in(rng.sample(range(5), 3))))
    model.hard(functions.sum(functions.element(rng.sample(range(90), 5), x) for x in option) <= 1500)
    start = perf_counter()
    found = gmaxsat.Solver(model).possible(assume={"option[0]": 1})
    at_once, start, solver = perf_counter() - start, perf_counter(), gmaxsat.Solver(model)
    asked = {
        name: [x for x in range(5) if solver.solve(assume=[("option[0]", 1), (name, x)]).cost is not None]
        for name in found
    }
    one_by_one = perf_counter() - start
    assert asked == found
    print(
        f"{sum(map(len, found.values()))} of 200 options: {at_once:.3f} s at once, {one_by_one:.2f} s one by one"
    )


def main(path: str, *models: str) -> None:
    students(path)
    configurator()
    for model, data in zip(models[::2], models[1::2]):
        for moment in MOMENTS:
            where, late, silence = stopped(model, data or None, moment)
            cancel = asyncio.run(cancelled(model, data or None, moment))
            times = f"stop {late:.2f}, cancel {cancel:.2f}, silence {silence:.2f}"
            print(f"{Path(model).name} at {moment} s ({where}): {times}")


if __name__ == "__main__":
    main(*sys.argv[1:])
