"""Random expressions over every operator and function, each with its meaning in plain Python.

A maker gives the text, and a function from the variables' values. An undefined number is None.
"""

import operator
from fractions import Fraction
from itertools import combinations, product

DECLARATIONS = """
var p: bool
var q: bool
var x: -2..2
var y: [0, 1, 3]
var a[0..1]: 0..2
var s: ["red", "green", "blue"]
"""
DOMAINS = {"p": (False, True), "q": (False, True), "x": range(-2, 3), "y": (0, 1, 3)}
DOMAINS |= {"a[0]": range(3), "a[1]": range(3), "s": ("red", "green", "blue")}
ASSIGNMENTS = [dict(zip(DOMAINS, values)) for values in product(*DOMAINS.values())]
RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
MOVES = [(0, 0, 0), (0, 1, 1), (0, 1, 0), (1, 2, 1), (1, 0, 2), (2, 1, 0)]


def combined(template, meaning, parts, undefined):
    def value(v):
        values = [part(v) for _, part in parts]
        return undefined if None in values else meaning(*values)

    return template.format(*(text for text, _ in parts)), value


def pick(index, options):
    return options[int(index)] if index is not None and index in range(len(options)) else None


def number(rng, depth):
    if not depth or rng.random() < 0.15:
        name = rng.choice(["x", "y", "a[0]", "a[1]", "x", None])
        constant = rng.randint(-2, 4)
        return (name, lambda v: v[name]) if name else (f"({constant})", lambda v: constant)
    n, c = (lambda: number(rng, depth - 1)), (lambda: condition(rng, depth - 1))
    kind = rng.randrange(18)
    if kind == 0:
        (test, holds), (yes, if_true), (no, if_false) = c(), n(), n()
        return f"({yes} if {test} else {no})", lambda v: if_true(v) if holds(v) else if_false(v)
    if kind == 1:
        (index, at), (first, one), (second, two) = n(), n(), n()
        return f"[{first}, 4, {second}][{index} + x]", lambda v: pick(
            None if at(v) is None else at(v) + v["x"], [one(v), 4, two(v)]
        )
    if kind == 2:
        index, at = rng.choice([("x", lambda v: v["x"]), ("y - x", lambda v: v["y"] - v["x"])])
        return f"a[{index}]", lambda v: pick(at(v), [v["a[0]"], v["a[1]"]])
    if kind == 3:
        return "[[1, 2, 0], [5, -1]][y][a[0]]", lambda v: pick(
            v["a[0]"], pick(v["y"], [[1, 2, 0], [5, -1]]) or []
        )
    if kind == 4:
        return '{"red": 2, "blue": x}[s]', lambda v: {"red": 2, "blue": v["x"]}.get(v["s"])
    divisor = rng.choice(
        [("x", lambda v: v["x"]), ("y", lambda v: v["y"]), ("(-2)", lambda v: -2), ("3", lambda v: 3)]
    )
    template, meaning, parts = [
        ("({} + {})", operator.add, lambda: [n(), n()]),
        ("({} - {})", operator.sub, lambda: [n(), n()]),
        ("({} * {})", operator.mul, lambda: [n(), n()]),
        ("({} // {})", lambda a, b: a // b if b else None, lambda: [n(), divisor]),
        ("({} % {})", lambda a, b: a % b if b else None, lambda: [n(), divisor]),
        ("abs(-{})", abs, lambda: [n()]),
        ("min({}, {})", min, lambda: [n(), n()]),
        ("max([{}, {}, {}])", max, lambda: [n(), n(), n()]),
        ("count([{}, {}])", operator.add, lambda: [c(), c()]),
        ("sum([{}, {}])", operator.add, lambda: [n(), c()]),
        ("distinct([{}, {}, {}])", lambda *xs: len(set(xs)), lambda: [n(), n(), n()]),
        ("({} * {})", operator.mul, lambda: [c(), n()]),
        ("(0.5 * {})", lambda a: Fraction(a) / 2, lambda: [n()]),
    ][kind - 5]
    return combined(template, meaning, parts(), None)


def no_overlap(starts, lengths):
    spans = [(s, s + n) for s, n in zip(starts, lengths) if n > 0]
    return all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(spans, 2))


def has_room(starts, lengths, changes):
    tasks = [at for at, length in enumerate(lengths) if length > 0]
    return no_overlap(starts, lengths) and all(
        starts[b] - starts[a] - lengths[a] >= changes[a][b]
        for a in tasks
        for b in tasks
        if starts[a] < starts[b]
    )


def cumulative(starts, lengths, needs, capacity):
    times = [*starts, *map(operator.add, starts, lengths), min(starts) - 1]
    return all(
        sum(need for s, n, need in zip(starts, lengths, needs) if s <= t < s + n) <= capacity for t in times
    )


def accepts(symbols, state=0):
    if not symbols:
        return state in (1, 2)
    return any(
        accepts(symbols[1:], after) for before, read, after in MOVES if (before, read) == (state, symbols[0])
    )


def condition(rng, depth):
    if not depth or rng.random() < 0.1:
        return rng.choice(
            [
                ("p", lambda v: v["p"]),
                ("q", lambda v: v["q"]),
                ('(s == "red")', lambda v: v["s"] == "red"),
                ('(s not in ["red", "blue"])', lambda v: v["s"] == "green"),
                ('(s < "h")', lambda v: v["s"] < "h"),
                ('(["blue", s][y] == s)', lambda v: pick(v["y"], ["blue", v["s"]]) == v["s"]),
                ("[p, true, q][x]", lambda v: bool(pick(v["x"], [v["p"], True, v["q"]]))),
                ("(x < y)", lambda v: v["x"] < v["y"]),
                ("(a[0] != a[1])", lambda v: v["a[0]"] != v["a[1]"]),
            ]
        )
    n, c = (lambda: number(rng, depth - 1)), (lambda: condition(rng, depth - 1))
    sign = rng.choice(list(RELATIONS))
    compared = (f"({{}} {sign} {{}})", RELATIONS[sign], [n, n])
    template, meaning, makers = rng.choice(
        [
            *[compared] * 5,
            (
                f"([{{}}, {{}}] {sign} ({{}}, {{}}))",
                lambda a, b, c, d: RELATIONS[sign]((a, b), (c, d)),
                [n, n, n, n],
            ),
            (f"([{{}}, {{}}] {sign} [{{}}])", lambda a, b, c: RELATIONS[sign]([a, b], [c]), [n, n, n]),
            ("({} <= {} < {})", lambda a, b, c: a <= b < c, [n, n, n]),
            ("({} in [0, 2, {}])", lambda a, b: a in (0, 2, b), [n, n]),
            ("({} not in range(-1, 6, 2))", lambda a: a not in (-1, 1, 3, 5), [n]),
            ("({} in 0..2)", lambda a: a in (0, 1, 2), [n]),
            ("(({}, {}) in [(0, 1), [1, 1], (2, 0)])", lambda *t: t in ((0, 1), (1, 1), (2, 0)), [n, n]),
            ("(not {})", operator.not_, [c]),
            ("({} and {})", operator.and_, [c, c]),
            ("({} or {} or {})", lambda *xs: any(xs), [c, c, c]),
            ("({} xor {})", operator.ne, [c, c]),
            ("({} -> {} -> {})", lambda a, b, c: not a or not b or c, [c, c, c]),
            ("({} <-> {})", operator.eq, [c, c]),
            (f"({{}} {sign} {{}})", RELATIONS[sign], [c, c]),
            ("({} if {} else {})", lambda a, test, b: a if test else b, [c, c, c]),
            ("all([{}, {}])", operator.and_, [c, c]),
            ("any(c for c in [{}, {}])", operator.or_, [c, c]),
            ("all_different([{}, {}, {}])", lambda *xs: len(set(xs)) == 3, [n, n, n]),
            ("all_equal([{}, {}, {}])", lambda *xs: len(set(xs)) == 1, [n, n, n]),
            (
                "no_overlap([{}, {}, 1], [2, {}, 1])",
                lambda a, b, c: no_overlap([a, b, 1], [2, c, 1]),
                [n, n, n],
            ),
            (
                "no_overlap([{}, {}, 1], [1, {}, 1], [[0, 0, 3], [1, 0, 0], [0, 0.5, 0]])",
                lambda a, b, c: has_room([a, b, 1], [1, c, 1], [[0, 0, 3], [1, 0, 0], [0, 0.5, 0]]),
                [n, n, n],
            ),
            (
                "cumulative([{}, {}], [2, {}], [{}, 1], {})",
                lambda a, b, c, d, e: cumulative([a, b], [2, c], [d, 1], e),
                [n] * 5,
            ),
            (
                "cumulative([50 * {}, {}], [60, 3], [{}, 2], 2)",
                lambda a, b, c: cumulative([50 * a, b], [60, 3], [c, 2], 2),
                [n] * 3,
            ),
            ("circuit([{}, {}, {}])", lambda *xs: xs in ((1, 2, 0), (2, 0, 1)), [n, n, n]),
            (f"regular([{{}}, {{}}, {{}}], {MOVES}, 0, [1, 2])", lambda *xs: accepts(xs), [n, n, n]),
        ]
    )
    return combined(template, meaning, [make() for make in makers], False)


def random_model(rng, weights=("1", "3", "0", "-2", "0.25", str(2**70))):
    hard, rules, text = condition(rng, 1), [], DECLARATIONS
    for _ in range(rng.randint(1, 4)):
        kind, weight = (
            rng.choice(("soft", "soft", "minimize", "maximize")),
            rng.choice(weights),
        )
        body, priority = (condition if kind == "soft" else number)(rng, 2), rng.choice((0, 0, 1))
        rules.append((kind, Fraction(weight), priority, body[1]))
        text += f"{kind} weight {weight} priority {priority}: {body[0]}\n"

    def cost(values):
        levels = dict.fromkeys(sorted({rule[2] for rule in rules}, reverse=True), 0)
        for kind, weight, priority, meaning in rules:
            if (value := meaning(values)) is None:
                return None
            levels[priority] += weight * {"soft": not value, "minimize": value, "maximize": -value}[kind]
        return list(levels.values()) if hard[1](values) else None

    return f"{text}hard: {hard[0]}", cost


def exact(cost):
    return (
        None if cost is None else [Fraction(level) for level in (cost if isinstance(cost, list) else [cost])]
    )
