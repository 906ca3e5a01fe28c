"""Generate a family of MaxCSP instances, and compare two encodings on it."""

import gmaxsat
from gmaxsat import generate

for instance in generate.family(generate.maxcsp, 8, 4, 60, [60, 80], seeds=range(2)):
    top, straight = (gmaxsat.solve(instance, solver="bcd2", encoding=name) for name in ("top", "straight"))
    print(
        "cost",
        top.cost,
        "in",
        top.stats["sat_calls"],
        "SAT calls, or",
        straight.stats["sat_calls"],
        "straight",
    )
