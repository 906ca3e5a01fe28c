"""Every engine on awkward numbers: near ties, huge weights beside tiny ones, and both at once."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gmaxsat.core.engines.core_guided.sat_based import Relaxation
from gmaxsat.core.formula.group_formula import HARD, GroupFormula
from gmaxsat.core.portfolio import solvers
from gmaxsat.core.portfolio.features import Features
from gmaxsat.core.portfolio.plan import plan
from gmaxsat.core.runtime.options import SOLVERS, Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, run
from gmaxsat.modelers.instances.weighted_csp import CostFunction, WeightedCsp
from tests import near_ties
from tests.brute_force import cost_of, optimum
from tests.support import solved

VARIABLES = 7
EXACT = [solver for solver in SOLVERS if solver != "sls"]

literals = st.integers(1, VARIABLES).flatmap(lambda v: st.sampled_from((v, -v)))
clauses = st.lists(literals, min_size=1, max_size=3)


def numbers_near(scale):
    return st.builds(lambda steps, noise: steps * scale + noise, st.integers(0, 4), st.integers(0, 8))


scales = st.sampled_from((1, 10**3, 10**5, 10**8, 2**53, 2**63, 2**70, 10**400)).map(numbers_near)


@st.composite
def formulas(draw):
    formula, weights, coefficients = GroupFormula(), draw(scales), draw(scales)
    formula.variables = VARIABLES
    for variable in range(1, VARIABLES + 1):
        formula.add_cost(draw(st.sampled_from((variable, -variable))), draw(weights))
    for clause in draw(st.lists(clauses, max_size=4)):
        formula.add_clause(clause)
    for group in draw(st.lists(st.lists(clauses, min_size=1, max_size=3), max_size=6)):
        formula.add_group(group, draw(weights))
    for terms in draw(st.lists(st.lists(st.tuples(coefficients, literals), min_size=3), max_size=2)):
        bound = sum(c for c, _ in terms if draw(st.booleans()))
        group = formula.new_group(draw(weights)) if draw(st.booleans()) else HARD
        formula.add_row(terms, bound, group)
        if draw(st.booleans()):
            formula.add_row([(-c, x) for c, x in terms], -bound, group)
    return formula


@pytest.mark.parametrize("solver", EXACT)
@settings(max_examples=40)
@given(formula=formulas(), encoding=st.sampled_from(("auto", "top", "double")))
def test_each_solver_against_brute_force(solver, formula, encoding):
    assert solved(formula, solver, encoding) == optimum(formula)


def padded(formula):
    """Past the size of `auto`'s first try, by clauses that change no cost."""
    larger, rng = formula.copy(), random.Random(0)
    extra = larger.new_variables(300)
    for _ in range(1700):
        larger.add_clause([rng.randint(1, VARIABLES), *rng.sample(extra, 3)])
    return larger


@settings(max_examples=25)
@given(formula=formulas())
def test_each_engine_of_the_portfolio_on_a_padded_formula(formula):
    """In a portfolio the first to finish hides the others' faults, so each also runs alone."""
    best, larger = optimum(formula), padded(formula)
    search = Search(larger, Options(jobs=2, switches=Switches({"simplify": False})))
    solvers.run(search)
    assert (search.is_solved, search.best and search.upper) == (True, best)
    assert any(note.startswith("plan") for note in search.notes) or best is None
    for worker, _ in plan(Features(Search(larger, Options()))):
        search = Search(larger, Options())
        if worker.engine == "lns":
            run(search, lambda search: Relaxation(search).solve([]) or search.exhausted())
        search.parameters = search.parameters.changed(worker.parameters)
        run(search, worker.solve, 30_000)
        assert best is None or search.lower <= best, worker.name
        assert search.best is None or cost_of(formula, search.best) == search.upper, worker.name


def test_near_ties_under_ilp_and_auto(seeds):
    assert "ilp" in {near_ties.finishers(seed)[0] for seed in seeds(30)}


def test_the_exact_relaxation_proves_a_knapsack_of_large_numbers():
    rng = random.Random(1)
    items = [(rng.randint(1, 10**9), rng.randint(1, 60)) for _ in range(120)]
    capacity, formula = sum(size for _, size in items) // 2, GroupFormula()
    variables = formula.new_variables(len(items))
    formula.add_row([(-size, v) for (_, size), v in zip(items, variables)], -capacity)
    richest = [0] * (capacity + 1)
    for (worth, size), variable in zip(items, variables):
        formula.add_cost(variable, -worth)
        richest[size:] = map(max, richest[size:], [total + worth for total in richest])
    search = Search(formula, Options("ilp"))
    solvers.run(search)
    assert (search.upper, search.lower, search.solver) == (-richest[-1], -richest[-1], "ilp")
    assert search.stats["conflicts"] < 1000


def scaled_formula(rng, weight):
    formula = GroupFormula()

    def clause():
        return [rng.choice((1, -1)) * v for v in rng.sample(range(1, 15), rng.randint(1, 3))]

    for _ in range(24):
        formula.add_group([clause() for _ in range(rng.randint(1, 3))], weight())
    for variable in range(15, 41):  # enough free choices that listing all ties would never end
        formula.add_group([[variable, *clause()]], weight())
        formula.add_group([[-variable]], weight())
    return formula


def scaled_tables(rng, weight):
    scopes = [tuple(rng.sample(range(14), 2)) for _ in range(22)]
    tables = [{(rng.randrange(3), rng.randrange(3)): weight() for _ in range(8)} for _ in scopes]
    functions = [CostFunction(scope, 0, table) for scope, table in zip(scopes, tables)]
    return WeightedCsp("scaled", [3] * 14, functions, 2**999).formula


WEIGHTS = {
    "random": lambda rng, scale: rng.randint(1, scale),
    "near ties": lambda rng, scale: scale + rng.randint(0, 5),
    "huge and tiny": lambda rng, scale: rng.choice((0, 0, 1, 2)) * scale + rng.randint(1, 5),
}


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_work_does_not_go_by_the_size_of_the_weights(solver, kind, seeds):
    for seed in seeds(1):
        for make, scale in ((scaled_formula, 10**6), (scaled_formula, 2**70), (scaled_tables, 2**70)):
            rng = random.Random(seed)
            formula = make(rng, lambda: WEIGHTS[kind](rng, scale))
            search = Search(formula, Options(solver))
            run(search, solvers.run, 20_000_000)
            assert search.is_solved and search.upper == solved(formula), (seed, scale)
