"""Random models with sequences, each with its meaning in plain Python, and a check against brute force.

usage: python -m tests.sequence_models COUNT [FIRST]
"""

import json
import operator
import random
import sys
from fractions import Fraction
from itertools import pairwise, permutations, product
from types import SimpleNamespace

import gmaxsat
from tests.support import parsed

RELATIONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne, "<": operator.lt}


def written(number):
    return str(number if isinstance(number, int) else float(number))


class Maker:
    """A rule is a text, and a function of a plan that gives None where the text is undefined."""

    def __init__(self, rng, stops, vans):
        self.rng = rng
        self.stops = list(range(1, stops + 1)) if rng.random() < 0.7 else [f"s{at}" for at in range(stops)]
        self.vans = list(range(vans)) if rng.random() < 0.6 else [f"v{at}" for at in range(vans)]
        self.depot = 0 if self.stops[0] == 1 else "depot"
        places, unit = [self.depot, *self.stops], rng.choice((1, 1, 1, Fraction(1, 2)))
        least = rng.choice((0, 0, -2))
        self.way = {a: {b: unit * rng.randint(least, 6) for b in places} for a in places}
        self.load = {stop: rng.randint(least, 4) for stop in self.stops}
        self.opens = {stop: rng.choice((0, 0, 3, 7)) for stop in self.stops}
        self.choices = dict.fromkeys(self.vans, self.stops)
        if vans > 1 and rng.random() < 0.2:
            self.choices[self.vans[1]] = rng.sample(self.stops, stops - 1)

    def declarations(self):
        def record(entries):
            return "{" + ", ".join(f"{json.dumps(key)}: {text}" for key, text in entries) + "}"

        way = record((a, record((b, written(x)) for b, x in row.items())) for a, row in self.way.items())
        choices = record((van, json.dumps(stops)) for van, stops in self.choices.items())
        return f"""let stops = {json.dumps(self.stops)}
let vans = {json.dumps(self.vans)}
let depot = {json.dumps(self.depot)}
let way = {way}
let load = {record(self.load.items())}
var p: bool
var route[v in vans]: sequence({choices}[v])
var k: 0..2
let step(a, b) = way[a][b]
let opens(s) = {record(self.opens.items())}[s]
"""

    def plans(self):
        for owners in product([None, *self.vans], repeat=len(self.stops)):
            held = {van: [s for s, owner in zip(self.stops, owners) if owner == van] for van in self.vans}
            if all(set(held[van]) <= set(self.choices[van]) for van in self.vans):
                for orders in product(*map(permutations, held.values())):
                    for p, k in product((False, True), range(3)):
                        yield SimpleNamespace(routes=dict(zip(self.vans, orders)), p=p, k=k)

    def plan_of(self, values):
        routes = {van: tuple(values[f"route[{van}]"]) for van in self.vans}
        return SimpleNamespace(routes=routes, p=values["p"], k=values["k"])

    def legs(self, order, has_ends=True):
        return list(pairwise([self.depot, *order, self.depot] if has_ends and order else order))

    def time(self, orders, stop):
        for order in orders:
            time = 0
            for before, each in pairwise([self.depot, *order]):
                time = max(self.opens[each], time + self.way[before][each])
                if each == stop:
                    return time
        return self.opens[stop]

    def number(self):
        van, stop, load, way = self.rng.choice(self.vans), self.rng.choice(self.stops), self.load, self.way
        r, s = f"route[{json.dumps(van)}]", json.dumps(stop)

        def position(orders):
            return next((order.index(stop) for order in orders if stop in order), None)

        def all_legs(x):
            return [leg for order in x.routes.values() for leg in self.legs(order)]

        return self.rng.choice(
            [
                (f"len({r})", lambda x: len(x.routes[van])),
                (f"sum(load[s] for s in {r})", lambda x: sum(load[s] for s in x.routes[van])),
                (
                    f"sum(load[s] * k + p for s in {r} if s != {s})",
                    lambda x: sum(load[s] * x.k + x.p for s in x.routes[van] if s != stop),
                ),
                (f"count(load[s] > k for s in {r})", lambda x: sum(load[s] > x.k for s in x.routes[van])),
                (f"max(load[s] for s in {r})", lambda x: max((load[s] for s in x.routes[van]), default=None)),
                (
                    f"min(load[s] - k for s in {r})",
                    lambda x: min((load[s] - x.k for s in x.routes[van]), default=None),
                ),
                (
                    f"sum(way[a][b] for (a, b) in legs({r}, depot, depot))",
                    lambda x: sum(way[a][b] for a, b in self.legs(x.routes[van])),
                ),
                (
                    "sum(step(a, b) for v in vans for (a, b) in legs(route[v], depot, depot))",
                    lambda x: sum(way[a][b] for a, b in all_legs(x)),
                ),
                (
                    f"sum(way[leg[0]][leg[1]] * p for leg in legs({r}))",
                    lambda x: sum(way[a][b] * x.p for a, b in self.legs(x.routes[van], False)),
                ),
                (
                    f"count(way[a][b] > 2 for (a, b) in legs({r}, depot, depot) if a != {s})",
                    lambda x: sum(way[a][b] > 2 for a, b in self.legs(x.routes[van]) if a != stop),
                ),
                (
                    f"max(way[a][b] for (a, b) in legs({r}))",
                    lambda x: max((way[a][b] for a, b in self.legs(x.routes[van], False)), default=None),
                ),
                (
                    f"sum(way[a][b] for a in {r} for b in {r} if a != b)",
                    lambda x: sum(way[a][b] for a, b in permutations(x.routes[van], 2)),
                ),
                (f"position(route, {s})", lambda x: position(x.routes.values())),
                (f"position({r}, {s})", lambda x: position([x.routes[van]])),
                (f"times(route, step, opens, depot)[{s}]", lambda x: self.time(x.routes.values(), stop)),
                (f"times({r}, step, opens, depot)[{s}]", lambda x: self.time([x.routes[van]], stop)),
                (
                    f"max(0, times(route, step, opens, depot)[{s}] - 4)",
                    lambda x: max(0, self.time(x.routes.values(), stop) - 4),
                ),
                (f"load[{r}[0]]", lambda x: load[x.routes[van][0]] if x.routes[van] else None),
                (f"load[{r}[k]]", lambda x: load[x.routes[van][x.k]] if x.k < len(x.routes[van]) else None),
            ]
        )

    def condition(self, depth=0):
        rng, van = self.rng, self.rng.choice(self.vans)
        stop, other = rng.sample(self.stops, 2)
        r, s, t = f"route[{json.dumps(van)}]", json.dumps(stop), json.dumps(other)
        if (kind := rng.random()) < 0.2 and depth < 2:
            (a, first), (b, second) = self.condition(depth + 1), self.condition(depth + 1)
            return rng.choice(
                [
                    (f"({a}) or ({b})", lambda x: first(x) or second(x)),
                    (f"not ({a}) and ({b})", lambda x: not first(x) and second(x)),
                    (f"({a}) <-> ({b})", lambda x: first(x) == second(x)),
                ]
            )
        if kind < 0.6:
            (a, left), (symbol, compare) = self.number(), rng.choice(list(RELATIONS.items()))
            b, right = self.number() if rng.random() < 0.3 else (bound := rng.randint(0, 6), lambda x: bound)
            return (
                f"{a} {symbol} {b}",
                lambda x: None not in (left(x), right(x)) and compare(left(x), right(x)),
            )

        def owner(x, stop):
            return next((van for van, order in x.routes.items() if stop in order), None)

        def is_before(x):
            order = x.routes.get(owner(x, stop), ())
            return other in order and order.index(stop) < order.index(other)

        return rng.choice(
            [
                (f"{s} in {r}", lambda x: stop in x.routes[van]),
                (f"{s} not in {r}", lambda x: stop not in x.routes[van]),
                (f"any({s} in route[v] for v in vans)", lambda x: owner(x, stop) is not None),
                (
                    "all(any(s in r for r in route) for s in stops)",
                    lambda x: None not in [owner(x, s) for s in self.stops],
                ),
                (f"owner(route, {s}) == {json.dumps(van)}", lambda x: owner(x, stop) == van),
                (
                    f"owner(route, {s}) != owner(route, {t})",
                    lambda x: (
                        None not in (owner(x, stop), owner(x, other)) and owner(x, stop) != owner(x, other)
                    ),
                ),
                (
                    f"owner(route, {s}) == owner(route, {t}) and position(route, {s}) < position(route, {t})",
                    is_before,
                ),
                (f"{r} == [{s}, {t}]", lambda x: x.routes[van] == (stop, other)),
                (f"{r}[1] == {s}", lambda x: x.routes[van][1:2] == (stop,)),
                (f"({s}, {t}) in legs({r})", lambda x: (stop, other) in self.legs(x.routes[van])),
                (
                    f"all(load[s] <= 2 + p for s in {r})",
                    lambda x: all(self.load[s] <= 2 + x.p for s in x.routes[van]),
                ),
                (
                    f"all(way[a][b] < 5 for (a, b) in legs({r}, depot, depot))",
                    lambda x: all(self.way[a][b] < 5 for a, b in self.legs(x.routes[van])),
                ),
                (
                    f"any(way[a][b] == k for (a, b) in legs({r}))",
                    lambda x: any(self.way[a][b] == x.k for a, b in self.legs(x.routes[van], False)),
                ),
            ]
        )

    def model(self, most_rules=5):
        """Its text, and a function that gives a plan's cost, or None if it is no solution."""
        text, hard, costs = self.declarations(), [], []
        for _ in range(self.rng.randint(2, most_rules)):
            kind, weight = (
                self.rng.choice(("hard", "soft", "soft", "minimize")),
                self.rng.choice((1, 2, 5, -1)),
            )
            rule, meaning = self.number() if kind == "minimize" else self.condition()
            text += f"hard: {rule}\n" if kind == "hard" else f"{kind} weight {weight}: {rule}\n"
            if kind == "hard":
                hard.append(meaning)
            else:
                costs.append(
                    (weight, meaning if kind == "minimize" else lambda x, holds=meaning: not holds(x))
                )

        def cost(plan):
            amounts = [amount(plan) for _, amount in costs]
            is_solution = None not in amounts and all(holds(plan) for holds in hard)
            return sum(weight * x for (weight, _), x in zip(costs, amounts)) if is_solution else None

        return text, cost


def check(seed):
    """Raises unless the answer is that of brute force."""
    rng = random.Random(seed)
    maker = Maker(rng, *rng.choice(((2, 1), (3, 1), (4, 1), (2, 2), (3, 2), (3, 2), (2, 3))))
    text, cost = maker.model()
    solver, count = rng.choice([("auto", None)] * 3 + [("oll", None), ("auto", 5)])
    switches = {"oracle": "kernel", "check_kernel": True} if rng.random() < 0.9 else {}
    result = gmaxsat.solve(parsed(text), solver=solver, jobs=1, solutions=count, set=switches)
    found = result.solutions if count else [] if result.cost is None else [result]
    expected = sorted(x for x in map(cost, maker.plans()) if x is not None)[: count or 1]
    assert [Fraction(solution.cost) for solution in found] == expected, (seed, text)
    assert [cost(maker.plan_of(solution.values)) for solution in found] == expected, (seed, text)
    assert len({repr(solution.values) for solution in found}) == len(found), (seed, text)
    assert result.status == ("optimal" if expected else "infeasible"), (seed, text)


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    for seed in range(first, first + count):
        check(seed)
    print(f"all {count} right")
