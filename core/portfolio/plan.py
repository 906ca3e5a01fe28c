"""Which engines a formula gets, by its features."""

from __future__ import annotations

from ..engines.catalogue import engine
from ..formula.group_formula import HARD, GroupFormula
from ..search import Search
from .turns import Entry

_LARGEST_FOR_ILP = 1_500_000  # literals
_MOST_VARIABLES_FOR_BNB = 3000
_HEAD_START = 3  # work for each literal
_DENSE = 5  # soft tuples for each value


def size_of(formula: GroupFormula) -> int:
    """In literals."""
    linear = sum(len(row.literals) for row in formula.rows) + sum(map(len, formula.domains))
    return len(formula.hard.literals) + len(formula.soft.literals) + linear


def plan(search: Search) -> list[list[Entry]]:
    """Two lanes of engines, each led by the one that is likeliest to finish."""
    formula, size = search.formula, size_of(search.formula)
    oll, bnb = Entry("oll", engine("oll")), Entry("bnb", engine("bnb", "branch"))
    ilp_share = 3 if formula.rows or formula.domains else 1
    ilp = [Entry("ilp", engine("ilp", "solve_program"), ilp_share, 20_000)] * (size <= _LARGEST_FOR_ILP)
    lns = [Entry("lns", engine("lns"), 0.3, 1_000_000)] * (search.switches.lns and bool(formula.weights))
    sls = [Entry("sls", engine("sls", "solve_endlessly"), 0.1, 500_000)] * bool(formula.weights)
    if has_weak_relaxation(formula):
        search.note("plan: most costs are in soft rows or dense tables, which suits bnb and not ilp")
        return [[oll, *_with_share(ilp, 0.5), *_with_share(sls, 2), *_with_share(lns, 0.5)], [bnb]]
    if formula.variables > _MOST_VARIABLES_FOR_BNB:
        bnb = bnb._replace(share=0.3)
    return [[oll, *lns], [bnb, *ilp, *sls]]


def has_weak_relaxation(formula: GroupFormula) -> bool:
    """Fractions of values meet soft rows and tables of pairs far too cheaply."""
    if 2 * len({row.group for row in formula.rows} - {HARD}) > len(formula.weights):
        return True
    values = sum(map(len, formula.domains))
    return not formula.rows and values == formula.variables and len(formula.soft) > _DENSE * values


def _with_share(entries: list[Entry], share: float) -> list[Entry]:
    return [entry._replace(share=share, delay=entry.delay + 200_000) for entry in entries]


def in_one_lane(lanes: list[list[Entry]], formula: GroupFormula) -> list[Entry]:
    """Setting an engine up takes time and memory by the formula's size, so the first gets a head start."""
    first, *others = (entry for lane in lanes for entry in lane)
    head_start = _HEAD_START * size_of(formula)
    return [first, *(entry._replace(delay=entry.delay + head_start) for entry in others)]


def spread(lanes: list[list[Entry]], jobs: int) -> list[list[Entry]]:
    """With more processes than lanes, the engines with the largest shares get their own."""
    lanes = [lane[:] for lane in lanes]
    while len(lanes) < jobs and (waiting := [(entry, lane) for lane in lanes for entry in lane[1:]]):
        entry, lane = max(waiting, key=lambda pair: pair[0].share)
        lane.remove(entry)
        lanes.append([entry])
    return lanes
