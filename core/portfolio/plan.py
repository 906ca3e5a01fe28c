"""Which engines a formula gets, by its features."""

from __future__ import annotations

from ..engines.catalogue import engine
from ..engines.ilp import LARGEST_FORMULA
from ..formula.group_formula import HARD, GroupFormula, size_of
from ..search import Engine, Search
from .shares import Entry

_MOST_VARIABLES_FOR_BNB = 3000  # beyond which it seldom finishes
_HEAD_START = 3  # work for each literal: about what loading the formula takes
_DENSE = 5  # soft tuples for each value, from which the relaxation bounds nothing
_TURN = 20_000  # work
_LEAST = 0.1  # of its share, for an engine whose progress shows


def plan(search: Search) -> list[Entry]:
    """The likeliest to finish come first."""
    formula, switches, size = search.formula, search.switches, size_of(search.formula)
    is_weak, is_small = has_weak_relaxation(formula), formula.variables <= _MOST_VARIABLES_FOR_BNB
    entries = []

    def add(name: str, solve: Engine, turns: float, least: float = _LEAST, share: float = 1) -> None:
        entries.append(Entry(name, solve, share, int(turns * _TURN), least, name == "lns", size))

    add("oll", engine("oll"), 0, 0.3)
    if is_weak:
        search.note("plan: most costs are in soft rows or dense tables, which suits bnb and not ilp")
    add("bnb", engine("bnb", "branch"), 0 if is_small else 5, 1 if is_small else _LEAST, 4 if is_weak else 1)
    if size <= LARGEST_FORMULA:
        add(
            "ilp",
            engine("ilp", "solve_program"),
            10 if is_weak else 1,
            0.2,
            2 if formula.rows or formula.domains else 1,
        )
    if formula.weights:
        if switches.anneal and 2 * sum(map(len, formula.domains)) > formula.variables:
            add("anneal", engine("anneal_domains"), 3)
        add("sls", engine("sls", "solve_endlessly"), 2 if is_small else 0)
        add("boosted", engine("boosted", "beside_others"), 5 if is_small else 1)
        if switches.lns:
            add("lns", engine("lns"), 10)
    return entries


def has_weak_relaxation(formula: GroupFormula) -> bool:
    """Fractions of values meet soft rows and tables of pairs far too cheaply."""
    if 2 * len({row.group for row in formula.rows} - {HARD}) > len(formula.weights):
        return True
    values = sum(map(len, formula.domains))
    return not formula.rows and values == formula.variables and len(formula.soft) > _DENSE * values


def in_one_lane(entries: list[Entry], formula: GroupFormula) -> list[Entry]:
    """Setting an engine up takes time and memory by the formula's size, so the first gets a head start."""
    first, *others = entries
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


def described(lanes: list[list[Entry]]) -> str:
    return "portfolio: " + " beside ".join("+".join(entry.name for entry in lane) for lane in lanes)


def is_knapsack(formula: GroupFormula) -> bool:
    """One hard row, and costs on literals alone."""
    if len(formula.rows) != 1 or len(formula.hard) or formula.domains:
        return False
    has_unit_costs = len(formula.soft.literals) == 2 * len(formula.soft) == 2 * len(formula.weights)
    return has_unit_costs and formula.rows[0].group == HARD and not formula.rows[0].guard
