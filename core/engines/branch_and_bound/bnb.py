"""Branch and bound: on domains and tables where the formula is those, else on clauses and rows."""

from __future__ import annotations

from ...formula.group_formula import is_mostly_domains, size_of
from ...presolve.cost_network import as_network
from ...runtime.parameters import Parameters
from ...search import Search
from ..core_guided.sat_based import encoded
from ..local import sls
from . import bnb_clauses, bnb_domains


def solve(search: Search) -> None:
    branch(search)
    from ..core_guided import oll_solver

    oll_solver.finish(search, "bnb: these costs differ only beyond a machine word")


def branch(search: Search) -> None:
    """Returns if the costs are too large to settle it."""
    is_clausal = search.options.encoding != "auto" or not (search.formula.rows or search.formula.domains)
    formula = encoded(search) if is_clausal else search.formula
    if search.best is None and size_of(formula) <= Parameters.bnb_largest_walked:
        flips = Parameters.bnb_flips_per_variable * formula.variables
        sls.improve(search, formula, "annealing", b"", flips, Parameters.bnb_walk_work)
    network = (
        as_network(formula, Parameters.bnb_arity if is_mostly_domains(formula) else 2)
        if formula.domains
        else None
    )
    if network:
        bnb_domains.solve_network(search, network)
    else:
        bnb_clauses.solve_formula(search, formula)
