import json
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
    ("roster", EXAMPLES / "roster.json", 4),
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


def test_the_deliveries_keep_their_rules():
    data = json.loads((EXAMPLES / "deliveries.json").read_text())
    result = gmaxsat.solve(
        EXAMPLES / "deliveries.dsl", data=data, jobs=1, on_solution=lambda x: x.cost < 3000
    )
    for van in data["vans"]:
        route = result.values[f"route[{van['id']}]"]
        assert sum(max(data["places"][stop]["load"], 0) for stop in route) <= van["capacity"]
        assert {data["places"][stop]["skill"] for stop in route} <= set(van["skills"])
        for parcel in data["parcels"]:
            assert [stop for stop in route if stop in parcel] in ([], parcel)


def test_the_school_gets_a_timetable_for_each_class_and_each_teacher():
    result = gmaxsat.solve(EXAMPLES / "school.dsl", data=EXAMPLES / "school.xlsx", jobs=1)
    assert (result.status, result.warnings) == ("optimal", [])
    by_class, by_teacher = set(), set()
    for key, cell in result.shown.items():
        view, _, labels = key[:-1].partition("[")
        if cell and view == "class":
            by_class.add((*labels.split(","), *cell[:2]))
        elif cell and view == "teacher":
            teacher, period, day = labels.split(",")
            by_teacher.add((cell[1], period, day, cell[0], teacher))
    assert by_class == by_teacher and len(by_class) == sum(result.values.values()) == 4 * 27


def test_every_model_is_listed():
    assert {path.stem for path in EXAMPLES.glob("*.dsl")} == {
        "deliveries",
        "school",
        *(name for name, _, _ in OPTIMA),
    }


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
