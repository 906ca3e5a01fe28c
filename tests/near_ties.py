"""Small programs whose large numbers almost tie, which is where floats prove false optima.

usage: python -m tests.near_ties COUNT [FIRST_SEED]
"""

import random
import sys
from collections import Counter
from unittest.mock import patch

import numpy as np

import gmaxsat
from tests.support import parsed

VARIABLES = 12
_ASSIGNMENTS = (np.arange(2**VARIABLES)[:, None] >> np.arange(VARIABLES)) & 1


def near_tie_file(rng):
    """OPB text, and its optimum by enumeration."""

    def numbers(scale):
        steps, noise = rng.choice((3, 4, 8)), rng.choice((1, 3, 8))
        return [scale * rng.randint(-steps, steps) + rng.randint(-noise, noise) for _ in range(VARIABLES)]

    def text(coefficients):
        return " ".join(f"{c:+} x{variable}" for variable, c in enumerate(coefficients, 1))

    costs, row_scale = numbers(10 ** rng.randint(1, 10)), rng.choice((1, 2)) * 10 ** rng.randint(1, 6)
    planted, lines = rng.choice(_ASSIGNMENTS), [f"min: {text(costs)} ;"]
    allowed = np.ones(len(_ASSIGNMENTS), bool)
    for relation in rng.choice((["="], ["="], [">="], ["=", ">="], [">=", ">=", ">="])):
        row = numbers(row_scale)
        totals, bound = _ASSIGNMENTS @ row, int(planted @ row)
        allowed &= totals == bound if relation == "=" else totals >= bound
        lines.append(f"{text(row)} {relation} {bound} ;")
    return "\n".join(lines), int((_ASSIGNMENTS @ costs)[allowed].min())


def finishers(seed):
    """Raises unless `ilp`, and `auto` with no first try, both prove the optimum."""
    text, best = near_tie_file(random.Random(seed))
    with patch("gmaxsat.core.runtime.parameters.Parameters.small_file", 0):
        results = [gmaxsat.solve(parsed(text, "opb"), solver=solver, jobs=2) for solver in ("ilp", "auto")]
    assert [(result.status, result.cost) for result in results] == [("optimal", best)] * 2, seed
    return tuple(result.solver for result in results)


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    print(f"all {count} right; finished by", dict(Counter(map(finishers, range(first, first + count)))))
