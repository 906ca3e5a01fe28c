"""Random small formulas, and their optima by plain enumeration that shares no code with the solvers."""

from itertools import product

from gmaxsat import GroupFormula
from gmaxsat.core.formula.group_formula import HARD

WEIGHT_KINDS = {
    "equal": lambda rng: 1,
    "small": lambda rng: rng.randint(0, 4),
    "spread": lambda rng: rng.randint(1, 9) * 10 ** rng.randint(0, 4),
    "70-bit": lambda rng: rng.choice((0, 1, 3)) * 2**70 + rng.randint(0, 5),
}


def holds(assignment, literal):
    return bool(assignment[abs(literal)]) == (literal > 0)


def cost_of(formula, assignment):
    """None if the assignment is no solution."""
    broken = {HARD for clause in formula.hard if not any(holds(assignment, x) for x in clause)}
    broken |= {HARD for domain in formula.domains if sum(holds(assignment, x) for x in domain) != 1}
    if broken:
        return None
    for clause, group in zip(formula.soft, formula.owners):
        if not any(holds(assignment, x) for x in clause):
            broken.add(group)
    for row in formula.rows:
        total = sum(c for c, x in zip(row.coefficients, row.literals) if holds(assignment, x))
        if total < row.bound and (not row.guard or holds(assignment, row.guard)):
            broken.add(row.group)
    if HARD in broken:
        return None
    cost = formula.offset + sum(formula.weights[group] for group in broken)
    return None if formula.top is not None and cost >= formula.top else cost


def assignments(variables):
    return (bytes((0, *bits)) for bits in product((0, 1), repeat=variables))


def optimum(formula):
    """None if the formula is infeasible."""
    costs = (cost_of(formula, assignment) for assignment in assignments(formula.variables))
    return min((cost for cost in costs if cost is not None), default=None)


def random_formula(rng, variables=7, structure=True):
    """With `structure`, it may have rows, guards, domains, ladders, an offset and a top."""
    formula = GroupFormula()
    formula.variables = count = rng.randint(0, variables)
    weight = rng.choice(list(WEIGHT_KINDS.values()))

    def literal():
        return rng.choice((1, -1)) * rng.randint(1, count)

    def clause(shortest):
        return [literal() for _ in range(rng.randint(shortest, 3))] if count and rng.random() < 0.99 else []

    def distinct(most):
        return [v * rng.choice((1, 1, -1)) for v in rng.sample(range(1, count + 1), rng.randint(1, most))]

    def row(group):
        largest = rng.choice((1, 1, 5, 2**70))
        terms = [(rng.randint(1, largest), x) for x in distinct(count)]
        guard = literal() if rng.random() < 0.2 else 0
        formula.add_row(terms, rng.randint(0, sum(c for c, _ in terms)), group, guard)

    structure = structure and count > 1 and rng.random() < 0.6
    for _ in range(rng.randint(0, count + 1)):
        formula.add_clause(clause(rng.choice((1, 2, 2, 2))))
    for _ in range(rng.randint(0, 2 * count + 2)):
        group = formula.new_group(weight(rng))
        for _ in range(rng.choice((0, 1, 1, 1, 1, 2, 3))):
            formula.add_clause(clause(1)[: rng.randint(1, 3)], group)
        if structure and rng.random() < 0.25:
            row(group)
    if structure:
        for add in (formula.add_domain, formula.add_domain, formula.add_ladder):
            if rng.random() < 0.35:
                add(distinct(min(count, 4)))
        if rng.random() < 0.4:
            row(HARD)
        formula.offset = rng.choice((0, 0, -7, 3))
        if rng.random() < 0.2:
            formula.top = formula.offset + rng.randint(0, sum(formula.weights) // 2 + 1)
    return formula
