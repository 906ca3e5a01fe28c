import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from gmaxsat.core.portfolio import solvers
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search
from gmaxsat.modelers import formats

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-P", "-m", "gmaxsat"]


def parsed(text, format="dsl", data=None, **switches):
    return formats.parse(text.encode(), format, f"test.{format}", Switches(switches), data)


def solved(formula, solver="oll", encoding="auto", jobs=1, **switches):
    """The optimum, or None if there is no solution."""
    search = Search(formula, Options(solver, encoding, jobs, switches=Switches(switches)))
    solvers.run(search)
    assert search.is_solved
    return None if search.best is None else search.upper


@contextmanager
def eager_forecasts():
    """Even the smallest model has its size forecast."""
    with (
        patch("gmaxsat.modelers.language.budget._LARGE", 0),
        patch("gmaxsat.modelers.language.grounder._MANY_RULES", 0),
        patch("gmaxsat.modelers.model.compiler._LARGE", 0),
    ):
        yield
