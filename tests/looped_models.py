"""Random models with arrays, binders, filters and functions. Their expressions are Python too, and some are faulty."""

from itertools import product
from types import SimpleNamespace

RELATIONS = ("==", "<=", ">", "!=")
NAMES = ("ann", "bo", "Ann ", "cy")


class Maker:
    def __init__(self, rng, is_faulty):
        self.rng, self.is_faulty, self.count = rng, is_faulty, 0
        self.rows = [
            {"id": at, "who": rng.choice(NAMES), "day": rng.randrange(3), "size": rng.randint(0, 4)}
            for at in range(rng.randint(0, 7))
        ]
        self.pairs = [(rng.randrange(3), rng.randrange(2)) for _ in range(rng.randint(0, 6))]

    def index(self, scope, size):
        return (
            self.whole(scope)
            if self.is_faulty and self.rng.random() < 0.03
            else f"({self.whole(scope)}) % {size}"
        )

    def whole(self, scope, depth=1):
        rng = self.rng
        options = [str(rng.randint(0, 3)), *scope["whole"] * 2]
        options += [f"{row}.{field}" for row in scope["row"] for field in ("id", "day", "size")]
        if depth and rng.random() < 0.3:
            return f"({self.whole(scope, 0)} {rng.choice('+-*')} {self.whole(scope, 0)})"
        if depth and rng.random() < 0.05:
            loops, inner = self.loops(scope, "for")
            return f"sum({self.whole(inner, 0)} {loops})"
        return rng.choice(options)

    def test(self, scope):
        rng, words = self.rng, [f"{row}.who" for row in scope["row"]]
        options = [f"{self.whole(scope)} {rng.choice(['==', '==', '==', '<', '!='])} {self.whole(scope)}"] * 3
        options.append(f"({self.whole(scope)}, {self.whole(scope)}) == ({self.whole(scope)}, 1)")
        options += [f"{word} == {rng.choice([*words, repr(rng.choice(NAMES))])}" for word in words]
        return " and ".join(rng.sample(options, rng.choice((1, 1, 2))))

    def loops(self, scope, joint):
        texts = []
        for _ in range(self.rng.choice((1, 1, 2))):
            self.count += 1
            a, b, last = f"a{self.count}", f"b{self.count}", self.whole(scope, 0)
            text, wholes, rows = self.rng.choice(
                [
                    (f"{a} in rows", [], [a]),
                    (f"({a}, {b}) in pairs", [a, b], []),
                    (f"{a} in range(5)", [a], []),
                    (f"{a} in range({last} % 4)", [a], []),
                ]
            )
            scope = {"whole": [*scope["whole"][-1:], *wholes], "row": [*scope["row"][-1:], *rows]}
            texts.append(text + (f" if {self.test(scope)}" if self.rng.random() < 0.6 else ""))
        return "for " + " for ".join(texts) if joint == "for" else ", ".join(texts), scope

    def number(self, scope, depth):
        rng, cell = self.rng, f"n[{self.index(scope, 2)}]"
        if not depth or rng.random() < 0.4:
            return rng.choice([cell, cell, self.whole(scope), f"{self.whole(scope)} * {cell}"])
        loops, inner = self.loops(scope, "for")
        return rng.choice(
            [
                f"count({self.condition(inner, depth - 1)} {loops})",
                f"sum({self.number(inner, depth - 1)} {loops})",
                f"({self.number(scope, depth - 1)} - {self.number(scope, depth - 1)})",
                f"max(0, {self.number(scope, depth - 1)})",
                f"load({self.index(scope, 3)})",
            ]
        )

    def condition(self, scope, depth):
        rng, cell = self.rng, f"x[{self.index(scope, 3)}, {self.index(scope, 2)}]"
        if not depth or rng.random() < 0.3:
            return rng.choice(
                [cell, f"(not {cell})", f"(s {rng.choice(['==', '!='])} {rng.choice(NAMES)!r})"]
            )
        loops, inner = self.loops(scope, "for")
        return rng.choice(
            [
                f"{rng.choice(['all', 'any'])}({self.condition(inner, depth - 1)} {loops})",
                f"({self.condition(scope, depth - 1)} {rng.choice(['and', 'or'])} {self.condition(scope, depth - 1)})",
                f"({self.number(scope, depth - 1)} {rng.choice(RELATIONS)} {self.number(scope, depth - 1)})",
                f"(n[0] in [{self.whole(scope)}, {self.whole(scope)}])",
            ]
        )


def looped_model(rng, is_faulty=False):
    """Its text, and its rules: each a kind, a weight, its binders as Python's loops, and a body."""
    maker, rules = Maker(rng, is_faulty), []
    text = f"""let rows = {maker.rows} let pairs = {maker.pairs}
        var x[0..2, 0..1]: bool var n[0..1]: 0..2 var s: ["ann", "bo"]
        let load(d) = sum(r.size * x[d, r.id % 2] for r in rows if r.day == d)\n"""
    for number in range(rng.randint(1, 4)):
        kind = rng.choice(("hard", "soft", "soft", "soft", "minimize", "maximize"))
        state, count = rng.getstate(), maker.count
        binders, _ = maker.loops({"whole": [], "row": []}, ",")
        rng.setstate(state)
        maker.count = count
        loops, scope = maker.loops({"whole": [], "row": []}, "for")
        body = maker.condition(scope, 2) if kind in ("hard", "soft") else maker.number(scope, 2)
        weight = "1" if kind == "hard" else maker.whole(scope)
        text += f"{kind} r{number}[{binders}]{'' if kind == 'hard' else f' weight {weight}'}: {body}\n"
        rules.append((kind, weight, loops, body))
    return text, maker, rules


def python_cost(maker, rules, values):
    """None if a hard rule breaks."""
    rows, x = (
        [SimpleNamespace(**row) for row in maker.rows],
        {at: values[f"x[{at[0]},{at[1]}]"] for at in CELLS},
    )
    names = {
        "rows": rows,
        "pairs": maker.pairs,
        "x": x,
        "n": [values["n[0]"], values["n[1]"]],
        "s": values["s"],
    }
    names |= {"count": sum, "load": lambda d: sum(r.size * x[d, r.id % 2] for r in rows if r.day == d)}
    cost = 0
    for kind, weight, loops, body in rules:
        for factor, value in eval(f"[({weight}, {body}) {loops}]", names):
            if kind == "hard" and not value:
                return None
            cost += factor * {"hard": 0, "soft": not value, "minimize": value, "maximize": -value}[kind]
    return cost


CELLS = list(product(range(3), range(2)))
