import pytest

import gmaxsat
from tests.support import parsed

LATEST = "param rows var last: [r.day for r in rows] hard: all(last >= r.day for r in rows)"


@pytest.mark.parametrize(
    "cells, latest",
    [
        ("25.02.2026|2026-03-10", "2026-03-10"),
        ("13/03/2026|02/04/2026", "02/04/2026"),
        ("03/13/2026|02/04/2026", "03/13/2026"),
        ("5 Mar 2026|28 Feb 2026", "5 Mar 2026"),
        ("2026/3/9|2026/3/10", "2026/3/10"),
    ],
)
def test_dates_order_by_time_and_print_as_written(cells, latest, folder, cli):
    folder("rows.csv", "day\n" + cells.replace("|", "\n"))
    assert cli(folder("a.dsl", LATEST), "--data", "rows.csv", "--json").json["values"] == {"last": latest}


def test_a_column_that_does_not_settle_its_order(folder, cli):
    arguments = (folder("a.dsl", LATEST), "--data", folder("rows.csv", "day\n03/04/2026\n04/03/2026\n"))
    run = cli(*arguments)
    assert run.code == 2 and run.err.startswith("rows.csv:") and "--set dates=day-first" in run.err
    for order, latest in (("day-first", "03/04/2026"), ("month-first", "04/03/2026")):
        assert cli(*arguments, "--set", f"dates={order}", "--json").json["values"] == {"last": latest}
    folder("names.dsl", "param rows var x[[r.day for r in rows]]: bool hard: all(x)")
    assert cli("names.dsl", "--data", "rows.csv", "--json").json["values"]["x[03/04/2026]"]


@pytest.mark.parametrize(
    "expression, value",
    [
        ('date("2024-02-28") + 2', "2024-03-01"),
        ('date("2026-03-05") - date("25.02.2026")', 8),
        ('date("2025-12-31")..date("2026-01-01")', ["2025-12-31", "2026-01-01"]),
        ('weekday(date("2026-03-08"))', 6),
        ('[minutes("08:30"), minutes("2:15 PM"), minutes("12:05 AM")]', [510, 855, 5]),
        ('date("25.02.2026") == "2026-02-25"', True),
    ],
)
def test_arithmetic(expression, value):
    assert gmaxsat.solve(parsed(f"show it = {expression}")).shown == {"it": value}


def test_a_date_as_a_variable():
    text = (
        'var d: date("2026-03-02")..date("2026-03-20") hard: weekday(d) == 4 maximize: d - date("2026-03-01")'
    )
    result = gmaxsat.solve(parsed(text))
    assert (result.values["d"], result.cost) == ("2026-03-20", -19)


@pytest.mark.parametrize(
    "text, cost",
    [
        ("param minutes = 5 var date: 0..9 let weekday(d) = d + 1 minimize: weekday(date) + minutes", 6),
        (
            'var d: ["2026-03-05", "2026-11-01", "none"] hard: d > "2026-04" soft weight 2: d < "2026-10-31"',
            2,
        ),
        ('var x[["2026-03-05"]]: bool soft weight 3: x["2026-03-" + "05"] and len("2026-03-05") == 9', 3),
        ('param due = {"2026-03-05": 4} minimize[day in due if day >= "2026-01-01"]: due[day]', 4),
    ],
)
def test_models_that_use_these_names_or_take_dates_as_text(text, cost):
    assert gmaxsat.solve(parsed(text)).cost == cost
