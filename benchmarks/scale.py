"""Time and peak memory at one size and at ten times that size. Run it on a quiet machine."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random

from process import apart, measure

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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for make, suffix, size in CASES:
            if make.__name__ not in (sys.argv[1:] or [make.__name__]):
                continue
            paths = [Path(folder, f"{count}.{suffix}") for count in (size, 10 * size)]
            for path in paths:
                apart(write, path, make, int(path.stem))
            runs = [[apart(measure, [path]) for path in paths] for _ in range(_REPEATS)]
            assert all('"status": "optimal"' in run.output for pair in runs for run in pair)
            (t, m, *_), (later_t, later_m, *_) = map(min, zip(*runs))
            growth = f"{t:.2f} to {later_t:.2f} s ({later_t / t:.1f}x), "
            growth += f"{m:.0f} to {later_m:.0f} MB ({later_m / m:.1f}x)"
            print(f"{make.__name__:12}{size:>8} to {10 * size:<9}{growth}", flush=True)


if __name__ == "__main__":
    main()
