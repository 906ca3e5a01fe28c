"""A global constraint is one file."""

import json
import subprocess
import sys

RISING = """
from itertools import pairwise

from ..meaning.building import conjunction
from ..meaning.comparison import exceeds
from ..meaning.compounds import Global, Signature
from ..meaning.linear import as_columns


class Rising(Global):
    signature = Signature("rising", ("numbers",), "Each is above the one before.")

    @classmethod
    def of(cls, numbers):
        return cls(*as_columns(numbers)[0])

    def evaluate(self, value_of):
        return all(a < b for a, b in pairwise(value_of(self.parts)))

    def equivalent(self):
        return conjunction([exceeds(b, a) for a, b in pairwise(self.parts)])
"""
MODEL = "var x[0..3]: 0..5\nhard: rising(x)\nsoft weight 9: not rising([x[0], 1])\nminimize: sum(x)"
PROGRAM = """
import json
import gmaxsat.modelers.model.constraints as constraints
constraints.__path__.append("more")

import gmaxsat
from gmaxsat import functions
from gmaxsat.core.engines.catalogue import engine
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, run
from gmaxsat.editor.diagnosis import findings_in
from gmaxsat.editor.draft import Draft
from gmaxsat.editor.navigation import completions, meaning_at
from gmaxsat.modelers.model.model_source import ModelSource

model = gmaxsat.Model()
x = model.array("x", range(4), domain=range(6))
model.hard(functions.rising(x))
model.minimize(sum(x))
gmaxsat.write("a.dsl", "a.wcnf")
search = Search(ModelSource(gmaxsat.read("a.dsl")._problem), Options())
run(search, engine("anneal"), 80_000)
draft = Draft(open("a.dsl").read(), Switches())
print(json.dumps({
    "language": gmaxsat.solve("a.dsl").cost,
    "python": gmaxsat.solve(model).cost,
    "convert": gmaxsat.solve("a.wcnf").cost,
    "local search": search.upper,
    "editor": [findings_in(draft), meaning_at(draft, (2, 8)).words, "rising" in completions(draft, (2, 7))],
}))
"""


def test_a_new_global_works_everywhere(folder, tmp_path):
    (tmp_path / "more").mkdir()
    folder("more/rising.py", RISING), folder("a.dsl", MODEL)
    run = subprocess.run([sys.executable, "-P", "-c", PROGRAM], capture_output=True, text=True)
    assert run.stdout, run.stderr
    editor = [[], "Each is above the one before.", True]
    assert json.loads(run.stdout) == {
        "language": 10,
        "python": 6,
        "convert": 10,
        "local search": 10,
        "editor": editor,
    }
