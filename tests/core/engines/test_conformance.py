"""Every solver and encoding, under random switches, against brute force."""

import random

import pytest

import gmaxsat
from gmaxsat import GroupFormula
from gmaxsat.core.engines.catalogue import engine as named
from gmaxsat.core.engines.core_guided.sat_based import Relaxation
from gmaxsat.core.portfolio import solvers
from gmaxsat.core.runtime.options import ENCODINGS, SOLVERS, Options
from gmaxsat.core.runtime.switches import SWITCHES, Switches
from gmaxsat.core.search import Search, run
from tests.brute_force import cost_of, optimum, random_formula
from tests.support import solved

EXACT = [solver for solver in SOLVERS if solver != "sls"]


def random_switches(rng):
    choices = {
        name: switch.choices or (True, False)
        for name, switch in SWITCHES.items()
        if type(switch.default) is not int
    }
    return Switches(
        {name: rng.choice(values) for name, values in choices.items() if rng.random() < 0.4} | {"flips": 300}
    )


def check(formula, best, options, solve=None):
    search = Search(formula, options)

    def on_progress():
        assert search.best is None or cost_of(formula, search.best) == search.upper
        assert best is None or search.lower <= best

    search.on_progress = on_progress
    run(search, solve or solvers.run)
    if options.solver != "sls":
        assert search.is_solved
        assert (None if search.best is None else search.upper) == best
    return search


@pytest.mark.parametrize("solver", SOLVERS)
def test_against_brute_force(solver, seeds):
    for seed in seeds(120):
        rng = random.Random(f"{solver} {seed}")
        formula = random_formula(rng)
        best = optimum(formula)
        for encoding in ENCODINGS:
            try:
                check(formula, best, Options(solver, encoding, 1, seed, random_switches(rng)))
            except gmaxsat.Error as error:
                assert encoding == "straight" and "OUP" in str(error), seed


def test_closing_the_gaps_between_variables_first(seeds, monkeypatch):
    monkeypatch.setattr("gmaxsat.core.runtime.parameters.Parameters.mostly_unused", -(10**9))
    for seed in seeds(300):
        formula = random_formula(random.Random(seed))
        check(formula, optimum(formula), Options("auto", "auto", 1, seed, Switches()))


def medium_formula(rng):
    """Too large for brute force, but large enough for learning, restarts and deep search."""
    formula, weight = GroupFormula(), rng.choice((lambda: 1, lambda: rng.randint(1, 30)))
    variables = formula.new_variables(rng.randint(15, 30))

    def literals(count):
        return [v * rng.choice((1, -1)) for v in rng.sample(variables, count)]

    for _ in range(len(variables)):
        formula.add_hard(literals(3))
    for _ in range(2 * len(variables)):
        formula.add_group([literals(rng.randint(1, 2)) for _ in range(rng.randint(1, 2))], weight())
    for _ in range(rng.choice((0, 8))):
        formula.add_row([(rng.randint(1, 9), x) for x in literals(6)], 18, formula.new_group(weight()))
    return formula


def test_the_compiled_searches_and_ilp_against_rc2(seeds):
    from tests.core.encoding.test_encodings import rc2_optimum

    for seed in seeds(12):
        for formula in (
            medium_formula(random.Random(seed)),
            gmaxsat.generate.maxcsp(8, 4, 70, 60, seed).formula,
        ):
            best = rc2_optimum(GroupFormula.to_wcnf(formula, "top"))
            for solver, encoding in (
                ("bnb", "auto"),
                ("bnb", "top"),
                ("oll", "auto"),
                ("wpm3", "auto"),
                ("ilp", "auto"),
            ):
                check(formula, best, Options(solver, encoding, 1, seed, random_switches(random.Random(seed))))


@pytest.mark.parametrize("consistency", ["nc", "ac", "fdac", "edac"])
def test_bnb_on_weighted_tables_with_no_first_bound(consistency, seeds):
    from gmaxsat.core.engines.branch_and_bound.bnb_domains import solve_network
    from gmaxsat.core.presolve.cost_network import as_network
    from gmaxsat.modelers.instances.weighted_csp import CostFunction, WeightedCsp

    for seed in seeds(40):
        rng = random.Random(seed)
        sizes, scale = [rng.choice((1, 2, 3, 4, 13)) for _ in range(6)], rng.choice((1, 1, 2**70))
        functions = []
        for scope in (tuple(rng.sample(range(6), rng.choice((1, 2, 2)))) for _ in range(rng.randint(3, 14))):
            tuples = (tuple(rng.randrange(sizes[x]) for x in scope) for _ in range(12))
            functions.append(
                CostFunction(
                    scope,
                    rng.randint(0, 3),
                    {t: rng.choice((0, 1, 5, 99)) * scale + rng.randint(0, 2) for t in tuples},
                )
            )
        formula = WeightedCsp("random", sizes, functions, 99 * scale).formula
        options = Options("bnb", switches=Switches({"consistency": consistency, "eliminate": seed % 2}))
        check(
            formula,
            solved(formula),
            options,
            lambda search: solve_network(search, as_network(search.formula)),
        )


@pytest.mark.parametrize("size", [10**4, 10**6, 10**8, 10**9, 10**13])
def test_ilp_proves_nothing_false_where_large_numbers_nearly_tie(size, seeds):
    for seed in seeds(10):
        rng, formula = random.Random(seed), GroupFormula()
        variables = formula.new_variables(14)
        for variable in variables:
            formula.add_cost(variable, size * rng.randint(1, 3) + rng.randint(0, 3))
        for scale in (1, 1, rng.choice((1, size))):
            terms = [(scale * rng.randint(1, 4) + rng.randint(0, 2), v) for v in rng.sample(variables, 9)]
            formula.add_row(terms, sum(c for c, _ in terms if rng.random() < 0.5) + rng.randint(0, 1))
        assert solved(formula, "ilp") == solved(formula, "bnb"), seed


def test_independent_parts_add_up(seeds):
    for seed in seeds(8):
        rng, whole, total = random.Random(seed), GroupFormula(), 0
        while len(whole.soft.literals) < 3000:
            part, base = medium_formula(rng), whole.variables
            whole.variables += part.variables
            groups = [whole.new_group(weight) for weight in part.weights] + [-1]

            def moved(literals, base=base):
                return [x + base if x > 0 else x - base for x in literals]

            for clause, group in (*zip(part.soft, part.owners), *((clause, -1) for clause in part.hard)):
                whole.add_clause(moved(clause), groups[group])
            for row in part.rows:
                whole.rows.append(row._replace(literals=moved(row.literals), group=groups[row.group]))
            total += solved(part)
        whole.top = rng.choice((None, total, total + 1))
        assert check(whole, None if whole.top == total else total, Options()).stats["parts"] > 1


def test_multicore_oll_uses_its_workers():
    formula = gmaxsat.generate.maxcsp(10, 4, 80, 60, seed=1).formula
    assert check(formula, solved(formula, "bnb"), Options("oll", jobs=3)).stats["cores_minimised_by_workers"]


@pytest.mark.parametrize("engine", ["weighting", "novelty", "annealing", "lns"])
def test_local_searches_reach_a_small_optimum_and_prove_nothing(engine):
    formula = gmaxsat.generate.maxcsp(7, 3, 100, 70, seed=3).formula
    switches = Switches({} if engine == "lns" else {"local_search": engine})
    search = Search(formula, Options("lns" if engine == "lns" else "sls", switches=switches))
    if engine == "lns":
        Relaxation(search).solve([])
    run(search, named(search.options.solver), 300_000)
    assert search.upper == solved(formula)
    assert not search.is_solved


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize(
    "weights, conflicts, cost",
    [
        ([5, 3, 3], [(1, 2), (1, 3), (2, 3)], 6),  # WPM3, example 1
        ([2, 5], [(1, 2)], 2),  # BCD2, binary search
        ([1] * 5, [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)], 3),  # BCD2, the five-cycle
    ],
)
def test_the_papers_examples(solver, weights, conflicts, cost):
    formula = GroupFormula()
    for variable, weight in enumerate(weights, 1):
        formula.add_group([[variable]], weight)
    for a, b in conflicts:
        formula.add_hard([-a, -b])
    assert solved(formula, solver) == cost


def test_one_job_repeats_exactly():
    instance = gmaxsat.generate.wbo(28, 45, 8, 5, seed=1)
    first, second = (gmaxsat.solve(instance, jobs=1) for _ in range(2))
    assert first.stats["nodes"] and first.values == second.values
    assert first.stats | dict.fromkeys(("seconds", "phases")) == second.stats | dict.fromkeys(
        ("seconds", "phases")
    )


def max_3_sat_parts(count, variables, clauses):
    rng, formula = random.Random(0), GroupFormula()
    for part in range(count):
        own = range(part * variables + 1, (part + 1) * variables + 1)
        for _ in range(clauses):
            formula.add_group([[v * rng.choice((1, -1)) for v in rng.sample(own, 3)]])
    return formula


def test_every_part_gets_a_good_solution_before_any_gets_a_proof():
    formula, costs = max_3_sat_parts(4, 100, 900), {}
    for solver, work in (("auto", 60_000), ("auto", 600_000), ("sls", 600_000)):
        search = Search(formula, Options(solver))
        run(search, solvers.run, work)
        costs[solver, work] = search.best and search.upper
    assert costs["auto", 60_000]
    assert costs["auto", 600_000] <= 1.03 * costs["sls", 600_000]
