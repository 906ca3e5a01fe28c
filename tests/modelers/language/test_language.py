import pytest

import gmaxsat
from tests.support import parsed


@pytest.mark.parametrize(
    "text, message",
    [
        ("var x: bool\nvar x: bool", ":2:5: .*repeated.*line 1"),
        ("hard a: true\nsoft a: true", ":2:1: .*repeated"),
        ("var x[[1, 2, 1]]: bool", r"index \[1\] of 'x' is repeated"),
        ('let r = {"a": 1, "a": 2}', "repeated"),
        ("var x: 3..1", "empty"),
        ("var x: [0.5, 1]", "whole numbers"),
        ("var x: 1..3\nhard: x", ":2:7: expected a condition"),
        ("var x: 1..3\nhard: all(x > i for i in 1..3 if x != i)", "must be constant"),
        ("var x: 1..3\nsoft weight x: true", ":2:13: a weight must be"),
        ("hard weight 2: true", "no weight"),
        ("hard [i in 0..1]: 1 // i == 1", r":1:21: this divides by zero \(where i = 0\)"),
        ("let a = [1, 2][-1]", "out of range"),
        ('let a = {"seats": 1}.seat', "did you mean 'seats'"),
        ('var x[["drama"]]: bool\nhard: x["darma"]', "did you mean 'drama'"),
        ("let f(a) = f(a)", "no function 'f'"),
        ("let a = alldifferent([])", "did you mean 'all_different'"),
        ("let a = sum(1, 2)", r"sum\(\[a, b\]\)"),
        ("let a = min([])", "empty"),
        ("var x: 1..5\nhard: x in [1..3]", ":2:9: .*without brackets"),
        ("hard: false and missing", "no 'missing'"),
        ('let a = __import__("os")', "no function"),
        ('let a = "text".__class__', "needs a record"),
    ],
)
def test_errors(text, message):
    with pytest.raises(gmaxsat.Error, match=message):
        parsed(text)


def test_a_string_that_a_variable_cannot_take_is_reported():
    result = gmaxsat.solve(parsed('var duty[1..2]: ["off", "late"]\nsoft [d in 1..2]: duty[d] != "of"'))
    assert result.warnings[0] == "line 2: 'duty' can never be \"of\"; did you mean 'off'?"


@pytest.mark.parametrize(
    "rule, warnings",
    [
        ('s[1] in ["of", "lat"]', ["'s' can never be \"of\"", "'s' can never be \"lat\""]),
        ('s[1] == "off\u00a0"', ["which holds a non-breaking space"]),
        ('(s[1], s[2]) not in [("off", "late"), ("late", "of")]', ["'s' can never be \"of\""]),
        ('("of", 1) != (s[1], x)', ["'s' can never be \"of\""]),
        ('regular(s, [(0, "off", 0), (0, "lat", 0)], 0, [0])', ["did you mean 'late'"]),
        ('{"off": 0, "laet": 1}[s[1]] == 0', ["no 'late', which 's' can be; did you mean 'laet'"]),
        ('["a", "night"][x] != "nihgt"', ["did you mean 'night'"]),
        ('p == "true"', ["'p' can never be \"true\""]),
        ('x + 1 != "1"', ['this value can never be "1"']),
        ("s[1] != 101", ["'s' is a string, so it can never be the number 101"]),
        ('s != "off"', ["the array 's' is compared as a whole"]),
        ("[x, x] not in [0, 1]", ["an index may be missing"]),
        ('"yes" != true', ['"yes" is never true']),
        ('"Nurse" != "nurse "', ["differ in letter case or spaces"]),
        ("true var y: [1..3]", ["'y' has one value, a list"]),
        ('"a" != "A" and "nurse" != "doctor" and x != 7 and s[1] != s[2] and (1, 2) != 3', []),
        ('(s[1], x) in [("off", 7), ("late", 0)] and {"off": 1}[s[1]] == 1 and s != ["off", "off"]', []),
    ],
)
def test_comparisons_that_can_never_hold_are_reported(rule, warnings):
    found = parsed(f'var s[1..2]: ["off", "late"] var p: bool var x: 0..1 soft: {rule}').warnings
    assert len(found) == len(warnings) and all(part in text for part, text in zip(warnings, found))


def test_names_of_variables_and_rules():
    text = """let items = [{"n": 1}, {"n": 2}, {"n": 3}]
    var x[[("a b", 1)], j in 2..3 if j > 2]: 0..j
    soft big[r in items if r.n > 1, (a, b) in [("u", true)]]: x["a b", 1, 3] > 9
    soft [i in [7, 7]]: false
    maximize: x[("a b", 1), 3]
    """
    result = gmaxsat.solve(parsed(text))
    assert result.values == {"x[a b,1,3]": 3}
    assert [(rule.name, rule.weight, rule.line) for rule in result.violated] == [
        ("big[1,u,true]", 1, 3),
        ("big[2,u,true]", 1, 3),
        ("soft@4[7]", 1, 4),
        ("soft@4[7]#2", 1, 4),
        ("maximize@5", -3, 5),
    ]


def test_a_soft_conjunction_is_the_clauses_of_one_group():
    formula = parsed("var x[1..3]: 1..3\nsoft: all(x[i] != 2 for i in 1..3)").formula
    assert (list(formula.owners), [len(clause) for clause in formula.soft]) == ([0, 0, 0], [1, 1, 1])


@pytest.mark.parametrize(
    "rules, cost",
    [
        ("hard: x * y == 999999937 * 3 and 1 < y < 1000 minimize: x", 999999937),
        ("hard: x // 1000 == 777 and x % 1000 == 123 minimize: x", 777123),
        ("hard: all_different([x, y, 0]) and abs(x - y) >= 500000000 minimize: max(x, y)", 500000001),
        ("soft weight 3: x == 123456789 soft: x < 5 soft: [7, 8, 9][y] == 9", 1),
    ],
)
def test_wide_domains(rules, cost):
    result = gmaxsat.solve(parsed(f"var x: 0..1000000000 var y: 0..1000000000 {rules}"), time_limit=60)
    assert (result.status, result.cost) == ("optimal", cost)
