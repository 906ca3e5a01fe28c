from decimal import Decimal
from pathlib import Path

import networkx
import numpy
import pandas
import pytest

import gmaxsat
from tests.support import parsed

ITEMS = [{"id": "007", "value": Decimal("1234.5"), "on": True}, {"id": "Bär, B", "value": 4, "on": False}]


def loaded(value):
    return gmaxsat.solve(parsed("param it show it = it", data={"it": value})).shown["it"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "name, text",
    [
        ("a.csv", 'id,value,on\n007,1234.5,true\n"Bär, B",4,false'),
        ("a.CSV", "Stock\r\n\r\nid;value;on;\r\n007;1.234,5;TRUE;\r\n;;;\r\n Bär, B ; 4 ;FALSE;\r\n"),
        ("a.csv", 'Stock, March,,\n,,\nid, value, on\n"007" ,"1,234.50",True\n"Bär, B", 4,False\n'),
        ("a.csv", "sep=;\nid;value;on\n007;1 234,5;true\nBär, B;4;false\n"),
        ("a.csv", '```csv\nid,value,on\n007,1234.5,true\n"Bär, B",4,false\n```\n'),
        ("a.txt", "id\tvalue\ton\r007\t1234,5\ttrue\rBär, B\t4\tfalse\r"),
        (
            "a.json",
            '[{"id": "007", "value": 1234.5, "on": true},\r\n{"id": "Bär, B", "value": 4.0, "on": false}]',
        ),
    ],
)
def test_data_as_people_save_it(name, text, encoding, folder):
    assert loaded(Path(folder(name, text.encode(encoding)))) == ITEMS


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.json", '{"a": {"k": 1},\n "k": 2,\n "a": 3}', r'a.json:3:2: the key "a" is repeated'),
        ("a.json", '{"a": NaN}', "NaN"),
        ("a.json", '{"a": [1,\n]}', "a.json:2:1: .*no comma may follow"),
        ("a.json", '// note\n{"a": 1}', "no comments"),
        ("a.json", "```json\n{}\n```", "Markdown fence"),
        ("a.json", '{"a": "表"}'.encode("cp932"), "Shift-JIS"),
        ("a.json", "{“a”: 1}", "curly quote"),
        ("a.json", "[" * 100_000, "max_depth"),
        ("a.json", "\n" + "[" * 300 + "]" * 300, "a.json:2:202: .*max_depth"),
        ("a.json", "\n[1e5000]", "a.json:2:2: .*max_digits"),
        ("a.toml", "b = '[['\n" + "a." * 100_000 + "a = 1", "a.toml:2:402: .*max_depth"),
        ("a.toml", "b = 1\na = 0x" + "f" * 5000, "a.toml:2:5: .*max_digits"),
        ("a.toml", "b = 1\na = 1e5000", "a.toml:2:5: .*max_digits"),
        ("a.toml", "a = 1\na = 2\n", "a.toml:2:.*repeated"),
        ("a.csv", "a,b,a\n1,2,3\n", "a.csv:1: the column 'a' is repeated"),
        ("a.csv", "a,b\n1,2\n3,4\n5,6,7\n", "a.csv:4: this row has 3 cells"),
        ("a.csv", "a;b\nx;1.234\n", "a.csv:2: '1.234' may have"),
        ("a.csv", 'a,b\nx,"open\ny,2\n', "a.csv:2: a quoted cell"),
        ("a.csv", "1,2\n3,4\n", "name the columns"),
        ("a.csv", b"PK\3\4", "workbook"),
        ("a.csv", "id\nМосква\n".encode("cp1251"), "a.csv:2: .*save it as UTF-8"),
        ("a.csv", "", "empty"),
        ("a.col", "p edge 2 1\ne 1 3\n", "a.col:2"),
        ("a.graphml", "<graphml>", "not GraphML"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_data_is_refused_with_its_cause(name, text, message, folder):
    with pytest.raises(gmaxsat.Error, match=message):
        loaded(Path(folder(name, text)))


@pytest.mark.parametrize(
    "name, text, warning",
    [
        ("a.csv", "id,hours,rate\na,1,2\nb,2.5,4\nTotal:,3.5,3\n", "a.csv: line 4: this row adds up"),
        ("a.csv", "id,hours,rate\na,1,2\nb,2,4\n\n,3,6\n", "a.csv: line 5: this row adds up"),
        ("a.csv", "id,hours\n,h\na,1\nb,2\n", "a.csv: line 2: this row has words"),
        ("a.csv", "id,hours\na,1\nid,hours\nb,2\nc,4\n", "a.csv: line 3: this row repeats the header"),
        ("a.col", "p edge 3 3\ne 1 2\n", "a.col: the header counts 3 edges but there are 1"),
        ("a.edges", "Source,Target\n1,2\n", "a.edges: 'Source' and 'Target' are read as two nodes"),
        ("a.col", "\n", "a.col: the file is empty"),
        ("a.csv", "name,,\nAnn,1,x\nBo,0,y\n", "a.csv: line 1: this is skipped as a title"),
        ("a.csv", "name\nSmith, Ann\nJones, Bo\n", "a.csv: line 1: this is skipped as a title"),
        ("a.csv", ",mon,tue\n7,1,0\n", "a.csv: line 1: column 1 has no name"),
        ("a.csv", "id,n\n1.1,1\n1.2,1\n1.10,1\n", "a.csv: line 4: '1.10' is read as the same value as '1.1'"),
        ("a.csv", "id\nAnna\nMałgorzata\n".encode("cp1250"), "a.csv: line 3: this is read as Western"),
        ("a.csv", "id\nJosé’s\n3 m³\n£5\n¿qué?\n".encode("cp1252"), None),
        ("a.csv", ",mon,,tue\n0,1,,0\n1,1,,1\n", None),
        ("a.csv", "Staff\nname,hours\nAnn,1\n", None),
        ("a.csv", "Staff\n\nname,role\nAnn,nurse\n", None),
        ("a.csv", "id,hours\na,1\nb,2\nc,3\n", None),
        ("a.csv", "id,hours\na,1\nb,2\ntotal,40\n", None),
        ("a.col", "p edge 3 4\ne 1 2\ne 2 3\n", None),
        ("a.edges", "source target\nsource a\n", None),
        ("a.toml", f'a = "{"[" * 300}{"1" * 5000}" # {"." * 300}', None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_may_not_be_data_is_reported(name, text, warning, folder):
    warnings = parsed("param it", data={"it": Path(folder(name, text))}).warnings
    assert [found[: len(warning or "")] for found in warnings] == ([warning] if warning else [])


def test_wide_digits_are_digits(folder):
    assert loaded(Path(folder("a.csv", "id,n\nａ,－１．５\nb,2"))) == [
        {"id": "ａ", "n": Decimal("-1.5")},
        {"id": "b", "n": 2},
    ]


def test_one_odd_cell_or_byte_spoils_no_other(folder):
    path = Path(folder("a.csv", "id,price\nBär,1.5\n12,n/a\n007,\nZoë,2\n".encode() + b"caf\xe9,3"))
    rows = [("Bär", Decimal("1.5")), (12, "n/a"), ("007", None), ("Zoë", 2), ("café", 3)]
    assert [tuple(row.values()) for row in loaded(path)] == rows


def test_every_form_of_a_graph(folder):
    path = networkx.path_graph([1, 2, 3])
    networkx.write_graphml(path, "a.graphml")
    sources = [
        path,
        Path("a.graphml"),
        Path(folder("a.col", "p edge 3 3\ne 1 2\ne 2 1\ne 2 3")),
        Path(folder("a.edges", "1 2\n2 3 # x")),
    ]
    for source in sources:
        assert loaded(source) == {
            "nodes": [1, 2, 3],
            "edges": [[1, 2], [2, 3]],
            "neighbours": {"1": [2], "2": [1, 3], "3": [2]},
        }
        result = gmaxsat.solve(parsed("param edges show n = len(edges)", data=source))
        assert (result.shown, result.warnings) == ({"n": 2}, [])


def test_numpy_and_pandas():
    assert loaded(numpy.array([[1, 2], [3, 4]])) == [[1, 2], [3, 4]]
    assert loaded(numpy.array([0.1, 2], dtype="float32")) == [Decimal("0.1"), 2]
    assert loaded([numpy.int8(3), numpy.bool_(True), numpy.str_("a")]) == [3, True, "a"]
    frame = pandas.DataFrame({"id": ["007", "Bär, B"], "value": [1234.5, 4], "on": [True, False]})
    assert loaded(frame) == loaded(frame.set_index("id")) == ITEMS
    assert loaded(frame.set_index("id")["on"]) == {"007": True, "Bär, B": False}


def test_defaults_then_data_then_defines(folder, cli):
    folder("m.dsl", "param a = 1 param b = 1 param c = 1 param name = 1 show all = [a, b, c, name]")
    run = cli(
        "m.dsl",
        "--json",
        "-D",
        "c=[1, 2][1] + 1",
        "--data",
        folder("d.toml", "b = 2\nc = 2\nnmae = 0"),
        "-D",
        "name=007",
    )
    assert run.json["shown"]["all"] == [1, 2, 3, "007"]
    assert "did you mean 'name'" in run.err
    assert cli("m.dsl", "-D", "nmae=1").code == 2


def test_a_defined_date_is_no_subtraction(folder, cli):
    run = cli(folder("m.dsl", "param day show it = day"), "--json", "-D", "day=2024-03-05")
    assert run.json["shown"] == {"it": "2024-03-05"}


def test_an_error_in_a_model_comes_with_the_warnings_on_its_data(folder, cli):
    model = folder("m.dsl", "param rows\nshow names = [row.name for row in rows]")
    error, *_, warning = cli(
        model, "--data", folder("rows.csv", "name,,\nAnn,1,x\nBo,0,y\n")
    ).err.splitlines()
    assert error.startswith("m.dsl:2:") and warning.startswith(
        "m.dsl: warning: rows.csv: line 1: this is skipped"
    )
