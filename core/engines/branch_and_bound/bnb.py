"""Branch and bound: on domains and tables where the formula is those, else on clauses and rows."""

from __future__ import annotations

from ...formula.group_formula import is_mostly_domains, size_of
from ...presolve.cost_network import as_network
from ...search import Search
from ..core_guided.sat_based import encoded
from ..local import sls
from . import bnb_clauses, bnb_domains

_FLIPS_PER_VARIABLE = 200  # for a first upper bound
_LARGEST_WALKED = 300_000  # literals; setting a walk up on more takes longer than a first dive
_ARITY = 10  # of the largest tables; clauses on plain Booleans are better left as they are
_LOCAL_SEARCH_WORK = 50_000  # caps that on large formulas


def solve(search: Search) -> None:
    branch(search)
    from ..core_guided import oll_solver

    oll_solver.finish(search, "bnb: these costs differ only beyond a machine word")


def branch(search: Search) -> None:
    """Returns if the costs are too large to settle it."""
    is_clausal = search.options.encoding != "auto" or not (search.formula.rows or search.formula.domains)
    formula = encoded(search) if is_clausal else search.formula
    if search.best is None and size_of(formula) <= _LARGEST_WALKED:
        flips = _FLIPS_PER_VARIABLE * formula.variables
        sls.improve(search, formula, "annealing", b"", flips, _LOCAL_SEARCH_WORK)
    network = as_network(formula, _ARITY if is_mostly_domains(formula) else 2) if formula.domains else None
    if network:
        bnb_domains.solve_network(search, network)
    else:
        bnb_clauses.solve_formula(search, formula)
