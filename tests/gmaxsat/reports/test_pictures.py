"""Reports as Chromium lays them out."""

import html
import json
import os
import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

import gmaxsat
from tests.support import EXAMPLES

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
MEASURE = """<script>
const box = x => { const r = x.getBoundingClientRect(); return [r.left, r.top, r.right, r.bottom]; };
const all = (selector, more) => [...document.querySelectorAll(selector)].map(x => [x.textContent, box(x), more?.(x)]);
document.body.textContent = JSON.stringify({
  headings: all("h2"), tasks: all(".task"), loads: all("path.load"), stops: all(".stop"), points: all(".point circle"),
  labels: all("figure text", x => box(x.closest("svg"))), cells: all("td", x => getComputedStyle(x).backgroundColor),
  overflow: document.documentElement.scrollWidth - innerWidth});
</script>"""
SHOP = """
let steps = [(j, k) for j in 0..14 for k in 0..14]
var start[(j, k) in steps]: [50 * (j + 15 * k)]
hard machine[m in 0..14]: no_overlap([start[j, (m + j) % 15] for j in 0..14], [5 + 3 * j for j in 0..14])
"""


def laid_out(model, **options):
    result = gmaxsat.solve(model, **options)
    result.save("report.html")
    page = re.sub("<meta http-equiv[^>]*>", "", Path("report.html").read_text("utf-8"))
    Path("report.html").write_text(page + MEASURE, "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run window-size=1100,900 "
    flags += "disable-background-networking disable-component-update disable-sync dump-dom"
    command = ["chromium", *(f"--{flag}" for flag in flags.split()), *["--no-sandbox"] * (os.geteuid() == 0)]
    command += [f"--user-data-dir={Path('profile').resolve()}", Path("report.html").resolve().as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search("<body>(.*)</body>", shown, re.DOTALL)[1]))
    assert seen["overflow"] <= 0
    assert not any(meet(a[1], b[1]) for a, b in combinations(seen["labels"], 2))
    for _, (left, top, right, bottom), frame in seen["labels"]:
        assert bottom - top >= 9 and frame[0] - 1 <= left and right <= frame[2] + 1
    return result, seen


def meet(a, b):
    return min(a[2], b[2]) - max(a[0], b[0]) > 1 and min(a[3], b[3]) - max(a[1], b[1]) > 1


def test_a_roster_has_a_colour_for_each_value(folder):
    _, seen = laid_out(EXAMPLES / "ward.dsl", data=EXAMPLES / "ward.xlsx")
    pairs = {(text, colour) for text, _, colour in seen["cells"] if text in ("off", "early", "late")}
    assert len(pairs) == len({colour for _, colour in pairs}) == 3
    assert [x[0] for x in seen["headings"]][:3] == ["Solution", "Broken rules", "Bounds over time"]
    assert any("Who Cy" in text for text, _, _ in seen["cells"])


def test_a_shops_bars_stand_at_their_times(folder):
    _, seen = laid_out(folder("shop.dsl", SHOP))
    bars = [(*map(int, re.findall(r"\d+", text)[2:]), box) for text, box, _ in seen["tasks"]]
    origin, last = min(box[0] for *_, box in bars), max(bars, key=lambda bar: bar[0])
    scale = (last[2][0] - origin) / last[0]
    assert len(bars) == 225 and len({box[1] for *_, box in bars}) == 15
    assert all(abs(box[0] - origin - scale * start) < 1 for start, _, box in bars)
    assert all(abs(box[2] - origin - scale * end) < 2 for _, end, box in bars)


def test_a_project_has_loads_over_its_tasks(folder):
    result, seen = laid_out(EXAMPLES / "project.dsl")
    assert seen["loads"] and len(seen["tasks"]) == len(result.values)
    assert abs(max(x[1][2] for x in seen["loads"]) - max(x[1][2] for x in seen["tasks"])) < 2
    assert abs(min(x[1][0] for x in seen["loads"]) - min(x[1][0] for x in seen["tasks"])) < 2
    assert "Costs" in [x[0] for x in seen["headings"]]


def test_a_tour_is_in_its_order(folder):
    _, seen = laid_out(folder("tour.dsl", "var next[i in 0..99]: [(i + 7) % 100] hard trip: circuit(next)"))
    assert [text for text, _, _ in seen["labels"]] == [str(7 * i % 100) for i in range(101)]
    assert not any(meet(a[1], b[1]) for a, b in combinations(seen["stops"], 2))


def test_a_front_falls_from_left_to_right(folder):
    _, seen = laid_out(
        folder("a.dsl", "var x: 0..4 minimize price priority 1: x maximize use: x * x"), pareto=True
    )
    lefts, tops = zip(*(box[:2] for _, box, _ in seen["points"]))
    assert len(lefts) == 5 and (lefts, tops) == (tuple(sorted(lefts)), tuple(sorted(tops)))
    assert {"price", "use"} <= {text for text, _, _ in seen["labels"]}
