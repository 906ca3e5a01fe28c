"""Random small problems, each written in all of a format's syntax, with its optimum by enumeration."""

import operator
from itertools import product


def least(costs):
    return min((cost for cost in costs if cost is not None), default=None)


def weight(rng):
    return rng.choice((0, 1, 1, 2, 3, 7, 2**70 + 1))


def dimacs(rng, format):
    count, top = rng.randint(1, 5), 2**80
    weights = {0: None} | {
        number: 1 if format == "cnf" else weight(rng) for number in rng.sample(range(1, 40), 6)
    }
    has_header = format in ("cnf", "gwcnf") or rng.random() < 0.5
    groups, lines = {}, []
    for at in range(rng.randint(0, 9)):
        clause = [
            rng.choice((1, -1)) * rng.randint(1, count)
            for _ in range(rng.choice((0, 1, 1, 1, 2, 2, 2, 2, 3, 3)))
        ]
        number = rng.choice(list(weights)[format == "cnf" :])
        groups.setdefault((number, 0 if format[0] == "g" else at), []).append(clause)
        own = weights[number] if number else top + rng.randint(0, 1) if has_header else "h"
        prefix = {"cnf": [], "wcnf": [own], "gcnf": [f"{{{number}}}"], "gwcnf": [number, own]}[format]
        lines.append(
            "".join(f"{word}{rng.choice((' ', ' ', chr(9), '  ', chr(10)))}" for word in [*prefix, *clause])
            + "0"
        )
    header = f"p {format} {count} {len(lines)} {'' if format == 'cnf' else 40 if format == 'gcnf' else top}"
    comments = [
        f"c weight {g} {w}"
        for g, w in weights.items()
        if g and format == "gcnf" and (w != 1 or rng.random() < 0.5)
    ]
    for comment in [*comments, "c café 1 0", ""]:
        lines.insert(rng.randint(0, len(lines)), comment)

    def cost(bits):
        broken = [
            g
            for (g, _), clauses in groups.items()
            if not all(any(bits[abs(x) - 1] == (x > 0) for x in c) for c in clauses)
        ]
        return None if 0 in broken else sum(weights[g] for g in broken)

    text = "\n".join([header] * has_header + lines + ["%", "0"] * (rng.random() < 0.1))
    return text, least(map(cost, product((False, True), repeat=count)))


RELATIONS = {">=": operator.ge, "≥": operator.ge, "<=": operator.le, "≤": operator.le, "=": operator.eq}
RELATIONS |= {"<": operator.lt, ">": operator.gt, "!=": operator.ne, "≠": operator.ne}


def pseudo_boolean(rng, format):
    names = rng.choice((["x1", "x2", "x3", "x4", "x7"], ["v1", "apples", "x2", "b[1,2]", "_z"]))
    scale, times = rng.choice((1, 1, 1, 10**25)), rng.choice((" ", " ", "*", " * "))

    def polynomial():
        terms = [
            (
                rng.randint(-4, 4) * scale,
                [(rng.random() < 0.3, rng.choice(names)) for _ in range(rng.choice((1, 1, 1, 2, 3)))],
            )
            for _ in range(rng.randint(1, 4))
        ]
        texts = (
            f"{c:{rng.choice('+-')}}{times}{' '.join('~' * n + name for n, name in factors)}"
            for c, factors in terms
        )
        return rng.choice((" ", " ", "\n")).join(texts), lambda v: sum(
            c * all(v[name] != n for n, name in fs) for c, fs in terms
        )

    sign, top, objective = 1, None, lambda v: 0
    lines, constraints = ["* a comment; with +1 x9"], []
    if format == "wbo":
        top = rng.choice((None, None, rng.randint(0, 9)))
        lines.append(f"soft: {'' if top is None else top} ;")
    elif rng.random() < 0.8:
        sign, (text, objective) = rng.choice((1, -1)), polynomial()
        lines.append(f"{'min' if sign > 0 else 'max'}: {text};")
    for _ in range(rng.randint(0, 6 if format == "wbo" else 3)):
        (text, value), relation, bound = polynomial(), rng.choice(list(RELATIONS)), rng.randint(-3, 3) * scale
        price = weight(rng) if format == "wbo" and rng.random() < 0.8 else None
        constraints.append((value, RELATIONS[relation], bound, price))
        lines.append(
            f"{'' if price is None else f'[{price}] '}{text} {relation} {bound:{rng.choice('+-')}} ;"
        )

    def cost(bits):
        v = dict(zip(names, bits))
        prices = [price for value, relation, bound, price in constraints if not relation(value(v), bound)]
        return (
            None
            if None in prices or (top is not None and sum(prices) >= top)
            else sum(prices) + sign * objective(v)
        )

    best = least(map(cost, product((False, True), repeat=len(names))))
    return "\n".join(lines), None if best is None else sign * best


def wcsp(rng, format):
    sizes, top = [rng.randint(1, 3) for _ in range(rng.randint(2, 4))], rng.choice((4, 12, 2**75))
    words, functions, shared = [], [], []
    for _ in range(rng.randint(0, 5)):
        scope = rng.sample(range(len(sizes)), rng.randint(0, min(3, len(sizes))))
        shape = [sizes[x] for x in scope]
        reusable = [number for number, (other, _) in enumerate(shared, 1) if other == shape]
        if len(scope) == 2 and rng.random() < 0.4:
            keyword, c, delta = (
                rng.choice((">=", ">", "<=", "<", "=", "disj")),
                rng.randint(0, 2),
                rng.randint(0, 3),
            )
            words += [2, *scope, -1, keyword, c, delta, *[5] * (keyword == "disj")]

            def table(values, keyword=keyword, c=c, delta=delta):
                x, y = values
                if keyword == "disj":
                    return 0 if x >= y + delta or y >= x + c else 5
                distance = min(abs(other - x) for other in range(-9, 9) if RELATIONS[keyword](other, y + c))
                return distance if distance <= delta else top

        elif reusable:
            table = shared[reusable[0] - 1][1]
            words += [len(scope), *scope, 0, -reusable[0]]
        else:
            default, costs = (
                rng.choice((0, 0, 2, top)),
                {t: weight(rng) for t in product(*map(range, shape)) if rng.random() < 0.7},
            )

            def table(values, costs=costs, default=default):
                return costs.get(values, default)

            is_shared = bool(scope) and rng.random() < 0.3
            shared += [(shape, table)] * is_shared
            words += [-len(scope) if is_shared else len(scope), *scope, default, len(costs)]
            words += [word for values, cost in costs.items() for word in (*values, cost)]
        functions.append((scope, table))
    words = [
        "name",
        len(sizes),
        max(sizes),
        len(functions),
        top,
        *(size * rng.choice((1, -1)) for size in sizes),
        *words,
    ]
    totals = (
        sum(table(tuple(v[x] for x in scope)) for scope, table in functions)
        for v in product(*map(range, sizes))
    )
    return "".join(f"{word}{rng.choice((' ', chr(10), chr(9)))}" for word in words), least(
        t for t in totals if t < top
    )


def pls(rng, format):
    order = rng.randint(1, 4)
    holes = rng.sample(range(order * order), min(order * order, rng.randint(0, 4)))
    cells = [
        -1 if at in holes else rng.randrange(order) if rng.random() < 0.2 else (at + at // order) % order
        for at in range(order * order)
    ]

    def cost(colours):
        grid = [dict(zip(holes, colours)).get(at, cell) for at, cell in enumerate(cells)]
        lines = [grid[i * order : (i + 1) * order] for i in range(order)] + [
            grid[j::order] for j in range(order)
        ]
        return sum(len(set(line)) < order for line in lines)

    rows = (rng.choice((" ", "\t")).join(map(str, cells[i * order : (i + 1) * order])) for i in range(order))
    return f"order {order}\n" + "\n".join(rows), least(map(cost, product(range(order), repeat=len(holes))))


WRITERS = dict.fromkeys(("cnf", "wcnf", "gcnf", "gwcnf"), dimacs) | {
    "opb": pseudo_boolean,
    "wbo": pseudo_boolean,
    "wcsp": wcsp,
    "pls": pls,
}


def random_file(rng, format):
    """The text, and the optimum or None."""
    return WRITERS[format](rng, format)


def as_saved(rng, text):
    ending = rng.choice(("\n", "\r\n", "\r"))
    return (
        (text + "\n" * rng.randint(0, 2))
        .replace("\n", ending)
        .encode(rng.choice(("utf-8", "utf-8-sig", "utf-16", "utf-32")))
    )
