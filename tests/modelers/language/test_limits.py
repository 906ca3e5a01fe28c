import bz2
import gzip
import lzma
from random import Random

import pytest

import gmaxsat
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.grammar.parser import parse_model
from gmaxsat.modelers.data import compression
from gmaxsat.modelers.data.plain import Data
from gmaxsat.modelers.language.ground_size import too_large
from gmaxsat.modelers.language.grounder import Grounder
from gmaxsat.modelers.language.includes import statements_of
from gmaxsat.modelers.model.ground_model import ModelProblem
from tests.fuzzing import MODELS
from tests.support import eager_forecasts, parsed


@pytest.mark.parametrize(
    "text",
    [
        "var x: bool\nhard [i in 1..100000, j in 1..100000]: x",
        "var x: bool\nhard [i in 1..1000000000000]: x",
        "var x: bool\nhard [i in 1..100000, j in 1..i]: x or i + j > 0",
        "var x: bool\nhard [i in 1..50000]: all(x for j in 1..30000)",
        "var x: 0..9\nhard: no_overlap([x for i in 1..5000], [1 for i in 1..5000])",
        "let a = 1\nlet b = sum(1..1000000000000)",
        "let f(a) = [a, a, a, a]\nshow b = " + "f(" * 20 + "0" + ")" * 20,
        "var x[1..4000]: 1..4000\nhard: all_different(x)",
        "var x[1..1500, 1..1500]: bool\nhard [i in 1..1500, j in 1..1500]: any(x[i, k] for k in 1..1500)",
        "var x[1..5000]: bool\nhard [i in 1..5000, j in 1..i]: x[i] or x[j]",
        "let a = 1\nlet b = " + "(" * 100_000,
        "let a = [1]\nlet b = a" + "[0]" * 100_000,
        "var w: 0..1e1000\nminimize: w * w",
        *(
            "let a = [1..9000000 for i in 1..1000] var x[1..2]: 0..1\n" + use
            for use in (
                "show b = a",
                "var z: a",
                "soft [i in a]: true",
                "soft: a < a",
                "soft: x[a]",
                "show b = min(a)",
            )
        ),
        "let a = 1e3000\nlet b = a * a",
        "let a = 1\nlet b = 1e999999999",
    ],
    ids=lambda text: text[:80],
)
def test_a_model_past_a_limit_is_refused_at_its_line(text):
    with pytest.raises(gmaxsat.Error, match=r"test.dsl:2:\d+: .*limit.*--set max_"):
        parsed(text)


def test_a_limit_can_be_moved():
    with pytest.raises(gmaxsat.Error, match="limit of 50"):
        parsed("var x[1..100]: bool", max_ground_size=50)


def test_wide_ranges_may_stand_in_a_list_of_domains():
    text = "let spans = [0..1e12, 5..1e15] var x[i in 0..1]: spans[i] minimize: x[0] + x[1] show n = len(spans[0])"
    result = gmaxsat.solve(parsed(text))
    assert (result.cost, result.shown) == (5, {"n": 10**12 + 1})


def ground_size(text):
    grounder = Grounder(ModelProblem(Switches()), Data())
    grounder.run(statements_of(text, None, grounder.problem.texts, Switches()))
    return grounder.budget.spent


def forecast(text, limit):
    return too_large(parse_model(text, Switches()), {}, Switches({"max_ground_size": limit}))


@pytest.mark.parametrize(
    "rule",
    [
        "hard [i in 1..60, j in 1..i]: x[i] or x[j]",
        "hard [i in all_days if i % 3 == 0, j in all_days]: sum(x[k] for k in after(j)) >= 0",
        "hard [i in all_days]: i < 30 -> any(x[j] for j in all_days for k in 1..5)",
        "hard [i in all_days]: i < 30 or any(x[j] for j in all_days for k in 1..5)",
        "minimize [i in all_days]: 1 if i > 9 else count(x[j] for j in all_days for k in 1..9)",
        "var y[i in all_days, all_days]: 0..i",
    ],
)
def test_the_forecast_is_near_the_size_and_names_the_largest_statement(rule):
    text = f"let all_days = 1..60 let after(d) = d..60 var x[all_days]: bool\n{rule}\nsoft: x[1]"
    size = ground_size(text)
    assert forecast(text, size) is None
    assert forecast(text, size // 2).at.line == 2


def test_the_forecast_refuses_no_model_that_is_within_the_limit():
    tricky = [
        "var x: bool hard [i in 1..2000, j in 1..(20000 if i % 500 == 7 else 1)]: x",
        "var x: 1..3 hard [i in 1..100]: x == 7 -> all(x > j for j in 1..100000)",
        "var x: bool let max(a) = x hard [i in 1..100]: max([j for j in 1..50])",
        "var x: bool hard [i in 1..100]: i < 0 < sum(j for j in 1..100000)",
        "var x: bool let f(a) = all(x for j in 1..500) hard [i in 1..100]: f(0)",
    ]
    checked = 0
    for text in MODELS + tricky:
        try:
            size = ground_size(text)
        except gmaxsat.Error:
            continue
        assert forecast(text, size) is None, text
        checked += 1
    assert checked > 15


def test_an_encoding_past_the_limit_is_refused_before_it_is_made():
    text = "var x[1..30]: 1..1000\nhard [i in 1..30, j in 1..i - 1]: x[i] <= x[j] + i"
    problem = parsed(text, max_ground_size=30_000)
    assert (
        gmaxsat.solve(problem, set={"max_ground_size": 30_000}).status == "optimal"
    )  # as integers, it is small
    with pytest.raises(gmaxsat.Error, match=r"test.dsl:2: .*in clauses.*max_ground_size"):
        gmaxsat.solve(problem, solver="bnb", set={"max_ground_size": 30_000})


def test_what_rules_share_is_not_forecast_for_each():
    problem = parsed("var x[1..5]: 1..2000 hard [i in 1..1500]: x[1 + i % 5] > i", max_ground_size=2000)
    with eager_forecasts():
        assert gmaxsat.solve(problem).status == "optimal"


def chained(step, length, last):
    lets = "".join(f"let a{i + 1} = {step.format(f'a{i}', i % 3)}\n" for i in range(length))
    return f"var x[0..2]: bool let a0 = x[0]\n{lets}{last} a{length}"


@pytest.mark.parametrize(
    "step, last",
    [
        ("({} xor x[{}]) or x[0]", "soft:"),
        ("({} xor x[{}]) or x[0]", "show a ="),
        ("max({}, x[{}] + 1)", "minimize:"),
        ("[{}]", "show a ="),
    ],
)
def test_nesting_through_lets_is_solved_or_refused(step, last):
    assert gmaxsat.solve(parsed(chained(step, 100, last))).status == "optimal"
    with pytest.raises(gmaxsat.Error, match="max_depth"):
        gmaxsat.solve(parsed(chained(step, 5000, last)))


def test_the_limit_on_nesting_can_be_raised():
    text = "var y: 0..3 maximize: " + "abs(" * 900 + "y - 1" + ")" * 900
    assert gmaxsat.solve(parsed(text, max_depth=1000)).cost == -2


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])
def test_a_compressed_file_is_refused_early_or_read_whole(compress, monkeypatch):
    monkeypatch.setattr(compression, "_CHUNK", 10_000)
    monkeypatch.setattr(compression, "_SAMPLE", 100_000)
    ticks = []
    monkeypatch.setattr(compression, "checkpoint", lambda: ticks.append(1))
    switches = Switches({"max_file_size": 5_000_000})
    with pytest.raises(gmaxsat.Error, match="max_file_size"):
        compression.decompressed(compress(b"1 0\n" * 20_000) * 1000, switches)
    assert len(ticks) < 50
    uneven = b"".join(b"%d 0\n" % n for n in range(40_000)) + Random(0).randbytes(500_000)
    assert compression.decompressed(compress(uneven), switches) == uneven
    with pytest.raises(gmaxsat.Error, match="cut short"):
        compression.decompressed(compress(uneven)[:-999], switches)


@pytest.mark.parametrize("compress, size", [(gzip.compress, "_gzip_size"), (lzma.compress, "_xz_size")])
@pytest.mark.parametrize("length", [0, 127, 128, 70_000])
def test_the_size_that_a_compressed_file_states(compress, size, length):
    assert getattr(compression, size)(compress(b"x" * length)) == length


@pytest.mark.parametrize(
    "name, text, switches",
    [
        ("a.wcsp", "big 2 1000 11 9\n1000 1000\n" + "2 0 1 -1 >= 0 9\n" * 11, {}),
        ("a.pls", "order 30\n" + ("-1" + " 0" * 29 + "\n") * 30, {"max_table_size": 10_000}),
        ("a.pls", "order 101\n" + "0 " * 101**2, {"qcp_encoding": "minimum"}),
    ],
    ids=["keywords", "columns", "minimum"],
)
def test_tables_that_a_file_implies_are_counted_before_they_are_made(name, text, switches, folder):
    with pytest.raises(gmaxsat.Error, match=rf"{name}:\d+.*max_table_size"):
        gmaxsat.read(folder(name, text), set=switches)


def test_gaps_between_variables_change_no_answer(folder):
    path = folder("a.wcnf", "h 7 300000 0\nh -7 -200000 0\nh 200000 0\n2 -300000 0\n1 5 0\n")
    result = gmaxsat.solve(path, jobs=1)
    assert (result.cost, len(result.values), type(result.values)) == (2, 300_000, dict)
    assert [name for name, value in result.values.items() if value] == ["x5", "x200000", "x300000"]


def test_rules_too_large_to_encode_are_refused_before_all_are_ground():
    text = "var x[1..30]: 1..120\nhard [i in 1..30, j in 1..30]: x[i] != x[j] + 1\nhard: missing"
    with eager_forecasts(), pytest.raises(gmaxsat.Error, match=r":2: .*max_ground_size"):
        parsed(text, max_ground_size=5000)
