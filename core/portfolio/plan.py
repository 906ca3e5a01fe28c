"""Which engines a formula gets, by its features."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from ..engines.catalogue import engine
from ..engines.ilp import LARGEST_FORMULA
from ..formula.group_formula import HARD, GroupFormula, is_mostly_domains, size_of
from ..search import Engine, Search
from .shares import Entry

_MOST_VARIABLES_FOR_BNB = 3000  # beyond which it seldom finishes
_HEAD_START = 3  # work for each literal: about what loading the formula takes
_DENSE = 5  # soft tuples for each value, from which the relaxation bounds nothing
_CROWDED = 3  # soft clauses for each variable, from which cores overlap and a look-ahead finds many
_VARIED = 100  # different weights, from which cores split them into crumbs
_SLOW_TO_LOAD = 100_000  # literals for each further time that a delay is waited
_FEW_ROWS = 150
_WIDEST_TABLE = 4  # domains
_SAMPLE = 20_000  # literals that show a formula's kind


class _Rank(NamedTuple):
    """How an engine starts. From then on, its share follows its progress."""

    share: float
    delay: int  # microseconds that the others have first
    patience: int  # microseconds in which to show progress


_FAVOURITE = _Rank(4, 0, 1_500_000)
_LIKELY = _Rank(1, 0, 700_000)
_USUAL = _Rank(1, 20_000, 300_000)
_UNLIKELY = _Rank(0.7, 150_000, 150_000)
_LATE = _Rank(1, 200_000, 300_000)


def plan(search: Search) -> list[Entry]:
    """The likeliest to finish come first."""
    formula, switches, size = search.formula, search.switches, size_of(search.formula)
    is_weak, is_small = has_weak_relaxation(formula), formula.variables <= _MOST_VARIABLES_FOR_BNB
    suits_bnb = is_weak and not (formula.domains and _has_wide_groups(formula))
    if suits_bnb:
        search.note("plan: soft rows, dense tables and crowded clauses suit bnb, and not ilp")
    entries = []

    def add(name: str, solve: Engine, rank: _Rank) -> None:
        delay, finds_cores = rank.delay + rank.delay * size // _SLOW_TO_LOAD, name in ("oll", "cuts")
        entries.append(Entry(name, solve, rank.share, delay, rank.patience, name == "lns", finds_cores, size))

    if switches.few_rows and has_few_rows(formula) and not is_weak:
        add("few_rows", engine("few_rows"), _FAVOURITE._replace(patience=400_000))
    if formula.rows:
        add("cuts", engine("cuts", "beside_others"), _LIKELY._replace(share=2))
    add("oll", engine("oll"), _USUAL if formula.rows else _LIKELY if suits_bnb else _FAVOURITE)
    add("bnb", engine("bnb", "branch"), _FAVOURITE if suits_bnb else _LIKELY if is_small else _UNLIKELY)
    if size <= LARGEST_FORMULA:
        rank = _FAVOURITE._replace(patience=600_000) if is_linear_program(formula) else _USUAL
        add("ilp", engine("ilp", "solve_program"), _UNLIKELY if is_weak else rank)
    if formula.rows or formula.weights:
        rank = _UNLIKELY if is_small and not formula.rows else _USUAL
        add("boosted", engine("boosted", "beside_others"), rank)
    if not formula.weights:
        add("sls", engine("sls", "solve_endlessly"), _UNLIKELY)
        return entries
    if switches.anneal and is_mostly_domains(formula):
        add("anneal", engine("anneal_domains"), _USUAL)
    add("sls", engine("sls", "solve_endlessly"), _USUAL if is_small else _USUAL._replace(delay=0))
    if switches.lns:
        add("lns", engine("lns"), _LATE)
    return entries


def has_weak_relaxation(formula: GroupFormula) -> bool:
    """Fractions of values meet soft rows, dense tables and crowded clauses far too cheaply."""
    if formula.rows:
        return 2 * len(set(formula.rows.groups) - {HARD}) > len(formula.weights)
    if formula.domains:
        values = sum(map(len, formula.domains))
        return values == formula.variables and len(formula.soft) > _DENSE * values
    is_plain = not len(formula.hard) and len(formula.soft) == len(formula.weights)
    is_small = formula.variables <= _MOST_VARIABLES_FOR_BNB // 10
    return is_plain and is_small and len(formula.soft) > _CROWDED * formula.variables


def _has_wide_groups(formula: GroupFormula) -> bool:
    """Whether the first groups are on more domains than a table, as an all-different is."""
    domain_of = {abs(literal): at for at, domain in enumerate(formula.domains) for literal in domain}
    scopes: dict[int, set[int | None]] = {}
    for clause, group in islice(zip(formula.soft, formula.owners), _SAMPLE // 10):
        scopes.setdefault(group, set()).update(domain_of.get(abs(literal)) for literal in clause)
    return 2 * sum(len(scope) > _WIDEST_TABLE for scope in scopes.values()) > len(scopes)


def is_linear_program(formula: GroupFormula) -> bool:
    """Rows, choices, covers or many prices: where a relaxation tends to be tight."""
    is_cover = len({literal > 0 for literal in formula.hard.literals[:_SAMPLE] if literal}) == 1
    is_priced = len(set(formula.weights[:_SAMPLE])) > _VARIED
    return bool(formula.rows) or is_mostly_domains(formula) or is_cover or is_priced


def has_few_rows(formula: GroupFormula) -> bool:
    """A relaxation leaves about one column for each row without a reduced cost."""
    rows = len(formula.rows) + len(formula.hard) + len(formula.domains)
    return 0 < rows <= min(_FEW_ROWS, formula.variables) and _has_unit_costs(formula)


def _has_unit_costs(formula: GroupFormula) -> bool:
    return len(formula.soft.literals) == 2 * len(formula.soft) == 2 * len(formula.weights)


def in_one_lane(entries: list[Entry], formula: GroupFormula) -> list[Entry]:
    """Setting an engine up takes time and memory by the formula's size, so the first gets a head start."""
    first, *others = entries
    head_start = _HEAD_START * size_of(formula)
    return [first, *(entry._replace(delay=entry.delay + head_start) for entry in others)]


def is_knapsack(formula: GroupFormula) -> bool:
    """One hard row, and costs on literals alone."""
    if len(formula.rows) != 1 or len(formula.hard) or formula.domains:
        return False
    return _has_unit_costs(formula) and formula.rows[0].group == HARD and not formula.rows[0].guard
