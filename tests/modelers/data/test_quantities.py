"""Times, durations, percentages and money: as text, and from pandas and numpy."""

import datetime as dt
import json
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import pytest

import gmaxsat
from gmaxsat import functions
from tests.support import parsed


def shown(expression, **data):
    result = gmaxsat.solve(
        parsed("".join(f"param {x} " for x in data) + f"show it = {expression}", data=data)
    )
    return result.shown["it"]


@pytest.mark.parametrize(
    "minutes, spellings",
    [
        (540, "9:00|09:00|09:00:00|9:00 AM|09:00:00\u202fAM|9am|9.00 a.m.|9h00|9:00 Uhr|9h|540 min|PT9H"),
        (1440, "24:00|1 day, 0:00:00|1 days 00:00:00|P1DT0H0M0S|24 hours|1 day"),
        (90, "1:30|1h30|1h 30m|1h30m|1.5 h|1,5 h|90 minutes|1 hr 30 min|PT1H30M"),
        (-90, "-1:30|-PT01H30M00S|P-1DT22H30M0S|-1 day, 22:30:00|-1 days +22:30:00"),
        (Decimal("0.5"), "0:00:30|30 sec|12:00:30 AM"),
    ],
)
def test_spellings_of_one_time(minutes, spellings):
    times = spellings.split("|")
    assert shown("[minutes(t) for t in ts]", ts=times) == [minutes] * len(times)
    assert shown("[distinct(ts), ts]", ts=times) == [1, times]


@pytest.mark.parametrize(
    "number, spellings",
    [
        (Decimal("0.8"), "80%|80 %|80,00\u00a0%|80.0%"),
        (1200, "$1,200|$1,200.00|1.200,00 €|1\u202f200,00\u00a0€|€1200|CHF 1'200.00|1200 USD|£1,200"),
        (Decimal("-120.5"), "-$120.50|($120.50)|-120,50 €|€ -120,50|−120,50 €"),
    ],
)
def test_spellings_of_one_amount(number, spellings):
    for text in spellings.split("|"):
        assert shown(f"[a * 1, a == {number}, a]", a=text) == [number, True, text]


@pytest.mark.parametrize("text", ["5m", "2d", "1990s", "7H", "P1", "16:9", "9:75", "USD5", "$", "1,200 h"])
def test_what_stays_text(text):
    with pytest.raises(gmaxsat.Error, match="not the string"):
        shown("a * 1", a=text)


@pytest.mark.parametrize(
    "expression, value",
    [
        ('["9:00" < "10:30", "$90" < "$450", "9%" < "80%", "9:00 PM" > "13:00", "$90" > 89]', [True] * 5),
        ('[max("9:00", "10:30"), min(["$450", "$90"])]', ["10:30", "$90"]),
        ('["9:00" + "1:45", "9:00" - "10:30", sum(["8:00", "20:30"])]', ["10:45", "-01:30", "28:30"]),
        ('["2026-03-02" + "25:00", "9:00" + "-" + "17:00"]', ["2026-03-03T01:00:00", "9:00-17:00"]),
        ('[minutes("9:00", "10:30"), minutes("2026-03-02 22:00", "2026-03-03 06:00")]', [90, 480]),
        ('minutes("2026-03-29T00:30+01:00", "2026-03-29T03:30+02:00")', 120),
        ('["$4.50" + "$1", "80%" * "$450", "$450" // "$90", sum(["$1", "$2"])]', [Decimal("5.5"), 360, 5, 3]),
        ('["$5" == "€5", "80%" in [0.8], "100%" in 0..1, {"9:00": 1}["09:00"]]', [False, True, True, 1]),
        ('[len("9:00"), len("80%"), {"9:00": 540, "09:00": 540}["9:00"]]', [4, 3, 540]),
    ],
)
def test_arithmetic(expression, value):
    assert shown(expression) == value


@pytest.mark.parametrize(
    "text, cost",
    [
        ('var t: ["10:30", "9:00"] var u: ["09:00", "11:00"] hard: t > u minimize: minutes(u, t)', 90),
        ('var s: ["50%", "100%", "80%"] hard: s * 40 >= 30 minimize: 10 * s', 8),
        ('var s: ["50%", "100%"] var n: 0..3 hard: s == n minimize: n', 1),
        ('let p = {"a": "$450", "b": "$90"} var x[0..29]: ["a", "b"] minimize: sum(p[v] for v in x)', 2700),
        ('var x: 0..9 hard: "$2.50" * x <= "$11" maximize weight "$3": x', -12),
        ('var x: bool soft weight "120,50 €": x and not x', Decimal("120.5")),
        ('var x: 0..9 hard: "$2" * x <= "$9" hard: "3 €" * x <= "9 €" maximize: x', -3),
    ],
)
def test_with_variables(text, cost):
    assert gmaxsat.solve(parsed(text)).cost == cost


@pytest.mark.parametrize(
    "text, words",
    [
        ('hard: "$5" < "6 €"', "do not mix"),
        ('hard: "$5" * 2 * x + "6 €" * x > 3', "do not mix"),
        ('let spent = sum(p * x for p in ["$5", "$6"]) hard: spent <= "9 €"', "do not mix"),
        ('minimize [p in ["$5", "£6"]] weight p: x', "do not mix"),
        ('hard: "9:00" < "80%"', "to compare with"),
        ('hard: "9:00" < 10', "minutes"),
        ('hard: "1:30" * x < 10', "minutes"),
        ('hard: "1.200 €" > x', "decimal mark or a thousands mark"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(gmaxsat.Error, match=words):
        parsed(f"var x: 0..9 {text}")


@pytest.mark.parametrize(
    "rule, words",
    [
        ('"5 kg" < "12 kg"', "ordered as text"),
        ('max(["9.30", "10.15"]) == "9.30"', "ordered as text"),
        ('["Mar 2026"] < ["Apr 2026"]', "ordered as text"),
        ('w < "12/2026"', "ordered as text"),
        ('"2026-03-02 22:00" == "2026-03-02"', "has a time"),
        ('"2026-03-02 22:00" <= "2026-03-02"', "has a time"),
        ('"2026-03-02 22:00" in ["2026-03-02"]', "has a time"),
        ('d == "2026-03-02 22:00"', "has a time"),
        ('"2026-03-02 22:00Z" < "2026-03-02 23:00"', "time zone"),
        ('"8:00" == 8', "never equals a number"),
        ('"Ann" < "Bo" and "n9" < "n10" and "007" < "012" and date("2026-03-02 22:00") == d', None),
    ],
)
def test_comparisons_that_may_mislead_get_a_warning(rule, words):
    problem = parsed(f'var w: ["1/2027", "2/2026"] var d: ["2026-03-02", "2026-03-03"]\nsoft: {rule}')
    assert (
        any(x.startswith("line 2") and words in x for x in problem.warnings)
        if words
        else not problem.warnings
    )


def test_a_python_model_has_them_too():
    model = gmaxsat.Model()
    size, start = model.var("size", ["5 kg", "12 kg"]), model.var("start", ["10:30", "9:00"])
    model.hard(size < "7 kg")
    model.minimize(functions.minutes(dt.time(8), start))
    result = gmaxsat.solve(model)
    assert (result.cost, result.values["start"]) == (60, "9:00") and "ordered as text" in result.warnings[0]


@pytest.mark.parametrize(
    "cells, use, place, words",
    [
        ("9:00|off|10:00", 'hard [r in rows]: r.it < "12:00"', 3, "expected a time"),
        ("$5|6 €", "minimize: sum(r.it for r in rows)", 3, "do not mix"),
        ("46083|46120", "hard [r in rows]: weekday(r.it) < 5", 2, "serial number"),
        ("46083|46120", 'hard [r in rows]: r.it < date("2026-03-20")', 2, "serial number"),
        ("46083|46120", 'hard [r in rows]: r.it - date("2026-03-20") > 0', 2, "serial number"),
        ("Ada||", "var x[[r.it for r in rows]]: bool", 4, "is repeated"),
        ("950 €|1.200 €", "minimize: sum(r.it for r in rows)", 3, "thousands mark"),
    ],
)
def test_a_fault_is_at_its_cell(cells, use, place, words, folder, cli):
    folder("rows.csv", "id;it\n" + "".join(f"r{at};{cell}\n" for at, cell in enumerate(cells.split("|"))))
    run = cli(folder("a.dsl", f"param rows {use}"), "--data", "rows.csv")
    assert run.code == 2 and run.err.startswith(f"rows.csv:{place}:2:") and words in run.err


def test_a_column_settles_its_decimal_mark_and_an_answer_keeps_it(folder, cli):
    folder("rows.csv", "id;price\na;9,50 €\nb;1.200 €\n")
    folder("a.dsl", 'param rows var p: [r.price for r in rows] hard: p == "1.200 €" minimize: p')
    for answer in ("a.json", "a.csv", "a.xlsx"):
        assert cli("a.dsl", "--data", "rows.csv", "-o", answer, "--json").json["cost"] == 1200
        assert cli("check", "a.dsl", answer, "--data", "rows.csv").out.startswith("valid, cost 1200")
    assert cli(folder("b.dsl", "param s minimize: 10 * s"), "-D", "s=80%", "--json").json["cost"] == 8


DAYS = ["2026-03-02", "2026-03-10"]


@pytest.mark.parametrize(
    "days",
    [
        *(np.array(DAYS, f"datetime64[{unit}]") for unit in ("D", "h", "m", "s", "ms", "us", "ns", "12h")),
        *(pd.Series(pd.to_datetime(DAYS)).dt.as_unit(unit) for unit in ("s", "ms", "us", "ns")),
        pd.to_datetime(DAYS),
        pd.to_datetime(DAYS).array,
        pd.to_datetime(DAYS).tz_localize("Europe/Paris"),
        pd.PeriodIndex(DAYS, freq="D"),
        pd.Series(pd.to_datetime(DAYS), dtype="category"),
        list(np.array(DAYS, "datetime64[ns]")),
    ],
    ids=lambda days: str(getattr(days, "dtype", "list")),
)
def test_dates_of_any_unit(days):
    assert shown('[d[1] - d[0], d[0] == "2026-03-02", weekday(d[1]), d[0] < d[1]]', d=days) == [
        8,
        True,
        1,
        True,
    ]


@pytest.mark.parametrize(
    "spans",
    [
        *(np.array([9, 34, -2], "m8[h]").astype(f"m8[{unit}]") for unit in ("h", "m", "s", "ms", "us", "ns")),
        pd.to_timedelta([9, 34, -2], "h"),
        pd.Series(pd.to_timedelta([9, 34, -2], "h")).dt.as_unit("s"),
        [dt.timedelta(hours=hours) for hours in (9, 34, -2)],
    ],
)
def test_durations_of_any_unit(spans):
    assert shown("[[minutes(t) for t in s], s[0] < s[1]]", s=spans) == [[540, 2040, -120], True]


TENTH = Decimal("0.1")


@pytest.mark.parametrize(
    "column, values",
    [
        *(
            (pd.Series([0.1, None], dtype=x), [TENTH, None])
            for x in ("float16", "float32", "Float32", "Float64")
        ),
        *(
            (pd.Series([7, None], dtype=x), [7, None])
            for x in ("Int8", "UInt64", "category", "Sparse[float]")
        ),
        (pd.Series([0.1, 0.1], dtype="float32").astype("category"), [TENTH, TENTH]),
        (pd.Series([2**64 - 1], dtype="uint64"), [2**64 - 1]),
        (pd.Series([True, None], dtype="boolean"), [True, None]),
        *((pd.Series(["a", None], dtype=x), ["a", None]) for x in ("string", "str", object)),
        (pd.Series(pd.to_datetime([None])), [None]),
        (pd.Series(pd.to_timedelta([None])), [None]),
        (pd.Series(pd.interval_range(0, 2)), [[0, 1], [1, 2]]),
        (pd.Series([Decimal("0.1"), dt.time(9)]), [TENTH, "09:00:00"]),
    ],
    ids=lambda column: str(getattr(column, "dtype", "")),
)
def test_each_dtype_alone_and_in_a_frame(column, values):
    assert shown("s", s=column) == values
    assert shown("[r.it for r in rows]", rows=pd.DataFrame({"it": column, "n": 1})) == values


@pytest.mark.parametrize(
    "array, values",
    [
        (np.array([("a", 0.1)], [("id", "U1"), ("x", "f4")]), [{"id": "a", "x": TENTH}]),
        (np.ma.array([0.1, 2], mask=[0, 1]), [TENTH, None]),
        (np.ma.array([1, 2], mask=[0, 1]), [1, None]),
        (np.array(["2026-03", "NaT"], "M8[M]"), ["2026-03-01", None]),
        (np.array(["2026-03-02T09:00:00.000000001"], "M8[ns]"), ["2026-03-02T09:00:00.000000001"]),
        (np.array([[0.1]], "f4"), [[TENTH]]),
    ],
)
def test_numpy_arrays(array, values):
    assert shown("a", a=array) == values


@pytest.mark.parametrize(
    "value", [np.array([1], "m8[M]"), np.array([1j]), np.array([b"a"]), pd.Series([1, 2], ["a", "a"])]
)
def test_what_has_no_meaning_is_refused(value):
    with pytest.raises(gmaxsat.Error):
        shown("a", a=value)


def test_a_series_keeps_its_values_when_it_is_filtered_sorted_or_joined():
    kg, uses = pd.Series([60, 40, 50]), "[[k for k in s], sum(s), len(s), s[2], 50 in s]"
    assert shown(uses, s=kg[kg < 60]) == [[40, 50], 90, 2, 50, True]
    assert shown(uses, s=kg.sort_values()) == [[40, 50, 60], 150, 3, 50, True]
    assert shown(uses, s=pd.concat([kg, pd.Series([1])])) == [[60, 40, 50, 1], 151, 4, 50, True]
    assert shown("[k for k in s]", s=kg[kg < 60].rename_axis("id")) == [1, 2]


def solved(text):
    result = gmaxsat.solve(parsed(text))
    assert not result.warnings
    return result


def test_thirds_of_a_minute_are_exact():
    assert shown('[minutes("0:00:40") * 3, minutes("0:00:20")]') == [2, Decimal("0.333333333333")]
    text = 'var x[0..2]: bool\nhard: sum(minutes("0:00:40") * b for b in x) <= minutes("0:02:00")\n'
    assert solved(text + 'maximize: sum(minutes("0:00:20") * b for b in x)').cost == -1
    assert solved(text + 'hard: x[0]\nminimize: minutes("0:00:20") * count(x)').cost == Decimal(
        "0.333333333333"
    )


@pytest.mark.parametrize("day", ["2026-03-05T", ""])
@pytest.mark.parametrize("function, end", [("max", max), ("min", min)])
def test_extremes_keep_the_time_of_day(day, function, end):
    times = [f"{day}{time}" for time in ("10:00", "08:00", "09:30")]
    for a, b in product(times, times):
        text = f'var x[0..1]: {json.dumps(times)}\nhard: x[0] == "{a}" and x[1] == "{b}"\n'
        result = solved(text + f'soft: {function}(x) <= "{day}09:00"\nshow it = {function}(x)')
        assert (result.cost, result.shown["it"]) == (int(end(a, b) > f"{day}09:00"), end(a, b))


def test_days_added_to_a_variable_keep_its_time():
    text = 'var x: ["2026-03-05T08:00", "2026-03-05T10:00"]\nvar n: 0..2\nhard: x + n == "2026-03-07T10:00"'
    assert dict(solved(text).values) == {"x": "2026-03-05T10:00", "n": 2}


def test_a_sum_of_no_durations():
    none = 'sum(t for t in ["4:00"] if false)'
    tests = (
        f'[{none} <= "8:00", {none} > "8:00", {none} >= "0:00", minutes({none}), minutes({none} + "1:00")]'
    )
    assert shown(tests) == [True, False, True, 0, 60]


def test_a_number_among_sums_of_money():
    assert solved('var x: 0..9\nhard: x in ["$5"]').values["x"] == 5
    assert solved('var x: ["$5", "$6"]\nhard: x != 5').values["x"] == "$6"
    assert solved('var x: ["$5", "5 €"]\nhard: x != "$5"').values["x"] == "5 €"
    for domain, words in (('["$5", "5 €"]', "give its currency"), ('[5, "$5"]', "its plain number")):
        with pytest.raises(gmaxsat.Error, match=words):
            solved(f"var x: {domain}\nhard: x != 5")
