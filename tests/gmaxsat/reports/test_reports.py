import csv
from html.parser import HTMLParser
from pathlib import Path

import gmaxsat
from tests.support import EXAMPLES

HOSTILE = """
var x[["<script>alert(1)</script>", "[bold]"]]: ["=1+1", "<img src=x onerror=alert(1)>", "\x1b[2J"]
hard: x["[bold]"] == "=1+1" and x["<script>alert(1)</script>"] != "=1+1"
soft odd[i in ["<b>"]]: x["[bold]"] == "\x1b[2J"  # </td><script>
var n: -2..-2
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(dict(attributes))

    def handle_data(self, data):
        self.texts.append(data)


def test_a_roster_looks_like_a_roster(cli):
    lines = [
        line.split()
        for line in cli(EXAMPLES / "roster.dsl", "--data", EXAMPLES / "roster.json").out.splitlines()
    ]
    top = lines.index(["duty"])
    assert lines[top + 1] == list("0123456")
    assert [(row[0], len(row)) for row in lines[top + 2 : top + 6]] == [(name, 8) for name in "ABCD"]
    assert ["rule", "cost", "line"] in lines


def test_long_output_is_cut_with_a_hint(folder, cli):
    out = cli(folder("a.dsl", "var x[1..500]: bool soft a[i in 1..500]: x[i] and not x[i]")).out
    assert "440 more rows" in out and "--json" in out and len(out.splitlines()) < 80
    assert ["and", "495", "more", "495"] in [line.split() for line in out.splitlines()]


def test_colour_is_for_terminals_that_want_it(cli, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b" not in cli(EXAMPLES / "exams.dsl").out
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert "32m" in cli(EXAMPLES / "exams.dsl").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "32m" not in cli(EXAMPLES / "exams.dsl").out


def test_users_text_stays_text(folder, cli):
    run = cli(folder("a.dsl", HOSTILE), "-o", "a.csv", "--report", "a.html")
    assert "[bold]" in run.out and "\x1b" not in run.out
    cells = dict(csv.reader(Path("a.csv").read_text("utf-8-sig").splitlines()))
    assert (cells["x[[bold]]"], cells["n"]) == ("'=1+1", "-2")
    for html in (Path("a.html").read_text(), gmaxsat.solve("a.dsl")._repr_html_()):
        page = Page(html)
        assert "<script>alert(1)</script>" in page.texts
        assert page.tags.isdisjoint({"script", "img", "link"}) and page.attributes.isdisjoint(
            {"src", "href", "onerror"}
        )


def test_frames():
    result = gmaxsat.solve(EXAMPLES / "roster.dsl", data=EXAMPLES / "roster.json")
    frame = result.to_frame("duty")
    assert frame.shape == (4, 7) and frame.loc["C", 3] == result.values["duty[C,3]"]
    assert dict(result.to_frame().itertuples(index=False)) == result.values
