"""The kernel against brute force, against other solvers, and under its own checker."""

import random
from collections import Counter
from itertools import pairwise, permutations, product

import pytest
from pysat.solvers import Solver

import gmaxsat
from benchmarks import schedules
from gmaxsat.core.constraints.propagators import ProductBounds
from gmaxsat.core.engines.core_guided.on_kernel import loaded
from gmaxsat.core.kernel.checking import MEANINGS, CheckedKernel
from gmaxsat.core.oracles.oracle import Oracle
from gmaxsat.core.runtime.errors import InternalError
from gmaxsat.core.runtime.options import SAT_BASED, Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search
from gmaxsat.reports.findings import origin_of
from tests import kernel_models
from tests.support import EXAMPLES, parsed


def test_random_models_in_checking_mode(seeds):
    verified = sum(map(kernel_models.check, seeds(600)), Counter())
    assert verified.keys() >= {*MEANINGS, "precedence", "limit"}


@pytest.mark.parametrize(
    "author, premises, conclusion",
    [
        ("precedence", [(2, 3)], (4, 6)),  # it is only 5
        ("limit", [(2, 3)], (5, -3)),  # it is 4 at most
        ("propagator", [(2, 2)], (4, 5)),  # it is only 4
    ],
)
def test_the_checker_refuses_a_step_that_is_one_too_strong(author, premises, conclusion):
    checked = CheckedKernel()
    x, y = checked.new_integer(0, 9), checked.new_integer(0, 9)
    checked.add_precedence(x, y, 2, 0)
    checked.add_limit([(2, x), (1, y)], 10, 0)
    checked.post(ProductBounds, (y, x, x), 0)
    checked.check(author, 0, premises, True, (conclusion[0], conclusion[1] - 1))
    with pytest.raises(InternalError, match="do not give"):
        checked.check(author, 0, premises, True, conclusion)


def test_the_checker_catches_a_wrong_explanation_of_each_propagator(monkeypatch):
    """Each true step is checked again with one premise left out. Some premises are redundant, but not all."""
    check, tried, caught = CheckedKernel.check, Counter(), Counter()

    def sabotaged(checked, author, number, premises, were_true, conclusion):
        check(checked, author, number, premises, were_true, conclusion)
        name = checked._posted[author][number][0] if author == "propagator" else author
        for at in range(len(premises) if caught[name] < 5 else 0):
            if premises[at][1] > checked.least(premises[at][0]):
                tried[name] += 1
                try:
                    check(checked, author, number, premises[:at] + premises[at + 1 :], True, conclusion)
                except InternalError:
                    caught[name] += 1

    monkeypatch.setattr(CheckedKernel, "check", sabotaged)
    for seed in range(2000):
        kernel_models.check(seed)
        if all(caught[name] >= 5 for name in (*MEANINGS, "precedence", "limit")):
            return
    pytest.fail(f"of {tried}, only {caught} were caught")


def test_growing_clauses_under_assumptions_against_cadical(seeds):
    cores = 0
    for seed in seeds(25):
        rng, oracle, size = random.Random(seed), Oracle("kernel"), 120
        oracle.variables = size

        def literals(count):
            return [rng.choice((x, -x)) for x in rng.sample(range(1, size + 1), count)]

        with Solver(name="cadical153") as peer:
            clauses, assumed = [], literals(8)
            for _ in range(25):
                for _ in range(rng.choice((0, 3)) if clauses else 440):
                    clauses.append(literals(3))
                    oracle.add_clause(clauses[-1])
                    peer.add_clause(clauses[-1])
                assumed = assumed[: rng.randint(0, 8)] + literals(rng.randint(0, 3))
                if rng.random() < 0.3:
                    oracle.implied(assumed)
                assert oracle.solve(assumed) == peer.solve(assumed)
                if peer.get_model():
                    model = oracle.model()
                    assert all(
                        any(model[abs(x)] == (x > 0) for x in c) for c in clauses + [[x] for x in assumed]
                    )
                else:
                    cores += 1
                    assert set(oracle.core()) <= set(assumed) and not peer.solve(oracle.core())
    assert cores > 50


def made_up(kind, seed, unit=1):
    rng, stretch = random.Random(seed), lambda length: (1 + length % 9) * unit
    return (
        schedules.shop(rng, stretch, 4, 4)
        if kind == "jobshop"
        else schedules.project(rng, stretch, 12, 3, 0.2)
    )


@pytest.mark.parametrize("kind", ["jobshop", "project"])
def test_schedules_cost_the_same_as_clauses_and_a_billion_times_as_long(kind, seeds):
    model = EXAMPLES / f"{kind}.dsl"
    for seed in seeds(4):
        cost = gmaxsat.solve(model, data=made_up(kind, seed), solver="lsu", set={"oracle": "cadical"}).cost
        assert gmaxsat.solve(model, data=made_up(kind, seed), jobs=1 + seed % 2).cost == cost
        assert gmaxsat.solve(model, data=made_up(kind, seed, 10**9)).cost == cost * 10**9


@pytest.mark.parametrize("solver", [*SAT_BASED, "boosted"])
def test_each_solver_takes_a_schedule_as_it_is(solver):
    result = gmaxsat.solve(EXAMPLES / "jobshop.dsl", data=made_up("jobshop", 1), solver=solver)
    assert any(note.startswith("kernel: the integers and") for note in origin_of(result).notes)
    assert (
        result.cost == gmaxsat.solve(EXAMPLES / "jobshop.dsl", data=made_up("jobshop", 1), solver="bnb").cost
    )


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    "rules, cost",
    [
        ("hard: x < y and y < z and z < x", None),  # a cycle of precedences
        ("hard: x + z < y and y < x", None),  # a cycle through a sum
        ("hard: 3 * x + z < 2 * y and 2 * y < 3 * x", None),  # bounds that crawl
        ("hard: 2 * x == 2 * y + 1", None),
        ("hard: x * x == 10000600009 minimize: x", 100003),
        ("hard: x * y == 1009 * 1013 and 1 < x < y minimize: y", 1013),
        ("hard: x * y >= 100 minimize: x + y", 20),  # past machine words
        ("hard: x + y <= 999999999999 and x <= 3 * y maximize: 2 * x + y", -1749999999998),
        (f"hard: x + y >= 5 minimize weight {2**70}: x minimize weight {2**70 + 1}: y", 5 * 2**70),
    ],
)
def test_wide_integers(rules, cost, jobs):
    declared = "".join(f"var {name}: 0..{10**12}\n" for name in "xyz")
    result = gmaxsat.solve(parsed(declared + rules), jobs=jobs, time_limit=60)
    assert (result.status, result.cost) == ("infeasible" if cost is None else "optimal", cost)


def test_cycles_through_sums_are_refused_and_checked(seeds):
    """Each of three jobs is before or after each other, with a gap that is a variable too."""
    cycles = 0
    for seed in seeds(30):
        rng = random.Random(seed)
        gaps = {pair: rng.randint(1, 9) for pair in permutations(range(3), 2)}
        text = f"var t[0..2]: 0..{10**9} var wait[0..2]: 0..{10**9} var first[0..2, 0..2]: bool\n"
        for (a, b), gap in gaps.items():
            scale = rng.randint(1, 3)
            text += f"hard: first[{a}, {b}] -> {scale} * (t[{a}] + {gap} - t[{b}]) + wait[{a}] <= 0\n"
            text += f"soft weight {gap}: first[{a}, {b}]\n"
        oracle = loaded(Search(parsed(text).formula, Options(switches=Switches({"check_kernel": True}))))
        authors, check = [], oracle.kernel.check
        oracle.kernel.check = lambda *step: (authors.append(step[0]), check(*step))
        for ring in permutations(range(3)):
            assert not oracle.solve([-oracle.breaks[list(gaps).index(x)] for x in pairwise((*ring, ring[0]))])
            assert oracle.solve([-oracle.breaks[list(gaps).index(x)] for x in pairwise(ring)])
        cycles += authors.count("cycle")
    assert cycles


def test_the_work_on_a_resource_bounds_the_end_with_no_search():
    """No task has a part that it must run in, so the profile says nothing."""
    text = """
    var start[0..19]: 0..22
    hard: cumulative([start[i] for i in 0..19], [3 for i in 0..19], [1 + i % 2 for i in 0..19], 3)
    """
    assert loaded(Search(parsed(text).formula, Options())).kernel.is_refuted
    assert gmaxsat.solve(parsed(text.replace("0..22", "0..27"))).status == "optimal"


def test_a_sum_of_squares_is_proved():
    text = """
    let sizes = [3, 5, 8, 13, 4, 9, 6, 7]
    var who[0..7]: 0..2
    let load(n) = sum(sizes[i] * (who[i] == n) for i in 0..7)
    minimize [n in 0..2]: load(n) * load(n)
    """
    sizes = [3, 5, 8, 13, 4, 9, 6, 7]
    costs = (
        sum(sum(s for s, w in zip(sizes, who) if w == n) ** 2 for n in range(3))
        for who in product(range(3), repeat=8)
    )
    assert gmaxsat.solve(parsed(text)).cost == min(costs)


def test_questions_about_a_wide_schedule():
    text = """
    let hour = 3600000000
    var start[0..2]: 0..100 * hour
    hard machine: no_overlap(start, [2 * hour, 3 * hour, 4 * hour])
    soft early[i in 0..2] weight i + 1: start[i] <= 3 * hour
    """
    solver = gmaxsat.Solver(parsed(text))
    assert solver.solve().cost == 1
    assert solver.solve(assume=["start[0] == 1"], hint=solver.solve()).cost == 2
    assert {rule.name for rule in solver.explain("early[0]").because} == {"machine", "early[1]", "early[2]"}
    clash = solver.solve(assume=["start[0] == 5", "start[1] == hour"])
    assert len(clash.conflict) == 3 and len(clash.drop) == 1
    first, second = gmaxsat.solve(parsed(text), solutions=2).solutions
    assert first.cost == second.cost == 1 and first.values != second.values


@pytest.mark.parametrize("tasks, has_pairs", [(40, True), (400, False)])
def test_many_tasks_on_one_machine_get_a_profile_and_no_pairs(tasks, has_pairs):
    text = f"var start[range({tasks})]: 0..2000 hard: no_overlap(start, [1 + i % 5 for i in range({tasks})])"
    oracle = loaded(Search(parsed(text).formula, Options(switches=Switches({"check_kernel": True}))))
    posted = oracle.kernel._posted
    assert [name for name, *_ in posted["propagator"]] == ["EdgeFinding" if has_pairs else "Timetable"]
    assert len(posted["precedence"]) == (tasks * (tasks - 1) if has_pairs else 0)
    assert gmaxsat.solve(parsed(f"{text} minimize: start[7]"), jobs=1).cost == 0


@pytest.mark.parametrize("values", ["0..3", "-3..0", "-2..3"])
@pytest.mark.parametrize("product", ["x * x", "-x * x", "x * -x", "-x * -x"])
def test_a_square_of_either_sign(product, values):
    sign = 1 - 2 * (product.count("-") % 2)
    model = parsed(f"var x: {values}\nmaximize: {sign} * ({product})")
    assert gmaxsat.solve(model, set={"oracle": "kernel", "check_kernel": True}).cost == -9
