"""Arrays of variables, judged by numpy on their values."""

import asyncio
import pickle
import random
import threading

import numpy as np
import pandas as pd
import pytest

import gmaxsat
from gmaxsat import functions as f
from gmaxsat.modelers.language.grounder import condition_on
from gmaxsat.modelers.model.meaning.wording import in_the_language
from tests.random_models import ASSIGNMENTS, DECLARATIONS, condition
from tests.support import EXAMPLES, parsed

C, V = np.arange(12).reshape(3, 4) - 5, np.array([2, 0, -1, 3])


@pytest.mark.parametrize(
    "text",
    [
        "x[:, 0]",
        "x[-1, ::-1][1]",
        "x[1:, [0, 3]]",
        "x[C > 0]",
        "x[..., None] * V",
        "x[:, 1:] - x[:, :-1]",
        "x.sum(axis=0) + V",
        "(x * C).sum() + (C * b).sum(axis=-1)",
        "(x * C)[1] * 2",
        "np.sum(x * 0.5, axis=1, keepdims=True) - x",
        "3 - x // 2 % 2 + abs(x - 2) ** 2",
        "x * x[0] + b",
        "-x.T.reshape(2, 6).max(axis=0) + x.min()",
        "(x >= V) & ~b | (C == x) ^ (x[0] != x)",
        "(V < x).any(axis=1) == b.all(axis=1)",
        "x @ V + (V[:3] @ x)[:3] + x[0] @ x[1]",
        "C.T @ x + x.T @ C + x.T @ b",
        "[1, 2, 3, 4] + x / 4",
        "sum(row for row in x) * len(x)",
    ],
)
def test_it_gives_what_numpy_gives(text):
    rng, model = np.random.default_rng(1), gmaxsat.Model()
    values = {"x": rng.integers(0, 5, (3, 4)), "b": rng.integers(0, 2, (3, 4)) > 0}
    arrays = {"x": model.array("x", 3, 4, domain=range(5)), "b": model.array("b", 3, 4)}
    for name, array in arrays.items():
        model.hard(array == values[name], name=name)
    expression, expected = eval(text, globals() | arrays), eval(text, globals() | values)
    found = gmaxsat.solve(model, jobs=1)[expression]
    assert expression.shape == np.shape(expected) and np.array_equal(found, expected)


def test_each_line_of_the_interface(capsys):
    result = gmaxsat.solve(EXAMPLES / "exams.dsl", data={"slots": 4}, time_limit=10)
    assert (result.status, result.cost, result.lower_bound, len(result.violated)) == ("optimal", 2, 2, 1)
    model = gmaxsat.Model()
    x, y = model.var("x", range(5)), model.var("y", range(5))
    model.hard(x + y == 4)
    model.soft(x > y + 2, weight=3, name="gap")
    assert gmaxsat.solve(model).values["x"] == 4

    on, needs, costs = model.array("on", 40, 28), np.arange(28) % 5, np.arange(1, 41)[:, None]
    assert (on.shape, on[:, 0].shape, on.sum(axis=1).shape) == ((40, 28), (40,), (40,))
    model.minimize((on * costs).sum())
    assert model.hard(on.sum(axis=0) >= needs, name="cover") == "cover"
    result = gmaxsat.solve(model)
    assert (result[x], result[x + y], result[on].dtype) == (4, 4, bool) and (
        result[on].sum(axis=0) == needs
    ).all()
    assert [rule.name for rule in gmaxsat.solve(model, assume=[~on[:, 1].any()]).conflict] == [
        "assume[1]",
        "cover[1]",
    ]
    model.remove("cover")
    assert gmaxsat.solve(model, stop=threading.Event(), on_progress=print).cost == 0
    assert "'seconds'" in capsys.readouterr().out
    assert asyncio.run(gmaxsat.solve_async(model)).cost == 0
    possible = gmaxsat.Solver(model).possible(assume={"x": 1})
    assert (possible["x"], possible["y"], possible["on[3,4]"]) == ([1], [3], [False, True])


def test_frames_are_matched_by_their_labels():
    model = gmaxsat.Model()
    on = model.array("on", ["ann", "bob"], ["Mon", "Tue"])
    costs = pd.DataFrame({"Tue": [1, 2.5], "Mon": [3, 4]}, index=["bob", "ann"])
    model.hard(on.sum(axis=0) >= pd.Series({"Tue": 2, "Mon": 1}), name="cover")
    model.minimize(costs * on, name="pay")
    result = gmaxsat.solve(model)
    assert {x.name: x.weight for x in result.violated} == {
        "pay[ann,Tue]": 2.5,
        "pay[bob,Mon]": 3,
        "pay[bob,Tue]": 1,
    }
    assert result[on[:, "Mon"] @ costs["Mon"]] == 3
    with pytest.raises(gmaxsat.Error, match="on the left"):
        costs["Mon"] @ on[:, "Mon"]
    with pytest.raises(gmaxsat.Error, match="no 'ann'; did you mean 'Ann'"):
        on * costs.rename(index={"ann": "Ann"})


def test_arrays_over_lists_stay_lists_too():
    model = gmaxsat.Model()
    a, b = (model.array(name, range(2), range(2), domain=range(8)) for name in "ab")
    model.hard(f.all_different(a + b))
    model.hard(a > b)
    model.hard(b[:, 1] >= 6)
    model.minimize(sum(a) + len(b))
    result = gmaxsat.solve(model)
    assert result.cost == (4 + 0 + 1 + 2) + 4 and result[a].shape == (2, 2)
    assert [text[:3] for text in result.warnings] == ["'+'", "'>'"]


def test_variables_as_indices_weights_and_other_functions():
    model = gmaxsat.Model()
    x, at = model.array("x", 3, domain=range(3)), model.var("at", range(3))
    model.hard(f.all_different(x))
    model.hard([x[at] == 2, x[1:].is_in([0, 1])])
    model.soft(x == 0, weight=[5, 1, 2], name="zero")
    result = gmaxsat.solve(model)
    assert (result.cost, result[at], result["x"].tolist(), result["x[2]"]) == (6, 0, [2, 1, 0], 0)
    assert result[f.where(x > 0, f.element([7, 8, 9], x), f.max(x, 4))].tolist() == [9, 8, 4]
    assert pickle.loads(pickle.dumps(result))[x * 2].tolist() == [4, 2, 0]
    with pytest.raises(gmaxsat.Error, match="no value for the variable 'late'"):
        result[model.var("late") + 1]


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda m, x: x + np.ones(3), "do not broadcast"),
        (lambda m, x: x[2, 0], "shape"),
        (lambda m, x: x[0, 0, 0], "takes 2 indices"),
        (lambda m, x: x.sum(axis=2), "no axis 2"),
        (lambda m, x: x @ [1, 2, 3], "cannot multiply"),
        (lambda m, x: m.hard(x + 2), "expected a condition"),
        (lambda m, x: m.remove("x"), "no rule 'x'"),
        (lambda m, x: m.array("y", -1), "negative"),
    ],
)
def test_refusals(make, message):
    model = gmaxsat.Model()
    with pytest.raises(gmaxsat.Error, match=message):
        make(model, model.array("x", 2, 2))


def test_a_solver_follows_rules_that_are_removed():
    model = gmaxsat.Model()
    x = model.var("x", range(9))
    model.minimize(x, name="low")
    names = [model.hard(x >= least, name="floor") for least in (7, 5, 3)]
    solver, costs = gmaxsat.Solver(model), []
    for name in names:
        costs.append(solver.solve().cost)
        model.remove(name)
    assert [*costs, solver.solve().cost] == [7, 5, 3, 0] and model.hard(x >= 1, name="floor") == "floor"
    again = solver.solve(replan={"x": 4}, change_cost=10)
    assert (again.cost, again.changes, solver.solve().cost) == (4, [], 1)


def test_a_sparse_array_is_a_long_frame_and_a_pair_is_two_values():
    model = gmaxsat.Model()
    edges = model.array("e", [(1, 2), (2, 3), (1, 3)], domain=(0, 10))
    model.maximize((edges * [1, -1, 1]).sum() + edges[1, :].sum())
    result = gmaxsat.solve(model)
    assert result.to_frame("e")["e"].to_dict() == result[edges] == {(1, 2): 10, (2, 3): 0, (1, 3): 10}
    assert "just the two values" in result.warnings[0]


def test_expressions_print_in_the_language():
    model = gmaxsat.Model()
    x, duty = model.var("x", range(5)), model.array("duty", ["ann"], 2, domain=["off", "late"])
    assert str((2 * x - 1 <= 4) | (duty["ann", 1] != "off")) == 'x <= 2 or duty["ann", 1] != "off"'
    assert (
        repr(f.min(x, 3 * (duty[:, 0] == "late")[:].sum()) / 2)
        == '0.5 * min(3 * (duty["ann", 0] == "late"), x)'
    )


def test_what_is_printed_means_the_same(seeds):
    model = parsed(DECLARATIONS)
    for seed in seeds(300):
        rng = random.Random(seed)
        text, holds = condition(rng, rng.randint(1, 2))
        printed = in_the_language(condition_on(model, text))
        again = condition_on(model, printed)
        for values in rng.sample(ASSIGNMENTS, 25):
            assert model.evaluation(values)(again) == bool(holds(values)), (text, printed)


def test_a_whole_array_is_an_answer_or_an_assumption():
    model, plan = gmaxsat.Model(), np.array([[0, 3, 1], [2, 0, 0]])
    x = model.array("x", 2, 3, domain=range(4))
    model.minimize(x)
    assert gmaxsat.check(model, {"x": plan}).cost == 6
    assert gmaxsat.check(model, {"x": {0: {1: 3}, (1, 0): 2}}, partial=True).cost == 5
    for assume in ({"x": plan}, [x == plan], {x: plan}):
        assert gmaxsat.solve(model, assume=assume)[x].tolist() == plan.tolist()
    assert gmaxsat.solve(model, assume={x[0, 1]: 2}).cost == 2
    assert gmaxsat.solve(model, replan={"x": plan}, change_cost=2.5)[x].tolist() == [[0, 0, 1], [2, 0, 0]]
    with pytest.raises(gmaxsat.Error, match="'x' has 6 variables, but 3 values"):
        gmaxsat.solve(model, hint={"x": plan[0]})


def test_a_shape_in_brackets_gets_a_warning():
    model = gmaxsat.Model()
    model.array("y", (2, 3))
    result = gmaxsat.solve(model)
    assert "for a shape, leave the brackets out" in result.warnings[0]
    assert result.stats.phases.search <= result.stats.seconds
