"""`auto` against HiGHS with its own defaults, on generated 0-1 programs: python benchmarks/programs.py SEED [FOLDER]

Both are timed in this process, with their libraries loaded. With FOLDER, the files are only written there.
"""

import math
import sys
import tempfile
from pathlib import Path
from random import Random
from time import perf_counter

import highspy

import gmaxsat

SECONDS = 10


def knapsack(rng, size):
    count, rows = (30 + 8 * size, 3) if size % 2 == 0 else (400 * size, 1)
    weights = [[rng.randint(1, 1000) for _ in range(count)] for _ in range(rows)]
    costs = [-sum(column) // rows - rng.randint(1, 300) for column in zip(*weights)]
    return costs, [(dict(enumerate(row)), "<=", sum(row) // 2) for row in weights]


def cover(rng, size):
    elements, sets = 150 + 25 * size, 1000 + 250 * size
    rows = [(dict.fromkeys(rng.sample(range(sets), sets // 30), 1), ">=", 1) for _ in range(elements)]
    return [rng.randint(1, 100) for _ in range(sets)], rows


def partition(rng, size):
    elements = 20 + 4 * size
    sets = [rng.sample(range(elements), rng.randint(2, 6)) for _ in range(200 + 50 * size)]
    sets += [[element] for element in range(elements)]
    rows = [({at: 1 for at, own in enumerate(sets) if x in own}, "=", 1) for x in range(elements)]
    return [100 + 30 * len(own) + rng.randint(0, 150) for own in sets], rows


def assignment(rng, size):
    """Generalised, of Martello and Toth's type C."""
    agents, jobs = 5 + size // 2, 40 + 10 * size
    rows = [({jobs * agent + job: 1 for agent in range(agents)}, "=", 1) for job in range(jobs)]
    for agent in range(agents):
        needs = {jobs * agent + job: rng.randint(5, 25) for job in range(jobs)}
        rows.append((needs, "<=", 8 * sum(needs.values()) // (10 * agents)))
    return [rng.randint(10, 50) for _ in range(agents * jobs)], rows


def as_opb(costs, rows):
    def terms(pairs):
        return " ".join(f"{coefficient:+} x{column + 1}" for column, coefficient in pairs)

    lines = [f"{terms(row.items())} {relation} {bound} ;" for row, relation, bound in rows]
    return "\n".join([f"min: {terms(enumerate(costs))} ;", *lines, ""])


def by_highs(costs, rows):
    highs, start = highspy.Highs(), perf_counter()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", SECONDS)
    highs.addCols(len(costs), costs, [0] * len(costs), [1] * len(costs), 0, [], [], [])
    highs.changeColsIntegrality(len(costs), range(len(costs)), [highspy.HighsVarType.kInteger] * len(costs))
    for row, relation, bound in rows:
        low, high = -math.inf if relation == "<=" else bound, math.inf if relation == ">=" else bound
        highs.addRow(low, high, len(row), list(row), list(row.values()))
    highs.run()
    seconds = perf_counter() - start
    highspy.Highs.resetGlobalScheduler(True)
    return round(highs.getInfo().objective_function_value), seconds


def main(seed, folder=None):
    totals, ratios = [0.0, 0.0], []
    with tempfile.TemporaryDirectory() as scratch:
        for kind in (knapsack, cover, partition, assignment):
            for size in range(5):
                program = kind(Random(f"{seed} {kind.__name__} {size}"), size)
                path = Path(folder or scratch, f"{kind.__name__}-{size}.opb")
                path.write_text(as_opb(*program))
                if folder:
                    continue
                cost, theirs = by_highs(*program)
                start = perf_counter()
                result = gmaxsat.solve(path, time_limit=SECONDS)
                ours = perf_counter() - start
                totals = [totals[0] + ours, totals[1] + theirs]
                ratios.append(ours / theirs)
                print(
                    f"{path.stem:14} {result.cost:8} {ours:6.2f} s by {result.solver:9} HiGHS {cost:8} {theirs:6.2f} s"
                )
    if ratios:
        mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
        print(
            f"ratio of totals {totals[0] / totals[1]:.2f}, geometric mean {mean:.2f}, largest {max(ratios):.2f}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
