import inspect
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from itertools import islice

import numpy
import pytest

import gmaxsat
from gmaxsat import functions as f
from tests.support import EXAMPLES, parsed


def test_python_and_the_language_give_the_same_formula():
    text = """
    var p: bool  var x: -2..4  var s[1..3]: ["a", "b", "c"]  var n[i in 0..2]: 0..i + 2
    hard: all_different(s) or circuit(n)
    hard: p -> (x, n[0]) in [(1, 2), (3, 0)]
    hard: cumulative(n, [1, 2, 1], [1, 1, 1], 2) xor no_overlap(n, [1, 1, 1])
    soft weight 0.1 priority 1: s[1] not in ["a"] and (x * n[1] // 2 % 3 == 1 <-> not p)
    soft weight -2: n < [1, x, 2] or regular(s, [(0, "a", 0), (0, "b", 1)], 0, [1])
    soft weight 3: all([any([p, all_equal(n)]), n[x] > 0])
    minimize weight 2: max(abs(x), min(n)) + distinct(n) - [5, 1, 7][n[0]]
    maximize: count([p, x >= 2]) + sum(n) + (x if p else 1)
    """
    model = gmaxsat.Model()
    p, x = model.var("p"), model.var("x", range(-2, 5))
    s, n = (
        model.array("s", range(1, 4), domain=["a", "b", "c"]),
        model.array("n", range(3), domain=lambda i: range(i + 3)),
    )
    model.hard(f.all_different(s) | f.circuit(n))
    model.hard(p.implies(f.vector([x, n[0]]).is_in([(1, 2), (3, 0)])))
    model.hard(f.cumulative(n, [1, 2, 1], [1, 1, 1], 2) ^ f.no_overlap(n, numpy.ones(3)))
    model.soft(s[1].not_in(["a"]) & (x * n[1] // 2 % 3 == 1).iff(~p), weight=0.1, priority=1)
    model.soft((n < [1, x, 2]) | f.regular(s, [(0, "a", 0), (0, "b", 1)], 0, [1]), -2)
    model.soft([f.any([p, f.all_equal(n)]), n[x] > 0], 3)
    model.minimize(f.max(abs(x), f.min(n)) + f.distinct(n) - f.element([5, 1, 7], n[0]), 2)
    model.maximize(f.count([p, x >= 2]) + sum(n) + f.where(p, x, 1))
    ours, theirs = (vars(problem.formula) for problem in (model._problem, parsed(text)))
    for formula in (ours, theirs):
        formula.update(
            hard=list(formula["hard"]), soft=list(formula["soft"]), rows=list(formula["rows"]), names=None
        )
        formula["constraints"] = [posted._replace(line=None) for posted in formula["constraints"]]
    assert ours == theirs


def test_rules_remember_their_line_and_weights_stay_exact():
    model = gmaxsat.Model()
    x = model.var("x", range(3))
    line = inspect.currentframe().f_lineno + 1
    model.soft(x > 5, weight=0.1)
    model.soft(numpy.int64(2) * x < 0, weight=0.2, name="low")
    result = gmaxsat.solve(model)
    assert result.violated[0] == {"name": f"soft@{line}", "weight": Decimal("0.1"), "line": line}
    assert pickle.loads(pickle.dumps(result)).cost == Decimal("0.3")


@pytest.mark.parametrize(
    "mistake, advice",
    [
        (lambda m, x: 1 if x == 1 else 0, "implies"),
        (lambda m, x: 0 < x < 2, "chain"),
        (lambda m, x: x in [1, 2], "is_in"),
        (lambda m, x: [4, 5, 6][x], "element"),
        (lambda m, x: 2 / x, "//"),
        (lambda m, x: m.hard(x + 1), r"test_model.py:\d+: expected a condition"),
        (lambda m, x: m.var("x", bool), "repeated"),
        (lambda m, x: gmaxsat.solve(m, solver="oil"), "did you mean 'oll'"),
        (lambda m, x: gmaxsat.solve(m, set={"stratfy": 1}), "did you mean 'stratify'"),
        (lambda m, x: gmaxsat.solve(m, time_limit=-1), "0 or more"),
        (lambda m, x: gmaxsat.solve(42), "expected a file"),
    ],
)
def test_mistakes_say_what_to_write(mistake, advice):
    model = gmaxsat.Model()
    with pytest.raises(gmaxsat.Error, match=advice):
        mistake(model, model.var("x", range(3)))


@pytest.mark.parametrize("solver_name", ["auto", "bcd2"])
def test_adding_rules_and_changing_weights(solver_name):
    model = gmaxsat.read(EXAMPLES / "exams.dsl")
    solver, slot = gmaxsat.Solver(model, solver=solver_name), model["slot"]
    assert (solver.solve().cost, model["slots"]) == (7, 3)
    model.set_weight("free_last_slot", -1)
    assert solver.solve().cost == 1
    model.hard(slot["algebra"] != slot["drama"])
    model.minimize(model.var("extra", range(2, 5)) + slot["english"], name="more")
    assert solver.solve().cost == gmaxsat.solve(model, solver="bnb").cost == 5
    assert solver.solve(assume={"slot[english]": 3, "extra": 4}).cost > solver.solve().cost == 5
    assert {rule.name for rule in solver.solve(assume=["slot['drama'] > 3"]).conflict} == {
        "assume slot['drama'] > 3"
    }


def test_a_second_question_reuses_the_cores_of_the_first():
    """The last core closes the gap before it is kept, so it may be found again."""
    model = gmaxsat.Model()
    on = model.array("on", 30)
    model.hard(on[:-2] | on[1:-1] | on[2:])
    model.soft(~on)
    first = (solver := gmaxsat.Solver(model)).solve()
    again = solver.solve(assume={"on[0]": first.values["on[0]"]})
    assert (first.cost, again.cost) == (10, 10)
    assert again.stats["cores"] <= 1 and first.stats["cores"] >= 10


def test_a_formula_can_grow_too():
    formula = gmaxsat.GroupFormula()
    formula.add_group([[1], [2]], 3)
    solver = gmaxsat.Solver(formula)
    assert [solver.solve(assume=literals).cost for literals in ([], [-2], [])] == [0, 3, 0]
    formula.add_hard([-1, 3])
    formula.add_group([[-3]], 2)
    assert [result.cost for result in islice(solver.solutions(), 3)] == [2, 3, 3]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_callback_sees_better_solutions_and_can_stop(jobs):
    costs = []

    def watch(result):
        costs.append(result.cost)
        return len(costs) == 3

    result = gmaxsat.solve(gmaxsat.generate.maxcsp(40, 10, 50, 70), on_solution=watch, jobs=jobs)
    assert (result.status, result.stats["stopped_by"]) == ("feasible", "callback")
    assert costs == sorted(costs, reverse=True) and result.cost <= costs[-1]


def test_a_hint_is_the_first_solution_even_if_it_needs_repair():
    best = gmaxsat.solve(EXAMPLES / "exams.dsl")
    for hint in (best, best.values | {"slot[algebra]": 9, "gone": 1}, dict.fromkeys(best.values, 1)):
        seen = []
        assert gmaxsat.solve(EXAMPLES / "exams.dsl", hint=hint, on_solution=seen.append).cost == 7
        assert hint is not best or [result.values for result in seen] == [best.values]


def test_the_library_is_quiet_and_works_from_threads(capfd):
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)]
    instances = [gmaxsat.generate.maxcsp(14, 5, 100, 75, seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        costs = list(pool.map(lambda instance: gmaxsat.solve(instance, jobs=2).cost, instances))
    assert costs == [gmaxsat.solve(instance, solver="bnb").cost for instance in instances]
    assert capfd.readouterr() == ("", "")
    assert handlers == [
        signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
    ]


def test_a_variable_of_another_model_stands_for_its_namesake_or_is_refused(folder):
    path = folder("m.dsl", "var x: 1..5 var p: bool minimize: x + p")
    earlier = gmaxsat.read(path)
    assert gmaxsat.solve(path, assume=[earlier["x"] == 3, earlier["p"]]).cost == 4
    for name, domain in (("x", range(9)), ("p", [1, 2]), ("x", bool), ("q", bool)):
        stranger = gmaxsat.Model().var(name, domain)
        with pytest.raises(gmaxsat.Error, match=f"'{name}' belongs to another model"):
            gmaxsat.solve(path, assume=[stranger == 1])
    earlier.show("it", stranger)
    with pytest.raises(gmaxsat.Error, match="belongs to another model"):
        gmaxsat.solve(earlier)


def test_typos_are_reported_from_python():
    model = gmaxsat.Model()
    s = model.array("s", range(2), domain=["off", "late"])
    model.soft(f.vector(s) != "off")
    model.soft(f.vector(iter(s)).is_in([("off", "one")]))
    model.soft(f.regular(iter(s), [(0, "two", 0)], 0, [0]))
    model.minimize(f.element({"off": 1, "laet": 2}, s[0]))
    found = gmaxsat.solve(model, assume=[("s[0]", "three"), 's[1] == "four"']).warnings
    parts = ["as a whole", '"one"', '"two"', "'laet'", "assume: 's' can never be \"three", "assume: 's' can"]
    assert len(found) == len(parts) and all(part in text for part, text in zip(parts, found))


def test_a_class_serves_as_a_function_of_the_indices():
    model = gmaxsat.Model()
    model.maximize(f.sum(model.array("x", [2, 5], domain=range)))
    assert gmaxsat.solve(model).values == {"x[2]": 1, "x[5]": 4}


def test_a_type_is_no_list_of_values():
    model = gmaxsat.Model()
    for declare in (
        lambda: model.var("x", int),
        lambda: model.array("x", range(2), bool),
        lambda: model.array("x", range(2), domain=int),
    ):
        with pytest.raises(gmaxsat.Error, match="not the type"):
            declare()


def test_a_variable_stands_for_a_twin_that_is_declared_later():
    other, model = gmaxsat.Model(), gmaxsat.Model()
    z, cells = other.var("z", range(3)), other.array("a", range(2), domain=bool)
    model.hard(z >= 1)
    model.soft(z == 0, weight=5)
    model.hard(cells[1])
    own, flags = model.var("z", range(3)), model.array("a", range(2), domain=bool)
    model.minimize(own + flags[0] + flags[1])
    result = gmaxsat.solve(model)
    assert (result.cost, dict(result.values)) == (7, {"z": 1, "a[0]": False, "a[1]": True})
