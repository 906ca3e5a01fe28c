"""The compiled grounder against Python's own loops, and what its index and its store must keep."""

import copy
import pickle
import random

import pytest

import gmaxsat
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.grammar.parser import parse_model
from gmaxsat.modelers.data.plain import Data
from gmaxsat.modelers.language.grounder import Grounder
from gmaxsat.modelers.model.ground_model import ModelProblem
from gmaxsat.modelers.model.model_source import ModelSource
from tests.looped_models import looped_model, python_cost
from tests.support import EXAMPLES, parsed


def test_random_loops_cost_what_pythons_do(seeds):
    for seed in seeds(300):
        rng = random.Random(seed)
        text, maker, rules = looped_model(rng)
        problem = parsed(text)
        for _ in range(4):
            values = {name: rng.choice(domain) for name, domain in problem.possible_values().items()}
            cost, _, broken = problem.price(values)
            assert (None if broken else cost) == python_cost(maker, rules, values), text


def spent_on(text):
    grounder = Grounder(ModelProblem(Switches()), Data())
    grounder.run(parse_model(text, Switches()))
    return grounder.budget.spent


@pytest.mark.parametrize(
    "rule",
    [
        "count(x[a, k] for (a, k) in rows if a == s) == 1",
        "any(x[a, k] for (a, k) in rows if k > 0 and s == a and k % 2 == s % 2)",
        "any(x[r] for r in rows if (r[0], r[1]) == (s, 1))",
        "any(x[a, k] for j in 0..1 for (a, k) in rows if a == s if k == j)",
        "count(x[s]) <= max(k for (a, k) in rows)",
    ],
)
def test_grouping_and_what_a_loop_does_not_change_grow_linearly(rule):
    start = (
        "let rows = [(s, k) for s in range({0}) for k in range(4)] var x[rows]: bool hard [s in range({0})]: "
    )
    small, large = (spent_on(start.format(size) + rule) for size in (500, 5000))
    assert large < 10.5 * small


@pytest.mark.parametrize(
    "items, wanted, found, warning",
    [
        ('["a", "Nurse", "b", "nurse"]', '["b", "b", "nurse"]', [[2], [2], [3]], "differ in letter case"),
        ("[1, true, 1.0, 2, 0.5]", "[2, 1, true, 0.5]", [[3], [0, 1, 2], [0, 1, 2], [4]], None),
        ('["9:00", "8:00", "09:00", "x"]', '["x", "9 AM", "9h"]', [[3], [0, 2], [0, 2]], None),
        ('["80%", "$1", 1, 0.8]', '[1, 0.8, "$1"]', [[1, 2], [0, 3], [1, 2]], None),
        (
            '["2026-03-02", "2026-03-03", "3 Mar 2026", 7]',
            '[7, 7, "2026-03-03 10:00"]',
            [[3], [3], []],
            "has a time",
        ),
        ("[[1, 2], 1..2, [2], 3]", "[3, (1, 2), 1..2]", [[3], [0, 1], [0, 1]], None),
    ],
)
def test_an_index_finds_and_warns_as_a_scan_does(items, wanted, found, warning):
    text = f"let xs = {items} show it = [[i for i in range(len(xs)) if xs[i] == w] for w in {wanted}]"
    result = gmaxsat.solve(parsed(text))
    assert result.shown["it"] == found
    assert any(warning in x for x in result.warnings) if warning else not result.warnings


def test_an_index_keeps_guards_and_errors():
    guarded = (
        "show it = [[k for k in 0..5 if d > 0 and 6 // (k + 1) == [2, 3, 1][d - 1]] for d in [1, 2, 0, 3]]"
    )
    assert gmaxsat.solve(parsed(guarded)).shown["it"] == [[2], [1], [], [3, 4, 5]]
    with pytest.raises(gmaxsat.Error, match=r":1:\d+: the index 3 is out of range"):
        parsed(guarded.replace("0, 3]", "4]"))


def test_names_are_made_when_asked_for_and_repeats_are_numbered():
    rules = 'soft a[i in -1..0, w in ["p,q", "p"]]: x soft b[w in ["p", "p"]]: x soft: x soft: x'
    result = gmaxsat.solve(parsed(f"var x: bool hard: not x {rules}"))
    names = ["a[-1,p,q]", "a[-1,p]", "a[0,p,q]", "a[0,p]", "b[p]", "b[p]#2", "soft@1", "soft@1#2"]
    assert [rule.name for rule in result.violated] == names
    with pytest.raises(gmaxsat.Error, match=r"there is a variable x\[a,b,c\] already"):
        parsed('var x[["a,b", "a"], ["c", "b,c"]]: bool')


def test_equal_expressions_are_one_node():
    once, often = (parsed(f"var x[0..2]: 0..9 soft [i in 1..{n}]: x[0] + x[1] < max(x)") for n in (1, 50))
    assert once.store.size == often.store.size


def test_decimals_priorities_and_wide_numbers_need_no_formula(monkeypatch):
    problem = parsed("var x: 0..9 soft weight 0.25 priority 1: x > 3 minimize weight 1e30: x * 0.5")
    monkeypatch.setattr("gmaxsat.modelers.model.ground_model.RuleCompiler", None)
    assert ModelSource(problem).least_cost == 0
    assert problem.source_cost(problem.price({"x": 3}).cost) == [0.25, 15 * 10**29]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_model_can_be_copied_and_pickled(clone):
    model = gmaxsat.Model()
    x, day = model.array("x", range(3), domain=range(4)), model.var("day", ["a", "b"])
    model.hard(gmaxsat.functions.all_different(x))
    model.minimize(gmaxsat.functions.max(x) * 2**70 + x[0] * x[1], name="top")
    model.show("first", gmaxsat.functions.where(day == "a", "p", "q"))
    cost, twin = gmaxsat.solve(model).cost, clone(model)
    twin.hard((twin["x"][0] == 3) & (twin["day"] == "b") & gmaxsat.functions.all_different(twin["x"]))
    result = gmaxsat.solve(twin)
    assert (cost, result.cost, result.shown) == (2 * 2**70, 3 * 2**70, {"first": "q"})
    assert gmaxsat.solve(model).cost == cost
    assert gmaxsat.solve(copy.deepcopy(gmaxsat.read(EXAMPLES / "jobshop.dsl"))).status == "optimal"


def test_an_answer_says_where_the_time_went():
    stats = gmaxsat.solve(EXAMPLES / "exams.dsl").stats
    assert list(stats["phases"]) == ["read", "ground", "compile", "search"]
    assert 0 < sum(stats["phases"].values()) <= stats["seconds"] + 0.01


@pytest.mark.parametrize("probe", ["s", "s if s < 900 else true"])
def test_the_making_of_an_index_is_not_projected_onto_later_rounds(probe):
    """The first rounds go through all 16,000 rows. If every round did, that would be 32 million."""
    text = f"""let rows = [(s, k) for s in range(2000) for k in range(8)]
        var x[rows]: bool
        hard one[s in range(2000)]: count(x[a, k] for (a, k) in rows if a == ({probe})) == 1"""
    assert len(parsed(text, max_ground_size=200_000).rules) == 2000
