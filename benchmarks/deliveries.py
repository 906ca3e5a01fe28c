"""Made-up data for examples/deliveries.dsl. Seed 1 with 200 stops gives examples/deliveries.json.

usage: python benchmarks/deliveries.py SEED STOPS > FILE.json
"""

from __future__ import annotations

import json
import sys
from random import Random
from typing import Any

SKILLS = ("none", "cold", "fitting")


def day(rng: Random, stops: int) -> dict[str, Any]:
    centres = [(rng.randint(5, 55), rng.randint(5, 35)) for _ in range(6)]
    places = [
        {"x": 30, "y": 20, "load": 0, "opens": 0, "closes": 600, "service": 0, "skill": "none", "worth": 0}
    ]
    for _ in range(stops):
        x, y = rng.choice(centres) if rng.random() < 0.6 else (rng.randint(0, 60), rng.randint(0, 40))
        opens = rng.randrange(0, 420, 30)
        places.append(
            {
                "x": round(rng.gauss(x, 4)),
                "y": round(rng.gauss(y, 4)),
                "load": rng.randint(1, 9),
                "opens": opens,
                "closes": opens + rng.choice((30, 60, 120)),
                "service": rng.choice((5, 10, 15)),
                "skill": rng.choices(SKILLS, (8, 1, 1))[0],
                "worth": rng.choice((12, 40, 200, 200)),
            }
        )
    parcels = [(stop, stop + 1) for stop in range(1, stops // 5, 2)]
    for first, second in parcels:
        pick_up, drop = sorted(places[first : second + 1], key=lambda place: int(str(place["opens"])))
        places[first : second + 1] = (
            pick_up,
            drop | {"load": -int(str(pick_up["load"])), "skill": pick_up["skill"]},
        )
    vans = [
        {"id": f"van{at + 1}", "capacity": 110 if at % 2 else 130, "skills": [SKILLS[0], SKILLS[1 + at % 2]]}
        for at in range(max(2, stops // 22))
    ]
    return {"vans": vans, "places": places, "parcels": parcels}


if __name__ == "__main__":
    data = day(Random(int(sys.argv[1])), int(sys.argv[2]))
    tables = (f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for name, rows in data.items())
    print("{" + ",\n".join(tables) + "}")
