"""Random models on the kernel in its checking mode, against brute force.

usage: python -m tests.kernel_models COUNT [FIRST_SEED]
"""

import json
import random
import sys
from collections import Counter
from functools import lru_cache
from itertools import combinations, product
from unittest.mock import patch

import gmaxsat
from gmaxsat.core.kernel.checking import CheckedKernel
from gmaxsat.core.runtime.errors import InternalError
from gmaxsat.core.runtime.options import SAT_BASED
from gmaxsat.core.runtime.parameters import Parameters
from tests.random_models import DOMAINS, cumulative, exact, no_overlap, random_model
from tests.support import parsed

NAMES = ("a", "b", "c", "d", "e")
parsed_once = lru_cache(1)(parsed)


def number(rng, names):
    """Its text is Python too."""
    x, y = rng.choice(names), rng.choice(names)
    return rng.choice(
        [x] * 8 + [f"({x} + 1)", f"(4 - {x})", f"({x} + {y})", f"(2 * {x})", str(rng.randint(0, 3))]
    )


def length(rng, names):
    return rng.choice([*map(str, (1, 1, 2, 2, 3, 0)), "2 * p", "3 * (not q)", "1 + q", rng.choice(names)])


def large_rule(rng, names):
    """A global on more arguments than random_models.py gives it, so that its propagator has work to do."""
    size = rng.randint(3, 5)

    def some(make):
        return f"[{', '.join(make(rng, names) for _ in range(size))}]"

    x, y, z = (number(rng, names) for _ in range(3))
    spread = f"[{', '.join(rng.sample(names, len(names)))}]"
    starts = rng.choice([spread, some(number)]) if size == len(names) else some(number)
    needs = some(lambda rng, names: rng.choice(["1", "1", "2", "3", "0", "1 + p", f"abs({names[0]})"]))
    rows = [tuple(rng.randint(0, 3) for _ in range(3)) for _ in range(rng.randint(5, 25))]
    moves = [tuple(rng.randint(0, n) for n in (2, 3, 2)) for _ in range(12)]
    lookup = [rng.randint(0, 9) for _ in range(9)]
    return rng.choice(
        [
            *[f"no_overlap({starts}, {some(length)})"] * 3,
            *[f"cumulative({starts}, {some(length)}, {needs}, {rng.choice(['2', '3', '4', x])})"] * 3,
            f"all_different({starts})",
            f"all_different([300 * {x}, 100 * {y} + {z}, 300 * {z}])",
            f"all_different([{', '.join(f'{name} + 300 * p' for name in names)}])",
            f"circuit({spread})",
            f"optional_circuit({spread})",
            f"inverse([{x}, {y}], [{z}, p])",
            f"no_overlap_2d({some(number)}, {some(number)}, {some(length)}, {some(length)})",
            f"regular([{x}, {y}, {z}], {moves}, 0, [0, 2])",
            f"{lookup}[abs({names[0]})] + {lookup[::-1]}[abs({names[1]})] - {z} {rng.choice(['==', '<'])} 7",
            f"({x}, {y}, {z}) in {rows}",
            f"{x} * {y} {rng.choice(['==', '<', '>'])} {z} + {rng.randint(-3, 5)}",
            f"{x} * {x} - {y} * {y} {rng.choice(['==', '<'])} {z}",
            f"{rng.choice(['', '-'])}{x} * -{x} {rng.choice(['==', '<', '>'])} {z} - {rng.randint(0, 6)}",
            f"{x} // (1 + abs({y})) == {z} % 3",
            f"max({starts}) - min({x}, {y}) >= {rng.randint(1, 5)}",
            f"{starts}[abs({x}) % 3] {rng.choice(['==', '<', '>'])} {y}",
            f"{x} + {rng.randint(0, 2)} <= {y} or {y} + {rng.randint(0, 2)} <= {z}",
            f"3 * {x} - 2 * {y} + {z} + 4 * p {rng.choice(['==', '<', '>'])} {rng.randint(0, 9)}",
            f"(p or {names[0]} < {names[1]} < {names[2]} < {names[0]})",
            f"({x}, {y}) in {sorted({row[:2] for row in rows})} and ({y}, {z}, {names[0]}) in {rows}",
        ]
    )


def is_circuit(heads):
    tour = [0]
    for _ in heads:
        tour.append(heads[tour[-1]] if tour[-1] in range(len(heads)) else None)
    return tour[-1] == 0 and set(tour) == set(range(len(heads)))


def is_optional_circuit(heads):
    visited = [node for node, head in enumerate(heads) if head != node]
    places = {node: at for at, node in enumerate(visited)}
    return not visited or is_circuit([places.get(heads[node]) for node in visited])


def are_apart(xs, ys, widths, heights):
    cells = [
        (x + i, y + j) for x, y, w, h in zip(xs, ys, widths, heights) for i in range(w) for j in range(h)
    ]
    return len(set(cells)) == len(cells)


def accepts(symbols, moves, start, accepting):
    if not symbols:
        return start in accepting
    return any(
        accepts(symbols[1:], moves, to, accepting)
        for at, read, to in moves
        if (at, read) == (start, symbols[0])
    )


MEANINGS = {
    "optional_circuit": is_optional_circuit,
    "inverse": lambda xs, ys: set(enumerate(xs)) == {(y, j) for j, y in enumerate(ys)},
    "no_overlap_2d": are_apart,
    "regular": accepts,
    "no_overlap": no_overlap,
    "cumulative": cumulative,
    "all_different": lambda items: all(a != b for a, b in combinations(items, 2)),
    "circuit": is_circuit,
}


def large_model(rng):
    names = NAMES[: rng.choice((3, 3, 3, 4, 4, 5))]
    size = {3: 5, 4: 4, 5: 3}[len(names)]
    domains = {
        name: rng.choice(
            [range(size)] * 4 + [range(-2, size - 2), range(0, 2 * size, 2), [0, 1, 4], range(1, size + 1)]
        )
        for name in names
    }
    text = "var p: bool\nvar q: bool\n" + "".join(
        f"var {name}: {values}\n" for name, values in domains.items()
    )
    hard, costs = [], []
    for _ in range(rng.randint(1, 3)):
        rule = rng.choice(["{}"] * 5 + ["not ({})", "q or ({})", "p == ({})"]).format(large_rule(rng, names))
        weight = rng.choice((None, None, rng.randint(1, 20)))
        text += f"soft weight {weight}: {rule}\n" if weight else f"hard: {rule}\n"
        (costs if weight else hard).append(f"{weight} * (not ({rule}))" if weight else f"({rule})")
    ends = ", ".join(f"{name} + {rng.randint(0, 3)}" for name in names)
    terms = [
        f"max({ends})",
        *names,
        *(f"max(0, {name} - 1)" for name in names),
        "p",
        "q",
        "(a - 2) * (a - 2)",
    ]
    for term in rng.sample(terms, rng.randint(1, 5)):
        weight = rng.choice((1, 1, 2, 5, -1, -3))
        text += f"minimize weight {weight}: {term}\n"
        costs.append(f"{weight} * {term}")
    body = f"[{' + '.join(costs)}] if {' and '.join(hard) or True} else None"
    cost = eval(f"lambda p, q, {', '.join(names)}: {body}", dict(MEANINGS))
    return text, [cost(*values) for values in product((False, True), (False, True), *domains.values())]


def tight_model(rng):
    """Tasks with little room, or items with few values each: there the reasoning on sets has to work."""
    kind = rng.choice(("no_overlap", "cumulative", "all_different") * 2 + ("circuit", "optional_circuit"))
    size = 5
    if kind in ("all_different", "circuit", "optional_circuit"):
        pool = [*range(size), *(range(size + 1) if kind == "all_different" else ())]
        pool += [0, 1, 2] * rng.choice((0, 4) if kind == "all_different" else (0,))
        domains = [sorted(set(rng.sample(pool, rng.randint(3, 4)))) for _ in NAMES]
        shift = rng.choice(("", " + 3000 * p")) if kind == "all_different" else ""
        rule = f"{kind}([{', '.join(name + shift for name in NAMES)}])"
    else:
        size, horizon = 4, 5 if kind == "cumulative" else 9
        domains = [range(first := rng.randrange(horizon - 3), first + rng.randint(3, 6)) for _ in range(size)]
        lengths = ", ".join(rng.choice(["1", "2", "2", "3", "3", "4", "3 * p", "2 + p"]) for _ in range(size))
        needs = ", ".join(rng.choice(["1", "1", "2", "2", "1 + p"]) for _ in range(size))
        rule = f"{kind}([a, b, c, d], [{lengths}]" + (f", [{needs}], 3 + p)" if kind == "cumulative" else ")")
    names = NAMES[:size]
    cost = " + ".join(f"({rng.randint(-4, 4)}) * {name}" for name in (*names, "p"))
    text = "var p: bool\n" + "".join(f"var {name}: {values}\n" for name, values in zip(names, domains))
    meaning = eval(f"lambda p, {', '.join(names)}: [{cost}] if {rule} else None", dict(MEANINGS))
    return f"{text}hard: {rule}\nminimize: {cost}", [meaning(*v) for v in product((False, True), *domains)]


def crowded_model(rng):
    """Short tasks that have no part that they must run in, on a capacity that costs."""
    domains = [range(first := rng.randrange(3), first + 3) for _ in NAMES]
    lengths = ", ".join(rng.choice(["1", "2", "2", "3", "2 * p", "1 + p"]) for _ in NAMES)
    needs = ", ".join(rng.choice(["1", "2", "2", "3", "2 - p"]) for _ in NAMES)
    rule = f"cumulative([{', '.join(NAMES)}], [{lengths}], [{needs}], room)"
    cost = " + ".join(f"({rng.randint(-4, 4)}) * {name}" for name in (*NAMES, "p")) + " + 9 * room"
    text = "var p: bool\nvar room: 3..5\n" + "".join(f"var {x}: {own}\n" for x, own in zip(NAMES, domains))
    meaning = eval(f"lambda p, room, {', '.join(NAMES)}: [{cost}] if {rule} else None", dict(MEANINGS))
    costs = [meaning(*values) for values in product((False, True), range(3, 6), *domains)]
    return f"{text}hard: {rule}\nminimize: {cost}", costs


def linear_model(rng):
    """Rows that a relaxation nearly settles. With a large scale, costs and rows differ by less than floats show."""
    domains = {name: range(rng.randint(-2, 0), rng.choice((2, 2, 4))) for name in NAMES}
    domains.update(dict.fromkeys("pqr", (False, True)))
    point = {name: rng.choice(values) for name, values in domains.items()}
    scale = rng.choice((1, 1, 10**4, 10**9, 10**13))

    def total(count):
        terms = rng.sample([*domains, "max([a, b, 1])", "abs(c - d)", "[3, 0, 5, 1][p + 2 * q]"], count)
        return " + ".join(f"({rng.randint(-4, 7) * scale + rng.randint(-1, 1)}) * {x}" for x in terms)

    totals = [total(rng.randint(3, 7)) for _ in range(rng.randint(2, 5))]
    slacks = (0, 0, 1, -1, scale, 3 * scale)
    rules = [f"{x} {rng.choice(('<=', '>='))} {eval(x, dict(point)) + rng.choice(slacks)}" for x in totals]
    cost = total(9)
    text = "".join(f"var {x}: {'bool' if x in 'pqr' else list(values)}\n" for x, values in domains.items())
    text += "".join(f"hard: {rule}\n" for rule in rules) + f"minimize: {cost}"
    meaning = eval(f"lambda {', '.join(domains)}: [{cost}] if {' and '.join(rules)} else None")
    return text, [meaning(*values) for values in product(*domains.values())]


def nested_model(rng):
    """Some variables are given their values, which keeps brute force quick."""
    text, cost = random_model(rng, weights=("1", "3", "0", "-2", "0.25", "1000003"))
    domains = dict(DOMAINS)
    for name in rng.sample(sorted(domains), 3):
        domains[name] = [value := rng.choice(domains[name])]
        text += f"\nhard: {name} == {json.dumps(value)}"
    try:
        parsed_once(text)
    except gmaxsat.Error as error:  # `(3 - x) + x` is a constant index, which has to be in range
        assert "out of range" in str(error)
        return nested_model(rng)
    return text, [cost(dict(zip(domains, values))) for values in product(*domains.values())]


def check(seed):
    """Raises unless the answer is that of brute force. Gives how many steps of each propagator were verified."""
    rng, verified, plain_check = random.Random(seed), Counter(), CheckedKernel.check
    make = rng.choice((nested_model, large_model, tight_model, linear_model)) if seed % 13 else crowded_model
    text, costs = make(rng)
    solver, count = rng.choice(
        [("auto", None)] * 2 + [("oll", None), ("auto", 12), (rng.choice(SAT_BASED), None)]
    )

    def counted(kernel, author, number, *step):
        verified[kernel._posted[author][number][0] if author == "propagator" else author] += 1
        plain_check(kernel, author, number, *step)

    if has_relaxation := rng.random() < (0.9 if make is linear_model else 0.4):
        solver, count = "auto", None
    varied = {
        "most_cells_as_clauses": rng.choice((0, 10**6)),
        "most_listed_cells": rng.choice((1, 128)),
        "fewest_grouped_values": rng.choice((2, 3)),
        "relaxation": has_relaxation,
        "overload_share": rng.choice((0, 10**6)),
    }
    switches = {"oracle": "kernel", "check_kernel": True}
    try:
        with patch.object(CheckedKernel, "check", counted), patch.multiple(Parameters, **varied):
            result = gmaxsat.solve(parsed_once(text), solver=solver, jobs=1, solutions=count, set=switches)
    except InternalError as error:
        raise AssertionError(f"seed {seed}, {solver}: {text}") from error
    found = [solution.cost for solution in result.solutions] if count else [result.cost]
    expected = sorted(filter(None, costs))[: count or 1]
    assert [exact(cost) for cost in found if cost is not None] == expected, (seed, solver, text)
    assert result.status == ("optimal" if expected else "infeasible"), (seed, solver, text)
    return verified


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    print(
        f"all {count} right; steps verified:", dict(sum(map(check, range(first, first + count)), Counter()))
    )
