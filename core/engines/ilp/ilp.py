"""Integer linear programming. Where HiGHS's floats prove nothing, the kernel finishes with exact bounds."""

from __future__ import annotations

from ...search import Search
from ..core_guided import descent
from ..core_guided.sat_based import refuse_if_unsound
from .fixed_charges import dive
from .highs_run import HighsRun, highs_for


def solve(search: Search) -> None:
    refuse_if_unsound(search)
    by_highs(search)
    search.note(
        "ilp: floats proved nothing that holds exactly, so the kernel works each bound out in whole numbers"
    )
    search.parameters = search.parameters.changed([("relaxation", True)])
    descent.solve(search)


def by_highs(search: Search) -> None:
    """Returns if floats cannot settle it."""
    if highs := highs_for(search):
        if highs.program.fixed_charges and search.parameters.dives_on_fixed_charges:
            search.promise = search.parameters.dive_promise
            dive(HighsRun(search, highs.program))
            search.promise = 1
        highs.run()
