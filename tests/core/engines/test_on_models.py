"""Each engine of a model's portfolio alone, against brute force."""

import random
from contextlib import suppress
from functools import partial
from itertools import permutations, product
from math import inf

import pytest

import gmaxsat
from gmaxsat import generate
from gmaxsat.core.engines.catalogue import engine
from gmaxsat.core.portfolio import solvers
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, Solved, run
from gmaxsat.modelers.formats import dsl
from gmaxsat.modelers.model.model_source import ModelSource
from tests.brute_force import optimum, random_formula
from tests.kernel_models import large_model, tight_model
from tests.support import parsed, solved


def tour(rng, size=7):
    far = [[rng.randint(1, 9) + 30 * (i // 3 != j // 3) for j in range(size)] for i in range(size)]
    text = f"""var next[range({size})]: range({size})
        hard: circuit(next)
        minimize leg[i in range({size})]: {far}[i][next[i]]"""
    orders = ((0, *rest) for rest in permutations(range(1, size)))
    return text, ([sum(far[a][b] for a, b in zip(order, (*order[1:], 0)))] for order in orders)


def depots(rng, shops=6):
    needs, rents = [rng.randint(1, 6) for _ in range(shops)], [rng.randint(0, 20) for _ in range(3)]
    fares, room = [[rng.randint(0, 9) for _ in rents] for _ in needs], rng.randint(7, 14)
    text = f"""var at[range({shops})]: 0..2
        hard room[d in 0..2]: sum({needs}[s] * (at[s] == d) for s in range({shops})) <= {room}
        soft shut[d in 0..2] weight {rents}[d]: all(x != d for x in at)
        minimize fare[s in range({shops})]: {fares}[s][at[s]]"""

    def cost(at):
        fits = all(sum(n for n, x in zip(needs, at) if x == d) <= room for d in range(3))
        return fits and [sum(rents[d] for d in set(at)) + sum(row[x] for row, x in zip(fares, at))]

    return text, map(cost, product(range(3), repeat=shops))


def layout(rng, size=5):
    far, flow = ([[rng.randint(0, 9) for _ in range(size)] for _ in range(size)] for _ in range(2))
    text = f"""let ids = range({size})
        var at[ids]: ids
        hard: all_different(at)
        minimize way[a in ids, b in ids] weight {flow}[a][b] - 2: {far}[at[a]][at[b]]"""
    pairs = list(product(range(size), repeat=2))
    return text, (
        [sum((flow[a][b] - 2) * far[at[a]][at[b]] for a, b in pairs)] for at in permutations(range(size))
    )


def linear(rng):
    """Integer columns, with bounds and values that have literals, and rows that can be switched off."""

    def total():
        return " + ".join(
            f"({rng.randint(-3, 3)}) * {x}" for x in rng.sample(["a", "b", "c", "p", "(b == 3)"], 3)
        )

    hard = f"({total()} <= {rng.randint(0, 6)} or a >= 2)"
    costs = [
        f"5 * (not {total()} >= {rng.randint(0, 6)})",
        f"max(0, {total()})",
        total(),
        "3 * (c < 4)",
        "(a - 1) * (a - 1)",
        "2 * (c > 4)",
    ]
    text = "var a: -3..3\nvar b: [0, 3, 4]\nvar c: 2..6\nvar p: bool\n"
    text += f"hard: {hard}\n" + "".join(f"minimize: {cost}\n" for cost in costs)
    meaning = eval(f"lambda a, b, c, p: {hard} and [{' + '.join(costs)}]")
    return text, (meaning(*values) for values in product(range(-3, 4), (0, 3, 4), range(2, 7), (0, 1)))


MAKERS = (tour, depots, layout, linear, large_model, tight_model)


def searched(text, solve, work=inf):
    problem = dsl.read(text.encode(), "model.dsl", Switches(), None)
    source = ModelSource(problem)
    search = Search(source, Options())
    with suppress(Solved):
        run(search, lambda _: solve(search), work)
    if search.solution:
        cost, _, broken = problem.price(problem.values_for(search.values))
        assert not broken
        assert search.lower <= cost <= search.upper
    return search


def cases(make, seeds):
    for seed in seeds:
        text, costs = make(random.Random(seed))
        yield text, min(filter(None, costs), default=[None])[0]


def with_relaxation(search):
    search.parameters = search.parameters.changed([("relaxation", True)])
    engine("descent")(search)


@pytest.mark.parametrize(
    "make, solve",
    [*((make, engine("highs")) for make in MAKERS[1:4]), *((make, with_relaxation) for make in MAKERS)],
)
def test_the_linear_program_leads_to_the_optimum(make, solve, seeds):
    for text, best in cases(make, seeds(2 if make is layout else 25)):
        search = searched(text, solve)
        assert search.is_solved, text
        assert (search.solution and search.upper) == best, text


@pytest.mark.parametrize("make", MAKERS)
def test_annealing_alone_finds_the_optimum_of_small_models(make, seeds):
    for text, best in cases(make, seeds(12)):
        search = searched(text, engine("anneal"), 80_000)
        assert (search.solution and search.upper) == best, text


@pytest.mark.parametrize("make", MAKERS)
def test_neighbourhoods_grow_until_they_reach_the_optimum(make, seeds):
    """They start from the dearest solution, and no other engine runs."""

    def from_the_dearest_solution(search):
        search.offer_values(*max(search.source.solutions(), key=lambda solution: solution[1]))
        starts.append(search.upper)
        engine("lns")(search)

    improved = 0
    for text, best in cases(partial(make, size=5) if make is tour else make, seeds(6)):
        if best is not None:
            starts = []
            search = searched(text, from_the_dearest_solution, 3_000_000)
            assert (search.is_solved, search.upper) == (True, best), text
            improved += best < starts[0] and search.stats["neighbourhoods"] > 0
    assert improved


WIDE = """var x: -268435460..-268435456 var y: 268435456..268435460 var z: -1048580..-1048576
    let rest = x * y * z % 1000003 minimize: rest"""


@pytest.mark.parametrize("switches", [{}, {"anneal": False}])
def test_few_assignments_of_wide_numbers_are_all_tried(switches):
    ranges = range(-268435460, -268435455), range(268435456, 268435461), range(-1048580, -1048575)
    costs = sorted(x * y * z % 1000003 for x, y, z in product(*ranges))
    solver = gmaxsat.Solver(parsed(WIDE), set=switches)
    assert [result.cost for result in solver.solutions()] == costs
    assert solver.solve(assume=f"rest > {costs[0]}").cost == sorted(set(costs))[1]
    clash = gmaxsat.solve(parsed(f"{WIDE} hard a: rest > 9000 hard b: x < y hard c: rest * rest < 9000"))
    assert {rule.name for rule in clash.conflict} <= {"a", "c"} and len(clash.drop) == 1


def test_a_hint_may_need_literals_of_its_own():
    problem = parsed("var start[0..2]: 0..5000 hard: no_overlap(start, [9, 8, 7]) minimize: sum(start)")
    before = problem.formula.variables
    assert gmaxsat.solve(problem, hint={"start[1]": 400}, set={"anneal": False}).cost == 22
    assert problem.formula.variables > before


def test_a_tour_of_forty_places_is_proved():
    """On a convex curve the shortest tour follows the curve."""
    rng = random.Random(1)
    points = rng.sample([(x, x * x) for x in range(40)], 40)
    far = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    text = f"var next[0..39]: 0..39\nhard: circuit(next)\nminimize leg[i in 0..39]: {far}[i][next[i]]"
    result = gmaxsat.solve(parsed(text), jobs=1)
    assert (result.status, result.cost) == ("optimal", 2 * (39 + 39 * 39))


def crowded(rng):
    pairs = [rng.sample(range(40), 2) for _ in range(400)]
    return f"var slot[0..39]: 0..3\nsoft apart[(a, b) in {pairs}] weight 1 + a % 3: slot[a] != slot[b]"


def test_a_run_with_one_job_repeats():
    text, traces = crowded(random.Random(0)), [[], []]
    for trace in traces:

        def watched(search):
            search.on_progress = lambda: trace.append((search.lower, search.solution))
            solvers.run(search)

        assert searched(text, watched, 400_000).stats["moves"]
    assert traces[0] == traces[1]


def test_annealing_finds_the_optimum_of_small_formulas(seeds):
    for seed in seeds(60):
        rng = random.Random(seed)
        if seed % 2:
            formula = random_formula(rng)
            formula.new_variable()  # it may have none
            formula.weights = [weight % 1000 for weight in formula.weights]
            best = optimum(formula)
        else:
            formula = generate.maxcsp(4, 3, 80, 70, seed=seed).formula
            best = solved(formula)
        search = Search(formula, Options())
        if formula.rows.wide:
            continue
        run(search, engine("anneal"), 30_000)
        assert (search.best and search.upper) == best, seed


def test_a_flexible_shop_is_annealed_to_its_optimum():
    """Four jobs of two steps, each as long on either machine. Both are busy throughout in the best schedule."""
    text = """let steps = [(j, k) for j in 0..3 for k in 0..1]
        var start[steps]: 0..1000000
        var on[steps, 0..1]: bool
        let length(j, k, m) = 1000 * (1 + j) * on[j, k, m]
        let end(j, k) = start[j, k] + length(j, k, 0) + length(j, k, 1)
        hard one[(j, k) in steps]: count(on[j, k]) == 1
        hard order[j in 0..3]: end(j, 0) <= start[j, 1]
        hard machine[m in 0..1]: no_overlap(start, [length(j, k, m) for (j, k) in steps])
        minimize: max(end(j, 1) for j in 0..3)"""
    assert searched(text, engine("anneal"), 100_000).upper == 10_000


def test_asking_again_never_gives_a_dearer_answer():
    solver, costs = gmaxsat.Solver(parsed(crowded(random.Random(0))), jobs=1), []
    first = solver.solve(on_solution=lambda result: costs.append(result.cost) or len(costs) == 3)
    assert first.status == "feasible"
    assert solver.solve(on_solution=lambda result: True).cost <= first.cost


def test_solutions_that_a_stop_cuts_short_say_so():
    result = gmaxsat.solve(
        parsed(crowded(random.Random(0))), solutions=3, on_solution=lambda result: True, jobs=1
    )
    assert len(result.solutions) == 1
    assert "there may be more solutions" in result.warnings[0]


def test_an_easy_model_starts_no_portfolio():
    assert "moves" not in gmaxsat.solve(parsed("var x: 1..5\nminimize: abs(x - 3)"), jobs=1).stats


def test_the_relaxation_sees_that_a_square_is_convex():
    text = "var x[0..3]: 0..30\nhard: sum(x) == 42\nminimize [i in 0..3]: x[i] * x[i]"
    search = searched(text, engine("highs"))
    assert (search.lower, search.stats["ilp_nodes"] < 2) == (2 * 10 * 10 + 2 * 11 * 11, True)


@pytest.mark.parametrize("name", ["descent", "boosted", "cores"])
def test_an_engine_ends_where_only_a_search_shows_that_there_is_no_solution(name):
    text = """var x[range(5)]: 0..3
        hard apart[i in range(5), j in range(i)]: abs(x[i] - x[j]) >= 1
        minimize: 1000 * x[0] * x[1]"""
    search = searched(text, engine(name), 10**6)
    assert search.is_solved
    assert search.solution is None


def test_a_rounded_bound_counts_the_things_that_are_needed():
    """Each pack costs about 10,000, so a bound in fractions is thousands short."""
    for seed in range(5):
        rng = random.Random(seed)
        packs = [[rng.randint(0, 40) for _ in range(3)] for _ in range(30)]
        prices, needs = [10_000 + rng.randint(0, 9) for _ in packs], [rng.randint(300, 500) for _ in range(3)]
        rules = f"""var n[range(30)]: 0..500
            hard need[e in range(3)]: sum({packs}[p][e] * n[p] for p in range(30)) >= {needs}[e]
            minimize price[p in range(30)]: """
        fewest = gmaxsat.solve(parsed(f"{rules} n[p]"), solver="ilp").cost
        search = Search(ModelSource(parsed(f"{rules} {prices}[p] * n[p]")), Options())
        run(search, with_relaxation, 100_000)
        assert 10_000 * fewest <= search.lower <= search.upper < 10_010 * fewest, seed


def test_a_lookup_loses_its_cases_with_their_values():
    """Bounds alone would leave every index open here, since only inner values of the results go."""
    first, second = [0, 2, 4, 6, 9] * 40, [9, 7, 5, 3, 0] * 40
    text = f"var i: 0..199 var j: 0..199 hard: {first}[i] == {second}[j] hard: {first}[i] != 0 and {second}[j] != 9"
    result = gmaxsat.solve(parsed(text), solver="boosted")
    assert (result.status, result.stats["conflicts"]) == ("infeasible", 0)
