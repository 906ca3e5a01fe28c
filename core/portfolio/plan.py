"""Which engines a formula gets, by its features."""

from __future__ import annotations

from ..formula import GroupFormula
from ..search import Search
from ..solvers import engine
from .turns import Entry

_LARGEST_FOR_ILP = 1_500_000  # literals
_MOST_VARIABLES_FOR_BNB = 3000


def size_of(formula: GroupFormula) -> int:
    """In literals."""
    linear = sum(len(row.literals) for row in formula.rows) + sum(map(len, formula.domains))
    return len(formula.hard.literals) + len(formula.soft.literals) + linear


def plan(search: Search) -> list[list[Entry]]:
    """Two lanes: the searches that rest on a SAT oracle, and those that take the structure as it is."""
    formula, size = search.formula, size_of(search.formula)
    by_oracle = [Entry("oll", engine("oll"))]
    if search.switches.lns and formula.weights:
        by_oracle.append(Entry("lns", engine("lns"), share=0.3, delay=1_000_000))
    by_structure = [Entry("bnb", engine("bnb"))]
    if size <= _LARGEST_FOR_ILP:
        by_structure.append(Entry("ilp", engine("ilp", "solve_program"), delay=50_000))
    if formula.weights:
        by_structure.append(Entry("sls", engine("sls", "solve_endlessly"), share=0.1, delay=300_000))
    return [by_oracle, by_structure]


def spread(lanes: list[list[Entry]], jobs: int) -> list[list[Entry]]:
    """With more processes than lanes, the engines with the largest shares get their own."""
    lanes = [lane[:] for lane in lanes]
    while len(lanes) < jobs and (waiting := [(entry, lane) for lane in lanes for entry in lane[1:]]):
        entry, lane = max(waiting, key=lambda pair: pair[0].share)
        lane.remove(entry)
        lanes.append([entry])
    return lanes
