import bz2
import gzip
import lzma
import random
import re
import shutil
import subprocess
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest
from pysat.formula import WCNF

import gmaxsat
from gmaxsat.core.runtime.switches import SWITCHES
from gmaxsat.modelers import formats
from tests.brute_force import optimum
from tests.core.encoding.test_encodings import rc2_optimum
from tests.random_files import WRITERS, as_saved, random_file
from tests.support import EXAMPLES, parsed


@pytest.mark.parametrize("format", WRITERS)
def test_random_files_get_the_optimum_of_their_problem(format, folder, seeds):
    for seed in seeds(200):
        rng = random.Random(seed)
        text, best = random_file(rng, format)
        switches = {name: rng.choice(SWITCHES[name].choices) for name in ("csp_encoding", "qcp_encoding")}
        result = gmaxsat.solve(folder(f"a.{format}", as_saved(rng, text)), set=switches, jobs=1)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best), text


def test_a_header_outranks_the_suffix_also_for_the_weights_above_it():
    assert gmaxsat.solve(parsed("c weight 1 5\np gcnf 1 2 1\n{0} 1 0\n{1} -1 0\n", "cnf")).cost == 5


def source_cost(cost, note):
    """Follows the words that `write` returns."""
    if cost is None or not note:
        return cost
    return (cost + int((re.findall(r"offset (-\d+)", note) or [0])[0])) * (-1 if "by -1" in note else 1)


@pytest.mark.parametrize("target", ["wcnf", "old-wcnf", "gcnf", "opb", "wbo"])
def test_converting_keeps_the_optimum(target, folder, seeds):
    for seed in seeds(150):
        rng = random.Random(seed)
        text, best = random_file(rng, format := rng.choice(list(WRITERS)))
        output = f"out.{target.removeprefix('old-')}"
        note = gmaxsat.write(
            parsed(text, format), output, format=target, encoding=rng.choice(("auto", "top", "double"))
        )
        converted = gmaxsat.solve(output, jobs=1)
        assert source_cost(converted.cost, note) == best, text
        assert converted.warnings in ([], ["the file is empty"])
        if "wcnf" in target and not re.search(r"\d{15}", text):  # PySAT's reader rounds larger weights
            assert source_cost(rc2_optimum(WCNF(from_file=output)), note) == best, text


def small_files(formats, count):
    for seed in range(count):
        rng = random.Random(seed)
        text, best = random_file(rng, format := rng.choice(formats))
        if not re.search(r"\d{15}", text):
            yield parsed(text, format), best


@pytest.mark.skipif(not shutil.which("clasp"), reason="clasp is not installed")
@pytest.mark.parametrize("target", ["opb", "wbo"])
def test_clasp_finds_the_same_optimum(target, folder):
    for problem, best in [
        *small_files(["opb", "wbo", "wcsp", "pls", "wcnf"], 150),
        (gmaxsat.read(EXAMPLES / "budget.dsl"), -199),
    ]:
        note = gmaxsat.write(problem, f"out.{target}", format=f"old-{target}")
        output = subprocess.run(["clasp", f"out.{target}"], capture_output=True, text=True).stdout
        assert re.search("^s (OPTIMUM FOUND|SATISFIABLE|UNSATISFIABLE)", output, re.M), Path(
            f"out.{target}"
        ).read_text()
        cost = None if "s UNSAT" in output else int(([0, *re.findall(r"^o (-?\d+)", output, re.M)])[-1])
        assert source_cost(cost, note) == best, Path(f"out.{target}").read_text()


@pytest.mark.skipif(not shutil.which("toulbar2"), reason="toulbar2 is not installed")
def test_toulbar2_finds_the_same_optimum(folder):
    generated = gmaxsat.generate.maxcsp(10, 4, 60, 70, seed=1)
    for problem, best in [*small_files(["wcsp"], 150), (generated, gmaxsat.solve(generated).cost)]:
        gmaxsat.write(problem, "out.wcsp")
        output = subprocess.run(["toulbar2", "out.wcsp"], capture_output=True, text=True).stdout
        found = re.search(r"^Optimum: (\d+)|^No solution", output, re.M)
        assert found and (found[1] and int(found[1])) == best, Path("out.wcsp").read_text()


@pytest.mark.parametrize("suffix, module", [("gz", gzip), ("xz", lzma), ("bz2", bz2)])
def test_compressed_files_both_ways(suffix, module, folder):
    gmaxsat.write(EXAMPLES / "exams.dsl", f"a.WCNF.{suffix}")
    packed = Path(f"a.WCNF.{suffix}").read_bytes()
    assert (
        gmaxsat.solve(f"a.WCNF.{suffix}").cost
        == gmaxsat.solve(folder("plain", module.decompress(packed))).cost
        == 7
    )
    with pytest.raises(gmaxsat.Error, match="cut short"):
        gmaxsat.solve(folder(f"cut.wcnf.{suffix}", packed[:-20]))
    with pytest.raises(gmaxsat.Error, match="max_file_size"):
        gmaxsat.solve(
            folder(f"bomb.wcnf.{suffix}", module.compress(b" " * 100_000)), set={"max_file_size": 50_000}
        )


@pytest.mark.parametrize(
    "text, format",
    [
        ("c x\np cnf 1 2\n1 0\n-1 0\n", "cnf"),
        ("h 1 0\n1 -1 0\n", "wcnf"),
        ("c weight 1 1\np gcnf 1 2 1\n{0} 1 0\n{1} -1 0\n", "gcnf"),
        ("* x\nmin: +1 x1 ;\n+1 x1 >= 1 ;\n", "opb"),
        ("soft: ;\n[1] +1 x1 >= 2 ;\n", "wbo"),
        ("cap 1 2 1 9\n2\n0 1 0\n", "wcsp"),
        ("order 2\n0 0\n1 -1\n", "pls"),
        ("var x: bool\nsoft: x and not x\n", "dsl"),
    ],
)
def test_the_format_comes_from_the_content(text, format, folder):
    result = gmaxsat.solve(folder("unnamed", text))
    assert (result._problem.format, result.cost) == (format, 2 if format == "pls" else 1)


@pytest.mark.parametrize(
    "format, text, message",
    [
        ("wcnf", "h 1 0\n2,5 1 0\n", r":2:1: expected a weight.*decimal point"),
        ("wcnf", "1e99999 1 0\n", ":1:1: .*max_digits"),
        ("wcnf", "-3 1 0\n", "0 or more"),
        ("wcnf", "3 1 cat 0\n2 1 0\n", r":1:5: .*'cat'"),
        ("wcnf", "3 1\u00a02 0\n", "non-breaking"),
        ("wcnf", "3 1 0\np wcnf 1 1\n", ":2: the 'p' line"),
        ("wcnf", "3 99999999999 0\n", "max_variable"),
        ("wcnf", "9" * 5000 + " 1 0\n", "max_digits"),
        ("cnf", "1 0\n%\n2 0\n", "more text follows"),
        ("gcnf", "c weight 1 2\nc weight 1 3\n{1} 1 0\n", ":2: group 1 has the weight 2"),
        ("gwcnf", "p gwcnf 1 2 9\n1 2 1 0\n1 3 -1 0\n", ":3:.*has the weight 2"),
        ("opb", "+1 x1 >= 1\n+1 x2 >= 1 ;\n", r":1:10: .*then ';'"),
        ("opb", "min: +1 x1\n+1 x1 >= 1 ;\n", ":2:"),
        ("opb", "+1.5 x1 >= 1 ;\n", r"'1\.5'"),
        ("opb", "+1 x1-x2 >= 1 ;\n", "x1-x2"),
        ("wcsp", "big 3 9999 1 9\n9999 9999 9999\n3 0 1 2 1 0\n", ":3:.*max_table_size"),
        ("wcsp", "cut 2 2 1 9\n2 2\n2 0 1 0 2\n0 0 1\n0", ":5:.*end of the file"),
        ("pls", "order 2\n0 1\n1 2\n", ":3:3: a colour"),
        ("pls", "order 99999999\n0\n", "end of the file"),
    ],
)
def test_bad_files_are_refused_at_their_line(format, text, message):
    with pytest.raises(gmaxsat.Error, match=message):
        parsed(text, format)


@pytest.mark.parametrize(
    "format, text",
    [
        ("wcnf", "p wcnf 1 2 9\n1 1 0"),
        ("opb", "* #variable= 1 #constraint= 2\n+1 x1 >= 1;"),
        ("wcsp", "a 1 2 1 9 2"),
    ],
)
def test_a_short_file_is_solved_with_a_warning(format, text):
    result = gmaxsat.solve(parsed(text, format))
    assert result.cost == 0 and "cut short" in result.warnings[0]


@pytest.mark.parametrize(
    "name, content, warning",
    [
        ("a.wcnf", "", "the file is empty"),
        ("a.wcsp", "a 1 2 1 9\n2\n1 0 0 2\n1 3\n1 4", "line 4: this tuple is repeated with another cost"),
        ("a.gcnf", "c weight 2 5\np gcnf 1 1 1\n{1} 1 0", "group 2 is given a weight, but there is no such"),
        ("a.opb", "\n", "the file is empty"),
        ("a.dsl", "var x: bool\n# Москва".encode("cp1251"), "line 2: this is neither UTF-8"),
    ],
)
def test_a_file_that_may_not_be_what_was_meant_is_reported(name, content, warning, folder):
    (found,) = gmaxsat.solve(folder(name, content)).warnings
    assert found.startswith(warning)


def test_an_answer_with_numbers_or_nesting_past_all_use(folder, cli):
    folder("a.wcnf", "1 1 0")
    for value in ("1e" + "5" * 30, "[" * 9000 + "]" * 9000):
        run = cli("check", "a.wcnf", folder("a.json", f'{{"x1": {value}}}'))
        assert (run.code, run.err[:9]) == (2, "a.json:1:")


@pytest.mark.skipif(not shutil.which("toulbar2"), reason="toulbar2 is not installed")
@pytest.mark.parametrize("arity", [1, 2, 3, 4, 5])
def test_a_shared_table_with_another_default_is_as_in_toulbar2(arity, folder, seeds):
    for seed in seeds(6):
        rng = random.Random(seed)
        tuples = rng.sample(list(product((0, 1), repeat=arity)), rng.randint(1, 2 ** (arity - 1)))
        rows = [" ".join(map(str, (*values, rng.randint(0, 20)))) for values in tuples]
        first, second = (" ".join(map(str, range(start, start + arity))) for start in (0, arity))
        lines = [
            f"t {2 * arity} 2 2 100",
            "2 " * 2 * arity,
            f"-{arity} {first} {rng.randint(0, 9)} {len(rows)}",
        ]
        path = folder("a.wcsp", "\n".join([*lines, *rows, f"{arity} {second} {rng.randint(0, 9)} -1\n"]))
        output = subprocess.run(["toulbar2", path], capture_output=True, text=True).stdout
        assert gmaxsat.solve(path).cost == int(re.search(r"Optimum: (\d+)", output)[1]), seed


def test_random_files_with_no_suffix_are_never_misread(folder, seeds):
    for format in ("wcnf", "gcnf", "opb", "wbo", "wcsp", "pls"):
        for seed in seeds(40):
            text, best = random_file(random.Random(seed), format)
            text = re.sub(r"^\S+", str(seed), text) if format == "wcsp" else text
            try:
                assert gmaxsat.solve(folder("unnamed", text)).cost == best, (format, seed)
            except gmaxsat.Error as error:  # a few lines of numbers can be a whole file of both kinds
                assert "both WCNF and WCSP" in error.message and len(text) < 80, (format, seed)


def test_a_large_file_with_no_suffix_is_read_whole_only_once(folder, monkeypatch):
    sizes, parse = [], formats.parse
    monkeypatch.setattr(
        formats, "parse", lambda text, *rest: (sizes.append(len(text)), parse(text, *rest))[1]
    )
    text = "h 1 2 3 0\n" * 20_000 + "4 -1 0\n"
    assert gmaxsat.read(folder("unnamed", text)).format == "wcnf"
    assert sizes.count(len(text)) == 1


def test_decimal_weights_stay_exact_through_check_convert_and_pysat(folder, cli):
    text = "h 1 2 0\n0.1 -1 0\n0.3 -2 0\n0.2 -1 0\n1e-2 1 0\n"
    run = cli(folder("a.wcnf", text))
    assert "o 0.3\n" in run.out
    assert cli("check", "a.wcnf", folder("answer", run.out)).out.startswith("valid, cost 0.3")
    assert "divide by the scale 100" in cli("convert", "a.wcnf", "b.wcnf").err
    assert gmaxsat.solve("b.wcnf").cost == 30
    assert gmaxsat.solve(WCNF(from_string=text)).cost == Decimal("0.3")


def test_quoted_names_come_back_in_v_lines_that_check_reads(folder, cli):
    run = cli(folder("a.opb", 'min: +1 "a b" +2 c ;\n+1 "a b" +1 "c" >= 1 ;\n'))
    assert run.out.endswith('v "a b" -c\n')
    assert cli("check", "a.opb", folder("answer", run.out)).code == 0
    assert gmaxsat.solve("a.opb").values == {"a b": True, "c": False}


def test_the_competitions_header_counts_equations_and_bits(folder, cli):
    source = folder(
        "a.opb", "min: +1 x1 ;\n+1 x1 +1 x2 +1 x3 = 1 ;\n+100 x1 +101 x2 +150 x3 +7 x4 >= 157 ;\n"
    )
    assert cli("convert", source, "-", "--to", "opb").out.startswith(
        "* #variable= 5 #constraint= 3 #equal= 1 intsize= 10\n"  # 515 takes ten bits
    )
    assert re.match(r".* #equal= 1 intsize= 10 #soft= 1 ", cli("convert", source, "-", "--to", "wbo").out)


@pytest.mark.parametrize("target", ["wcnf", "gcnf", "opb", "wbo"])
def test_convert_warns_of_weights_that_other_solvers_cannot_hold(target, folder, cli):
    for weight, warns in ((2**63, True), (2**61, False)):
        run = cli("convert", folder("a.wcnf", f"{weight} 1 0\n1 -1 0\n"), f"b.{target}")
        assert (run.code, "warning: " in run.err and "2^63" in run.err) == (0, warns)


def test_the_compiled_opb_reader_agrees_with_the_general_one(seeds):
    """Quoted names send every statement down the general path."""
    for seed in seeds(200):
        rng, lines = random.Random(seed), []
        for _ in range(rng.randint(1, 6)):
            most = rng.choice((1, 9, 2**61))
            terms = [
                f"{rng.randint(-most, most):+} {rng.choice(('', '~'))}x{rng.randint(1, 5)}" for _ in range(4)
            ]
            weight, relation = rng.choice(("", "[3]", "[7]")), rng.choice((">=", "=", "<="))
            lines.append(f"{weight} {' '.join(terms)} {relation} {rng.randint(-most, most)} ;")
        text = "\n".join(["soft: ;", *lines])
        quick, general = (parsed(x, "wbo") for x in (text, re.sub(r"x\d", r'"\g<0>"', text)))
        assert optimum(quick.formula) == optimum(general.formula), text
        values = {name: rng.random() < 0.5 for name in general.codings}
        assert quick.price(values) == general.price(values), text


def test_thousands_of_names_in_opb_stay_apart(folder):
    names = [f"{stem}{number}" for number in range(2500) for stem in ("v", "v_")]
    rows = [f"+1 {name} {'>= 1' if at % 3 else '<= 0'} ;" for at, name in enumerate(names)]
    result = gmaxsat.solve(folder("a.opb", "\n".join(rows * 2)))
    assert result.values == {name: at % 3 > 0 for at, name in enumerate(names)}
