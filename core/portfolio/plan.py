"""Which engines a formula gets, by its features."""

from __future__ import annotations

from ..engines.catalogue import engine
from ..engines.ilp import LARGEST_FORMULA
from ..formula.group_formula import HARD, GroupFormula, size_of
from ..search import Search
from .turns import Entry

_MOST_VARIABLES_FOR_BNB = 3000  # beyond which it seldom finishes, and gets the share of a helper
_HEAD_START = 3  # work for each literal: about what loading the formula takes
_DENSE = 5  # soft tuples for each value, from which the relaxation bounds nothing

# Engines that cannot prove get a small share, and wait until the easy proofs have had their time.
_HELPER_SHARE = 0.3
_LNS = Entry("lns", engine("lns"), _HELPER_SHARE, 1_000_000)
_SLS = Entry("sls", engine("sls", "solve_endlessly"), 0.1, 500_000)
_ANNEAL = Entry("anneal", engine("anneal_domains"), 0.3, 300_000)
_ILP = Entry("ilp", engine("ilp", "solve_program"), 1, 20_000)  # one turn late, since HiGHS is slow to load
_ILP_SHARE_ON_ROWS = 3  # where the relaxation is far tighter than that of clauses
_DELAY_BEHIND_OLL = 200_000  # work


def plan(search: Search) -> list[list[Entry]]:
    """Two lanes of engines, each led by the one that is likeliest to finish."""
    formula = search.formula
    oll, bnb = Entry("oll", engine("oll")), Entry("bnb", engine("bnb", "branch"))
    ilp = [_ILP] if size_of(formula) <= LARGEST_FORMULA else []
    lns = [_LNS] if search.switches.lns and formula.weights else []
    is_on_domains = search.switches.anneal and 2 * sum(map(len, formula.domains)) > formula.variables
    sls = [_ANNEAL if is_on_domains else _SLS] if formula.weights else []
    if has_weak_relaxation(formula):
        search.note("plan: most costs are in soft rows or dense tables, which suits bnb and not ilp")
        return [[oll, *_with_share(ilp, 0.5), *_with_share(sls, 2), *_with_share(lns, 0.5)], [bnb]]
    if ilp and (formula.rows or formula.domains):
        ilp = [_ILP._replace(share=_ILP_SHARE_ON_ROWS)]
    if formula.variables > _MOST_VARIABLES_FOR_BNB:
        bnb = bnb._replace(share=_HELPER_SHARE)
    return [[oll, *lns], [bnb, *ilp, *sls]]


def has_weak_relaxation(formula: GroupFormula) -> bool:
    """Fractions of values meet soft rows and tables of pairs far too cheaply."""
    if 2 * len({row.group for row in formula.rows} - {HARD}) > len(formula.weights):
        return True
    values = sum(map(len, formula.domains))
    return not formula.rows and values == formula.variables and len(formula.soft) > _DENSE * values


def _with_share(entries: list[Entry], share: float) -> list[Entry]:
    return [entry._replace(share=share, delay=entry.delay + _DELAY_BEHIND_OLL) for entry in entries]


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


def described(lanes: list[list[Entry]]) -> str:
    return "portfolio: " + " beside ".join("+".join(entry.name for entry in lane) for lane in lanes)
