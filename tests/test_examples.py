import runpy

import pytest

import gmaxsat
from tests.support import EXAMPLES

OPTIMA = [
    ("budget", None, -199),
    ("colouring", EXAMPLES / "colouring.col", 2),
    ("exams", None, 7),
    ("exams", {"slots": 4}, 2),
    ("faults", None, 1),
    ("jobshop", None, 12),
    ("overbooked", None, None),
    ("project", None, 15),
    ("roster", EXAMPLES / "roster.json", 3),
    ("seating", {"parties": EXAMPLES / "seating.csv"}, [0, 3]),
    ("timetable", EXAMPLES / "timetable.toml", 13),
    ("tour", None, 29),
    ("upgrade", None, [0, 5]),
    ("ward", EXAMPLES / "ward.xlsx", 1),
    ("workshop", None, 2),
]


@pytest.mark.parametrize("name, data, cost", OPTIMA)
def test_three_unrelated_engines_find_the_optimum(name, data, cost):
    for solver in ("auto", "ilp", "bnb"):
        result = gmaxsat.solve(EXAMPLES / f"{name}.dsl", data=data, solver=solver)
        assert (result.cost, result.warnings) == (cost, [])


def test_every_model_is_listed():
    assert {path.stem for path in EXAMPLES.glob("*.dsl")} == {name for name, _, _ in OPTIMA}


@pytest.mark.parametrize(
    "name, start",
    [
        ("frequencies", "cost 8\nwith the hub on channel 3: 8\nwith dear licences: 44"),
        ("sweep", "cost 3 in "),
    ],
)
def test_scripts(name, start, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"))
    assert capsys.readouterr().out.startswith(start)
