import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import gmaxsat
from gmaxsat.cli import COMMANDS
from tests.support import COMMAND, EXAMPLES, ROOT

EXAMS = EXAMPLES / "exams.dsl"
OUTSIDE_SOLVER = """
import sys
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
solver = RC2(WCNF(from_file=sys.argv[2]))
model = solver.compute()
print("o", solver.cost + (sys.argv[1] == "cost"))
print("s OPTIMUM FOUND")
print("v", *(-abs(x) if sys.argv[1] == "model" else x for x in model))
"""


@pytest.mark.parametrize(
    "name, text, lines, code",
    [
        ("a.wcnf", "p wcnf 3 3 9\n9 1 0\n2 -1 0\n1 -2 0", ["o 2", "s OPTIMUM FOUND", "v 100"], 30),
        ("a.wcnf", "h 0", ["s UNSATISFIABLE"], 20),
        ("a.opb", "max: 2 b -1 a ;", ["o 2", "s OPTIMUM FOUND", "v b -a"], 30),
        ("a.opb", "+1 x2 -1 x1 >= 1 ;", ["s SATISFIABLE", "v -x1 x2"], 10),
    ],
)
def test_competition_lines_and_exit_codes(name, text, lines, code, folder, cli):
    run = cli(folder(name, text))
    printed = [line for line in run.out.splitlines() if line[0] != "c"]
    assert (run.code, printed[-len(lines) :]) == (0, lines)
    assert all(line[0] == lines[0][0] == "o" for line in printed[: -len(lines)])
    assert len(set(printed)) == len(printed)
    assert cli(name, "--competition").code == code
    assert cli("check", name, folder("answer", run.out)).code == (2 if code == 20 else 0)


def test_standard_input_and_the_module_form():
    run = subprocess.run([*COMMAND, "-", "--json"], input=b"h 1 0\n3 -1 0\n", capture_output=True)
    assert (run.returncode, json.loads(run.stdout)["cost"], run.stderr) == (0, 3, b"")


def test_a_small_file_loads_no_heavy_library(folder):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], folder("a.wcnf", "3 1 0\n2 -1 0")],
        capture_output=True,
        text=True,
    )
    loaded = {line.split()[-1].split(".")[0] for line in run.stderr.splitlines()}
    assert "gmaxsat" in loaded and loaded.isdisjoint(
        {"lark", "networkx", "numpy", "highspy", "rich", "pysat", "pysolvers"}
    )


@pytest.mark.parametrize("command", [None, *COMMANDS])
def test_help_fits_a_screen(command, cli):
    run = cli(*filter(None, (command, "--help")))
    assert run.code == 0 and 5 < len(run.out.splitlines()) <= 36


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["exam.dsl"], "did you mean 'exams.dsl'"),
        (["exams.dsl", "--time-limit", "soon"], "--time-limit"),
        (["exams.dsl", "--jobs", "0"], "1 or more"),
        (["exams.dsl", "-o", "a.txt"], "an .xlsx file"),
        (["exams.dsl", "--report", "exams.dsl"], "not overwritten"),
        (["exams.dsl", "--assume", "slot[1] == 1"], r"no slot[1]"),
        (["convert", "exams.dsl", "a.pls"], "only a quasigroup"),
        (["convert", "exams.dsl", "a.wcnf", "--encoding", "straight"], "OUP"),
    ],
)
def test_bad_usage_gets_one_message(arguments, message, folder, cli):
    folder("exams.dsl", EXAMS.read_text() + "soft never: all(slot[e] > 2 for e in exams)")
    run = cli(*arguments)
    assert (run.code, run.out) == (2, "") and message in run.err
    assert [path.name for path in Path().iterdir()] == ["exams.dsl"]


def test_check_prices_json_on_the_source(folder, cli):
    assert cli(EXAMS, "-o", "best.json").code == cli("check", EXAMS, "best.json").code == 0
    best = json.loads(Path("best.json").read_text())
    for changed, fault in (
        ({"cost": 6}, "claims the cost 6, but costs 7"),
        ({"values": dict.fromkeys(best["values"], 1)}, "it breaks two_halls[1] (line 13)"),
        ({"values": best["values"] | {"slot[drama]": 4}}, "slot[drama] cannot be 4"),
    ):
        run = cli("check", EXAMS, folder("bad.json", json.dumps(best | changed)))
        assert run.code == 1 and fault in run.out


@pytest.mark.parametrize("model, cost, note", [("exams", 7, ""), ("budget", -199, "add the offset -344")])
def test_another_solvers_answer_comes_back_in_the_users_names(model, cost, note, folder, cli):
    source = EXAMPLES / f"{model}.dsl"
    assert note in cli("convert", source, "out.wcnf").err and note in Path("out.wcnf").read_text()
    with RC2(WCNF(from_file="out.wcnf")) as solver:
        literals = solver.compute()
        folder("answer", f"o {solver.cost}\ns OPTIMUM FOUND\nv {' '.join(map(str, literals))} 0\n")
    runs = [
        cli("check", *arguments, "--json").json
        for arguments in ([source, "answer"], [source, "answer", "--map", "out.wcnf"], ["out.wcnf", "answer"])
    ]
    assert [run["valid"] for run in runs] == [True] * 3 and runs[0]["cost"] == cost
    assert runs[0]["decoded"] == runs[1]["decoded"] == runs[2]["decoded"]
    assert runs[0]["decoded"].keys() == gmaxsat.solve(source).values.keys()


@pytest.mark.parametrize(
    "lie, message", [("none", None), ("cost", "claims the cost 8"), ("model", "breaks a hard clause")]
)
def test_an_outside_solver_is_checked(lie, message, folder, cli):
    run = cli(
        EXAMS,
        "--json",
        "--solver",
        f"exec:{shlex.join([sys.executable, folder('outside.py', OUTSIDE_SOLVER), lie])}",
    )
    assert message in run.err if message else (run.json["status"], run.json["cost"]) == ("optimal", 7)


def test_numbered_literals_go_back_to_a_files_mixed_names(folder, cli):
    folder("a.opb", "min: +1 x1 +2 apples ;\n+1 x1 +1 apples >= 1 ;")
    assert cli("check", "a.opb", folder("answer", "v 01"), "--json").json["decoded"] == {
        "x1": False,
        "apples": True,
    }
    assert cli("check", "a.opb", folder("own", "v x1 -apples"), "--json").json["cost"] == 1


def test_check_takes_no_decimal_for_a_truth_value(folder, cli):
    run = cli("check", folder("a.wcnf", "1 1 0"), folder("a.json", '{"x1": 1.0}'))
    assert run.code == 1 and "x1 cannot be" in run.out


def test_a_name_maps_numbers_size_nothing(folder, cli):
    folder("a.wcnf", f'c gmaxsat-map ["far", "order", [3, 4], [{-(10**30)}]]\n1 1 0')
    assert cli("check", "a.wcnf", folder("answer", "v 1"), "--json").json["decoded"] == {"far": 4}
    folder("a.wcnf", 'c gmaxsat-map ["far", "order", 3, [1]]\n1 1 0')
    assert "a.wcnf:1: this line of the name map is damaged" in cli("check", "a.wcnf", "answer").err


def test_a_stored_answer_still_serves(cli):
    stored = ROOT / "tests/data/exams-answer.json"
    assert cli("check", EXAMS, stored, "--json").json["cost"] == 7
    assert cli(EXAMS, "--hint", stored, "--json").json["values"] == json.loads(stored.read_text())["values"]


def test_oup_and_bounds(folder, cli):
    folder("a.gcnf", "{5} -1 0\n{5} -2 0\n{0} 1 0\n{0} 2 0\n")
    answer = cli("oup", "a.gcnf", "--exact", "--json").json
    assert [answer[key] for key in ("oup", "encoding", "group", "witness")] == [
        "fails",
        "top",
        "group[5]",
        {"x1": True, "x2": True},
    ]
    folder("b.wcnf", "5 1 0\n3 2 0\n3 3 0\nh -1 -2 0\nh -1 -3 0\nh -2 -3 0\n")
    bounds = cli("bounds", "b.wcnf", "--json").json
    assert (bounds["sat-lb"], bounds["sat-lb-s"], bounds["sat-ub+s"]) == (3, 5, 6) and bounds["sat-ub"] >= 6


def test_counts_past_any_machine_word(folder, cli):
    assert len(cli(folder("a.dsl", "var x: 0..2"), "--solutions", 10**24, "--json").json["solutions"]) == 3
    refused = cli("generate", "qcp", 3, 50, "--count", 10**24)
    assert (refused.code, refused.err) == (
        2,
        "gmaxsat: this sweep is past the limit of 10,000,000 instances\n",
    )


def test_a_csv_answer_is_read_back_also_as_a_spreadsheet_saves_it(folder, cli):
    model = folder(
        "m.dsl",
        """var n: -2..2  var p: bool  var s: ["=1", "x"]  var id: ["7", "8"]  var t: [(1, "é"), (2, "é")]
        minimize: n  soft: p and s == "=1" and id == "8" and t == (2, "é")""",
    )
    cli(model, "-o", "a.csv")
    saved = Path("a.csv").read_text("utf-8-sig")
    assert "é" in saved
    again = folder(
        "b.csv", saved.replace(",", ";").replace("; ", ", ").replace("true", "TRUE").encode("cp1252")
    )
    for answer in ("a.csv", again):
        assert cli("check", model, answer).out.startswith("valid, cost -2")
        assert cli(model, "--hint", answer).err == ""
    assert "c.csv:7: the variable n is repeated" in cli("check", model, folder("c.csv", saved + "n,1")).err


@pytest.mark.parametrize("hint", ["some words", '{"unknown": 1}'])
def test_a_hint_that_gives_nothing_is_reported(hint, folder, cli):
    run = cli(EXAMS, "--hint", folder("hint", hint), "--json")
    assert run.json["cost"] == 7 and "the hint gives no variable a value" in run.err


def test_slips_on_the_command_line(folder, cli):
    assert "did you mean 'solve'" in cli("slove", EXAMS).err
    assert "both the answer and the report" in cli(EXAMS, "-o", "a.json", "--report", "./a.json").err


@pytest.mark.parametrize("text, cost", [("min: -1 x1;", -1), ("max: +3 x1 -2 x2;", 3)])
@pytest.mark.parametrize("named", [(), ("--map", "c.wcnf")])
def test_check_knows_the_offset_of_a_converted_file_with_no_new_variable(text, cost, named, folder, cli):
    cli("convert", folder("c.opb", text), "c.wcnf")
    answer = cli("c.wcnf").out
    assert cli("check", "c.opb", folder("answer", answer), *named).out.startswith(f"valid, cost {cost}\n")
    assert cli("check", "c.opb", folder("answer", answer.replace("o 0", "o 77")), *named).code == 1


def test_check_says_what_it_needs_of_flatzinc(folder, cli):
    model = folder("m.fzn", "var 1..3: x :: output_var; solve maximize x;")
    assert "--json" in cli("check", model, folder("printed", cli(model).out)).err
    assert cli("check", model, folder("a.json", cli(model, "--json").out)).code == 0


def test_fewer_solutions_for_want_of_a_proof_are_warned_of(folder, cli):
    path = folder("a.opb", "max: +3 x1 +2 x2 -1 x3; +1 x1 +1 x2 <= 1;")
    assert "more solutions" in cli(path, "--solver", "sls", "--set", "flips=100", "--solutions", "3").err


def test_the_next_best_of_weighted_rows_need_no_clauses(folder, cli, monkeypatch):
    monkeypatch.setattr("gmaxsat.core.oracles.lowering_oracle.lower", None)
    path = folder("a.opb", "max: +5 x1 +4 x2 +3 x3 +1 x4; +70 x1 +51 x2 +40 x3 +33 x4 <= 125;")
    answer = json.loads(cli(path, "--solutions", "3", "--json").out)
    assert [solution["cost"] for solution in answer["solutions"]] == [9, 8, 8]
