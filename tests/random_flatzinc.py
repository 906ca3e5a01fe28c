"""Random FlatZinc over every built-in, with a meaning of its own that shares no code with the reader."""

from itertools import combinations, pairwise, product
from math import prod
from typing import NamedTuple


def dot(factors, values):
    return sum(map(prod, zip(factors, values)))


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def is_power(a, b, c):
    return c == a**b if b >= 0 else a != 0 and c == truncated(1, a**-b)


def is_element(at, array, value):
    return 1 <= at <= len(array) and array[at - 1] == value


def are_apart(starts, lengths, is_strict):
    pairs = combinations(zip(starts, lengths), 2)
    return min(lengths) >= 0 and all(
        a + m <= b or b + n <= a or (0 in (m, n) and not is_strict) for (a, m), (b, n) in pairs
    )


def fits(starts, lengths, needs, most):
    tasks = list(zip(starts, lengths, needs))
    return all(sum(need for a, n, need in tasks if a <= time < a + n) <= most for time in range(-12, 24))


def is_circuit(successors, first):
    route = [0]
    for _ in successors:
        route.append(successors[route[-1]] - first if 0 <= route[-1] < len(successors) else -1)
    return sorted(route[1:]) == list(range(len(successors))) and route[-1] == 0


def is_subcircuit(successors, first):
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    moved = [at for at, to in enumerate(successors, first) if at != to]
    return not moved or is_circuit([moved.index(successors[at - first]) for at in moved], 0)


def are_inverse(xs, ys, first_x, first_y):
    return set(enumerate(xs, first_x)) == {(y, at) for at, y in enumerate(ys, first_y)}


def share_no_cell(xs, ys, widths, heights):
    boxes = zip(xs, ys, widths, heights)
    cells = [cell for x, y, w, h in boxes for cell in product(range(x, x + w), range(y, y + h))]
    return len(set(cells)) == len(cells)


def is_accepted(symbols, width, moves, state, accepting):
    for symbol in symbols:
        state = moves[(state - 1) * width + symbol - 1] if state and 1 <= symbol <= width else 0
    return state in accepting and state > 0


# i, b: a variable or a constant; c: a constant; s: a set; capitals: arrays. R: a table; M: moves; 1, 2: themselves.
REIFIABLE = {
    "int_eq": ("ii", lambda a, b: a == b),
    "int_ne": ("ii", lambda a, b: a != b),
    "int_le": ("ii", lambda a, b: a <= b),
    "int_lt": ("ii", lambda a, b: a < b),
    "int_lin_eq": ("CIc", lambda factors, xs, c: dot(factors, xs) == c),
    "int_lin_ne": ("CIc", lambda factors, xs, c: dot(factors, xs) != c),
    "int_lin_le": ("CIc", lambda factors, xs, c: dot(factors, xs) <= c),
    "set_in": ("is", lambda a, members: a in members),
    "bool_eq": ("bb", lambda a, b: a == b),
    "bool_le": ("bb", lambda a, b: a <= b),
    "bool_lt": ("bb", lambda a, b: a < b),
    "bool_clause": ("BB", lambda yes, no: any(yes) or not all(no)),
}
ALWAYS_REIFIED = {
    "bool_and": ("bb", lambda a, b: a and b),
    "bool_or": ("bb", lambda a, b: a or b),
    "bool_xor": ("bb", lambda a, b: a != b),
    "array_bool_and": ("B", all),
    "array_bool_or": ("B", any),
}
PLAIN = {
    "bool_xor": ("bb", lambda a, b: a != b),
    "bool_not": ("bb", lambda a, b: a != b),
    "bool2int": ("bi", lambda a, b: a == b),
    "bool_lin_eq": ("CBi", lambda factors, xs, c: dot(factors, xs) == c),
    "bool_lin_le": ("CBc", lambda factors, xs, c: dot(factors, xs) <= c),
    "array_bool_xor": ("B", lambda xs: sum(xs) % 2 == 1),
    "int_abs": ("ii", lambda a, b: abs(a) == b),
    "int_plus": ("iii", lambda a, b, c: a + b == c),
    "int_times": ("iii", lambda a, b, c: a * b == c),
    "int_div": ("iii", lambda a, b, c: b != 0 and truncated(a, b) == c),
    "int_mod": ("iii", lambda a, b, c: b != 0 and a - b * truncated(a, b) == c),
    "int_pow": ("iii", is_power),
    "int_pow_fixed": ("ici", is_power),
    "int_max": ("iii", lambda a, b, c: max(a, b) == c),
    "int_min": ("iii", lambda a, b, c: min(a, b) == c),
    "array_int_maximum": ("iI", lambda a, xs: a == max(xs)),
    "array_int_minimum": ("iI", lambda a, xs: a == min(xs)),
    "array_int_element": ("iCi", is_element),
    "array_var_int_element": ("iIi", is_element),
    "array_bool_element": ("iTb", is_element),
    "array_var_bool_element": ("iBb", is_element),
}
GLOBALS = {
    "fzn_all_different_int": ("I", lambda xs: all(a != b for a, b in pairwise(sorted(xs)))),
    "fzn_disjunctive": ("II", lambda starts, lengths: are_apart(starts, lengths, False)),
    "fzn_disjunctive_strict": ("II", lambda starts, lengths: are_apart(starts, lengths, True)),
    "fzn_cumulative": ("IIIi", fits),
    "fzn_nvalue": ("iI", lambda count, xs: count == len(set(xs))),
    "gmaxsat_circuit": ("I1", is_circuit),
    "gmaxsat_subcircuit": ("I1", is_subcircuit),
    "gmaxsat_inverse": ("II12", are_inverse),
    "gmaxsat_no_overlap_2d": ("IIII", share_no_cell),
    "gmaxsat_regular": ("I2M1s", is_accepted),
    "gmaxsat_table": (
        "IR",
        lambda xs, cells: any(cells[at:][: len(xs)] == xs for at in range(0, len(cells), len(xs))),
    ),
}


def reified(entry, is_half):
    signature, holds = entry
    return (
        signature + "b",
        lambda *xs: xs[-1] <= bool(holds(*xs[:-1])) if is_half else xs[-1] == holds(*xs[:-1]),
    )


STANDARD = [
    *REIFIABLE.items(),
    *PLAIN.items(),
    *((name, reified(entry, False)) for name, entry in ALWAYS_REIFIED.items()),
    *((f"{name}_reif", reified(entry, False)) for name, entry in REIFIABLE.items()),
    *((f"{name}_imp", reified(entry, True)) for name, entry in (REIFIABLE | ALWAYS_REIFIED).items()),
]
OURS = [*GLOBALS.items(), *((f"{name}_reif", reified(entry, False)) for name, entry in GLOBALS.items())]


class Sample(NamedTuple):
    text: str
    solutions: set  # of the printed variables' values
    optimum: int | None
    is_decision: bool


def written(value):
    if isinstance(value, list | set):
        return ("[%s]" if isinstance(value, list) else "{%s}") % ",".join(map(written, value))
    return str(value).lower()


def random_flatzinc(rng, predicates=STANDARD + OURS):
    domains = {f"b{n}": [False, True] for n in range(rng.randint(1, 3))}
    for n in range(rng.randint(2, 4)):
        low = rng.randint(-3, 2)
        domains[f"x{n}"] = sorted(
            rng.choice((range(low, low + rng.randint(1, 5)), rng.sample(range(-4, 6), 3)))
        )
    rows = [dict(zip(domains, values)) for values in product(*domains.values())]
    constraints = []
    for _ in range(rng.randint(1, 6)):
        name, (signature, holds) = rng.choice(predicates)
        for _ in range(6):  # most random constraints have no solution
            arguments, left = constrained(rng, signature, holds, domains, rows)
            if left:
                break
        names = [x for argument in arguments for x in (argument if type(argument) is list else [argument])]
        target = rng.choice((names[-1], names[-1], rng.choice(names), None))
        note = f" :: defines_var({target})" if type(target) is str else ""
        constraints.append(f"constraint {name}({', '.join(map(written, arguments))}){note};")
        rows = left
    printed = [name for name in domains if name == "x0" or rng.random() < 0.8]
    lines = [
        f"var {'bool' if name[0] == 'b' else written(set(values))}: {name}{' :: output_var' * (name in printed)};"
        for name, values in domains.items()
    ]
    goal, optimum = rng.choice(("satisfy", "minimize", "maximize")), None
    if goal != "satisfy":
        terms = rng.sample([name for name in domains if name[0] == "x"], rng.randint(1, 2))
        factors, most = [rng.choice((-2, -1, 1, 3)) for _ in terms], rng.choice((4, 99, 99))
        lines.append(f"var {-most}..{most}: cost :: output_var;")
        constraints.append(
            f"constraint int_lin_eq({written([*factors, -1])}, {written([*terms, 'cost'])}, 0);"
        )
        costs = [cost for row in rows if abs(cost := dot(factors, map(row.get, terms))) <= most]
        optimum = (min if goal == "minimize" else max)(costs, default=None)
    text = "\n".join([*lines, *constraints, f"solve {goal}{'' if goal == 'satisfy' else ' cost'};\n"])
    return Sample(
        text, {tuple(sorted((x, row[x]) for x in printed)) for row in rows}, optimum, goal == "satisfy"
    )


def constrained(rng, signature, holds, domains, rows):
    size = rng.randint(1, 3)

    def one(kind):
        if kind in "ib" and rng.random() < 0.85:
            return rng.choice([name for name in domains if (name[0] == "b") == (kind == "b")])
        if kind in "IBCT":
            return [one(kind.lower()) for _ in range(size)]
        return {
            "s": set(rng.sample(range(-3, 5), rng.randint(0, 5))),
            "R": [rng.randint(-1, 2) for _ in range(size * 5)],
            "M": [rng.randint(0, 2) for _ in range(4)],
            "1": 1,
            "2": 2,
        }.get(kind, rng.random() < 0.5 if kind in "bt" else rng.randint(-2, 3))

    def value(argument, row):
        if type(argument) is list:
            return [value(member, row) for member in argument]
        return row[argument] if type(argument) is str else argument

    arguments = list(map(one, signature))
    return arguments, [row for row in rows if holds(*value(arguments, row))]


def solutions_in(output):
    """Of single variables, as MiniZinc and its solvers print them."""
    blocks = [block.replace(";", "").split() for block in output.split("----------")[:-1]]
    truths = {"true": True, "false": False}
    return [
        tuple(sorted((x, truths[v] if v in truths else int(v)) for x, v in zip(b[::3], b[2::3])))
        for b in blocks
    ]


def check_output(sample, output):
    found = solutions_in(output)
    is_feasible = sample.solutions if sample.is_decision else sample.optimum is not None
    assert output.split()[-1] == ("==========" if is_feasible else "=====UNSATISFIABLE====="), sample.text
    if sample.is_decision:
        assert sorted(found) == sorted(sample.solutions), sample.text
    elif is_feasible:
        assert dict(found[-1])["cost"] == sample.optimum, sample.text
        assert {tuple(x for x in each if x[0] != "cost") for each in found} <= sample.solutions, sample.text
