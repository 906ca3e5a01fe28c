import random
import re
from math import prod
from pathlib import Path

import numpy as np
import pytest

import gmaxsat
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.modelers.model.constraints.circuit import Circuit
from tests.random_flatzinc import OURS, STANDARD, check_output, random_flatzinc
from tests.support import parsed

WISHES = """
array [1..2] of int: apart = [1,-1];  % a comment; with a semicolon
var 1..3: a :: output_var; var 1..3: b :: mzn_path("x;y%(") :: output_var;
var bool: p :: var_is_introduced; var bool: q; var bool: both; var bool: same;
var 0..1: i; var 0..1: j; var 0..7: gain :: output_var;
array [1..4] of var int: grid :: output_array([0..1,1..2]) = [a,7,b,a];
constraint int_lin_le_reif(apart,[a,b],-1,p) :: defines_var(p);
constraint int_eq_reif(grid[3],2,q) :: defines_var(q);
constraint array_bool_and([p,q],both) :: defines_var(both);
constraint int_eq_reif(a,3,same);
constraint bool2int(both,i); constraint bool2int(same,j);
constraint int_lin_eq([5,2,-1],[i,j,gain],0);
solve :: seq_search([warm_start([a,b],[3,1]), int_search(grid,first_fail,indomain_min,complete)]) maximize gain;
"""


@pytest.mark.parametrize("part", range(2))
def test_against_brute_force(part, seeds, folder, cli, monkeypatch):
    if part:  # Every sum that is defined is then shared.
        monkeypatch.setattr(Parameters, "shared_sum_terms", 1)
        monkeypatch.setattr(Parameters, "shared_sum_uses", 0)
    for seed in seeds(200):
        rng = random.Random(f"{part} {seed}")
        sample = random_flatzinc(rng)
        solver = rng.choice(("auto", "auto", "oll", "boosted", "bnb"))
        run = cli(folder("random.fzn", sample.text), "-a", "-p", 1, "--solver", solver)
        assert (run.code, run.err) == (0, ""), sample.text
        check_output(sample, run.out)


def test_the_protocol(folder, cli):
    best = "a = 1;\nb = 2;\ngain = 5;\ngrid = array2d(0..1, 1..2, [1, 7, 2, 1]);\n----------\n"
    assert cli(folder("wishes.fzn", WISHES), "-f", "-r", 3, "-t", 60_000).out == best + "==========\n"
    assert cli(folder("no suffix", WISHES)).out == best + "==========\n"
    assert "%%%mzn-stat: objective=5\n" in cli("wishes.fzn", "-s").out
    hinted = cli("wishes.fzn", "-n", 1).out
    assert hinted.startswith("a = 3;\nb = 1;\ngain = 2;") and hinted.endswith("]);\n----------\n")
    assert cli("wishes.fzn", "--time-limit", 0).out == "=====UNKNOWN=====\n"
    folder("three.fzn", "var 1..3: x :: output_var; var bool: hidden; solve satisfy;")
    for flags, count, is_complete in (
        ([], 1, False),
        (["-n", 2], 2, False),
        (["-n", 4], 3, True),
        (["-a"], 3, True),
    ):
        out = cli("three.fzn", *flags).out
        assert (out.count("----------"), "==========" in out) == (count, is_complete)


def test_reified_costs_become_groups_that_convert(folder, cli):
    problem = parsed(WISHES, "fzn")
    assert list(problem.variables) == ["a", "b"]
    assert sorted(rule.weight for rule in problem.rules.values() if rule.kind == "soft") == [2, 5]
    assert "scale by -1" in cli("convert", folder("wishes.fzn", WISHES), "out.wcnf").err
    assert -(gmaxsat.solve("out.wcnf").cost - 7) == 5
    answer = cli("wishes.fzn", "--json", "-o", "answer.json").json
    assert (answer["cost"], answer["values"]["gain"], answer["values"]["grid[1,1]"]) == (5, 5, 2)
    assert cli("check", "wishes.fzn", "answer.json").code == 0
    folder("forged.json", Path("answer.json").read_text().replace('"gain": 5', '"gain": 7'))
    assert cli("check", "wishes.fzn", "forged.json").code == 1


def test_the_other_commands_take_flatzinc(folder, cli):
    cli(folder("wishes.fzn", WISHES), "-o", "answer.xlsx")
    assert cli("check", "wishes.fzn", "answer.xlsx").out.startswith("valid, cost 5")
    assert cli("wishes.fzn", "--replan", "answer.xlsx", "--json").json["changes"] == []
    assert cli("wishes.fzn", "--assume", "grid[1, 1] == 3", "--json").json["cost"] == 2
    folder(
        "none.fzn",
        "var 1..3: x; var 1..3: y;\nconstraint int_ne(x,y);\nconstraint int_eq(x,y); solve satisfy;",
    )
    assert "int_ne@2" in cli("explain", "none.fzn").out


def test_a_circuit_is_on_plain_variables_and_a_makespan_is_a_maximum():
    tour = "var 1..3: a; var 1..3: b; var 1..3: c; constraint gmaxsat_circuit([a,b,c],1); solve satisfy;"
    problem = parsed(tour, "fzn")
    assert [rule.body for rule in problem.rules.values()] == [Circuit(*problem.variables.values())]
    ends = "constraint int_lin_le([1,-1],[a,end],-2); constraint int_le(b,end);"
    problem = parsed(f"var 1..9: a; var 4..9: b; var 0..20: end; {ends} solve minimize end;", "fzn")
    assert (list(problem.variables), gmaxsat.solve(problem).cost) == (["a", "b"], 4)


def test_search_annotations_are_kept_with_their_variables():
    problem = parsed(WISHES, "fzn")
    ((name, ((_, search),)),), (a, b) = problem.search, problem.variables.values()
    assert (name, search) == (
        "seq_search",
        ("int_search", ((a, 7, b, a), "first_fail", "indomain_min", "complete")),
    )
    assert problem.branched() == [[0, 1]]


@pytest.mark.parametrize("domain, goal, bound", [("5..20", "minimize", 5), ("{1,4,7}", "maximize", 7)])
def test_the_objective_s_domain_bounds_it_from_the_start(domain, goal, bound):
    total = "constraint int_lin_eq([1,1,-1],[a,b,total],0);"
    problem = parsed(f"var 0..9: a; var 0..9: b; var {domain}: total; {total} solve {goal} total;", "fzn")
    assert problem.source_cost(problem.least_cost) == gmaxsat.solve(problem).cost == bound
    assert problem.copy().least_cost == problem.objective.least < problem.least_cost


def test_a_circle_of_definitions_is_cut_where_most_pass():
    """This is the magic sequence: each number counts how often its own place occurs."""
    places = range(5)
    text = "".join(f"var 0..4: s{i} :: output_var;" for i in places)
    text += "".join(f"var bool: b{i}{v}; var 0..1: n{i}{v};" for i in places for v in places)
    for v in places:
        text += "".join(
            f"constraint int_eq_reif(s{i},{v},b{i}{v}); constraint bool2int(b{i}{v},n{i}{v});" for i in places
        )
        counted = ",".join(f"n{i}{v}" for i in places)
        text += f"constraint int_lin_eq([1,1,1,1,1,-1],[{counted},s{v}],0) :: defines_var(s{v});"
    problem = parsed(f"{text} solve satisfy;", "fzn")
    assert sorted(problem.variables) == [f"s{i}" for i in places]
    assert [gmaxsat.solve(problem).values[f"s{i}"] for i in places] == [2, 1, 2, 0, 0]


@pytest.mark.parametrize(
    "shape, axes", [((4, 6), (0, 1)), ((6, 4), (0,)), ((6, 4), (1,)), ((3, 4, 5), (0, 2)), ((24,), ())]
)
def test_an_array_gets_its_shape_back_from_the_lines_that_constraints_span(shape, axes):
    cells = np.arange(prod(shape)).reshape(shape)
    text = "".join(f"var 0..3: x{n}; var bool: b{n}; var 0..1: i{n};" for n in cells.flat)
    text += f"array [1..{cells.size}] of var int: x :: output_array([1..{cells.size}]) = {names('x', cells.flat)};"
    text += "".join(
        f"constraint int_eq_reif(x{n},2,b{n}); constraint bool2int(b{n},i{n});" for n in cells.flat
    )
    lines = [line for axis in axes for line in np.moveaxis(cells, axis, -1).reshape(-1, shape[axis])]
    for line in (*lines, cells.flat[:8], cells.flat):
        text += f"constraint int_lin_le({[1] * len(line)}, {names('i', line)}, 2);"
    (grid,) = parsed(f"{text} solve satisfy;", "fzn").grids()
    assert (grid.shape, grid.cells) == (shape, list(cells.flat))


def names(letter, numbers):
    return f"[{','.join(f'{letter}{n}' for n in numbers)}]"


def test_a_power_of_a_power_keeps_the_declared_bounds():
    text = """var -1..3: a; var -3..4: b; var -1..1: c; var 0..2: d;
        constraint int_times(3,a,b); constraint int_pow(b,a,c); constraint int_pow(b,c,d); solve maximize d;"""
    problem = parsed(text, "fzn")
    assert {"b", "c"} <= set(problem.variables) and gmaxsat.solve(problem, jobs=1).cost == 1


def test_a_long_chain_of_definitions():
    names = [f"var 0..3000: x{n};" for n in range(3001)]
    steps = [f"constraint int_plus(x{n + 1},1,x{n}) :: defines_var(x{n});" for n in range(3000)]
    assert (
        gmaxsat.solve(parsed("\n".join([*names, *steps, "solve minimize x7;"]), "fzn"), jobs=1).cost == 2993
    )


def test_an_integer_with_no_bounds_is_warned_of_unless_it_is_defined(folder, cli):
    run = cli(folder("free.fzn", "var int: x :: output_var;\nsolve maximize x;"), "--set", "int_bound=50")
    assert run.out.startswith("x = 50;") and "'x' has no bounds" in run.err and "±50" in run.err
    text = "var int: x :: output_var; var 1..3: y; constraint int_times(y,y,x); solve maximize x;"
    assert cli(folder("defined.fzn", text)).err == ""


COMPLETE, NONE, UNKNOWN, CUT = "==========", "=====UNSATISFIABLE=====", "=====UNKNOWN=====", "----------"


@pytest.mark.parametrize(
    "rules, goal, shown, last",
    [
        ("int_le(1790000000,x) int_lin_le([1,-1],[x,y],-3600)", "minimize y", "y = 1790003600;", COMPLETE),
        (
            "int_lin_le([-1,1],[x,y],-5) int_le(-7000000000000,y)",
            "minimize x",
            "x = -6999999999995;",
            COMPLETE,
        ),
        ("int_lt(x,y) int_lt(y,z) int_lt(z,x)", "satisfy", "", NONE),
        ("int_lin_eq([2,-2],[x,y],1)", "satisfy", "", NONE),
        ("int_lin_eq([3,-7],[x,y],1) int_le(0,x)", "minimize y", "y = 2;", COMPLETE),
        ("int_times(x,x,10000000000000000000000)", "maximize x", "x = 100000000000;", COMPLETE),
        ("int_le(3,x) int_times(x,x,y) int_times(y,y,z)", "minimize z", "z = 81;", COMPLETE),
        ("int_le(900,x) int_times(x,x,y) int_lt(y,z)", "satisfy", "x = ", CUT),
        ("int_le(0,x)", "maximize x", "x = ", CUT),
        ("int_lt(x,y)", "minimize y", "y = -", CUT),
        ("int_times(x,x,y) int_lt(y,z) int_lt(z,0)", "satisfy", "", NONE),
    ],
)
def test_a_proof_never_rests_on_our_bounds(rules, goal, shown, last, folder, cli):
    declared = "".join(f"var int: {name} :: output_var;" for name in "xyz" if name in rules)
    text = declared + "".join(f"constraint {rule};" for rule in rules.split()) + f"solve {goal};"
    run = cli(folder("open.fzn", text), "-o", "open.json")
    assert shown in run.out and run.out.split()[-1] == last
    assert ("no bounds" in run.err) == (last == CUT and goal != "satisfy")
    assert not shown or cli("check", "open.fzn", "open.json").code == 0


def test_what_rests_on_our_bounds_is_not_called_complete(folder, cli):
    folder("free.fzn", "var int: x :: output_var; constraint int_le(0,x); solve satisfy;")
    assert cli("free.fzn", "--assume", f"x > {10**20}").out.split() == [UNKNOWN]
    listed = cli("free.fzn", "-a").out
    assert listed.count(CUT) > 100 and COMPLETE not in listed
    assert "no bounds" in cli("convert", "free.fzn", "free.wcnf").err
    folder("most.fzn", "var int: x :: output_var; solve maximize x;")
    answer = cli("most.fzn", "--json", "--report", "most.html", "-o", "most.xlsx").json
    assert (answer["status"], answer["lower_bound"]) == ("feasible", None)
    costs = [int(line[4:-1]) for line in cli("most.fzn", "-a").out.splitlines() if line.startswith("x")]
    assert costs == sorted(set(costs))


def test_open_integers_against_brute_force(seeds):
    """The domains become reified rules, from which no bounds follow."""
    proved = 0
    for seed in seeds(150):
        rng = random.Random(seed)
        sample = random_flatzinc(rng, [x for x in STANDARD + OURS if "pow" not in x[0]])
        name, domain = rng.choice([(x, d) for d, x in re.findall(r"var (\S+): (x\d)", sample.text)])
        rule = rng.choice(("set_in({}, {})", "set_in_reif({}, {}, true)")).format(name, domain)
        text = sample.text.replace(f"{domain}: {name}", f"int: {name}").replace(
            "solve", f"constraint {rule}; solve"
        )
        result = gmaxsat.solve(parsed(text, "fzn"), jobs=1)
        assert result.cost == (0 if sample.is_decision and sample.solutions else sample.optimum), text
        proved += result.status in ("optimal", "infeasible")
    assert proved > 0.9 * len(seeds(150))


def test_an_empty_array_of_sets_and_json_flatzinc(folder, cli):
    text = "array [1..0] of var set of int: team :: output_array([1..0]) = []; solve satisfy;"
    assert cli(folder("empty.fzn", text)).out == "team = array1d(1..0, []);\n----------\n"
    for name in ("model.fzn", "model.fzn.json"):
        run = cli(folder(name, '{\n  "variables": {"x": {"type": "int"}},\n  "constraints": []}'))
        assert run.code == 2 and "JSON FlatZinc" in run.err


@pytest.mark.parametrize(
    "item, words",
    [
        ("var float: y;", "'y' is a float"),
        ("var 0.5..1.5: y;", "'y' is a float"),
        ("constraint float_le(x,x);", "'float_le' is on floats"),
        ("var set of 1..3: y;", "'y' is a set variable"),
        ("constraint set_card({1},x);", "'set_card' is on set variables"),
        ("constraint gecode_circuit(1,[x]);", "there is no constraint 'gecode_circuit'"),
        ("constraint int_le(x,y);", "'y' is not declared"),
        ("constraint int_le(x);", "takes 2 arguments, not 1"),
        ("constraint bool_not(x,true);", "argument 1 of 'bool_not' must be a Boolean"),
        ("constraint int_lin_le([1,2],[x],3);", "2 coefficients for 1 variables"),
        ("constraint int_le(x,1) :: domain constraint int_le(2,x);", "expected annotations and then ';'"),
        ("constraint int_le(x,1) constraint int_le(2,x);", "expected annotations and then ';'"),
        ("constraint x < 2;", "has to be flattened"),
        ("array [1..2] of int: a = [1];", "as many values as it has places"),
        ("var 1..2: x;", "is repeated"),
        ("array [1..1] of int: c = [1]; constraint int_le(c[x],1);", "must be a number"),
        ("constraint int_pow_fixed(x,99999,x);", "more than 4096 bits"),
    ],
)
def test_refusals_name_the_cause_and_the_line(item, words, folder, cli):
    run = cli(folder("bad.fzn", f"var 1..3: x;\n% comment\n{item}\nsolve satisfy;\n"))
    assert run.code == 2 and run.err.startswith("bad.fzn:3: ") and words in run.err


def test_files_that_are_cut_short_or_too_large(folder, cli):
    for end in range(len(WISHES) - 2):
        with pytest.raises(gmaxsat.Error):
            parsed(WISHES[:end], "fzn")
    assert "past the limit of 18" in cli(folder("wishes.fzn", WISHES), "--set", "max_ground_size=18").err


@pytest.mark.parametrize("large", [2**31 - 1, 2**31, 2**32 + 1, -(2**31) - 1, 2**70])
def test_a_table_keeps_numbers_of_any_size(folder, large):
    text = f"""var {{1, {large}}}: x :: output_var;
        var 0..9: y :: output_var;
        constraint gmaxsat_table([x, y], [1, 7, {large}, 3, 2, 0]);
        solve minimize y;"""
    result = gmaxsat.solve(folder("a.fzn", text))
    assert (result.status, dict(result.values)) == ("optimal", {"x": large, "y": 3})


@pytest.mark.parametrize("choice, pick", [("indomain_min", min), ("indomain_max", max)])
def test_a_fixed_search_finds_the_first_solution_in_its_order(choice, pick, cli, folder, seeds):
    for seed in seeds(60):
        rng = random.Random(seed)
        if not (sample := random_flatzinc(rng)).is_decision or not sample.solutions:
            continue
        names = [name for name, _ in min(sample.solutions) if name[0] == "x"]
        rng.shuffle(names)
        search = f"solve :: int_search([{','.join(names)}], input_order, {choice}, complete)"
        printed = cli(folder("fixed.fzn", sample.text.replace("solve", search)), "-p", 1).out
        values = dict(re.findall(r"(\w+) = (.*);", printed))
        expected = pick([dict(solution)[name] for name in names] for solution in sample.solutions)
        assert [int(values[name]) for name in names] == expected, sample.text
