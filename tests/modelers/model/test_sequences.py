import json
import random
from itertools import pairwise, permutations

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

import gmaxsat
from gmaxsat import functions as f
from gmaxsat.core.runtime.parameters import Parameters
from tests import sequence_models
from tests.support import parsed

SMALL = """let way = [[0, 4, 1, 5], [1, 0, 4, 2], [4, 1, 0, 7], [3, 3, 3, 0]]
let places = [{"x": 0, "y": 0}, {"x": 1, "y": 2}, {"x": 3, "y": 1}, {"x": 2.5, "y": -1}]
var route[["red", "blue"]]: sequence(1..3)
let step(a, b) = way[a][b]
let opens(s) = 4 if s == 2 else 0
let begin = times(route, step, opens, 0)
hard served[s in 1..3]: any(s in r for r in route)
hard far: 3 in route["blue"]
hard short[v in ["red", "blue"]]: len(route[v]) <= 2
soft early weight 0.5: begin[1] <= 4
minimize driving[v in ["red", "blue"]]: sum(way[a][b] for (a, b) in legs(route[v], 0, 0))
show arrivals = [{"stop": s, "at": begin[s]} for s in route["red"]]
"""
BEST = {"route[red]": [2, 1], "route[blue]": [3]}


def on_a_line(stops, vans):
    """Each van can take as many as its share, so the best plan gives each a stretch of the line."""
    share = stops // vans
    text = f"""var route[range({vans})]: sequence(1..{stops})
    hard served[s in 1..{stops}]: any(s in r for r in route)
    hard full[v in range({vans})]: len(route[v]) <= {share}
    minimize driving[v in range({vans})]: sum(abs(a - b) for (a, b) in legs(route[v], 0, 0))"""
    return text, sum(2 * end for end in range(share, stops + 1, share))


def test_random_models_agree_with_brute_force(seeds):
    for seed in seeds(150):
        sequence_models.check(seed)


def test_an_answer_has_lists_and_names_no_hidden_variable():
    result = gmaxsat.solve(parsed(SMALL))
    assert (result.status, float(result.cost), result.values) == ("optimal", 11.5, BEST)
    assert result.shown == {"arrivals": [{"stop": 2, "at": 4}, {"stop": 1, "at": 5}]}
    assert result.violated[0].because == {"route[red]": [2, 1]}


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_saved_answer_is_checked_and_serves_as_a_hint(suffix, folder, cli):
    folder("m.dsl", SMALL + 'var tour: sequence(["a b", "=c"])\nhard: tour == ["=c", "a b"]')
    assert cli("m.dsl", "-o", f"plan.{suffix}").code == 0
    assert cli("check", "m.dsl", f"plan.{suffix}").out.startswith("valid, cost 11.5")
    assert "warnings" not in cli("m.dsl", "--hint", f"plan.{suffix}", "--json").json


@pytest.mark.parametrize(
    "red, blue, verdict",
    [
        ([None, "1", None], [2, 3], "valid, cost 16"),
        ([2, 1, 3], [3], "3 is in both route[red] and route[blue]"),
        ([2, 2], [3], "route[red] has 2 twice"),
        ([2, 9], [3], "route[red] cannot hold 9"),
        ([None, None], [3], "it breaks served[1]"),
    ],
)
def test_a_row_of_stops_is_edited_in_a_workbook(red, blue, verdict, folder, cli):
    cli(folder("m.dsl", SMALL), "-o", "plan.xlsx")
    header, *rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("route").to_python()
    assert rows == [["red", 2, 1, ""], ["blue", 3, "", ""]]
    with Workbook("plan.xlsx") as book:
        sheet = book.add_worksheet("route")
        for row, cells in enumerate((header, ["red", *red], ["blue", *blue])):
            sheet.write_row(row, 0, cells)
    assert verdict in cli("check", "m.dsl", "plan.xlsx").out


def test_a_converted_model_has_the_optimum_and_its_answer_is_read_back(folder, cli):
    folder("m.dsl", SMALL.replace("0.5", "1"))
    assert cli("convert", "m.dsl", "m.wcnf").code == 0
    folder("answer.txt", cli("m.wcnf").out)
    verdict = cli("check", "m.dsl", "answer.txt", "--map", "m.wcnf", "--json").json
    assert (verdict["valid"], verdict["cost"], verdict["decoded"]) == (True, 12, BEST)


def test_a_broken_rule_and_a_conflict_are_explained(folder, cli):
    answer = cli("explain", folder("m.dsl", SMALL), "early", "--json").json
    assert (answer["verdict"], answer["keeping"]["cost"]) == ("dearer", 14)
    result = gmaxsat.solve(parsed(SMALL), assume={"route[red]": [3]})
    assert {rule.name for rule in result.conflict} == {"far", "assume route[red] == [3]"}


def test_a_new_plan_keeps_the_stops_where_they_were():
    earlier = {"route[red]": [1], "route[blue]": [3, 7]}
    result = gmaxsat.solve(parsed(SMALL), replan=earlier, change_cost=100)
    assert result.values == {"route[red]": [1, 2], "route[blue]": [3]} or result.values["route[blue]"] == [
        3,
        2,
    ]
    assert "route[blue] cannot hold 7" in result.warnings[0]
    assert (
        "no route[Red] any more"
        in gmaxsat.solve(parsed(SMALL), replan={"route[Red]": [1], "route[blue]": [3]}).warnings[0]
    )
    assert result.cost < 100 and all(type(change["from"]) is list for change in result.changes)


def test_the_report_has_a_map_and_a_time_for_each_stop(folder, cli):
    cli(folder("m.dsl", SMALL), "--report", "r.html")
    with open("r.html") as page:
        html = page.read()
    assert html.count('class="route"') == 2 and 'class="map"' in html and "route, by begin" in html
    assert html.count("<title>1: route[red], at 5\nearly</title>") == 2 and "route.next" not in html


def test_python_says_the_same():
    rng, model = random.Random(1), gmaxsat.Model()
    way = [[rng.randint(1, 9) for _ in range(6)] for _ in range(6)]
    route = model.array("route", [0], domain=f.sequence(range(1, 6)))
    begin = f.times(route, lambda a, b: way[a][b], lambda stop: 0, 0)
    model.hard((f.length(route[0]) == 5) & route[0].contains(1))
    model.hard((f.owner(route, 2) == 0) & (f.position(route, 2) < f.position(route, 1)))
    model.minimize(f.sum(f.each(f.legs(route[0], 0, 0), lambda a, b: way[a][b])) + begin[3])
    model.soft(f.all(f.each(route[0], lambda stop: stop != 4)), 2)

    def cost(order):
        steps = [way[a][b] for a, b in pairwise([0, *order, 0])]
        return sum(steps) + sum(steps[: order.index(3) + 1]) + 2

    assert gmaxsat.solve(model).cost == min(
        cost(x) for x in permutations(range(1, 6)) if x.index(2) < x.index(1)
    )


@pytest.mark.parametrize("jobs, spawns", [(1, False), (2, False), (2, True)])
def test_long_sequences_are_solved_with_no_formula(jobs, spawns, monkeypatch):
    monkeypatch.setattr(Parameters, "spawns", spawns)
    monkeypatch.setattr("gmaxsat.modelers.model.ground_model.RuleCompiler", None)
    text, optimum = on_a_line(90, 5)
    result = gmaxsat.solve(parsed(text), jobs=jobs, on_solution=lambda x: x.cost <= optimum, time_limit=100)
    assert result.cost == optimum
    again = gmaxsat.Solver(parsed(text), jobs=jobs).solve(
        hint=result, assume=["len(route[0]) > 1"], on_solution=lambda _: True
    )
    assert again.cost == optimum


def test_routes_that_are_written_as_a_tour_get_the_same_moves():
    text = """let nodes = range(45)
    let place = [max(i - 4, 0) for i in nodes]
    var next[nodes]: nodes
    var load[i in nodes]: 0..8 * (i >= 5)
    hard: circuit(next)
    hard implied[i in nodes]: next[i] >= 5 -> load[next[i]] >= 1
    hard carried[i in nodes]: next[i] >= 5 -> load[next[i]] >= load[i] + 1
    minimize leg[i in nodes]: [abs(place[i] - x) for x in place][next[i]]"""
    optimum = on_a_line(40, 5)[1]
    assert (
        gmaxsat.solve(parsed(text), jobs=1, on_solution=lambda x: x.cost <= optimum, time_limit=100).cost
        == optimum
    )


@pytest.mark.parametrize(
    "text, message",
    [
        ("let x = sequence(1..3)", "declared by itself"),
        ("var r: sequence(3)", "from a constant list, not the number 3"),
        ("var r: sequence(range(1e9))", "at most 5,000 items"),
        ('var r: sequence([{"id": 1}])', "the rows' ids"),
        ("var r: sequence(1..3) hard [s in r]: s > 1", "'r' has no fixed length"),
        ("var r: sequence(1..3) hard: all_different(r)", "'r' has no fixed length"),
        ("var r: sequence(1..3) hard: r[-1] == 1", "a position from 0"),
        ("var r: sequence(1..3) hard: r == 1", "compared with a constant list"),
        ("var r: sequence(1..3) hard: r > 1", "the sequence 'r'"),
        ("var r: sequence(1..3) minimize: r", "the sequence 'r'"),
        ("var r: sequence(1..3) hard: r", "the sequence 'r'"),
        ("var r: sequence(1..3) hard: owner(r, 7) == 0", "the number 7 is none of the items of 'r'"),
        ("var r: sequence(1..3) hard: len(legs(r, 0)) > 0", "or with two constants"),
        ("var r: sequence(1..3) hard: sum(x for x in [s for s in r]) > 0", "join the two loops"),
        ("var r: sequence(1..3) let t = times(r, 1, 1, 0)", "the name of a function"),
        (
            "var r: sequence(1..3) var k: 0..1 let f(a, b) = k let g(a) = 0 let t = times(r, f, g, 0)",
            "constant numbers",
        ),
        ("var r: sequence(1..3) let f(a, b) = 1e18 let g(a) = 0 let t = times(r, f, g, 0)", "too large"),
        ("var r[0..1]: sequence(1..3) var k: 0..1 hard: 1 in r[k]", "a variable cannot pick a sequence"),
        ("var r[0..1]: sequence(1..3) hard: len(legs(r)) > 0", "takes one sequence"),
        ("var x: 0..1 hard: owner([x], 0) == 0", "takes a sequence, or an array of them"),
    ],
)
def test_a_slip_is_named(text, message):
    with pytest.raises(gmaxsat.Error) as raised:
        parsed(text)
    assert message in raised.value.message and raised.value.line == 1


def test_a_changeover_holds_between_any_two_tasks_and_not_only_neighbours():
    text = """var start[0..2]: 0..30
    hard: no_overlap(start, [2, 1, 2], [[0, 0, 9], [20, 0, 0], [20, 20, 0]])
    minimize: max(start)"""
    assert gmaxsat.solve(parsed(text)).cost == 11
    with pytest.raises(gmaxsat.Error, match="3 lists of 3 numbers"):
        parsed(text.replace("[20, 20, 0]", "[20]"))


@pytest.mark.parametrize(
    "rule, warning",
    [
        ('hard: "bakery" not in r', "'r' can never hold the string \"bakery\"; did you mean 'Bakery'?"),
        ("hard: 0 not in r", "'r' can never hold the number 0"),
        ('hard: r != ["Mill", "Mil"]', 'can never hold the string "Mil"'),
        ('hard: r[0] != "bakery"', 'can never be "bakery"'),
        ("minimize: max(len(s) for s in r)", "this cost forbids one"),
        ("minimize: max(len(s) for s in r) if len(r) > 0 else 0", None),
        ('hard: "Mill" in r and max(len(s) for s in r) < 9', None),
    ],
)
def test_a_likely_slip_gets_a_warning(rule, warning):
    warnings = parsed(f'var r: sequence(["Bakery", "Mill"]) {rule}').warnings
    assert [warning in text for text in warnings] == [True] if warning else not warnings


def test_a_list_may_be_typed_plainly_in_csv(folder, cli):
    folder("plan.csv", 'variable,value\nroute[red],"2, 1"\nroute[blue],3\n')
    assert cli("check", folder("m.dsl", SMALL), "plan.csv").out.startswith("valid, cost 11.5")


def test_long_sequences_with_no_solution_get_advice():
    text = on_a_line(90, 5)[0] + "\nhard: position(route, 1) * position(route, 2) == 97"
    result = gmaxsat.solve(parsed(text), time_limit=1)
    assert result.status == "unknown" and "make the doubtful rules soft" in result.warnings[0]


def test_long_sequences_are_shown_to_be_short_of_room():
    result = gmaxsat.solve(parsed(on_a_line(90, 5)[0] + "\nhard few: len(route[0]) < 9"), jobs=1)
    assert result.status == "infeasible" and result.shortage.need > result.shortage.allow


def test_the_new_words_are_still_free_as_names():
    text = "var sequence: 0..3 param legs = [2] let owner(a) = a + 1 let times = 2\n"
    assert (
        gmaxsat.solve(parsed(text + "hard: sequence == owner(legs[0]) minimize: times * sequence")).cost == 6
    )


def test_no_items_and_no_formula_of_any_size():
    assert gmaxsat.solve(parsed("var r[0..1]: sequence([]) maximize: len(r[0])")).values == {
        "r[0]": [],
        "r[1]": [],
    }
    with pytest.raises(gmaxsat.Error, match="max_ground_size"):
        gmaxsat.solve(parsed(on_a_line(600, 50)[0].replace("abs(a - b)", "a")), solver="oll")


def test_json_keeps_tuples_as_items(folder, cli):
    folder("m.dsl", 'var r: sequence([(1, "a"), (2, "b")])\nhard: r[0] == (2, "b") and len(r) == 2')
    folder("a.json", json.dumps(cli("m.dsl", "--json").json["values"]))
    assert cli("check", "m.dsl", "a.json").code == 0
