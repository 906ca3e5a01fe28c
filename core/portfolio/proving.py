"""The portfolio of a run that writes a proof. Any engine may find solutions, but only provers raise the bound."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

from ..engines.certified.provers import Brief, prove
from ..engines.core_guided.counts import Totalizers
from ..engines.core_guided.oll import Oll
from ..formula.group_formula import GroupFormula
from ..oracles.stated_oracle import StatedOracle
from ..proof.statement import Statement
from ..runtime.children import CAN_FORK
from ..runtime.options import Options
from ..search import Engine, Search, run
from . import solvers
from .coordinator import Coordinator
from .exchange.processes import Processes
from .exchange.protocol import Transport
from .exchange.threads import Threads
from .workers import Rank, Worker

_FINDER = Worker("finder", rank=Rank(1.5, 0, 500_000, 0.15))
_RANKS = {"oll": Rank(2, 0, 500_000, 0.7), "ilp": Rank(1, 0, 700_000, 0.5), "cuts": Rank(1, 0, 700_000, 0.7)}


def solve(search: Search, brief: Brief) -> None:
    """The search's source must have the statement's least and greatest cost as its own."""
    options = search.options
    if options.solver != "auto" or options.encoding != "auto":
        for name in dict.fromkeys(["oll" if options.solver == "auto" else options.solver, "oll"]):
            prove(name, brief, search)
        return
    if len(brief.statement.clauses.literals) + len(brief.statement.rows) <= search.parameters.small_file:
        _first_try(search, brief)
    with suppress(OSError):  # The machine has no process to spare.
        if options.jobs > 1:
            _run(search, brief, Processes(options.jobs, CAN_FORK and not search.parameters.spawns))
            return
    _run(search, brief, Threads(1))


def _first_try(search: Search, brief: Brief) -> None:
    run(search, partial(prove, "oll", brief), search.parameters.file_first_try)
    if search.is_solved:
        search.exhausted()


def _run(search: Search, brief: Brief, transport: Transport) -> None:
    with closing(Coordinator(search, transport)) as coordinator:
        for worker, engine in _workers(search, brief):
            search.note(f"plan: {worker.name}" + ("" if worker is _FINDER else ", with a proof"))
            coordinator.add(worker, engine)
        coordinator.run()


def _workers(search: Search, brief: Brief) -> Iterator[tuple[Worker, Engine]]:
    statement = brief.statement
    is_small = (
        len(statement.clauses.literals) + sum(len(x.literals) for x in statement.rows)
        <= search.parameters.largest_program
    )
    wanted = {"oll": True, "ilp": bool(statement.costs) and is_small, "cuts": bool(statement.rows)}
    yield _FINDER, _find
    for name in filter(wanted.__getitem__, _RANKS):
        yield Worker(name, rank=_RANKS[name]), partial(prove, name, brief)


def _find(search: Search) -> None:
    """The usual portfolio, as one worker. A file has a search of its own, which knows its limit on the cost."""
    search.options = search.options._replace(jobs=1, proof=None)
    if search.source.is_model:
        solvers.run(search)
    else:
        search.solve_as(search.part(search.formula), solvers.run, bytes)


def completed(statement: Statement, literals: list[int], cost: int) -> bytes:
    """The statement's cheapest assignment with these literals, or the first that costs so little."""
    costs = GroupFormula()
    costs.variables, costs.offset = statement.variables, statement.constant
    for literal, weight in statement.costs.items():
        costs.add_cost(literal, weight)
    search = Search(costs, Options())
    search.lower = max(search.lower, min(cost, statement.most_cost))
    oracle = StatedOracle(statement, None, bytes, search.stats, search.tick)
    oracle.load_groups(statement.groups)
    oracle.prefer([-literal for literal in statement.costs])
    for literal in literals:
        oracle.add_clause([literal])

    def complete(search: Search) -> None:
        if oracle.solve():
            search.offer(oracle.solution())
        Oll(search, Totalizers(oracle), statement.costs, statement.constant).run()

    run(search, complete)
    assert search.best is not None
    return search.best
