import random

from gmaxsat import GroupFormula
from gmaxsat.core.engines.ilp import cheapest_first
from tests.support import solved


def test_wide_covers_and_partitions_get_the_optimum_of_bnb(seeds, monkeypatch):
    monkeypatch.setattr(cheapest_first, "_FEWEST", 0)
    monkeypatch.setattr(cheapest_first, "_FIRST", 1)
    settled, solve = [], cheapest_first.solve

    def watched(search, program):
        try:
            solve(search, program)
        finally:
            settled.append(search.is_solved)

    monkeypatch.setattr(cheapest_first, "solve", watched)
    for seed in seeds(16):
        rng, formula = random.Random(seed), GroupFormula()
        members = {column: rng.sample(range(10), rng.randint(2, 4)) for column in formula.new_variables(130)}
        for column, rows in members.items():
            formula.add_cost(column, 10 * len(rows) + rng.randint(0, 25))
        for row in range(10):
            (formula.add_domain if seed % 2 else formula.add_clause)(
                [x for x in members if row in members[x]]
            )
        assert solved(formula, "ilp") == solved(formula, "bnb"), seed
    assert any(settled)
