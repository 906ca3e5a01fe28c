import pickle
import re
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import gmaxsat
from tests.support import parsed

WEEK = """param courses = [{"id": 1, "subject": "=Art", "class": "7A"}, {"id": 2, "subject": "<b>", "class": "7,B"}]
var meets[1..2, ["Mon", "Tue"], 1..2]: bool
hard [c in 1..2, d in ["Mon", "Tue"], p in 1..2]: meets[c, d, p] == (c == p and d == "Mon")
let subjects(k, d, p) = [c.subject for c in courses if c.class == k and meets[c.id, d, p]]
show meets[k in ["7A", "7,B"], p in 1..2, d in ["Mon", "Tue"]] = subjects(k, d, p)
show lessons = [{"subject": c.subject, "at": [p for p in 1..2 if meets[c.id, "Mon", p]]} for c in courses]
show square = [[1, 2], [3, 4]]
show total = count(meets)
"""


def test_a_view_is_worked_out_from_the_solution():
    shown = gmaxsat.solve(parsed(WEEK)).shown
    filled = {key: value for key, value in shown.items() if key.startswith("meets[") and value}
    assert filled == {"meets[7A,1,Mon]": ["=Art"], "meets[7,B,2,Mon]": ["<b>"]} and len(shown) == 8 + 3
    assert shown["lessons"] == [{"subject": "=Art", "at": [1]}, {"subject": "<b>", "at": [2]}]


@pytest.mark.parametrize(
    "view, expected",
    [
        ("[i for i in range(x) if i != y]", [0, 2]),
        ("sorted([x, y, 2])", [1, 2, 3]),
        ("str(x) + '/' + str(round(x / (y + 1)))", "3/2"),
        ("[0] + r + r[1:]", [0, 2, 1, 1]),
        ("[(a, b, position(r, b)) for (a, b) in legs(r, 9, 1) if b < x]", [[9, 2, 0], [2, 1, 1], [1, 1, 1]]),
        ("{str(k): both[k] for k in 0..1 if both[k] > 2}", {"0": 3}),
    ],
)
def test_a_view_may_take_variables_where_a_rule_needs_constants(view, expected):
    text = "var x: 0..5 var y: 0..5 var r: sequence(1..2) let both = [x, y] hard: x == 3 and y == 1 and r == [2, 1]"
    result = gmaxsat.solve(parsed(f"{text} show it = {view}"))
    assert (result.shown, result.warnings) == ({"it": expected}, [])


def test_a_mistyped_field_is_refused_before_the_search():
    with pytest.raises(gmaxsat.Error, match="did you mean 'subject'"):
        parsed(WEEK + "show a = [c.subjct for c in courses if meets[c.id, 'Tue', 1]]")


def test_a_view_that_fails_does_not_lose_the_solution():
    result = gmaxsat.solve(parsed("var x: 0..3 minimize: x\nshow share = 6 / x show x = x"))
    assert result.shown == {"x": 0} and result.warnings == [
        "'show share' is left out: line 2: this divides by zero"
    ]


def test_views_come_first_and_are_no_json(folder, cli):
    run = cli(folder("week.dsl", WEEK), "-o", "plan.xlsx", "--report", "plan.html")
    assert "meets: 7,B\n     Mon  Tue\n  1\n  2  <b>\n" in run.out and "  =Art     1\n" in run.out
    assert run.out.index("square\n  1  2\n") < run.out.index("\nmeets\n") and not re.search(
        r'[{"]|\[\]', run.out
    )
    page = Path("plan.html").read_text("utf-8")
    assert (
        page.index("<caption>meets: 7A") < page.index("Variables") and "<b>" not in page.split("Encodings")[0]
    )
    book = CalamineWorkbook.from_path("plan.xlsx")
    assert book.sheet_names[:4] == ["meets (shown)", "lessons", "square", "meets"]
    assert book.get_sheet_by_index(0).to_python()[1:3] == [["", "Mon", "Tue"], ["1", "=Art", ""]]
    assert cli("check", "week.dsl", "plan.xlsx").code == 0


def test_a_pickled_result_keeps_its_grids():
    assert "<caption>meets: 7,B" in pickle.loads(pickle.dumps(gmaxsat.solve(parsed(WEEK))))._repr_html_()


def test_views_from_python():
    model = gmaxsat.Model()
    on = model.array("on", 2, 3)
    model.hard(on == [[1, 0, 1], [0, 0, 1]])
    model.show("who", lambda solution, day: [p for p in range(2) if solution[on[p, day]]], 3)
    model.show("load", on.sum(axis=1))
    assert gmaxsat.solve(model).shown == {
        "who[0]": [0],
        "who[1]": [],
        "who[2]": [0, 1],
        "load[0]": 2,
        "load[1]": 1,
    }


PLAN = "param w = 2 var x[1..3]: 0..2 soft low[i in 1..3] weight w: x[i] == 0 maximize high: x[1] show sum = sum(x)"


def test_two_answers_are_compared(folder, cli):
    model = folder("plan.dsl", PLAN)
    cli(model, "-D", "w=3", "-o", "a.json")
    cli(model, "-D", "w=1", "-o", "b.xlsx")
    found = cli("diff", model, "a.json", "b.xlsx", "-D", "w=3", "--json").json
    assert found["cost"] == {"from": 0, "to": 1} and found["changes"] == [
        {"name": "x[1]", "from": 0, "to": 2}
    ]
    assert [(x["name"], x["from"], x["to"]) for x in found["statements"]] == [("low", 0, 3), ("high", 0, -2)]
    assert found["shown"] == [{"name": "sum", "from": 0, "to": 2}]
    assert "low        0     3   +3" in cli("diff", model, "a.json", "b.xlsx", "-D", "w=3").out
    assert "no values differ" in cli("diff", model, "a.json", "a.json").out


def test_an_answer_of_other_data_is_taken_at_its_word():
    other = gmaxsat.solve(parsed(PLAN.replace("1..3", "1..4"), data={"w": 1}))
    found = gmaxsat.diff(parsed(PLAN), {"x[1]": 0, "x[2]": 0, "x[3]": 0}, other)
    assert found.cost.to == -1 and {"name": "x[4]", "from": None, "to": 0} in found.changes
    assert (
        "there is no variable x[4]" in found.notes[0] and {x.name: x.to for x in found.statements}["low"] == 1
    )


GATES = """param flights = [{"flight": "EK1", "size": "wide"}, {"flight": "BA3", "size": "narrow"}]
param gates = [{"size": "narrow", "id": "A2"}]
var x: bool hard: x
soft fit[f in flights, g in gates]: not x
"""


def test_records_head_their_rows_and_columns_by_name(folder, cli):
    model = folder("m.dsl", GATES + "show at[f in flights, g in gates] = f.size == g.size")
    assert "at\n       A2\n  EK1  false\n  BA3  true\n" in cli(model).out
    assert list(cli(model, "--json").json["shown"]) == ["at[0,0]", "at[1,0]"]
    twins = folder("m.dsl", "show n[r in [{'a': 'x', 'b': 5}, {'a': 'x', 'b': 6}]] = r.b")
    assert "n\n  0  5\n  1  6\n" in cli(twins).out


def test_two_records_keep_their_own_fields():
    fields = gmaxsat.solve(parsed(GATES)).violated[0].fields
    assert fields == {"flight": "EK1", "size": "wide", "size (2)": "narrow", "id": "A2"}


def test_a_rule_is_suggested_by_its_records_name(folder, cli):
    assert "did you mean 'fit[1,0]'?" in cli("explain", folder("m.dsl", GATES), "fit[BA3,A2]").err
    assert "did you mean" not in cli("explain", "m.dsl", "fit[BA1,0]").err


def test_a_cell_that_fails_leaves_the_others():
    view = "show v[i in 0..2] = max(k for k in 1..3 if k <= x + i)"
    result = gmaxsat.solve(parsed(f"var x: 0..3 minimize: x {view}"))
    assert result.shown == {"v[0]": None, "v[1]": 1, "v[2]": 2}
    assert [warning.partition(":")[0] for warning in result.warnings] == ["'show v[0]' is left empty"]
