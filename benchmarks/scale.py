"""Time and peak memory at one size and at ten times that size. Run it on a quiet machine."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from time import perf_counter
from typing import TypeVar

T = TypeVar("T")
_REPEATS = 3


def clauses(count: int) -> str:
    """Loose random clauses, which all hold if every variable is true, and a few soft ones."""
    rng, variables = Random(0), count // 2
    hard = (f"h {a} -{b} {c} 0" for a, b, c in (rng.sample(range(1, variables), 3) for _ in range(count)))
    return "\n".join([*hard, *(f"{1 + v % 3} -{v} 0" for v in range(1, 100)), "h 1 2 0"])


def cardinality(size: int) -> str:
    row = " ".join(f"+1 x{v}" for v in range(1, size + 1))
    return f"min: +1 x1 +1 x2 ;\n{row} >= {size // 2} ;\n+1 x1 +1 x2 >= 1 ;\n"


def integers(count: int) -> str:
    return f"""var x[range({count})]: 1..4
        hard [i in range({count} - 1)]: x[i] != x[i + 1]
        soft [i in range(0, {count}, 10)]: x[i] >= 3"""


def cores(count: int) -> str:
    return "".join(f"h -{v} -{v + 1} 0\n2 {v} 0\n3 {v + 1} 0\n" for v in range(1, 2 * count, 2))


CASES: list[tuple[Callable[[int], str], str, int]] = [
    (clauses, "wcnf", 100_000),
    (cardinality, "opb", 10_000),
    (integers, "dsl", 5_000),
    (cores, "wcnf", 10_000),
]


def write(path: Path, make: Callable[[int], str], count: int) -> None:
    path.write_text(make(count))


def measure(path: Path) -> tuple[float, float]:
    """Seconds and megabytes, with one job, so that one process holds it all."""
    start = perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "gmaxsat", path, "--json", "--jobs", "1"], stdout=subprocess.PIPE
    )
    assert process.stdout
    output = process.stdout.read()
    usage = os.wait4(process.pid, 0)[2]
    seconds = perf_counter() - start
    assert json.loads(output)["status"] == "optimal"
    return seconds, usage.ru_maxrss / 1024


def apart(function: Callable[..., T], *arguments: object) -> T:
    """A child's peak memory starts at that of its parent, so this process must stay small."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for make, suffix, size in CASES:
            figures = []
            for count in (size, 10 * size):
                path = Path(folder, f"scale.{suffix}")
                apart(write, path, make, count)
                figures.append(min(apart(measure, path) for _ in range(_REPEATS)))
            (t, m), (later_t, later_m) = figures
            growth = f"{t:.2f} to {later_t:.2f} s ({later_t / t:.1f}x), "
            growth += f"{m:.0f} to {later_m:.0f} MB ({later_m / m:.1f}x)"
            print(f"{make.__name__:12}{size:>8} to {10 * size:<9}{growth}", flush=True)


if __name__ == "__main__":
    main()
