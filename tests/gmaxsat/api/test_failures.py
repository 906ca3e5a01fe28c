"""What a run says when it has no solution, and what can be asked without a proof."""

import json
import random
from pathlib import Path

import pytest

import gmaxsat
from gmaxsat.core.runtime.phases import groundings_so_far
from gmaxsat.modelers.language.grounder import condition_on
from gmaxsat.modelers.model.shortages import shortage_among
from tests.random_models import ASSIGNMENTS, DECLARATIONS, DOMAINS, condition, random_model
from tests.support import parsed

WARD = """param demand = [{"day": d, "shift": s, "need": 2} for d in 1..7 for s in ["early", "late"]]
var duty[1..6, 1..7]: ["early", "late", "off"]
hard cover[r in demand]: count(duty[n, r.day] == r.shift for n in 1..6) >= r.need
hard contract[n in 1..6]: count(duty[n, d] != "off" for d in 1..7) <= 4
hard rest[n in 1..6, d in 1..6]: duty[n, d] == "late" -> duty[n, d + 1] != "early"
"""
# No counting shows that these queens attack each other, and no search proves it soon.
QUEENS = """var colour[0..9, 0..9]: 1..10
hard apart[a in 0..99, b in 0..99 if a < b and (a // 10 == b // 10 or a % 10 == b % 10
    or abs(a // 10 - b // 10) == abs(a % 10 - b % 10))]: colour[a // 10, a % 10] != colour[b // 10, b % 10]
"""


@pytest.mark.parametrize(
    "text, words",
    [
        (
            WARD,
            "14 rules of 'cover' (line 3) need 28 in all, and 6 rules of 'contract' (line 4) allow only 24",
        ),
        (
            "var at[1..5]: 0..1 hard full[b in 0..1]: sum(i * (at[i] == b) for i in 1..5) <= 7",
            "the variables' own domains need 15 in all, and 2 rules of 'full' (line 1) allow only 14",
        ),
        (
            "var x[1..3]: 0..9 hard a: sum(x) >= 12 hard b[i in 1..2]: x[i] + x[3] <= 5",
            "'a' (line 1) needs 12 in all, and 2 rules of 'b' (line 1) allow only 10",
        ),
    ],
)
def test_a_shortage_is_stated_as_one(text, words):
    result = gmaxsat.solve(parsed(text), jobs=1)
    assert (result.status, result.shortage.text) == ("infeasible", words)


def test_a_shortage_is_a_proof(seeds):
    names, found = ["p", "q", "x", "y", "a[0]", "(s == 'red')", "(s != 'blue')", "(y == 0)", "(x == 1)"], 0
    model = parsed(DECLARATIONS)
    evaluations = list(map(model.evaluation, ASSIGNMENTS))
    for seed in seeds(150):
        rng = random.Random(seed)
        sums = [" + ".join(f"{rng.randint(-2, 2)} * {x}" for x in rng.sample(names, 3)) for _ in range(5)]
        rules = [
            condition_on(model, f"{x} {rng.choice(['<=', '>=', '=='])} {rng.randint(-1, 2)}") for x in sums
        ]
        if shortage := shortage_among(rules):
            found, own = found + 1, [rules[at] for at in shortage.needing + shortage.allowing]
            assert shortage.need > shortage.allow and not any(all(map(x, own)) for x in evaluations), sums
    assert found > 10


def test_a_conflict_has_its_records_by_statement(folder, cli):
    run = cli(folder("ward.dsl", WARD), "--jobs", 1)
    assert (
        "a shortage: 14 rules" in run.out
        and "  cover (1" in run.out
        and "day 2, shift late, need 2" in run.out
    )
    result = gmaxsat.solve("ward.dsl", jobs=1)
    assert all(rule.fields["need"] == 2 for rule in result.conflict if rule.line == 3)


def test_the_nearest_plan_of_an_infeasible_model_breaks_the_fewest(seeds):
    for seed in seeds(30):
        rng = random.Random(seed)
        rules = {f"r{number}": condition(rng, 1) for number in range(8)}
        result = gmaxsat.solve(
            parsed(DECLARATIONS + "".join(f"hard {n}: {r[0]}\n" for n, r in rules.items())), jobs=1
        )
        assert bool(result.nearest) == (result.status == "infeasible")
        if result.nearest:
            broken = [name for name, (_, holds) in rules.items() if not holds(result.nearest["values"])]
            assert [rule.name for rule in result.nearest.broken] == broken and not result.values
            assert len(broken) == min(sum(not holds(x) for _, holds in rules.values()) for x in ASSIGNMENTS)


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_the_nearest_plan_is_never_taken_for_a_solution(suffix, folder, cli):
    model, plan = folder("m.dsl", "param n = 1 var x: 0..3 hard a: x >= n hard b: x <= 1"), f"plan.{suffix}"
    cli(model, "-D", "n=2", "-o", plan)
    assert "no solution" in cli("check", model, plan).err
    cli(model, "-o", plan)
    before = Path(plan).read_bytes()
    assert (
        "is kept as it was" in cli(model, "-D", "n=2", "-o", plan).err and Path(plan).read_bytes() == before
    )


def test_a_run_with_nothing_says_where_its_time_went(folder, cli):
    run = cli(folder("queens.dsl", QUEENS), "--time-limit", 3, "--json", "--profile")
    nearest = run.json["nearest"]
    assert run.json["status"] == "unknown" and "the costliest statement is 'apart' (line 2)" in run.err
    assert gmaxsat.check("queens.dsl", nearest["values"]).broken == nearest["broken"] != []
    colour, apart = run.json["stats"]["profile"]
    assert (colour["bindings"], apart["bindings"], apart["broken"], apart["conflicts"]) == (100, 1470, 1, 1)
    assert "  apart      2     1,470" in run.err


def test_a_run_that_ends_while_it_grounds_names_the_statement(folder):
    class InGrounding:
        def is_set(self):
            return any(x.name == "quick" for x in groundings_so_far())

    text = "var x[1..900]: bool\nhard quick: x[1]\nhard slow[i in 1..900, j in 1..900]: x[i] or x[j]"
    result = gmaxsat.solve(folder("slow.dsl", text), stop=InGrounding())
    assert result.status == "unknown" and "the costliest statement is 'slow' (line 3)" in result.warnings[0]


def test_the_way_to_keep_a_rule_from_any_plan_is_the_cheapest(seeds):
    asked = 0
    for seed in seeds(40):
        rng = random.Random(f"from {seed}")
        text, cost = random_model(rng)
        wish, holds = condition(rng, 1)
        if not (plans := [x for x in ASSIGNMENTS if cost(x) and not holds(x)]):
            continue
        solver = gmaxsat.Solver(parsed(f"{text}\nsoft wish weight 0: {wish}"), jobs=1)
        answer, asked = solver.explain("wish", answer=(plan := rng.choice(plans)), time_limit=60), asked + 1
        ways = [x for x in ASSIGNMENTS if cost(x) and holds(x)]
        assert (answer.verdict == "impossible") == (not ways)
        if ways:
            best = min(ways, key=lambda x: (cost(x), sum(x[name] != plan[name] for name in x)))
            assert cost(answer.keeping["values"]) == cost(best) and holds(answer.keeping["values"])
            assert len(answer.keeping.changes) == sum(best[name] != plan[name] for name in plan)
            assert (
                answer.verdict
                == {-1: "cheaper", 0: "tie", 1: "dearer"}[
                    (cost(best) > cost(plan)) - (cost(best) < cost(plan))
                ]
            )
    assert asked > 10


def test_explaining_from_a_file(folder, cli):
    model = folder("m.dsl", "var x: 0..5 hard low: x < 5 soft high weight 2: x > 2 minimize m: x")
    run = cli("explain", model, "high", "--from", folder("plan.json", '{"x": 1}'))
    assert "high can be kept at this plan's cost of 3" in run.out and "x  1  ->  3" in run.out
    assert "it breaks low" in cli("explain", model, "high", "--from", folder("bad.json", '{"x": 5}')).err


def test_a_partial_answer_is_judged_on_the_rules_that_it_decides(seeds):
    for seed in seeds(60):
        rng = random.Random(seed)
        rules = {f"r{number}": condition(rng, 1) for number in range(5)}
        text = DECLARATIONS + "".join(f"soft {name}: {rule[0]}\n" for name, rule in rules.items())
        given = {name: rng.choice(DOMAINS[name]) for name in rng.sample(sorted(DOMAINS), rng.randint(1, 7))}
        whole = [x for x in ASSIGNMENTS if given.items() <= x.items()]
        found = {rule.name for rule in gmaxsat.check(parsed(text), given, partial=True).violated}
        for name, (_, holds) in rules.items():
            if any(map(holds, ASSIGNMENTS)):
                assert (name in found) == (not any(map(holds, whole))), (rules[name][0], given)


def test_checking_a_few_values(folder, cli):
    model = folder("ward.dsl", WARD)
    run = cli(
        "check",
        model,
        folder("few.json", json.dumps({"duty[1,1]": "late", "duty[1,2]": "early"})),
        "--partial",
    )
    assert run.code == 1 and "it breaks rest[1,1] (line 5)" in run.out and "not decided" in run.out
    run = cli("check", model, folder("few.json", json.dumps({"duty[1,1]": "off"})), "--partial")
    assert (run.code, run.out) == (0, "valid, cost 0 so far; 55 rules are not decided\n")
    assert "did you mean" in cli("check", model, folder("few.json", '{"duty[1,8]": "off"}'), "--partial").out
