"""Fronts, gaps and planning again."""

import random
from itertools import product
from operator import le
from pathlib import Path

import pytest

import gmaxsat
from tests.support import EXAMPLES, parsed

WARD = (EXAMPLES / "ward.dsl", "--data", EXAMPLES / "ward.xlsx")
CONDITIONS = (
    "x > y",
    "x + y == z",
    "p",
    "not p or z < 1",
    "x * y >= 2",
    "x != z",
    "y == 0 or p",
    "z < x < 2",
)
AMOUNTS = ("x", "y - z", "abs(x - z)", "max(x, y)", "x * z", "3 * p - y", "(x + z) % 3")


def random_aims(rng):
    """A model, and all its cost lists. Python reads these expressions as the language does."""
    hard = rng.sample(CONDITIONS, rng.randint(0, 2))
    levels = rng.sample(range(-1, 4), rng.randint(2, 4))
    rules = [
        (kind, rng.choice((1, 2, 5, 0.5, -1)), level, rng.choice(CONDITIONS if kind == "soft" else AMOUNTS))
        for level in levels
        for kind in rng.choices(("soft", "minimize", "maximize"), k=rng.randint(1, 2))
    ]
    lines = ["var x: -1..3 var y: 0..3 var z: [-2, 0, 1, 4] var p: bool", *(f"hard: {rule}" for rule in hard)]
    lines += [f"{kind} weight {weight} priority {level}: {body}" for kind, weight, level, body in rules]
    costs = {}
    for values in product(range(-1, 4), range(4), (-2, 0, 1, 4), (False, True)):
        names, cost = dict(zip("xyzp", values)), dict.fromkeys(sorted(levels, reverse=True), 0)
        for kind, weight, level, body in rules:
            value = eval(body, {}, names)
            cost[level] += weight * {"soft": not value, "minimize": value, "maximize": -value}[kind]
        if all(eval(rule, {}, names) for rule in hard):
            costs[values] = tuple(cost.values())
    return "\n".join(lines), costs


@pytest.mark.parametrize("part", range(2))
def test_fronts_against_brute_force(part, seeds):
    for seed in seeds(40):
        text, costs = random_aims(random.Random(f"{part} {seed}"))
        points = set(costs.values())
        front = [a for a in sorted(points) if not any(b != a and all(map(le, b, a)) for b in points)]
        result = gmaxsat.solve(parsed(text), pareto=True, jobs=1)
        assert ([tuple(x.cost) for x in result.solutions], result.front) == (front, "complete"), text
        assert [costs[tuple(x["values"].values())] for x in result.solutions] == front


def test_a_front_that_is_cut_short_says_so(folder, cli):
    folder("line.dsl", "var x: 0..1000000 minimize priority 1: x maximize: x")
    run = cli("line.dsl", "--pareto", "--time-limit", 1, "--json")
    assert run.json["front"] == "cut short" and "may have more points" in run.err


def test_a_gap_ends_the_run():
    instance = gmaxsat.generate.maxcsp(30, 8, 60, 60)
    result = gmaxsat.solve(instance, gap=1, jobs=1)
    assert (result.status, result.stats["stopped_by"]) == ("feasible", "gap")
    assert gmaxsat.solve(EXAMPLES / "exams.dsl", gap=0).status == "optimal"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_planning_again_changes_least(suffix, folder, cli):
    before = cli(*WARD, "-o", f"plan.{suffix}", "--json").json["values"]
    assert cli(*WARD, "--replan", f"plan.{suffix}", "--json").json["changes"] == []
    who = next(name for name in ("Ann", "Bo", "Cy", "Dee") if before[f"duty[{name},2026-03-04]"] != "off")
    folder("away.csv", f"Who;Day\n{who};4.3.2026\n")
    flags = ("--data", "away.csv", "--set", "dates=day-first", "--change-cost", 100, "--json")
    after = cli(*WARD, "--replan", f"plan.{suffix}", "-o", "after.json", *flags).json
    moved = [
        {"name": x, "from": old, "to": new} for x, old in before.items() if (new := after["values"][x]) != old
    ]
    assert after["status"] == "optimal" and after["changes"] == moved and 2 <= len(moved) <= 4
    assert after["cost"] // 100 == len(moved)
    assert cli("check", *WARD, *flags[:4], "after.json").code == 0


def test_an_answer_may_spell_its_dates_otherwise(folder, cli):
    model = folder("a.dsl", 'var x[["2026-03-05", "2026-03-06"]]: 0..3 minimize: sum(x)')
    folder("old.json", '{"status": "feasible", "values": {"x[5 Mar 2026]": 2, "x[06 Mar 2026]": 1}}')
    assert cli("check", model, "old.json").out.startswith("valid, cost 3")
    assert cli(model, "--replan", "old.json", "--change-cost", 9, "--json").json["cost"] == 3


def test_people_and_days_come_and_go():
    text = "param people param n var x[people, 1..n]: 0..n minimize[p in people, d in 1..n]: x[p, d]"
    earlier = {"x[a,1]": 1, "x[a,2]": 3, "x[gone,1]": 2, "x[a,3]": 1}
    result = gmaxsat.solve(parsed(text, data={"people": ["a", "new"], "n": 2}), replan=earlier, change_cost=5)
    assert dict(result.values) == {"x[a,1]": 1, "x[a,2]": 0, "x[new,1]": 0, "x[new,2]": 0}
    assert (result.cost, result.changes) == (6, [{"name": "x[a,2]", "from": 3, "to": 0}])


def test_broken_rules_are_in_the_users_words(cli):
    (rule,) = cli(*WARD, "--json").json["violated"]
    assert (rule["name"], rule["because"]) == ("avoids[2]", {"duty[Cy,2026-03-02]": "late"})
    assert rule["fields"] == {"Who": "Cy", "Day": "2026-03-02", "Avoid": "late", "Weight": 1}
    assert "Who Cy, Day 2026-03-02" in cli(*WARD).out
    shop = cli(EXAMPLES / "jobshop.dsl").out
    assert "\ncosts\n" in shop and "broken rules" not in shop


@pytest.mark.parametrize("file", ["plan.json", "plan.csv", "plan.xlsx", "plan.json.gz"])
def test_a_run_with_no_solution_keeps_an_earlier_plan(file, folder, cli):
    folder("a.dsl", "param least var x: 0..3 hard: x >= least minimize: x")
    for _ in range(2):
        assert cli("a.dsl", "-D", "least=9", "-o", file).err == ""
    assert not gmaxsat.check("a.dsl", file, data={"least": 1}).valid
    cli("a.dsl", "-D", "least=1", "-o", file)
    plan = Path(file).read_bytes()
    for options in (["--replan", file], ["--time-limit", 0]):
        run = cli("a.dsl", "-D", "least=9", "-o", file, "--json", *options)
        assert (
            run.code == 0 and f"{file} is kept" in run.err and f"{file} is kept" in run.json["warnings"][-1]
        )
    if not file.endswith("gz"):
        (result := gmaxsat.solve("a.dsl", data={"least": 9})).save(file)
        assert "is kept" in result.warnings[0]
    assert Path(file).read_bytes() == plan
