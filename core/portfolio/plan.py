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
_SAMPLE = 20_000  # literals that show a formula's kind
_SMALL_WEIGHT = 30  # in a row; its decision diagram is then narrow
_TURN = 20_000  # work


def plan(search: Search) -> list[Entry]:
    """The likeliest to finish come first."""
    formula, switches, size = search.formula, search.switches, size_of(search.formula)
    is_weak, is_small = has_weak_relaxation(formula), formula.variables <= _MOST_VARIABLES_FOR_BNB
    entries = []

    def add(name: str, solve: Engine, turns: float, seconds: float, share: float = 1) -> None:
        """It starts after so many turns, and has so many seconds to show progress."""
        delay, patience = int(turns * _TURN), int(1e6 * seconds)
        entries.append(Entry(name, solve, share, delay, patience, name == "lns", name == "oll", size))

    is_program = not is_weak and is_linear_program(formula)
    if has_weighted_rows(formula):
        add("oll", engine("oll"), 1, 0.3)
    else:
        add("oll", engine("oll"), 0, 1.5, 1 if formula.rows or is_weak else 2.5)
    if is_weak:
        search.note("plan: most costs are in soft rows or dense tables, which suits bnb and not ilp")
    turns, seconds = (0, 1.5) if is_small else (5, 0.15)
    add("bnb", engine("bnb", "branch"), turns, seconds, 4 if is_weak else 1)
    if size <= LARGEST_FORMULA:
        turns, seconds, share = (0, 0.6, 5) if is_program else (10 if is_weak else 1, 0.25, 1)
        add("ilp", engine("ilp", "solve_program"), turns, seconds, share)
    if formula.rows:
        add("cuts", engine("cuts", "beside_others"), 0, 0.7)
        add("boosted", engine("boosted", "beside_others"), 1, 0.5)
    elif formula.weights:
        add("boosted", engine("boosted", "beside_others"), 5 if is_small else 1, 0.15)
    if not formula.weights:
        add("sls", engine("sls", "solve_endlessly"), 10, 0.3, 0.3)
        return entries
    if switches.anneal and _is_mostly_domains(formula):
        add("anneal", engine("anneal_domains"), 3, 0.3)
    add("sls", engine("sls", "solve_endlessly"), 2 if is_small else 0, 0.3)
    if switches.lns:
        add("lns", engine("lns"), 10, 0.3)
    return entries


def has_weak_relaxation(formula: GroupFormula) -> bool:
    """Fractions of values meet soft rows and tables of pairs far too cheaply."""
    if 2 * len(set(formula.rows.groups) - {HARD}) > len(formula.weights):
        return True
    values = sum(map(len, formula.domains))
    return not formula.rows and values == formula.variables and len(formula.soft) > _DENSE * values


def is_linear_program(formula: GroupFormula) -> bool:
    """Rows, choices or covers: where a relaxation tends to be tight."""
    is_cover = len({literal > 0 for literal in formula.hard.literals[:_SAMPLE] if literal}) == 1
    return bool(formula.rows) or _is_mostly_domains(formula) or is_cover


def _is_mostly_domains(formula: GroupFormula) -> bool:
    return 2 * sum(map(len, formula.domains)) > formula.variables


def has_weighted_rows(formula: GroupFormula) -> bool:
    """These are slow to turn into clauses, and the kernel takes them as they are."""
    return (
        bool(formula.rows.wide) or max(formula.rows.coefficients[: 10 * _SAMPLE], default=0) > _SMALL_WEIGHT
    )


def in_one_lane(entries: list[Entry], formula: GroupFormula) -> list[Entry]:
    """Setting an engine up takes time and memory by the formula's size, so the first gets a head start."""
    first, *others = entries
    head_start = _HEAD_START * size_of(formula)
    return [first, *(entry._replace(delay=entry.delay + head_start) for entry in others)]


def is_knapsack(formula: GroupFormula) -> bool:
    """One hard row, and costs on literals alone."""
    if len(formula.rows) != 1 or len(formula.hard) or formula.domains:
        return False
    has_unit_costs = len(formula.soft.literals) == 2 * len(formula.soft) == 2 * len(formula.weights)
    return has_unit_costs and formula.rows[0].group == HARD and not formula.rows[0].guard
