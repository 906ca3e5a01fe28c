import random
from fractions import Fraction

import gmaxsat
from tests.random_models import ASSIGNMENTS, DECLARATIONS, condition
from tests.support import EXAMPLES, parsed


def test_explanations_against_brute_force(seeds):
    verdicts = set()
    for seed in seeds(25):
        rng = random.Random(seed)
        rules = {
            f"r{number}": (*condition(rng, 1), rng.randint(1, 3) if number else None) for number in range(8)
        }
        text = "".join(
            f"soft {name} weight {w}: {body}\n" if w else f"hard {name}: {body}\n"
            for name, (body, _, w) in rules.items()
        )
        kept = {
            frozenset(name for name, (_, holds, _) in rules.items() if holds(values))
            for values in ASSIGNMENTS
        }
        costs = {
            names: sum(rules[name][2] for name in rules.keys() - names) for names in kept if "r0" in names
        }
        solver = gmaxsat.Solver(parsed(DECLARATIONS + text), jobs=1)
        for name in list(rules)[1:] if costs else ():
            answer, best = solver.explain(name), min(costs.values())
            keeping = min((cost for names, cost in costs.items() if name in names), default=None)
            assert answer.verdict in {best: ("kept", "tie"), None: ("impossible",)}.get(keeping, ("dearer",))
            verdicts.add(answer.verdict)
            if answer.keeping:
                changes = sum(Fraction(rule.weight) for rule in answer.keeping.breaks + answer.keeping.mends)
                assert (answer.keeping.cost, answer.keeping.extra, changes) == (
                    keeping,
                    keeping - best,
                    keeping - best,
                )
            if keeping != best:
                because = {rule.name for rule in answer.because}
                assert not any(because | {name} <= names for names in kept)
                assert all(any((because - {other}) | {name} <= names for names in kept) for other in because)
    assert verdicts == {"kept", "tie", "dearer", "impossible"}


def test_overbooked_names_the_conflict_in_its_first_line(cli):
    named = (
        (EXAMPLES / "overbooked.dsl")
        .read_text()
        .split("\n")[0]
        .partition("conflict: ")[2]
        .rstrip(".")
        .split(", ")
    )
    for command in ("solve", "explain"):
        assert [
            rule["name"] for rule in cli(command, EXAMPLES / "overbooked.dsl", "--json").json["conflict"]
        ] == named


def test_the_command_takes_a_rule_as_people_type_it(cli):
    run = cli("explain", EXAMPLES / "exams.dsl", "apart['algebra', 'drama', 2]")
    assert "broken in every optimum" in run.out and "keeping it costs 8, which is 1 more" in run.out
    assert "did you mean 'free_last_slot'" in cli("explain", EXAMPLES / "exams.dsl", "free_slot").err
    assert "hard rule" in cli("explain", EXAMPLES / "exams.dsl", "two_halls").err
