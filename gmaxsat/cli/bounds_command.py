"""`gmaxsat bounds FILE`"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..api.sources import as_options
from ..core.engines.bounding import bounds
from ..core.engines.core_guided.sat_based import Relaxation
from ..core.runtime.deadline import Stopped
from ..core.runtime.switches import Switches
from ..core.search import Search
from ..core.search import run as run_engine
from ..modelers.instances.boolean_view import in_booleans
from ..reports.json_text import exact_json
from .arguments import Parser, read_problem, settings
from .stopping import stoppable

_BOUNDS: dict[str, Callable[[Search], Any]] = {
    "sat-ub": lambda search: bounds.sat_ub(Relaxation(search), searches_locally=False),
    "sat-ub+s": lambda search: bounds.sat_ub(Relaxation(search), searches_locally=True),
    "sat-lb": lambda search: bounds.sat_lb(Relaxation(search), splits=False),
    "sat-lb-s": lambda search: bounds.sat_lb(Relaxation(search), splits=True),
}


def add_arguments(parser: Parser) -> None:
    parser.add_source()
    parser.add_encoding()
    parser.add_time_limit()
    parser.add_json()


def run(options: Namespace) -> int:
    """A bound that the time limit cuts short is null, as all are if there is no solution."""
    found = dict.fromkeys(sorted(_BOUNDS))
    with suppress(Stopped), stoppable(options.time_limit):
        problem = in_booleans(read_problem(options), Switches(settings(options)))
        for name, compute in _BOUNDS.items():
            search = Search(problem.formula, as_options("bc", options.encoding, settings(options), 1, 0))
            run_engine(search, compute)
            if search.best is not None or ("lb" in name and not search.is_solved):
                found[name] = problem.source_cost(search.lower if "lb" in name else search.upper)
    lines = (f"{name:9}{'none' if bound is None else exact_json(bound)}" for name, bound in found.items())
    print(exact_json(found) if options.json else "\n".join(lines))
    return 0
