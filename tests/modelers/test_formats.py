import bz2
import gzip
import lzma
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pysat.formula import WCNF

import gmaxsat
from gmaxsat.core.switches import SWITCHES
from tests.core.test_encodings import rc2_optimum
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
        note = gmaxsat.write(problem, f"out.{target}")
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
        ("wcnf", "h 1 0\n2.5 1 0\n", r":2:1: expected a weight"),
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
