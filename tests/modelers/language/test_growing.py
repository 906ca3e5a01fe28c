"""Includes, assertions, the functions on constants, and warnings for silent slips."""

import math
import os
import random
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import gmaxsat
from gmaxsat.modelers.model.meaning import constants
from tests.random_models import ASSIGNMENTS, DECLARATIONS
from tests.support import parsed


def value(expression, before=""):
    return gmaxsat.solve(parsed(f"{before}\nshow it = {expression}")).shown["it"]


@pytest.mark.parametrize(
    "expression",
    [
        "-2 ** 2",
        "2 ** 3 ** 2",
        "(-3) ** 3 + 0 ** 0",
        "2 ** -2",
        "7 / 2 / 4 * 3",
        "[1, 2, 3, 4][1:3] + [5, 6][:1] + [7, 8][1:] + [9][5:]",
        "[1, 2, 3, 4, 5][::2]",
        "'timetable'[4:]",
        "{k: v * 2 for k, v in zip(['a', 'b', 'c'], [1, 2]) if v > 0}",
        "[i * x for i, x in enumerate([5, 6, 7])]",
        "sorted([3, 1, 2]) + sorted(['b', 'a']) + sorted([[2, 1], [1, 5], [1, 2]])",
        "'week ' + str(12)",
    ],
)
def test_it_means_what_python_does(expression):
    assert value(expression) == eval(expression)


@pytest.mark.parametrize(
    "expression, expected",
    [
        ("unique([3, 1, 3, 2, 1])", [3, 1, 2]),
        ("unique(['9:00', '09:00', '10:00'])", ["9:00", "10:00"]),
        ("sorted(['10:00', '9:00'])", ["9:00", "10:00"]),
        ("sorted([{'a': 2, 'b': 1}, {'a': 1, 'b': 9}])", [{"a": 1, "b": 9}, {"a": 2, "b": 1}]),
        (
            "[get({'a': 1}, 'a', 0), get({'a': 1}, 'b', 0), get({'a': ''}, 'a', 5), get([4], 1, 7)]",
            [1, 0, 5, 7],
        ),
        ("1 / 3 * 3", 1),
        ("round('$7' / 2)", 4),
        ("'$7' / '$2'", Decimal("3.5")),
        ("round(2.675, 2)", Decimal("2.68")),
        ("[[1, 2], [3, 4]][:, 1]", [2, 4]),
        ("(0..9)[2:4]", [2, 3]),
    ],
)
def test_what_is_ours(expression, expected):
    assert value(expression) == expected


def test_rounding_and_roots_are_those_of_decimal(seeds):
    numbers = [Decimal(random.Random(seed).randint(-400, 400)) / 8 for seed in seeds(60)]
    found = value(f"[[round(x), floor(x), ceil(x), sqrt(abs(x))] for x in [{', '.join(map(str, numbers))}]]")
    for x, own in zip(numbers, found, strict=True):
        root = abs(x).sqrt().quantize(Decimal("1e-12"), ROUND_HALF_UP)
        assert own == [x.quantize(1, ROUND_HALF_UP), math.floor(x), math.ceil(x), root]


@pytest.mark.parametrize(
    "text, meaning",
    [
        ("x ** 3 - y ** 2", lambda v: v["x"] ** 3 - v["y"] ** 2),
        ("(x + y) / 4 - (x - 1) ** 2", lambda v: Fraction(v["x"] + v["y"], 4) - (v["x"] - 1) ** 2),
        (
            "(x / 3 >= y - 1) * y - sum(a[1:])",
            lambda v: (Fraction(v["x"], 3) >= v["y"] - 1) * v["y"] - v["a[1]"],
        ),
    ],
)
def test_powers_and_ratios_of_variables(text, meaning):
    for keyword, best in (
        ("minimize", min(map(meaning, ASSIGNMENTS))),
        ("maximize", -max(map(meaning, ASSIGNMENTS))),
    ):
        assert gmaxsat.solve(parsed(f"{DECLARATIONS} {keyword}: {text}"), jobs=1).cost == best


def test_a_slice_of_an_array_goes_by_its_indices():
    before = (
        "var x[['a', 'b'], 1..4]: 0..99 hard [n in ['a', 'b'], d in 1..4]: x[n, d] == d + 10 * (n == 'b')"
    )
    assert value("[x['a', 2:4], x[:, 3], x[1:, :3]]", before) == [[2, 3], [3, 13], [11, 12]]


@pytest.mark.parametrize(
    "text, message",
    [
        ("show a = [1, 2][:-1]", "1:17: a slice has no negative ends"),
        ("show a = 10 ** 5000", "max_digits"),
        ("var x: 0..9 hard: 2 ** x > 1", "whole exponent that is constant"),
        ("show a = 1 / 0", "divides by zero"),
        ("show a = 0 ** -1", "divides by zero"),
        ("show a = sqrt(-1)", "no square root"),
        ("var x: 0..9 hard: round(x / 2) > 1", "'round' takes constants"),
        ("show a = {1: k for k in 1..2}", "repeated as a key"),
        ("var x: bool assert: x", "on the data alone"),
        ("assert small[i in 1..5]: i < 4", r"1:1: the assertion 'small' is false \(where i = 4\)"),
        ("param r = [{'n': 1}, {'n': 0}] assert [s in r]: s.n > 0", r"\(n 0\), at position 1"),
        ("include 5", "a file's name in quotes"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(gmaxsat.Error, match=message):
        parsed(text)


def test_no_new_word_breaks_a_model_that_has_it_as_a_name():
    words = ["assert", "include", *constants.FUNCTIONS]
    text = "".join(f"param {word} = {at}\n" for at, word in enumerate(words))
    text += f"var x: 0..99 hard include: x >= {' + '.join(words)} minimize assert weight include: x"
    assert gmaxsat.solve(parsed(text)).cost == sum(range(12))
    assert value("round(1)", "let round(a) = a + 1") == 2


def test_answers_and_errors_name_the_included_file(folder, cli):
    os.mkdir("parts")
    folder("parts/names.dsl", "var x: 0..3\n")
    folder("parts/wishes.dsl", 'include "names.dsl"\n\nsoft: x > 5\nhard low: x < 2\n')
    main = folder(
        "main.dsl", 'include "parts/wishes.dsl"\ninclude "parts/names.dsl"\nsoft high weight 2: x == 3\n'
    )
    found = [
        {key: rule.get(key) for key in ("name", "file", "line")} for rule in gmaxsat.solve(main).violated
    ]
    assert found == [
        {"name": "soft@parts/wishes.dsl:3", "file": "parts/wishes.dsl", "line": 3},
        {"name": "high", "file": None, "line": 3},
    ]
    assert "line 4 of parts/wishes.dsl  hard low: x < 2" in cli(main, "--assume", "x == 3").out
    folder("parts/names.dsl", "var x: 0..3\nhard: y\n")
    assert cli(main).err.startswith(f"{Path('parts/names.dsl')}:2:7: there is no 'y' here")
    folder("parts/names.dsl", "var x: 0..3\nsoft high: (\n")
    assert cli(main).err.startswith(f"{Path('parts/names.dsl')}:2:")
    folder("parts/names.dsl", "var x: 0..3\nsoft high: x > 0\n")
    assert (
        "main.dsl:3:1: the name 'high' is repeated: it is used on line 2 of parts/names.dsl" in cli(main).err
    )


@pytest.mark.parametrize(
    "target, message",
    [
        ("../outside.dsl", "leads out of this file's folder"),
        ("link.dsl", "leads out of this file's folder"),
        ("up/outside.dsl", "leads out of this file's folder"),
        ("OUTSIDE", "leads out of this file's folder"),
        (
            "other.dsl",
            "other.dsl:1:9: these files include each other in a circle: main.dsl, other.dsl, main.dsl",
        ),
        ("main.dsl", "in a circle"),
        (
            "othr.dsl",
            "main.dsl:1:9: 'othr.dsl' cannot be included: there is no such file; did you mean 'other.dsl'",
        ),
        (".", "no plain file"),
    ],
)
def test_includes_that_are_refused(target, message, folder, cli):
    os.mkdir("in")
    outside = os.path.abspath(folder("outside.dsl", "var x: bool"))
    os.symlink(outside, "in/link.dsl")
    os.symlink("..", "in/up")
    folder("in/other.dsl", 'include "main.dsl"')
    run = cli(folder("in/main.dsl", f'include "{target.replace("OUTSIDE", outside)}"'))
    assert run.code == 2 and message in run.err


STAFF = (
    "param staff = [{'n': 'a', 'skill': 'ICU', 'can': ['lift']}, {'n': 'b', 'skill': 'ward', 'can': []}]\n"
)


@pytest.mark.parametrize(
    "rule, warnings",
    [
        (
            "soft: any(on[s.n] for s in staff if s.skill == 'ICU' or s.skill in ['ward'] or 'lift' in s.can)",
            [],
        ),
        (
            "soft: any(on[s.n] for s in staff if s.skill != 'wart')",
            ["'skill' is never \"wart\" in this list; did you"],
        ),
        (
            "soft [s in staff if s.skill in ['ICU', 'x']]: on[s.n]",
            ['never "x" in this list; it has "ICU", "ward"'],
        ),
        (
            "soft: on['a'] soft r[s in staff if 'drive' in s.can]: on[s.n]",
            ['never "drive"', "'r' has no bindings"],
        ),
        ("param away = [] soft: on['a'] hard r[n in away]: on[n]", []),
        ("let away = [] soft: on['a'] hard r[n in away]: on[n]", ["'r' has no bindings"]),
        ("var spare[1..2]: 0..3 soft: on['a']", ["no rule depends on 'spare'"]),
    ],
)
def test_silent_slips(rule, warnings):
    found = gmaxsat.solve(parsed(f"{STAFF}var on[['a', 'b']]: bool\n{rule}")).warnings
    assert len(found) == len(warnings) and all(part in text for part, text in zip(warnings, found)), found
